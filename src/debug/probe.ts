import type { Kernel } from '../kernel/kernel.ts';
import { type Code, codeOf, digitsIn, railsIn } from '../netlist/channels.ts';
import { bitIndex, findNets, pathOf } from '../netlist/names.ts';
import type { Net, Netlist, Signal } from '../netlist/netlist.ts';
import { railPairs } from '../netlist/port-names.ts';
import { toWord } from '../sim/tokens/tokens.ts';
import { pushCodeRails, readCode, readWord } from '../sim/tokens/words.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';

/** What a name stands for: plain nets, least significant first, or the rails of a dual-rail or one-of-N word. */
export interface Probe {
  name: string;
  /** The nets, or rail 1. */
  nets: readonly Net[];
  code?: Code;
  /** The name is that of a gate, and the net is its output. */
  isGate?: boolean;
}

/** A number, NULL, or the digits of a word that is neither, most significant first, with N for NULL and X for a clash. */
export type Value = bigint | 'NULL' | { bits: string };

export const allNets = ({ nets, code }: Probe): Net[] => (code ? railsIn([code]) : [...nets]);

export function readProbe(kernel: Kernel, { nets, code }: Probe): Value {
  if (!code) return readWord(kernel, nets);
  const digitOf = (rails: Net[]) => {
    const [first, second] = [...rails.keys()].filter((value) => kernel.level(rails[value]) === 1);
    return second !== undefined ? 'X' : (first?.toString(36) ?? 'N');
  };
  const bits = digitsIn([code]).map(digitOf).reverse().join('');
  return /^N+$/.test(bits) ? 'NULL' : /[NX]/.test(bits) ? { bits } : readCode(kernel, code);
}

/** A value that the probe can show. `action` completes "cannot ...". */
export function wordFor({ nets, code }: Probe, value: bigint | number | boolean, action: string): bigint {
  const count = BigInt(code?.rails.length ?? 2) ** BigInt(nets.length);
  const word = toWord(value, (count - 1n).toString(2).length, () => action);
  if (word < count) return word;
  throw new InputError(`cannot ${action} because its code has no rail for ${word}`, {
    remedy: `give 0 to ${count - 1n}`,
  });
}

/** The nets that are high while the probe shows a value. */
export function highNets(probe: Probe, value: bigint | number | boolean, action: string): Net[] {
  const word = wordFor(probe, value, action);
  const high = probe.code ? [] : probe.nets.filter((_, bit) => (word >> BigInt(bit)) & 1n);
  if (probe.code) pushCodeRails(high, probe.code, word);
  return high;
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
    for (const bus of netlist.buses)
      add({ name: pathOf(netlist, bus.scope, bus.name), nets: bus.rail1, code: codeOf(bus) });
    for (const code of netlist.channels.flatMap(({ handshake }) => handshake?.codes ?? [])) {
      add({ name: code.name, nets: code.rails[1], code });
    }
    const byScope = netlist.scopes.map(() => new Map<string, Signal>());
    for (const signal of netlist.signals) {
      add({ name: pathOf(netlist, signal.scope, signal.name), nets: signal.nets, signal });
      byScope[signal.scope].set(signal.name, signal);
    }
    for (const [scope, signals] of byScope.entries()) {
      for (const { name, rails } of railPairs([...signals.keys()])) {
        const [low, high] = rails.flatMap((rail) => signals.get(rail) ?? []);
        if (low.nets.length === high.nets.length)
          add({
            name: pathOf(netlist, scope, name),
            nets: high.nets,
            code: { rails: [low.nets, high.nets] },
            signal: high,
          });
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
    const code = whole.code && { rails: whole.code.rails.map((rail) => [rail[bit]]) };
    return bit < 0 ? undefined : { name, nets: [whole.nets[bit]], code };
  }
}
