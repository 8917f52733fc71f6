import {
  bitsFor,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  type Ram,
  type Word,
  widthOf,
} from '../../design/index.ts';
import { NO_ROUTE, type Route } from '../../routes/table.ts';
import { type Engine, hopCode } from '../engine.ts';
import { decodeMask, longestFirst, maskOf, NO_ROW, RowIndex, SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { matchLine } from '../shared/ternary.ts';

const FORMATS = ['length', 'mask'] as const;
type Format = (typeof FORMATS)[number];

/** Several times what one turn of the ring takes in either style. */
const TRANSITIONS_PER_ENTRY = 20_000;
const LEAST_WATCHDOG = 2_000_000;

interface Layout {
  width: number;
  format: Format;
  shape: { address: number; prefix: number; hop: number };
}

/** Tokens in the ring: one entry is read while the one before it is compared. */
const IN_RING = 2;

/** The counter and the RAM. The counter starts again when a verdict says that a search is over. */
function fetchEntries(d: DesignBuilder, ram: Ram<Layout['shape']>, verdicts: Channel<{ done: Word }>) {
  const counter = d.loop({ count: ram.addressWidth, issued: IN_RING }, { initial: {}, name: 'counter' });
  const counted = counter.receive(
    verdicts,
    ({ issued }) => issued.top(),
    ({ count, issued }, { done }) => {
      const first = done.or(issued.bit(0).not());
      return { first, count: count.onlyIf(first.not()), issued: issued.shl(1).or(1) };
    },
  );
  counter.close(counted.map(({ count, issued }) => ({ count: count.add(1), issued })));
  const last = ram.memory.depth - 1;
  return counted.stage(({ first, count }) => ({ first, last: count.eq(last), entry: ram.read(count) }), 'fetch');
}

/** The comparator takes a query with the first entry. It ignores the one entry that was read after a search's end. */
function scanCircuit(entries: readonly Route[], { width, format, shape }: Layout): Design {
  return design('full_serial_scan', (d) => {
    const contents = entries.map(({ address, length, hop }) => ({
      address,
      prefix: format === 'mask' ? maskOf(length, width) : length,
      hop: hopCode(hop),
    }));
    const verdicts = d.loop({ done: 1 }, { slots: IN_RING, name: 'verdicts' });
    const search = d.loop({ query: width, over: 1 }, { initial: {}, name: 'search' });
    const compared = fetchEntries(d, d.ram('entries', { shape, contents, group: 'entryRam' }), verdicts)
      .join(search, (fetched, held) => ({ ...fetched, ...held }))
      .receive(
        d.input({ address: width }),
        ({ first }) => first,
        ({ first, last, entry: { word }, over, query: held }, { address }) => {
          const query = first.choose(address, held);
          const care = format === 'mask' ? word.prefix : decodeMask(word.prefix, width);
          const valid = matchLine(query, { value: word.address, care, inUse: constant(1) }).named('valid');
          return { query, valid, hop: word.hop, done: valid.or(last).and(first.or(over.not())) };
        },
      );
    search.close(compared.map(({ query, done }) => ({ query, over: done })));
    verdicts.close(compared.map(({ done }) => ({ done })));
    d.output(compared.filter(({ done }) => done).map(({ valid, hop }) => ({ hop: hop.onlyIf(valid) })));
  });
}

export const fullSerialScan: Engine<{ format: Format }> = {
  name: 'full-serial-scan',
  about: 'One comparator steps through a RAM of prefixes, longest first',
  source: SARBISHEI,
  maxWidth: 32,
  takesUpdates: false,
  parameters: {
    format: {
      about: 'how an entry gives its length: mask is option A, length is B',
      default: 'length',
      choices: FORMATS,
    },
  },
  compile(table, { format }) {
    const { width } = table;
    const entries = longestFirst(table.routes);
    const index = new RowIndex(width, entries);
    const shape = { address: width, prefix: format === 'mask' ? width : bitsFor(width), hop: hopBitsOf(table) };
    // An empty table has one zero word, which matches every address and names no route.
    const depth = Math.max(1, entries.length);
    let [lookups, comparisons] = [0, 0];
    return {
      nodes: entries.length,
      stages: IN_RING,
      memoryBits: depth * widthOf(shape),
      watchdogTransitions: Math.max(LEAST_WATCHDOG, depth * TRANSITIONS_PER_ENTRY),
      lookup(address) {
        const row = index.firstMatch(address);
        lookups++;
        comparisons += row === NO_ROW ? depth : row + 1;
        return row === NO_ROW ? NO_ROUTE : entries[row].hop;
      },
      figures: () => ({
        entryBits: { label: 'entry', value: widthOf(shape), unit: 'bits' },
        comparisons: { label: 'comparisons a lookup', value: comparisons / lookups },
        accesses: { label: 'RAM accesses a lookup', value: comparisons / lookups + IN_RING - 1 },
        scanned: { label: 'of the table compared a lookup', value: comparisons / lookups / depth, unit: 'share' },
      }),
      design: () => scanCircuit(entries, { width, format, shape }),
    };
  },
};
