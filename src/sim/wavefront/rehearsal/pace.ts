import type { Ports } from '../../../netlist/netlist.ts';
import type { FeedOptions } from '../../feed/feed-options.ts';
import type { Terms } from '../../feed/ledger.ts';
import type { PortTimes } from '../../feed/rehearsal.ts';
import { BrokenPremise, Refusal } from '../refusal.ts';

/**
 * One seed's times at the ports, and what the ledger's rules make of them: when a token may go, and whether the sinks
 * take each output at once.
 */
export class Pace {
  readonly inputs: PortTimes[];
  readonly outputs: PortTimes[];
  /** Of all ports, in order. */
  readonly outputTicks: number[] = [];
  /** For each input, the tokens so far that give an output. */
  private readonly asked: number[];
  private isUnsettled = false;

  constructor(
    private readonly ports: Ports,
    private readonly options: FeedOptions,
  ) {
    const noTimes = () => ({ dataTicks: [], nullTicks: [] });
    this.inputs = ports.inputs.map(noTimes);
    this.outputs = ports.outputs.map(noTimes);
    this.asked = ports.inputs.map(() => 0);
  }

  /** When the ledger lets the port's next token go. `restTicks` is when all earlier ones have come to rest, if known. */
  admit(port: number, { answered, barrier, after }: Terms, restTicks: number | undefined): number {
    const { maxInFlight = Infinity, expect } = this.options;
    const mustHaveLeft = this.asked[port] + 1 - (barrier ? 1 : maxInFlight);
    let ticks = timeOfOutput(this.outputTicks, after);
    if (expect === undefined) {
      for (const { dataTicks } of this.outputs) ticks = Math.max(ticks, timeOfOutput(dataTicks, mustHaveLeft));
    } else if (mustHaveLeft > -Infinity) {
      if (this.inputs.length > 1) throw new Refusal('its input ports compete for the tokens that may be in flight');
      ticks = Math.max(ticks, timeOfOutput(this.outputTicks, mustHaveLeft));
    }
    if (barrier && this.isUnsettled) {
      if (restTicks === undefined || this.inputs.length > 1) throw new Refusal('a barrier waits for it to rest');
      ticks = Math.max(ticks, restTicks);
      this.isUnsettled = false;
    }
    if (answered) this.asked[port]++;
    else this.isUnsettled = true;
    return ticks;
  }

  /** Notes an output of this wave, whose inputs are noted. */
  leave(port: number, ticks: number, wave: number): void {
    const { inputs, outputTicks, options } = this;
    const { dataTicks } = this.outputs[port];
    const isOwed = (input: PortTimes, index: number) =>
      dataTicks.length < this.asked[index] && (wave === 0 || input.dataTicks[wave - 1] < ticks);
    if (this.expectedOn(port) === undefined && !inputs.some(isOwed)) throw this.unexpected(port);
    const isGated = options.after !== undefined || options.barrier !== undefined || options.maxInFlight !== undefined;
    if (isGated && this.outputs.length > 1 && inputs.some((input) => input.dataTicks[wave] >= ticks)) {
      throw new BrokenPremise(`port ${this.ports.outputs[port].name} answers before a token that is held back`);
    }
    dataTicks.push(ticks);
    let at = outputTicks.length;
    for (; at > 0 && outputTicks[at - 1] > ticks; at--) outputTicks[at] = outputTicks[at - 1];
    outputTicks[at] = ticks;
  }

  /** Throws unless the ports gave what was due, or no more than that if the feed was cut short. */
  checkCounts(isWhole: boolean): void {
    const { expect } = this.options;
    for (const [port, { dataTicks }] of this.outputs.entries()) {
      const count = typeof expect === 'number' ? this.outputTicks.length : dataTicks.length;
      const due = this.expectedOn(port) ?? Math.max(...this.asked);
      if (count > due) throw this.unexpected(port);
      if (count < due && isWhole) throw new BrokenPremise(`port ${this.ports.outputs[port].name} gives too few tokens`);
    }
  }

  private expectedOn(port: number): number | undefined {
    const { expect } = this.options;
    const { name } = this.ports.outputs[port];
    if (typeof expect !== 'object') return expect;
    return Object.hasOwn(expect, name) ? expect[name] : undefined;
  }

  private unexpected(port: number): Refusal {
    return new BrokenPremise(`port ${this.ports.outputs[port].name} gives a token that is not due`);
  }
}

/** When `count` outputs had left. */
function timeOfOutput(ticks: readonly number[], count: number): number {
  if (count > ticks.length) throw new BrokenPremise('a token waits for the output of a later one');
  return count > 0 ? ticks[count - 1] : 0;
}
