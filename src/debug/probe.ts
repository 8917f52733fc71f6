import type { Kernel } from '../kernel/kernel.ts';
import { bitIndex, findNets, pathOf } from '../netlist/names.ts';
import type { Net, Netlist, Signal } from '../netlist/netlist.ts';
import { railPairs } from '../netlist/port-names.ts';
import { readWord } from '../sim/tokens/words.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';

/** What a name stands for: plain nets, least significant first, or the rails of a dual-rail word. */
export interface Probe {
  name: string;
  /** The nets, or rail 1. */
  nets: readonly Net[];
  rail0?: readonly Net[];
  /** The name is that of a gate, and the net is its output. */
  isGate?: boolean;
}

/** A number, NULL, or the bits of a word that is neither, most significant first: 0, 1, N for NULL and X for both. */
export type Value = bigint | 'NULL' | { bits: string };

export const allNets = ({ nets, rail0 = [] }: Probe): Net[] => [...rail0, ...nets];

export function readProbe(kernel: Kernel, { nets, rail0 }: Probe): Value {
  if (!rail0) return readWord(kernel, nets);
  const bits = nets
    .map((net, bit) => 'N01X'[kernel.level(rail0[bit]) + 2 * kernel.level(net)])
    .reverse()
    .join('');
  return /^N+$/.test(bits) ? 'NULL' : /^[01]+$/.test(bits) ? BigInt(`0b${bits}`) : { bits };
}

export function formatValue(value: Value): string {
  if (typeof value === 'object') return `${value.bits} (${value.bits.includes('X') ? 'illegal' : 'partial'})`;
  return typeof value === 'bigint' && value > 9n ? `${value} (0x${value.toString(16)})` : String(value);
}

/** The names in a netlist: buses, pairs of signals that are named like rails, signals, and instances of gates. */
export class Names {
  private readonly probes = new Map<string, Probe & { signal?: Signal }>();
  /** Each ends in a dot. */
  readonly scopeNames: string[];

  constructor(private readonly netlist: Netlist) {
    const add = (probe: Probe & { signal?: Signal }) =>
      this.probes.has(probe.name) || this.probes.set(probe.name, probe);
    for (const { scope, name, rail0, rail1 } of netlist.buses)
      add({ name: pathOf(netlist, scope, name), nets: rail1, rail0 });
    const byScope = netlist.scopes.map(() => new Map<string, Signal>());
    for (const signal of netlist.signals) {
      add({ name: pathOf(netlist, signal.scope, signal.name), nets: signal.nets, signal });
      byScope[signal.scope].set(signal.name, signal);
    }
    for (const [scope, signals] of byScope.entries()) {
      for (const { name, rails } of railPairs([...signals.keys()])) {
        const [low, high] = rails.flatMap((rail) => signals.get(rail) ?? []);
        if (low.nets.length === high.nets.length)
          add({ name: pathOf(netlist, scope, name), nets: high.nets, rail0: low.nets, signal: high });
      }
    }
    for (const [gate, name] of netlist.instanceNames.entries()) {
      if (name !== undefined) add({ name: pathOf(netlist, netlist.scopeOf[gate], name), nets: [gate], isGate: true });
    }
    this.scopeNames = netlist.scopes.slice(1).map((_, i) => `${pathOf(netlist, i + 1)}.`);
  }

  find(name: string): Probe {
    const { netlist } = this;
    const numbered = Number(/^@(\d+)$/.exec(name)?.[1]);
    if (numbered < netlist.netCount) return { name, nets: [numbered] };
    const top = `${netlist.name}.`;
    const found = this.lookUp(name) ?? (name.startsWith(top) ? this.lookUp(name.slice(top.length)) : undefined);
    if (found) return found;
    try {
      return { name, nets: findNets(netlist, name) };
    } catch (error) {
      throw error instanceof InputError ? unknownName('net', name, [...this.probes.keys()]) : error;
    }
  }

  /** One net. `action` completes "cannot ...". */
  net(name: string, action: string): Net {
    const nets = allNets(this.find(name));
    if (nets.length === 1) return nets[0];
    throw new InputError(`cannot ${action} ${name} because it is ${nets.length} nets`, {
      remedy: 'name one rail of one bit',
    });
  }

  /** The names that start so, up to their next dot. A scope ends in a dot. */
  complete(start: string): string[] {
    const isNext = (name: string) => name.startsWith(start) && !name.slice(start.length, -1).includes('.');
    return [...this.scopeNames.filter((scope) => scope !== start), ...this.probes.keys()].filter(isNext);
  }

  private lookUp(name: string): Probe | undefined {
    const [, vector, index] = /^(.*)\[(-?\d+)\]$/.exec(name) ?? [];
    const whole = this.probes.get(vector);
    if (this.probes.has(name) || !whole) return this.probes.get(name);
    const bit = whole.nets.findIndex(
      (_, position) => (whole.signal ? bitIndex(whole.signal, position) : position) === Number(index),
    );
    return bit < 0 ? undefined : { name, nets: [whole.nets[bit]], rail0: whole.rail0?.slice(bit, bit + 1) };
  }
}
