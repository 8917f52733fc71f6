import {
  bitsFor,
  type DesignBuilder,
  packerOf,
  type Ram,
  type RamOptions,
  type Shape,
  type Values,
  widthOf,
} from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { type HostRam, noRoom } from './host-ram.ts';

export interface Write {
  readonly address: number;
  readonly data: bigint;
}

/** A RAM of the circuit, with its size settled, that follows the host's copy. */
export interface Stored<S extends Shape = Shape> {
  /** Fit for a port's field. */
  readonly name: string;
  readonly shape: S;
  readonly depth: number;
  contents(): bigint[];
  /** The writes that bring the circuit up to date with the host. */
  takeWrites(): Write[];
}

/** From now on, what is written to `host` is owed to the circuit. */
export function stored<S extends Shape, W>(
  { name, shape, depth }: Pick<Stored<S>, 'name' | 'shape' | 'depth'>,
  host: HostRam<W>,
  encode: (word: W) => Values<S>,
): Stored<S> {
  const pack = packerOf(shape, `a word of ${name}`);
  const dataOf = (word: W | undefined) => (word === undefined ? 0n : pack(encode(word)));
  host.takeChanges();
  return {
    name,
    shape,
    depth,
    contents: () => Array.from(host.words, dataOf),
    takeWrites: () =>
      host.takeChanges().flatMap(([address, old]) => {
        if (address >= depth) throw noRoom(name);
        const data = dataOf(host.words[address]);
        return data === dataOf(old) ? [] : [{ address, data }];
      }),
  };
}

/** Bits in the code of a hop. */
export const hopBitsOf = ({ hops }: RoutingTable): number => Math.max(1, bitsFor(hops.length));

export const storedBits = (rams: readonly Stored[]): number =>
  rams.reduce((sum, { shape, depth }) => sum + depth * widthOf(shape), 0);

export function ramOptionsOf<S extends Shape>(source: Stored<S>, group: string): RamOptions<S> {
  return { shape: source.shape, depth: source.depth, contents: source.contents() as Values<S>[], group };
}

export function ramFor<S extends Shape>(d: DesignBuilder, source: Stored<S>, group: string): Ram<S> {
  return d.ram(source.name, ramOptionsOf(source, group));
}

/** A host to run with, and one that has been through the updates already, whose RAMs show how much room they need. */
export function rehearse<H extends { apply(update: Update): unknown }>(
  build: () => H,
  updates: readonly Update[],
): { host: H; grown: H } {
  const grown = build();
  for (const update of updates) grown.apply(update);
  return { host: updates.length > 0 ? build() : grown, grown };
}
