import type { ScopeId } from '../../netlist/netlist.ts';
import type { Arc } from './cone.ts';
import type { StageValues } from './values.ts';

/** A kind's first tokens all go through the gates. After them, one does each time that the count has grown by a part. */
const FIRST_SAMPLES = 24;
const GROWTH = 1 / 8;
/** The newest samples are kept, so those from a pipeline that was still filling do not last. */
const KEPT_SAMPLES = 48;
/** Tokens of further kinds go through the gates every time. */
export const MAX_KINDS = 256;
const EXACT_BITS = 30;

/**
 * For each of a stage's results, the arcs whose latest is its time. The first entries say where each row starts, and
 * where the last one ends; then come pairs of a slot and a delay.
 */
export type Delays = Int32Array;

export function packDelays(rows: readonly (readonly Arc[])[]): Delays {
  const packed = new Int32Array(rows.reduce((size, arcs) => size + 1 + 2 * arcs.length, 1));
  let end = rows.length + 1;
  for (const [row, arcs] of rows.entries()) {
    packed[row] = end;
    for (const [slot, delayPs] of arcs) {
      packed[end++] = slot;
      packed[end++] = delayPs;
    }
  }
  packed[rows.length] = end;
  return packed;
}

export function timeOfRow(delays: Delays, row: number, times: Float64Array): number {
  let latestPs = -Infinity;
  for (let arc = delays[row], end = delays[row + 1]; arc < end; arc += 2) {
    const timePs = times[delays[arc]] + delays[arc + 1];
    if (timePs > latestPs) latestPs = timePs;
  }
  return latestPs;
}

/** What one token cost in one stage's gates. */
export interface Sample {
  /** By phase. The NULL wavefront is timed when it comes. */
  readonly delays: [Delays | undefined, Delays];
  readonly energyPj: number;
  readonly scopePj: ReadonlyMap<ScopeId, number>;
  readonly transitions: number;
  /** Tokens that it has stood for since its energy was last added up. */
  uses: number;
}

interface Kind {
  readonly samples: Sample[];
  seen: number;
  measured: number;
  nextDue: number;
}

/** A stage's distributions: samples for each kind of token, where a kind is the set of regions that open. */
export class Samples {
  tokens = 0;
  measured = 0;
  private readonly kinds = new Map<number | string, Kind>();
  private current: Kind | undefined;

  constructor(
    private readonly conditionNodes: readonly number[],
    private state: number,
    /** Told of a sample before it is dropped. */
    private readonly settle: (sample: Sample) => void,
  ) {}

  get kindCount(): number {
    return this.kinds.size;
  }

  /** A sample for the token, or nothing if the token is to be measured and then given to `add`. */
  draw(values: StageValues, isFrozen: boolean): Sample | undefined {
    const key = this.keyOf(values);
    const kind = this.kinds.get(key) ?? this.addKind(key);
    this.current = kind;
    this.tokens++;
    if (!kind || (++kind.seen >= kind.nextDue && !(isFrozen && kind.measured >= FIRST_SAMPLES))) return undefined;
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return kind.samples[((this.state >>> 16) * kind.samples.length) >>> 16];
  }

  add(sample: Sample): void {
    const kind = this.current;
    this.measured++;
    if (!kind) {
      this.settle(sample);
      return;
    }
    const place = kind.measured++ % KEPT_SAMPLES;
    if (place < kind.samples.length) this.settle(kind.samples[place]);
    kind.samples[place] = sample;
    kind.nextDue = kind.seen + (kind.measured < FIRST_SAMPLES ? 1 : Math.ceil(kind.seen * GROWTH));
  }

  settleAll(): void {
    for (const { samples } of this.kinds.values()) for (const sample of samples) this.settle(sample);
  }

  private addKind(key: number | string): Kind | undefined {
    if (this.kinds.size < MAX_KINDS) this.kinds.set(key, { samples: [], seen: 0, measured: 0, nextDue: 0 });
    return this.kinds.get(key);
  }

  private keyOf({ planes, lane }: StageValues): number | string {
    const nodes = this.conditionNodes;
    if (nodes.length > EXACT_BITS) return nodes.map((node) => (planes[node] >>> lane) & 1).join('');
    let key = 0;
    for (let i = 0; i < nodes.length; i++) key = (key << 1) | ((planes[nodes[i]] >>> lane) & 1);
    return key;
  }
}
