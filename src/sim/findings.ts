import type { Fault } from '../kernel/kernel.ts';
import { describeGate, netName, pathOf } from '../netlist/names.ts';
import type { Bus, Net, Netlist } from '../netlist/netlist.ts';

export type FindingKind =
  | 'deadlock'
  | 'illegal-code'
  | 'bundling'
  | 'unstable'
  | 'interference'
  | 'zero-delay-loop'
  | 'setup'
  | 'hold'
  | 'ram-cycle';

/** Something wrong with the circuit. The message leaves out the kind and the time. */
export interface Finding {
  kind: FindingKind;
  message: string;
  timePs: number;
  nets: readonly Net[];
}

export type Problem = Omit<Finding, 'timePs'>;

/** Findings kept of each kind, so that a flood of one cannot hide another. The rest are only counted. */
export const MAX_FINDINGS_PER_KIND = 50;

export class FindingLog {
  readonly kept: Finding[] = [];
  dropped = 0;
  private readonly counts = new Map<FindingKind, number>();

  isFull(kind: FindingKind): boolean {
    return (this.counts.get(kind) ?? 0) >= MAX_FINDINGS_PER_KIND;
  }

  /** Counts a finding, and says whether there is room to keep it. */
  admits(kind: FindingKind): boolean {
    const isFull = this.isFull(kind);
    if (isFull) this.dropped++;
    else this.counts.set(kind, (this.counts.get(kind) ?? 0) + 1);
    return !isFull;
  }
}

export const FAULT_KINDS: Record<Fault['kind'], FindingKind> = {
  'cancelled-pulse': 'unstable',
  'both-rails': 'illegal-code',
  'zero-delay-loop': 'zero-delay-loop',
};

const LISTED_NAMES = 6;

export function listNames<T>(items: readonly T[], nameOf: (item: T) => string): string {
  const rest = items.length - LISTED_NAMES;
  return items.slice(0, LISTED_NAMES).map(nameOf).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function bitName(netlist: Netlist, bus: Bus, bit: number): string {
  return pathOf(netlist, bus.scope, bus.rail0.length > 1 ? `${bus.name}[${bit}]` : bus.name);
}

export const describeFight = (netlist: Netlist, gate: Net): string =>
  `${describeGate(netlist, gate)} is pulled up and down at once`;

export function describeFault(netlist: Netlist, { kind, nets }: Fault): string {
  const names = listNames(nets, (net) => netName(netlist, net));
  if (kind === 'zero-delay-loop') return `a loop with no delay never settles: ${names}`;
  if (kind === 'cancelled-pulse') return `${describeGate(netlist, nets[0])} lost its inputs before it could switch`;
  const rail0 = (bus: Bus) => bus.rail0.findIndex((net, bit) => nets.includes(net) && nets.includes(bus.rail1[bit]));
  const bus = netlist.buses.find((candidate) => rail0(candidate) >= 0);
  return `both rails${bus ? ` of ${bitName(netlist, bus, rail0(bus))}` : ''} are high: ${names}`;
}
