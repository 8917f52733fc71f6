import type { Token } from '../tokens/tokens.ts';
import type { Entry, Ledger } from './ledger.ts';

/** When each token of a port was complete, and when the NULL after it was. */
export interface PortTimes {
  readonly dataTicks: number[];
  readonly nullTicks: number[];
}

/** All that a feed does, as the wavefront kernel has worked it out beforehand. */
export interface Rehearsal {
  /** False if it was aborted, and has only the tokens before that. */
  readonly isWhole: boolean;
  readonly startTicks: number;
  readonly inputs: readonly PortTimes[];
  readonly outputs: readonly (PortTimes & { readonly tokens: readonly Token[] })[];
  /** The simulation's energy at each output, in order of time. */
  readonly energiesPj?: Float64Array;
  /** Brings the simulation to where the feed leaves it. */
  enter(): void;
}

/** Makes a rehearsal's entries in a ledger, in order of time, as the sources and sinks would. */
export class Replay {
  nowPs = 0;

  constructor(
    readonly rehearsal: Rehearsal,
    private readonly toPs: (ticks: number) => number,
  ) {}

  play(ledger: Ledger, isOver: () => boolean): void {
    const { inputs, outputs, startTicks } = this.rehearsal;
    const ports = [...inputs, ...outputs];
    /** For each port, twice its tokens so far, plus one while it shows DATA. */
    const steps = ports.map(() => 0);
    const entries: Entry[] = [];
    while (!isOver()) {
      let next = -1;
      let nowTicks = Infinity;
      for (let port = 0; port < ports.length; port++) {
        const isData = (steps[port] & 1) === 0;
        const times = isData ? ports[port].dataTicks : ports[port].nullTicks;
        const index = steps[port] >> 1;
        if (index === times.length) continue;
        // Within a tick the sources come first, unless they wait for an output or that stood waiting for the feed.
        const stoodWaiting = times[index] === startTicks && port >= inputs.length && next < inputs.length;
        if (times[index] >= nowTicks && !stoodWaiting) continue;
        if (isData && port < inputs.length && !ledger.mayGoOnceAtRest(port)) continue;
        next = port;
        nowTicks = times[index];
      }
      if (next < 0) return;
      this.nowPs = this.toPs(nowTicks);
      const step = steps[next]++;
      const output = next - inputs.length;
      if (output >= 0) {
        if (step & 1) ledger.leaveNull(output);
        else ledger.leave(output, outputs[output].tokens[step >> 1]);
      } else if (step & 1) entries[next].nullPs = Math.max(entries[next].nullPs, this.nowPs);
      else {
        ledger.unsettled = false;
        entries[next] = ledger.take(next)?.entry as Entry;
        ledger.entered(next, entries[next], this.nowPs);
      }
    }
  }
}
