import type { Net, Netlist, ScopeId, Signal } from './netlist.ts';

const CHUNK_BITS = 12;
const CHUNK = 2 ** CHUNK_BITS;

/** `places` has a scope and a net for each entry that is only a name. */
interface Chunk {
  entries: (Signal | string)[];
  places: Int32Array;
}

/**
 * Signals in the order of their naming. Each library cell names a net at every pin, and most runs never ask for those
 * names, so a signal of one net has no object until it is read. The list grows by chunks, and so is never copied.
 */
export class SignalList {
  length = 0;
  private readonly chunks: Chunk[] = [];

  add(signal: Signal): void {
    this.append(signal);
  }

  addSingle(scope: ScopeId, name: string, net: Net): void {
    const place = 2 * (this.length % CHUNK);
    const { places } = this.append(name);
    places[place] = scope;
    places[place + 1] = net;
  }

  hasName(pattern: RegExp): boolean {
    return this.chunks.some(({ entries }) =>
      entries.some((entry) => pattern.test(typeof entry === 'string' ? entry : entry.name)),
    );
  }

  get(index: number): Signal {
    const { entries, places } = this.chunks[index >> CHUNK_BITS];
    const place = index % CHUNK;
    const entry = entries[place];
    if (typeof entry !== 'string') return entry;
    return { scope: places[2 * place], name: entry, nets: [places[2 * place + 1]], range: undefined };
  }

  private append(entry: Signal | string): Chunk {
    const place = this.length++ % CHUNK;
    if (place === 0) this.chunks.push({ entries: new Array(CHUNK), places: new Int32Array(2 * CHUNK) });
    const chunk = this.chunks[this.chunks.length - 1];
    chunk.entries[place] = entry;
    return chunk;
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
