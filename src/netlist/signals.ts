import { doubled } from '../support/lists.ts';
import type { Net, Netlist, ScopeId, Signal } from './netlist.ts';

/**
 * Signals in the order of their naming. Each library cell names a net at every pin, and most runs never ask for those
 * names, so a signal of one net has no object until it is read.
 */
export class SignalList {
  private readonly entries: (Signal | string)[] = [];
  private scopes = new Int32Array(256);
  private nets = new Int32Array(256);

  get length(): number {
    return this.entries.length;
  }

  add(signal: Signal): void {
    this.entries.push(signal);
  }

  addSingle(scope: ScopeId, name: string, net: Net): void {
    const index = this.entries.push(name) - 1;
    while (index >= this.nets.length) [this.scopes, this.nets] = [doubled(this.scopes), doubled(this.nets)];
    this.scopes[index] = scope;
    this.nets[index] = net;
  }

  hasName(pattern: RegExp): boolean {
    return this.entries.some((entry) => pattern.test(typeof entry === 'string' ? entry : entry.name));
  }

  get(index: number): Signal {
    const entry = this.entries[index];
    if (typeof entry !== 'string') return entry;
    return { scope: this.scopes[index], name: entry, nets: [this.nets[index]], range: undefined };
  }
}

/** A netlist's signals, one at a time. */
export type SignalReader = Pick<SignalList, 'length' | 'get'>;

const readers = new WeakMap<Netlist, SignalReader>();

/** Completes a netlist with the signals that the list holds now. Their array is made when it is first read. */
export function withSignals(rest: Omit<Netlist, 'signals'>, list: SignalList): Netlist {
  const { length } = list;
  let all: Signal[] | undefined;
  const netlist = {
    ...rest,
    get signals() {
      all ??= Array.from({ length }, (_, index) => list.get(index));
      return all;
    },
  };
  readers.set(netlist, { length, get: (index) => list.get(index) });
  return netlist;
}

/** For a search that keeps few of the signals, and so need not have `netlist.signals` made. */
export function readSignals(netlist: Netlist): SignalReader {
  return readers.get(netlist) ?? { length: netlist.signals.length, get: (index) => netlist.signals[index] };
}

/** A copy with some fields changed. Spreading the netlist would do too, but makes the array of its signals. */
export function amended(netlist: Netlist, changes: Partial<Omit<Netlist, 'signals'>>): Netlist {
  const copy: Netlist = Object.assign(
    Object.create(Object.prototype, Object.getOwnPropertyDescriptors(netlist)),
    changes,
  );
  readers.set(copy, readSignals(netlist));
  return copy;
}
