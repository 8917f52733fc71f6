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
import { accessTogether } from '../../design/off-chip.ts';
import { withCells } from '../shared/cells.ts';
import { type Place, ramAt, stagesAt } from '../shared/external.ts';
import { ramFor, ramOptionsOf, type Stored } from '../shared/stored.ts';
import { BubblePort, type LaneWrite, noWrite, readOrWrite, readOrWriteRequest } from '../shared/write-bubbles.ts';
import { type Layout, lanesOf, type UnitLayout } from './layout.ts';

export interface CircuitOptions {
  width: number;
  lanes: number;
  selector: 'chain' | 'tree';
  writable: boolean;
  /** Where the units that the grouping puts off the chip are built. */
  external: Place;
}

type Port = BubblePort<{ address: number[]; enable: number[] }>;
type Tokens<T> = Channel<{ bubble: Word; lane: T[] }>;
/** Index 0 is a miss. */
type Matches = Tokens<{ rank: Word; index: Word }>;

/** Hash, H, adder, G and comparator. */
const unitStages = (place: Place) => 3 + 2 * stagesAt(place);

const placeOf = ({ isOffChip }: UnitLayout, external: Place): Place => (isOffChip ? external : 'on-chip');

const slowestUnit = ({ units }: Layout, external: Place) =>
  Math.max(...units.map((unit) => unitStages(placeOf(unit, external))));

const selectorStages = (units: number, selector: CircuitOptions['selector']) =>
  selector === 'chain' ? units - 1 : bitsFor(units - 1);

/** After the selectors, one stage finds the next hop's address and one reads it. */
export const stagesOf = (
  layout: Layout,
  { selector, external }: Pick<CircuitOptions, 'selector' | 'external'>,
): number => slowestUnit(layout, external) + selectorStages(layout.units.length, selector) + 2;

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

function unitCircuit(d: DesignBuilder, port: Port, unit: UnitLayout, rank: Word, place: Place): Matches {
  const group = unit.isOffChip ? 'offChipRam' : 'prefixRam';
  const h = ramAt(d, place, unit.h.name, ramOptionsOf(unit.h, group));
  const g = ramAt(d, place, unit.g.name, ramOptionsOf(unit.g, group));
  const shifts = accessTogether(
    meet(port, hashed(d, port, unit), unit.h, 1),
    ({ bubble, lane, write }) => ({
      token: { bubble, lane: lane.map(({ key, enable, column }) => ({ key, enable, column })) },
      requests: lane.map(({ row, enable }, i) => ({ memory: h, ...readOrWriteRequest(row, enable, inLane(i, write)) })),
    }),
    'shift',
  );
  // A stranger's sum may wrap, or fall past the end of G. The comparator turns either into a miss.
  const positions = shifts.stage(
    ({ token: { bubble, lane }, replies }) => ({
      bubble,
      lane: lane.map(({ column, ...one }, i) => ({
        ...one,
        position: koggeStoneAdd(replies[i].word.resize(g.addressWidth), column.resize(g.addressWidth)),
      })),
    }),
    'add',
  );
  const entries = accessTogether(
    meet(port, positions, unit.g, 2 + stagesAt(place)),
    ({ bubble, lane, write }) => ({
      token: { bubble, keys: lane.map(({ key }) => key) },
      requests: lane.map(({ position, enable }, i) => ({
        memory: g,
        ...readOrWriteRequest(position, enable, inLane(i, write)),
      })),
    }),
    'read',
  );
  return entries.stage(
    ({ token: { bubble, keys }, replies }) => ({
      bubble,
      lane: replies.map(({ word }, i) => ({ rank, index: word.index.onlyIf(word.key.eq(keys[i])) })),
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
export function parallelIguCircuit(layout: Layout, options: CircuitOptions): Design {
  const { width, lanes, selector, writable, external } = options;
  const { units } = layout;
  return design('parallel_igu', (d) => {
    const lookups = { address: new Array<number>(lanes).fill(width), enable: new Array<number>(lanes).fill(1) };
    const port: Port = new BubblePort(d, lookups, writable ? lanesOf(layout) : []);
    const rankBits = bitsFor(units.length - 1) || 1;
    const matches = units.map((unit, rank) => {
      const place = placeOf(unit, external);
      const lead = slowestUnit(layout, external) - unitStages(place);
      return block(unit.name, () => unitCircuit(d, port, unit, constant(rank, rankBits), place).buffer(lead));
    });
    const hops = ramFor(d, layout.hops, 'hopRam');
    const bases = units.map(({ base }) => constant(base, hops.addressWidth));
    const winners = block('selector', () => (selector === 'chain' ? chain : tree)(matches)).stage(
      ({ bubble, lane }) => ({
        bubble,
        lane: lane.map(({ rank, index }) => ({ isHit: index.any(), route: koggeStoneAdd(select(rank, bases), index) })),
      }),
      'route',
    );
    const replies = meet(port, winners, layout.hops, stagesOf(layout, options) - 1).stage(
      ({ lane, write }) => lane.map(({ route, isHit }, i) => readOrWrite(hops, route, isHit, inLane(i, write))),
      'hop',
    );
    d.output(replies.map((lane) => ({ hop: lane.map(({ word }) => word) })));
  });
}
