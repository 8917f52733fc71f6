import { bitsFor, constant, mux, unpack, type Word, when } from '../../design/index.ts';
import { covers } from '../../routes/prefix.ts';
import { compareEntry, encodeEntry, entryShape } from '../shared/band.ts';
import { type Branch, type Cursor, emptyWalk, noHit, noting, type Step, type Walk } from '../shared/branches.ts';
import type { TreeOptions } from '../shared/complete-bst.ts';
import { type Stored, stored } from '../shared/stored.ts';
import { BOTH_BANKS, type TwoThreeTree } from './two-three.ts';

/** The search waits for the stage of the pointer's `height`. */
type TreeCursor = Cursor & { next: { height: Word; pointer: { row: Word; banks: Word } } };

/** The banks that each stage of a level reads. */
type Schedule = readonly (readonly number[])[];

/** Leaves have no pointers. */
const pointerTo = (grown: TwoThreeTree, height: number) =>
  height > 0 ? { row: bitsFor(grown.level(height).depth - 1), banks: 2 } : { row: 0, banks: 0 };

function levelOf(host: TwoThreeTree, grown: TwoThreeTree, height: number, schedule: Schedule, options: TreeOptions) {
  const { name, band, width, hopBits } = options;
  const child = pointerTo(grown, height - 1);
  const shape = { entry: entryShape(band, hopBits), left: child, right: child };
  const { depth } = grown.level(height);
  const rams = host.level(height).banks.map((bank, i) =>
    stored({ name: `${name}_height${height}_${'ab'[i]}`, shape, depth }, bank, ({ entry, left, right }) => ({
      entry: encodeEntry(entry, band, width),
      left,
      right,
    })),
  );
  const visit = (cursor: TreeCursor, bank: number, { found, word }: { found: Word; word: Word }, address: Word) => {
    const { hop, isAbove, pointer } = when(found, () => {
      const { entry, left, right } = unpack(shape, word);
      const compared = compareEntry(address, entry, band);
      return { ...compared, pointer: mux(compared.isAbove, right, left) };
    });
    const { next } = cursor;
    const defers = bank === 0 ? isAbove.and(next.pointer.banks.resize(2).bit(1)) : constant(0);
    const descends = found.and(next.height.eq(height)).and(defers.not());
    return { ...noting(cursor, hop), next: mux(descends, { height: constant(height - 1), pointer }, next) };
  };
  const steps = schedule.map(
    (banks): Step<TreeCursor> => ({
      rams: banks.map((bank) => rams[bank]),
      request: ({ next }) =>
        banks.map((bank) => ({
          index: next.pointer.row,
          wanted: next.height.eq(height).and(next.pointer.banks.bit(bank)),
        })),
      take: (cursor, replies, address) => banks.reduce((now, bank, i) => visit(now, bank, replies[i], address), cursor),
    }),
  );
  return { rams, steps };
}

/** `rams` are by height less one, and then by bank. */
function walkTree(host: TwoThreeTree, rams: readonly Stored[][], address: bigint, width: number, turns: number): Walk {
  const walk = emptyWalk();
  let { height = 0, pointer } = host.root.words[0] ?? {};
  for (; pointer; height--) {
    const { row, banks } = pointer;
    let isDecided = false;
    for (const bank of banks === BOTH_BANKS ? [0, 1] : [banks - 1]) {
      const half = host.level(height).banks[bank].words[row];
      if (!half || (isDecided && turns > 1)) break;
      const step = 1 + (rams.length - height) * turns + bank * (turns - 1);
      walk.reads.push({ step, ram: rams[height - 1][bank] });
      if (covers(half.entry, address, width)) [walk.hop, walk.hitStep] = [half.entry.hop, step];
      const isAbove = address > half.entry.address;
      if (!isDecided) pointer = isAbove ? half.right : half.left;
      isDecided = !isAbove;
    }
  }
  return walk;
}

/** A stage for the root register, and then one for each height, or two if the banks are read in turn. */
export function twoThreeBranch(
  host: TwoThreeTree,
  grown: TwoThreeTree,
  options: TreeOptions & { inTurn: boolean },
): Branch<TreeCursor> {
  const schedule = options.inTurn ? [[0], [1]] : [[0, 1]];
  const levels = grown.levels.map((_, i) => levelOf(host, grown, i + 1, schedule, options));
  const rowBits = Math.max(0, ...grown.levels.map(({ depth }) => bitsFor(depth - 1)));
  const shape = { height: bitsFor(levels.length), pointer: { row: rowBits, banks: 2 } };
  const root = stored({ name: `${options.name}_root`, shape, depth: 1 }, host.root, (word) => word);
  const first: Step<TreeCursor> = {
    rams: [root],
    request: () => [{ index: constant(0), wanted: constant(1) }],
    take: (cursor, [{ word }]) => ({ ...cursor, next: unpack(shape, word) }),
  };
  const rams = levels.map((level) => level.rams);
  return {
    steps: levels.length > 0 ? [first, ...levels.toReversed().flatMap(({ steps }) => steps)] : [],
    start: () => ({ ...noHit(), next: { height: constant(0), pointer: { row: constant(0), banks: constant(0, 2) } } }),
    walk(address) {
      const walk = walkTree(host, rams, address, options.width, schedule.length);
      if (levels.length > 0) walk.reads.push({ step: 0, ram: root });
      return walk;
    },
  };
}
