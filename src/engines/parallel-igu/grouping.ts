import { bitsFor } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Group, Run } from './group.ts';

const BLOCK_BITS = 36 * 1024;

export type Budgets = {
  span: number;
  'merge-blocks': number;
  'on-chip-blocks': number;
  'off-chip-units': number;
  'off-chip-kbit': number;
};

export interface Placed {
  readonly group: Group;
  readonly isOffChip: boolean;
}

/** The paper's rule of thumb for a row-shifted unit: 2k ceil(log2 k) + kl. */
export const estimatedBits = (keys: number, length: number): number => keys * (2 * bitsFor(keys - 1) + length);

const blocksOf = ({ bits }: Group) => Math.ceil(bits.h / BLOCK_BITS) + Math.ceil(bits.g / BLOCK_BITS);

export const onChipBlocks = (placed: readonly Placed[]): number =>
  placed.reduce((sum, { group, isOffChip }) => sum + (isOffChip ? 0 : blocksOf(group)), 0);

/** Algorithm 5.4, for runs of adjacent lengths only, since groups that interleave would have no order of priority. */
class Grouping {
  /** The lengths that have prefixes but no group yet, the most populous first. */
  left: number[];
  private readonly lengths: number[];

  constructor(
    private readonly counts: readonly number[],
    private readonly span: number,
    private readonly build: (run: Run) => Group,
  ) {
    this.lengths = [...counts.keys()].filter((length) => counts[length] > 0);
    this.left = this.lengths.toSorted((a, b) => counts[b] - counts[a]);
  }

  /** Before expansion has merged any duplicates. */
  estimate({ shortest, longest }: Run): number {
    const keys = this.counts.slice(shortest, longest + 1).reduce((sum, count) => 2 * sum + count, 0);
    return estimatedBits(keys, longest);
  }

  /** Grows a run from the first candidate while the estimate fits, then gives lengths back until the real unit does. */
  take(candidates: readonly number[], bits: number, fits: (group: Group) => boolean): Group {
    const runs = [{ shortest: candidates[0], longest: candidates[0] }];
    for (let run = this.wider(runs[0], candidates, bits); run; run = this.wider(run, candidates, bits))
      runs.unshift(run);
    let group = this.build(runs[0]);
    for (let i = 1; i < runs.length && !fits(group); i++) group = this.build(runs[i]);
    const { shortest, longest } = group.run;
    this.left = this.left.filter((length) => length < shortest || length > longest);
    return group;
  }

  private wider({ shortest, longest }: Run, candidates: readonly number[], bits: number): Run | undefined {
    const neighbours = [this.lengths.findLast((n) => n < shortest), this.lengths.find((n) => n > longest)];
    return candidates
      .filter((length) => neighbours.includes(length))
      .map((length) => ({ shortest: Math.min(shortest, length), longest: Math.max(longest, length) }))
      .find((run) => run.longest - run.shortest < this.span && this.estimate(run) <= bits);
  }
}

/** Groups for the prefixes counted by length, from the shortest to the longest. */
export function placeGroups(counts: readonly number[], budgets: Budgets, build: (run: Run) => Group): Placed[] {
  const grouping = new Grouping(counts, budgets.span, build);
  const mergeBits = budgets['merge-blocks'] * BLOCK_BITS;
  const offChipBits = budgets['off-chip-kbit'] * 1024;
  const fitsOffChip = ({ bits }: Group) => bits.h + bits.g <= offChipBits;
  const placed: Placed[] = [];
  while (grouping.left.length > 0) {
    const populous = grouping.left.filter((n) => grouping.estimate({ shortest: n, longest: n }) > mergeBits);
    if (populous.length > 0 && placed.filter(({ isOffChip }) => isOffChip).length < budgets['off-chip-units']) {
      const group = grouping.take(populous, offChipBits, fitsOffChip);
      placed.push({ group, isOffChip: fitsOffChip(group) });
    } else {
      const group = grouping.take(grouping.left, mergeBits, (built) => blocksOf(built) <= budgets['merge-blocks']);
      placed.push({ group, isOffChip: false });
    }
  }
  return placed.sort((a, b) => a.group.run.longest - b.group.run.longest);
}

/** Updates may have made the units grow since they were placed. */
export function checkBudgets(placed: readonly Placed[], budgets: Budgets): void {
  const blocks = onChipBlocks(placed);
  if (blocks > budgets['on-chip-blocks']) {
    throw new InputError(
      `cannot fit the table because its units take ${blocks} blocks of 36 Kbit on the chip, which has ${budgets['on-chip-blocks']}`,
      { remedy: 'raise on-chip-blocks, or move more off the chip with off-chip-units and off-chip-kbit' },
    );
  }
  for (const { group, isOffChip } of placed) {
    const kbit = Math.ceil((group.bits.h + group.bits.g) / 1024);
    if (!isOffChip || kbit <= budgets['off-chip-kbit']) continue;
    throw new InputError(
      `cannot fit the updates because the unit for /${group.run.longest} grows to ${kbit} Kbit, and its memory has ${budgets['off-chip-kbit']}`,
      { remedy: 'raise off-chip-kbit, or lower span' },
    );
  }
}
