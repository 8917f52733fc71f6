import type { ScopeId } from '../../netlist/netlist.ts';
import type { Address, CoreCalls } from './core.ts';

/** A kind's first tokens all go through the gates. After them, one does each time that the count has grown by a part. */
const FIRST_SAMPLES = 24;
const GROWTH = 1 / 4;
/** The newest samples are kept, so those from a pipeline that was still filling do not last. */
const KEPT_SAMPLES = 48;
/** Tokens of further kinds go through the gates every time. */
export const MAX_KINDS = 256;
const ENDLESS = 2 ** 30;

/** What one token cost in one stage's gates, both ways. */
export interface Spent {
  readonly energyPj: number;
  readonly scopePj: ReadonlyMap<ScopeId, number>;
  readonly transitions: number;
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
  measured: number;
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
    /** Told how many tokens a sample has stood for. */
    private readonly onUses: (spent: Spent, uses: number) => void,
  ) {}

  get kindCount(): number {
    return this.kinds.size;
  }

  /** Lets a kind that has enough samples draw from them for good. Returns whether it has. */
  freeze(key: number): boolean {
    const kind = this.kinds.get(key);
    if (!kind || kind.measured < FIRST_SAMPLES) return false;
    this.calls.allowDraws(kind.address, ENDLESS);
    return true;
  }

  /** Makes a token that has just been measured the stage's present sample. Its delays are still to be set. */
  add(key: number, spent: Spent): void {
    const { calls, stage } = this;
    const kind = this.kindOf(key);
    const samples = kind?.samples ?? this.overflow;
    const place = kind ? kind.measured++ % KEPT_SAMPLES : 0;
    samples[place] ??= { address: calls.newSample(stage, kind?.address ?? 0), spent };
    this.settle(samples[place]);
    samples[place].spent = spent;
    calls.renew(stage, samples[place].address, spent.energyPj, spent.transitions);
    this.measured++;
    if (!kind) return;
    const draws = kind.measured < FIRST_SAMPLES ? 0 : Math.min(ENDLESS, Math.floor(kind.seen * GROWTH));
    calls.allowDraws(kind.address, draws);
    kind.seen += 1 + draws;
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
      this.kinds.set(key, { address: this.calls.newKind(this.stage, key), samples: [], seen: 0, measured: 0 });
    }
    return this.kinds.get(key);
  }
}
