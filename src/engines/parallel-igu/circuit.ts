import { koggeStoneAdd } from '../../circuits/adders.ts';
import { wiredHash } from '../../circuits/igu/linear.ts';
import {
  bitsFor,
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  mux,
  select,
  unpack,
  type Word,
} from '../../design/index.ts';
import { withCells } from '../shared/cells.ts';
import { ramFor, type Stored } from '../shared/stored.ts';
import { BubblePort, type LaneWrite, noWrite, readOrWrite } from '../shared/write-bubbles.ts';
import { type Layout, lanesOf, type UnitLayout } from './layout.ts';

export interface CircuitOptions {
  width: number;
  lanes: number;
  selector: 'chain' | 'tree';
  writable: boolean;
}

type Port = BubblePort<{ address: number[]; enable: number[] }>;
type Tokens<T> = Channel<{ bubble: Word; lane: T[] }>;
/** Index 0 is a miss. */
type Matches = Tokens<{ rank: Word; index: Word }>;

/** Hash, H, adder, G and comparator. */
const UNIT_STAGES = 5;

const selectorStages = (units: number, selector: CircuitOptions['selector']) =>
  selector === 'chain' ? units - 1 : bitsFor(units - 1);

/** After the selectors, one stage finds the next hop's address and one reads it. */
export const stagesOf = (units: number, selector: CircuitOptions['selector']): number =>
  UNIT_STAGES + selectorStages(units, selector) + 2;

/** Gives a bubble its word for a store that it reaches after so many stages. */
const meet = <T>(port: Port, tokens: Tokens<T>, lane: Stored, stages: number) =>
  port.meet(tokens, { lane, lag: { registers: stages + 1 }, isBubble: ({ bubble }) => bubble });

/** A bubble writes through the first lane's port. */
const inLane = (lane: number, write: LaneWrite) => (lane === 0 ? write : noWrite());

function hashed(d: DesignBuilder, port: Port, { keyBits, wired, programmable }: UnitLayout) {
  const keys = port.entering.map(({ bubble, address, enable }) => ({
    bubble,
    lane: address.map((word, i) => ({ key: word.top(keyBits), enable: enable[i] })),
  }));
  if (!programmable) {
    const hash = (key: Word) => ({ row: wiredHash(wired.rowHash, key), column: wiredHash(wired.columnHash, key) });
    return keys.stage(
      ({ bubble, lane }) => ({ bubble, lane: lane.map((one) => ({ ...one, ...hash(one.key) })) }),
      'hash',
    );
  }
  const { row, column, selects } = programmable;
  const set = withCells(d, meet(port, keys, selects, 0), {
    owner: 'parallel-igu',
    shape: selects.shape,
    contents: selects.contents(),
    write: ({ write }) => ({ enable: write.enable, row: write.address, data: unpack(selects.shape, write.data) }),
  });
  return set.stage(({ token: { bubble, lane }, rows: [setting] }) => {
    const hash = (key: Word) => ({ row: row.logic(setting.row, key), column: column.logic(setting.column, key) });
    return { bubble, lane: lane.map((one) => ({ ...one, ...hash(one.key) })) };
  }, 'hash');
}

function unitCircuit(d: DesignBuilder, port: Port, unit: UnitLayout, rank: Word): Matches {
  const group = unit.isOffChip ? 'offChipRam' : 'prefixRam';
  const [h, g] = [ramFor(d, unit.h, group), ramFor(d, unit.g, group)];
  const shifts = meet(port, hashed(d, port, unit), unit.h, 1).stage(
    ({ bubble, lane, write }) => ({
      bubble,
      lane: lane.map(({ row, ...one }, i) => ({ ...one, shift: readOrWrite(h, row, one.enable, inLane(i, write)) })),
    }),
    'shift',
  );
  // A stranger's sum may wrap, or fall past the end of G. The comparator turns either into a miss.
  const positions = shifts.stage(
    ({ bubble, lane }) => ({
      bubble,
      lane: lane.map(({ shift, column, ...one }) => ({
        ...one,
        position: koggeStoneAdd(shift.word.resize(g.addressWidth), column.resize(g.addressWidth)),
      })),
    }),
    'add',
  );
  const entries = meet(port, positions, unit.g, 3).stage(
    ({ bubble, lane, write }) => ({
      bubble,
      lane: lane.map(({ key, position, enable }, i) => ({
        key,
        entry: readOrWrite(g, position, enable, inLane(i, write)),
      })),
    }),
    'read',
  );
  return entries.stage(
    ({ bubble, lane }) => ({
      bubble,
      lane: lane.map(({ key, entry: { word } }) => ({ rank, index: word.index.onlyIf(word.key.eq(key)) })),
    }),
    'compare',
  );
}

/** The maximum of two matches by rank. Every rank of `longer` is the higher, so any hit of its own wins. */
const maximum = (shorter: Matches, longer: Matches): Matches =>
  shorter
    .join(longer, ({ bubble, lane }, theirs) => ({
      bubble,
      lane: theirs.lane.map((match, i) => mux(match.index.any(), match, lane[i])),
    }))
    .stage((token) => token, 'maximum');

const chain = (units: Matches[]) => units.reduce((best, unit, i) => maximum(best, unit.buffer(i - 1)));

function tree(level: Matches[]): Matches {
  if (level.length === 1) return level[0];
  const pair = (_: unknown, i: number) =>
    2 * i + 1 < level.length ? maximum(level[2 * i], level[2 * i + 1]) : level[2 * i].buffer();
  return tree(Array.from({ length: Math.ceil(level.length / 2) }, pair));
}

/** Every unit sees each address at once. Selectors keep the longest match, and its index reads the next hop. */
export function parallelIguCircuit(layout: Layout, { width, lanes, selector, writable }: CircuitOptions): Design {
  const { units } = layout;
  return design('parallel_igu', (d) => {
    const lookups = { address: new Array<number>(lanes).fill(width), enable: new Array<number>(lanes).fill(1) };
    const port: Port = new BubblePort(d, lookups, writable ? lanesOf(layout) : []);
    const rankBits = bitsFor(units.length - 1) || 1;
    const matches = units.map((unit, rank) =>
      block(unit.name, () => unitCircuit(d, port, unit, constant(rank, rankBits))),
    );
    const hops = ramFor(d, layout.hops, 'hopRam');
    const bases = units.map(({ base }) => constant(base, hops.addressWidth));
    const winners = block('selector', () => (selector === 'chain' ? chain : tree)(matches)).stage(
      ({ bubble, lane }) => ({
        bubble,
        lane: lane.map(({ rank, index }) => ({ isHit: index.any(), route: koggeStoneAdd(select(rank, bases), index) })),
      }),
      'route',
    );
    const replies = meet(port, winners, layout.hops, stagesOf(units.length, selector) - 1).stage(
      ({ lane, write }) => lane.map(({ route, isHit }, i) => readOrWrite(hops, route, isHit, inLane(i, write))),
      'hop',
    );
    d.output(replies.map((lane) => ({ hop: lane.map(({ word }) => word) })));
  });
}
