import type { Net, Netlist } from '../netlist/netlist.ts';
import { PLAIN_CHANGE, SAME_LEVEL } from './assembly/protocol.ts';
import { checkNet } from './guards.ts';
import type { Instance } from './instance.ts';
import { netOfChange, type TraceBatch } from './kernel.ts';

interface Trace {
  listener: (batch: TraceBatch) => void;
  /** 1 for each net that the listener asked for. */
  wanted: Uint8Array;
  wantedCount: number;
  /** Whether there may be unknowns that the listener did not ask for. */
  hidesUnknowns: boolean;
}

/** Shares the one trace that WebAssembly records among the listeners. */
export class Tracer {
  private traces: Trace[] = [];
  private tracedCount = 0;
  private times = new Float64Array(0);
  private changes = new Uint32Array(0);

  constructor(
    private readonly instance: Instance,
    private readonly netlist: Netlist,
  ) {}

  get count(): number {
    return this.traces.length;
  }

  add(listener: Trace['listener'], nets: readonly Net[] | undefined, withUnknowns: boolean): () => void {
    const wanted = new Uint8Array(this.netlist.netCount).fill(nets ? 0 : 1);
    let wantedCount = nets ? 0 : wanted.length;
    for (const net of nets ?? []) {
      checkNet(this.netlist, net);
      wantedCount += 1 - wanted[net];
      wanted[net] = 1;
    }
    const trace = { listener, wanted, wantedCount, hidesUnknowns: !withUnknowns && !!this.netlist.powerUp };
    this.flush();
    this.setTraces([...this.traces, trace]);
    return () => {
      this.flush();
      this.setTraces(this.traces.filter((other) => other !== trace));
    };
  }

  flush(): void {
    const { core, memory } = this.instance;
    const count = core.takeTrace();
    if (!count) return;
    if (count > this.times.length) {
      this.times = new Float64Array(2 * count);
      this.changes = new Uint32Array(2 * count);
    }
    const { traces, tracedCount, times, changes } = this;
    for (const { listener, wanted, wantedCount, hidesUnknowns } of traces) {
      // Copied, because a listener that drives a net may make the memory grow.
      times.set(new Float64Array(memory.buffer, core.traceTimesAddress() >>> 0, count));
      changes.set(new Uint32Array(memory.buffer, core.traceChangesAddress() >>> 0, count));
      const kept = wantedCount === tracedCount && !hidesUnknowns ? count : this.keep(wanted, count, hidesUnknowns);
      if (kept) listener({ count: kept, times, changes });
    }
  }

  private keep(wanted: Uint8Array, count: number, hidesUnknowns: boolean): number {
    const { times, changes } = this;
    const [shown, dropping] = hidesUnknowns ? [PLAIN_CHANGE, SAME_LEVEL] : [~0, 0];
    let kept = 0;
    for (let index = 0; index < count; index++) {
      const change = changes[index];
      times[kept] = times[index];
      changes[kept] = change & shown;
      kept += change & dropping ? 0 : wanted[netOfChange(change)];
    }
    return kept;
  }

  private setTraces(traces: Trace[]): void {
    this.traces = traces;
    this.tracedCount = 0;
    for (let net = 0; net < this.netlist.netCount; net++) {
      let isTraced = 0;
      for (const { wanted } of traces) isTraced |= wanted[net];
      this.instance.core.setTraced(net, isTraced);
      this.tracedCount += isTraced;
    }
  }
}
