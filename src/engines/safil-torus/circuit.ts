import {
  bitsFor,
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  select,
  type Word,
} from '../../design/index.ts';
import { Admission } from './admission.ts';
import { type Format, type Frame, nodeValues } from './frame.ts';
import { resolverOf, type TorusTrie } from './trie.ts';

export interface TorusPlan {
  readonly trie: TorusTrie;
  readonly format: Format;
  /** Words in each element's RAM. */
  readonly depths: readonly number[];
  /** For each selector, and then the loader if there is one, the frames that it may have in the torus. */
  readonly credits: readonly number[];
  readonly slots: number;
  /** Frames in the queue that takes each row and column round to its start. */
  readonly wrapSlots: number;
  readonly hasResolverFifos: boolean;
}

/** A frame, with the tag that pairs its result and the source that gets its credit back. */
type Parcel = Frame & { tag: Word; source: Word };
/** What a selector or the loader offers the resolver of a number, if anything. */
type Source = (resolver: number) => Channel<Parcel> | undefined;

/** Tags for all credits, and for the frames that wait at each port. */
const tagBitsOf = ({ credits }: TorusPlan) => bitsFor(credits.reduce((sum, count) => sum + count + 2, 0) - 1);

function selector(d: DesignBuilder, plan: TorusPlan, admission: Admission, number: number): Source {
  const { trie, format } = plan;
  const { width, size, partitionBits, roots } = trie;
  const lookups = d.input({ address: width, tag: tagBitsOf(plan) }, `in${number}`);
  const frames = block(`selector${number}`, () =>
    admission.admit(number, lookups).stage(({ address, tag, source }) => {
      const ways = roots.map(({ index }, partition) => ({
        root: constant(index, format.lookup.index),
        resolver: constant(resolverOf(partition, size), bitsFor(2 * size - 1)),
      }));
      const { root, resolver } = select(address.top(partitionBits), ways);
      return {
        resolver,
        parcel: { ...format.lookupFrame(address.slice(0, width - partitionBits), root), tag, source },
      };
    }, 'frame'),
  );
  return (wanted) =>
    wanted < roots.length
      ? frames.filter(({ resolver }) => resolver.eq(wanted)).map(({ parcel }) => parcel)
      : undefined;
}

function loader(d: DesignBuilder, plan: TorusPlan, admission: Admission): Source {
  const { format, trie, credits } = plan;
  const writes = d.input({ ...format.write, column: format.write.row, tag: tagBitsOf(plan) }, 'load');
  const frames = block('loader', () =>
    admission.admit(credits.length - 1, writes).stage(
      ({ row, column, index, data, tag, source }) => ({
        column,
        parcel: { ...format.writeFrame(row, index, data), tag, source },
      }),
      'frame',
    ),
  );
  return (wanted) =>
    wanted < trie.size ? frames.filter(({ column }) => column.eq(wanted)).map(({ parcel }) => parcel) : undefined;
}

/** Wrapped frames go before new ones, and the sources take turns. */
function resolver(d: DesignBuilder, plan: TorusPlan, wrapped: Channel<Parcel>, fresh: readonly Channel<Parcel>[]) {
  if (fresh.length === 0) return wrapped.buffer();
  const waiting = fresh.map((frames) => (plan.hasResolverFifos ? frames.fifo(plan.slots) : frames));
  return d.arbitrate([wrapped, d.arbitrate(waiting, { name: 'turns' })], { priority: true, name: 'wrap' });
}

function element(d: DesignBuilder, plan: TorusPlan, number: number, north: Channel<Parcel>, west: Channel<Parcel>) {
  const { trie, format, depths, slots } = plan;
  const row = Math.floor(number / trie.size);
  const contents = Array.from(trie.rams[number].words, nodeValues);
  const ram = d.ram('nodes', { shape: format.node, contents, depth: depths[number], group: 'nodeRam' });
  const stepped = d
    .arbitrate([north.fifo(slots, 'north'), west.fifo(slots, 'west')])
    .stage((parcel) => ({ parcel, node: format.access(ram, parcel, row) }), 'read')
    .map(({ parcel: { tag, source, ...frame }, node }) => ({ ...format.step(frame, node, row), tag, source }));
  const [ended, moving] = stepped.steer(({ ends }) => ends);
  const [east, south] = moving
    .steer(({ goesEast }) => goesEast)
    .map((way) => way.map(({ frame, tag, source }): Parcel => ({ ...frame, tag, source })));
  return { ended, east, south };
}

/** Selectors and a loader, a resolver on each row and column, and the elements, each with a port for its results. */
export function torusCircuit(plan: TorusPlan): Design {
  const { trie, format, credits } = plan;
  const { size } = trie;
  return design('safil_torus', (d) => {
    const admission = block('ccu', () => new Admission(d, credits));
    const selectors = credits.length - Number(format.hasWritePath);
    const sources = Array.from({ length: selectors }, (_, number) => selector(d, plan, admission, number));
    if (format.hasWritePath) sources.push(loader(d, plan, admission));

    const shape = { write: 1, body: format.bodyBits, tag: tagBitsOf(plan), source: admission.sourceBits };
    const wraps = Array.from({ length: 2 * size }, (_, i) =>
      block(`resolver${i}`, () => d.loop(shape, { name: 'back', slots: plan.wrapSlots })),
    );
    // The frames that move down each column and then along each row, as far as the array is built.
    const lines = wraps.map((wrapped, i) => {
      const fresh = () => sources.flatMap((source) => source(i) ?? []);
      return block(`resolver${i}`, () => resolver(d, plan, wrapped, fresh()));
    });
    const ended = Array.from({ length: size }, (_, row) =>
      Array.from({ length: size }, (_, column) => {
        const ways = block(`pe${row}_${column}`, () =>
          element(d, plan, row * size + column, lines[column], lines[size + row]),
        );
        [lines[column], lines[size + row]] = [ways.south, ways.east];
        const results = ways.ended.map(({ hop, tag }) => ({ hop, tag }));
        d.output(results, `out${row}_${column}`);
        return ways.ended.map(({ source }) => ({ source }));
      }),
    );
    for (const [i, wrapped] of wraps.entries()) wrapped.close(lines[i]);
    block('ccu', () => admission.collect(ended));
  });
}
