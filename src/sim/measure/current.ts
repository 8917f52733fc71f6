import { createRequire } from 'node:module';
import type { Heap } from 'heap-js';
import type { TraceBatch } from '../../kernel/kernel.ts';

export interface SupplyCurrent {
  /** Exact, whatever the width of the bins. */
  peakMa: number;
  peakAtPs: number;
  meanMa: number;
  startPs: number;
  binPs: number;
  /** The mean current in each bin. */
  samplesMa: number[];
}

interface Step {
  atPs: number;
  changeMa: number;
}

/** Currents below this are the residue of adding and taking away the same pulses. */
const RESIDUE_MA = 1e-9;

/**
 * Supply current as a sum of rectangular pulses, one for each transition and each RAM access, on top of the leakage. Memory is bounded:
 * when the bins run out, neighbours merge.
 */
export class CurrentMeter {
  private readonly steps: Heap<Step>;
  private chargesFc: number[] = [];
  private binPs = 1;
  private nowPs: number;
  private currentMa: number;
  private peakMa = 0;
  private peakAtPs: number;

  constructor(
    private readonly startPs: number,
    private readonly supplyV: number,
    private readonly maxBins: number,
    leakageNw = 0,
  ) {
    // Loaded here so that runs that measure no current start without it.
    const heaps: typeof import('heap-js') = createRequire(import.meta.url)('heap-js');
    this.steps = new heaps.Heap<Step>((a, b) => a.atPs - b.atPs);
    this.currentMa = leakageNw / supplyV / 1e6;
    this.nowPs = startPs;
    this.peakAtPs = startPs;
  }

  /** A pulse may be added ahead of the trace, but not behind it. */
  addPulse(atPs: number, widthPs: number, energyFj: number): void {
    const changeMa = energyFj / this.supplyV / widthPs;
    this.steps.push({ atPs, changeMa });
    this.steps.push({ atPs: atPs + widthPs, changeMa: -changeMa });
  }

  addTrace({ count, times, changes }: TraceBatch, energyFj: Float32Array, tickPs: number, widthPs: number): void {
    for (let i = 0; i < count; ) {
      const ticks = times[i];
      let sumFj = 0;
      for (; i < count && times[i] === ticks; i++) sumFj += energyFj[changes[i] >>> 1];
      this.advance(ticks * tickPs);
      this.addPulse(ticks * tickPs, widthPs, sumFj);
    }
  }

  /** Lets the pulses under way run out. */
  finish(endPs: number): SupplyCurrent {
    this.advance(Infinity);
    this.flow(endPs);
    const { peakMa, peakAtPs, startPs, binPs, chargesFc } = this;
    const meanMa = chargesFc.reduce((sum, charge) => sum + charge, 0) / (this.nowPs - startPs || 1);
    return { peakMa, peakAtPs, meanMa, startPs, binPs, samplesMa: chargesFc.map((charge) => charge / binPs) };
  }

  private advance(untilPs: number): void {
    for (let step = this.steps.peek(); step && step.atPs < untilPs; step = this.steps.peek()) {
      this.steps.pop();
      this.flow(step.atPs);
      this.currentMa += step.changeMa;
      if (Math.abs(this.currentMa) < RESIDUE_MA) this.currentMa = 0;
    }
  }

  /** Lets the present current flow until a time. */
  private flow(untilPs: number): void {
    if (untilPs <= this.nowPs) return;
    if (this.currentMa > this.peakMa + RESIDUE_MA) [this.peakMa, this.peakAtPs] = [this.currentMa, this.nowPs];
    const [from, to] = [this.nowPs - this.startPs, untilPs - this.startPs];
    while (to > this.binPs * this.maxBins) this.mergeBins();
    for (let bin = Math.floor(from / this.binPs); bin * this.binPs < to; bin++) {
      const overlapPs = Math.min(to, (bin + 1) * this.binPs) - Math.max(from, bin * this.binPs);
      this.chargesFc[bin] = (this.chargesFc[bin] ?? 0) + this.currentMa * overlapPs;
    }
    this.nowPs = untilPs;
  }

  private mergeBins(): void {
    const old = this.chargesFc;
    this.chargesFc = Array.from({ length: Math.ceil(old.length / 2) }, (_, i) => old[2 * i] + (old[2 * i + 1] ?? 0));
    this.binPs *= 2;
  }
}
