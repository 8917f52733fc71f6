import type { ScopeId } from '../../netlist/netlist.ts';
import type { Address, CoreCalls } from './core.ts';

/** A kind's first tokens go through the gates, until the mean of their delays is known to this share of itself. */
const STANDARD_ERROR = 0.01;
/** Beyond this many stages their errors average out, and each may have a larger one. */
const FEW_STAGES = 16;
const LEAST_SAMPLES = 16;
const MOST_SAMPLES = 256;
/** A small design takes more than the least, as they cost little and it has few stages to average over. */
const FREE_GATE_SAMPLES = 2 ** 19;
/** After them, one does each time that the kind's count has grown by this share, and replaces the oldest sample. */
const GROWTH = 1 / 2;
/** Tokens of further kinds go through the gates every time. */
export const MAX_KINDS = 256;
const ENDLESS = 2 ** 30;

/** What one token cost in one stage's gates, both ways. */
export interface Spent {
  readonly energyPj: number;
  readonly scopes: readonly ScopeId[];
  readonly scopePj: Float64Array;
  readonly transitions: number;
}

/** Of the whole design. */
interface Size {
  readonly gates: number;
  readonly stages: number;
}

interface Sample {
  readonly address: Address;
  spent: Spent;
}

interface Kind {
  readonly address: Address;
  readonly samples: Sample[];
  /** Tokens that it will have had when the next is due to be measured. */
  seen: number;
  /** Of the delays so far, while it has too few samples. */
  spread?: { sumPs: number; sumOfSquares: number };
  /** How many times its count has grown by `GROWTH`. */
  round: number;
}

/** Adds the newest of `count` delays to the sums, and tells whether their mean is now known well enough. */
function isEnough(
  spread: NonNullable<Kind['spread']>,
  count: number,
  delayPs: number,
  { gates, stages }: Size,
): boolean {
  spread.sumPs += delayPs;
  spread.sumOfSquares += delayPs ** 2;
  if (count >= MOST_SAMPLES) return true;
  // A draw takes some bits of a random number, so the count must be a power of two.
  if ((count & (count - 1)) !== 0 || count < LEAST_SAMPLES || 2 * count * gates <= FREE_GATE_SAMPLES) return false;
  const meanPs = spread.sumPs / count;
  return (
    (spread.sumOfSquares / count - meanPs ** 2) / count <=
    (STANDARD_ERROR * meanPs) ** 2 * Math.max(1, stages / FEW_STAGES)
  );
}

/** A stage's distributions: samples for each kind of token, where a kind is the set of regions that open. */
export class Samples {
  /** As of the last `settleAll`. */
  tokens = 0;
  measured = 0;
  private readonly kinds = new Map<number, Kind>();
  /** Holds the one sample that stands for any kind beyond the most. */
  private readonly overflow: Sample[] = [];

  constructor(
    private readonly calls: CoreCalls,
    private readonly stage: Address,
    private readonly size: Size,
    /** Told how many tokens a sample has stood for. */
    private readonly onUses: (spent: Spent, uses: number) => void,
  ) {}

  get kindCount(): number {
    return this.kinds.size;
  }

  /** Lets a kind that has enough samples draw from them for good. Returns whether it has. */
  freeze(key: number): boolean {
    const kind = this.kinds.get(key);
    if (!kind || kind.spread) return false;
    this.calls.allowDraws(kind.address, ENDLESS);
    return true;
  }

  /** Makes a token that has just been measured the stage's present sample. Its delays are still to be set. */
  add(key: number, spent: Spent, delayPs: number): void {
    const { calls, stage } = this;
    const kind = this.kindOf(key);
    const samples = kind?.samples ?? this.overflow;
    const place = !kind ? 0 : kind.spread ? samples.length : kind.round % samples.length;
    samples[place] ??= { address: calls.newSample(stage, kind?.address ?? 0), spent };
    this.settle(samples[place]);
    samples[place].spent = spent;
    calls.renew(stage, samples[place].address, spent.energyPj, spent.transitions);
    this.measured++;
    if (!kind) return;
    if (kind.spread && isEnough(kind.spread, samples.length, delayPs, this.size)) kind.spread = undefined;
    // All kinds measure at the same counts, so neighbouring stages tend to hold samples of the same tokens.
    for (kind.seen++; (1 + GROWTH) ** kind.round < kind.seen + 1; ) kind.round++;
    const draws = kind.spread ? 0 : Math.min(ENDLESS, Math.floor((1 + GROWTH) ** kind.round) - kind.seen - 1);
    calls.allowDraws(kind.address, draws);
    kind.seen += draws;
  }

  settleAll(): void {
    for (const { samples } of [...this.kinds.values(), { samples: this.overflow }]) {
      for (const sample of samples) this.settle(sample);
    }
  }

  private settle({ address, spent }: Sample): void {
    const uses = this.calls.takeUses(address);
    this.tokens += uses;
    if (uses > 0) this.onUses(spent, uses);
  }

  private kindOf(key: number): Kind | undefined {
    if (!this.kinds.has(key) && this.kinds.size < MAX_KINDS) {
      const address = this.calls.newKind(this.stage, key);
      this.kinds.set(key, { address, samples: [], seen: 0, spread: { sumPs: 0, sumOfSquares: 0 }, round: 0 });
    }
    return this.kinds.get(key);
  }
}
