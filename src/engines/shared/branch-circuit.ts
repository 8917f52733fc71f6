import {
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  firstValid,
  reduceTree,
  type Word,
  widthOf,
} from '../../design/index.ts';
import { type AnyRam, accessTogether } from '../../design/off-chip.ts';
import { type Branch, type BranchSettings, type Cursor, firstExternalStep, stepCount } from './branches.ts';
import { BubbleTables, type Lookups, type WritePath, type WritePorts, wordsInLanes } from './bubble-tables.ts';
import { withCells } from './cells.ts';
import { type Place, ramAt, stagesAt } from './external.ts';
import type { Stored } from './stored.ts';
import { type LaneWrite, noWrite, readOrWriteRequest } from './write-bubbles.ts';

export interface BranchCircuitOptions {
  name: string;
  width: number;
  settings: BranchSettings;
  /** Absent when there are no updates. */
  writePath?: WritePath;
  /** Rows that every branch sees at its start. Only with a write path. */
  registers?: Stored;
}

interface Search {
  address: Word;
  enable: Word;
  cursors: Cursor[];
}

type Searches = Channel<{ bubble: Word; searches: Search[] }>;

export const writePathOf = (rams: readonly Stored[], { 'bubble-ids': ids, lanes }: BranchSettings): WritePath =>
  ids > 0 ? new BubbleTables(rams, ids, lanes) : wordsInLanes(rams);

function banksOf(d: DesignBuilder, source: Stored, bankWords: number, group: string, place: Place): AnyRam<number>[] {
  const { name, shape, depth } = source;
  const contents = source.contents();
  const words = Math.min(depth, bankWords);
  return Array.from({ length: Math.ceil(depth / words) }, (_, bank) =>
    ramAt(d, place, depth > words ? `${name}_bank${bank}` : name, {
      shape: widthOf(shape),
      depth: Math.min(words, depth - bank * words),
      contents: contents.slice(bank * words, (bank + 1) * words),
      group,
    }),
  );
}

function askBanks(banks: readonly AnyRam<number>[], index: Word, wanted: Word, write: LaneWrite) {
  const isIn = (address: Word, bank: number) =>
    banks.length > 1 ? address.shr(banks[0].addressWidth).eq(bank) : constant(1);
  return banks.map((memory, bank) => ({
    memory,
    ...readOrWriteRequest(index, wanted.and(isIn(index, bank)), {
      ...write,
      enable: write.enable.and(isIn(write.address, bank)),
    }),
  }));
}

const mergeBanks = (replies: readonly { found: Word; word: Word }[]) =>
  reduceTree(replies, (a, b) => ({ found: a.found.or(b.found), word: a.word.or(b.word) }));

function enter(
  d: DesignBuilder,
  port: WritePorts,
  branches: readonly Branch[],
  options: BranchCircuitOptions,
): Searches {
  const { name: owner, registers } = options;
  const start = ({ address, enable, bubble }: Lookups, rows: Word[]) => ({
    bubble,
    searches: address.map((word, lane) => ({
      address: word,
      enable: enable[lane],
      cursors: branches.map((branch) => branch.start(word, rows)),
    })),
  });
  if (!registers) return port.entering.map((token) => start(token, []));
  const held = registers.contents();
  return withCells(d, port.meet(port.entering, [registers], 1), {
    owner,
    shape: widthOf(registers.shape),
    contents: Array.from({ length: registers.depth }, (_, row) => held[row] ?? 0n),
    write: ({ writes: [ports] }) => ports.map(({ enable, address, data }) => ({ enable, row: address, data })),
  })
    .map(({ token: { token }, rows }) => block(registers.name, () => start(token, rows)))
    .buffer();
}

/** The same step of every branch, in one stage unless its RAMs are off the chip. A branch that has ended is only delayed. */
function advance(
  d: DesignBuilder,
  port: WritePorts,
  tokens: Searches,
  { branches, position, options }: { branches: readonly Branch[]; position: number; options: BranchCircuitOptions },
): Searches {
  const { settings } = options;
  const name = `step${position}`;
  const steps = branches.map((branch) => branch.steps.at(position));
  const sources = steps.flatMap((step) => step?.rams ?? []);
  const isExternal = position >= firstExternalStep(branches, settings);
  const group = isExternal ? 'externalRam' : 'prefixRam';
  const place = isExternal ? settings['external-memory'] : 'on-chip';
  const bankWords = settings.banked && place === 'on-chip' ? 2 ** settings['bank-bits'] : Infinity;
  const banks = sources.map((source) => banksOf(d, source, bankWords, group, place));

  const ask = ({ address, enable, cursors }: Search, writes: readonly (LaneWrite | undefined)[]) => {
    let isOn = enable;
    return steps.flatMap((step, branch) => {
      if (settings['turn-off']) isOn = isOn.and(cursors[branch].hit.not());
      if (!step?.request) return [];
      return step.request(cursors[branch], address).flatMap(({ index, wanted }, i) => {
        const at = sources.indexOf(step.rams[i]);
        return askBanks(banks[at], index, wanted.and(isOn), writes[at] ?? noWrite());
      });
    });
  };
  const read = accessTogether(
    port.meet(tokens, sources, stagesAt(place)),
    ({ token, writes }) => ({
      token,
      requests: token.searches.flatMap((search, lane) =>
        ask(
          search,
          writes.map((ports) => ports[lane]),
        ),
      ),
    }),
    name,
  );
  return read.map(({ token: { bubble, searches }, replies }) => {
    // The replies are taken in the order of the requests: by lane, branch, RAM and bank.
    const unread = [...replies];
    const replyOf = (source: Stored) => mergeBanks(unread.splice(0, banks[sources.indexOf(source)].length));
    const take = ({ cursors, address }: Search) =>
      steps.map((step, i) => step?.take(cursors[i], step.request ? step.rams.map(replyOf) : [], address) ?? cursors[i]);
    return { bubble, searches: searches.map((search) => ({ ...search, cursors: block(name, () => take(search)) })) };
  });
}

/** Branches in lockstep, and then a priority selector. A bubble's writes go through the lanes' ports. */
export function branchCircuit(branches: readonly Branch[], options: BranchCircuitOptions): Design {
  const { name, width, settings, writePath = wordsInLanes([]) } = options;
  return design(name.replaceAll('-', '_'), (d) => {
    const eachLane = (bits: number) => new Array<number>(settings.lanes).fill(bits);
    const port = writePath.build(d, { address: eachLane(width), enable: eachLane(1) });
    let tokens = enter(d, port, branches, options);
    for (let position = 0; position < stepCount(branches); position++) {
      tokens = advance(d, port, tokens, { branches, position, options });
    }
    const best = ({ enable, cursors }: Search) =>
      firstValid(cursors.map(({ hit, hop }) => ({ valid: hit, value: hop }))).value.onlyIf(enable);
    d.output(tokens.buffer().map(({ searches }) => ({ hop: block('select', () => searches.map(best)) })));
  });
}
