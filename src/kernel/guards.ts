import { type Net, type Netlist, NO_CELL } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import type { Kernel, KernelSetup, RunEnd } from './kernel.ts';

export function checkNet(netlist: Netlist, net: Net): void {
  if (net >>> 0 !== net || net >= netlist.netCount) {
    throw new RangeError(`Cannot use ${net} because it is not a net of ${netlist.name}`);
  }
}

export function checkDrivable(netlist: Netlist, net: Net): void {
  if (netlist.cellOf[net] === NO_CELL) return;
  checkNet(netlist, net);
  throw new RangeError(`Cannot drive net ${net} because a gate drives it; force it instead`);
}

export function checkGate(netlist: Netlist, net: Net, action: string): void {
  checkNet(netlist, net);
  if (netlist.cellOf[net] === NO_CELL) {
    throw new RangeError(`Cannot ${action} net ${net} because it has no gate; drive it instead`);
  }
}

export function wholeTicks(delayTicks: number): number {
  if (delayTicks >= 0 && delayTicks <= Number.MAX_SAFE_INTEGER) return Math.round(delayTicks);
  throw new RangeError(`Cannot wait ${delayTicks} ticks because a delay must be between 0 and 2^53`);
}

/** Runs up to `untilTicks`, but never into times that a number cannot hold exactly. */
export function runExactly(untilTicks: number, runUntil: (until: number) => RunEnd): RunEnd {
  const until = Math.min(Math.ceil(untilTicks), Number.MAX_SAFE_INTEGER);
  const end = runUntil(until);
  if (end !== 'time' || !(until < untilTicks)) return end;
  throw new InputError('cannot simulate past 2^53 ticks', { remedy: 'end the run sooner, or use a coarser precision' });
}

export function checkIdle(isRunning: boolean): void {
  if (isRunning) throw new Error('Cannot run a kernel from one of its own callbacks');
}

/** Each gate's state, or net's level, at time 0. */
export const initialStates = ({ initial, powerUp }: Netlist): Uint8Array =>
  powerUp?.map((value) => Number(value === 1)) ?? initial;

/** Rail 0 and then rail 1 of each dual-rail bit, once however many buses share the bit. */
export function railPairs({ buses, netCount }: Netlist): Net[] {
  const pairs: Net[] = [];
  const firstPartner = new Int32Array(buses.length ? netCount : 0).fill(-1);
  const others = new Set<number>();
  for (const { rail0, rail1 } of buses) {
    for (let bit = 0; bit < rail0.length; bit++) {
      const low = Math.min(rail0[bit], rail1[bit]);
      const high = Math.max(rail0[bit], rail1[bit]);
      if (firstPartner[low] < 0) firstPartner[low] = high;
      else if (firstPartner[low] === high || others.has(low * netCount + high)) continue;
      else others.add(low * netCount + high);
      pairs.push(rail0[bit], rail1[bit]);
    }
  }
  return pairs;
}

const SAMPLED_ROUNDS = 256;

/** Tells a zero-delay loop from a long tick by its number of rounds, then samples more rounds to name the nets. */
export class LoopGuard {
  readonly roundLimit: number;
  /** Once true, the kernel cannot go on. */
  tripped = false;
  private countsAtLimit: Uint32Array = new Uint32Array(0);

  constructor(private readonly setup: KernelSetup) {
    this.roundLimit = 10_000 + 4 * setup.netlist.netCount;
  }

  /** Must see each round of a tick from `roundLimit` on. */
  afterRound(kernel: Kernel, rounds: number): void {
    if (rounds === this.roundLimit) this.countsAtLimit = kernel.transitionCounts();
    if (rounds < this.roundLimit + SAMPLED_ROUNDS) return;
    this.tripped = true;
    const nets: Net[] = [];
    kernel.transitionCounts().forEach((count, net) => {
      if (count !== this.countsAtLimit[net]) nets.push(net);
    });
    this.setup.onFault?.({ kind: 'zero-delay-loop', time: kernel.now, nets });
  }
}
