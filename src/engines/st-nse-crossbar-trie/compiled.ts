import { bitsFor, type Design, packerOf } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { CompiledTable, Figure, WriteToken } from '../engine.ts';
import type { ExternalSettings } from '../shared/external.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { nseCircuit } from './circuit.ts';
import { banksFor, Firmware, type Scan } from './firmware.ts';
import { CHILDREN, PREFIXES, type Query, SEGMENT_ENTRIES, SEGMENT_NODES, STRIDE } from './image.ts';
import { entriesOf, type ParentSearch } from './next-hops.ts';
import { COMMANDS, type Sizes, scanShape } from './slot.ts';

export type NseParameters = ExternalSettings & {
  banks: number;
  blocks: number;
  'block-entries': number;
  'next-hops': number;
  'node-types': 'all' | 'plain';
  clocks: number;
  'index-only': boolean;
  parents: ParentSearch;
  exact: boolean;
  contexts: number;
  queue: number;
};

const MOST_TABLES = 4096;
/** Pairs of a bank and a block, beyond which the crossbar has over a million gates. */
const MOST_CROSSPOINTS = 5000;

/** A limit of 0 is none. */
function within(limit: number, needed: number, what: string, parameter: string): number {
  if (limit === 0 || needed <= limit) return limit || needed;
  throw new InputError(`cannot fit the table because it needs ${needed} ${what} and there are ${limit}`, {
    remedy: `raise ${parameter}, or set it to 0 to size it from the table`,
  });
}

/** Small tables get about two blocks a bank, which keeps the crossbar small. Large ones get about a hundred in all. */
function blockNodesFor(prefixes: number, banks: number): number {
  const nodes = Math.min(prefixes / banks / 2, Math.max(1024, prefixes / 150));
  return Math.max(SEGMENT_NODES, 2 ** bitsFor(Math.floor(nodes)));
}

function checkTables(tables: readonly RoutingTable[]): void {
  if (tables.length < 1 || tables.length > MOST_TABLES) {
    throw new InputError(`cannot hold ${tables.length} logical tables`, { remedy: `give 1 to ${MOST_TABLES}` });
  }
  if (tables.some(({ width }) => width !== tables[0].width)) {
    throw new InputError('cannot hold the logical tables together because their addresses differ in width');
  }
}

/** Logical tables in one pool of blocks. `lookup` and `update` go to the first unless they are told another. */
export class CompiledNse implements CompiledTable {
  readonly nodes: number;
  readonly stages: number;
  readonly memoryBits: number;
  readonly firmware: Firmware;
  private readonly sizes: Sizes;
  private readonly cost = new UpdateCost();
  private readonly counts = { lookups: 0, reads: 0, updates: 0, slots: 0, mostSlots: 0 };

  constructor(tables: readonly RoutingTable[], parameters: NseParameters, updates: readonly Update[] = []) {
    checkTables(tables);
    const { parents, clocks, 'index-only': isIndexOnly } = parameters;
    if (isIndexOnly && parameters['external-memory'] !== 'on-chip') {
      throw new InputError('cannot put next hops off chip because index-only keeps them in the blocks');
    }
    const { width } = tables[0];
    const routes = [...tables.flatMap((table) => table.routes), ...updates];
    const packs = parameters['node-types'] === 'all';
    const needed = routes.reduce((most, route) => Math.max(most, banksFor(route, packs)), 2);
    const banks = within(parameters.banks, needed, 'banks', 'banks');
    const blockNodes = parameters['block-entries'] / 2 || blockNodesFor(routes.length, banks);
    const options = { banks, blockNodes, isIndexOnly, packs, parents };
    const { host, grown } = rehearse(() => new Firmware(tables, options), updates);
    const blocks = within(parameters.blocks, grown.pool.peak, 'blocks', 'blocks');
    const entries = within(parameters['next-hops'], grown.externalEntries, 'next-hop entries', 'next-hops');
    const externalEntries = isIndexOnly ? 0 : entries;
    const nodeBits = bitsFor(blocks * blockNodes - 1);
    const entryBits = isIndexOnly ? nodeBits + 1 : bitsFor(Math.max(SEGMENT_ENTRIES, externalEntries) - 1);
    const hopBits = Math.max(1, ...tables.map(hopBitsOf));
    const leastBits = isIndexOnly ? hopBits : 0;
    const { kindBits } = host.image;
    const childBits = Math.max(leastBits, CHILDREN + kindBits + Math.max(nodeBits, packs ? entryBits : 0));
    const endBits = Math.max(leastBits, PREFIXES + entryBits);
    this.sizes = {
      ...{ banks, blocks, blockNodes, externalEntries, nodeBits, entryBits, hopBits, childBits, endBits, clocks },
      keyBits: Math.min(width, STRIDE * banks),
      tableBits: bitsFor(tables.length - 1),
      lengthBits: parameters.exact ? bitsFor(width) : 0,
      contextBits: bitsFor(parameters.contexts - 1),
      queueSlots: parameters.queue,
      kindBits,
      hasWritePath: updates.length > 0,
      scans: updates.length > 0 && parents === 'scan',
      hopPlace: parameters['external-memory'],
    };
    this.firmware = host;
    this.nodes = this.nodesInUse();
    this.stages = (banks + Number(isIndexOnly)) * clocks;
    this.memoryBits = blocks * blockNodes * (childBits + endBits) + externalEntries * hopBits;
  }

  lookup(address: bigint, query?: Query): number {
    const { hop, reads } = this.firmware.image.search(address, query);
    this.counts.lookups++;
    this.counts.reads += reads;
    return hop;
  }

  /** A write is made by the bank that owns its block, so it keeps its place among the searches. */
  update(update: Update, table = 0): WriteToken[] {
    const { firmware, sizes, counts } = this;
    if (!sizes.hasWritePath || banksFor(update, sizes.kindBits > 0) > sizes.banks) throw noRoom('its banks');
    const readsBefore = firmware.reads;
    const writes = firmware.apply(update, table);
    if (firmware.pool.peak > sizes.blocks) throw noRoom('the pool of blocks');
    if (firmware.externalEntries > sizes.externalEntries) throw noRoom('the next-hop memory');
    // A block changes hands only when no slot for its old bank is on the way.
    let tokens: WriteToken[] = writes.map(({ store, address, value }) => ({
      fields: { command: COMMANDS[store], at: address, data: value },
      alone: store === 'owner',
    }));
    for (const scan of firmware.scans.toReversed()) {
      tokens = tokens.slice(0, scan.after).concat(this.scanTokens(scan), tokens.slice(scan.after));
    }
    const slots = firmware.reads - readsBefore + tokens.length;
    counts.updates++;
    counts.slots += slots;
    counts.mostSlots = Math.max(counts.mostSlots, slots);
    return this.cost.count(tokens);
  }

  figures(): Record<string, Figure> {
    const { firmware, sizes, counts } = this;
    const { pool, nextHops } = firmware;
    const overhead = (held: number, used: number) => ({ value: used && held / used - 1, unit: 'share' as const });
    return {
      blocks: { label: 'blocks in use', value: pool.blocksInUse },
      blockEntries: { label: 'entries in a block', value: 2 * sizes.blockNodes },
      trieEntries: { label: 'trie entries in use', value: 2 * pool.nodesInUse },
      nextHops: { label: 'next-hop entries', value: nextHops.entriesInUse },
      segmentOverhead: {
        label: 'trie overhead, in segments',
        ...overhead(pool.segmentsInUse * SEGMENT_NODES, pool.nodesInUse),
      },
      blockOverhead: {
        label: 'trie overhead, in blocks',
        ...overhead(pool.blocksInUse * sizes.blockNodes, pool.nodesInUse),
      },
      nextHopOverhead: {
        label: 'next-hop overhead',
        ...overhead(nextHops.segmentsInUse * SEGMENT_ENTRIES, nextHops.entriesInUse),
      },
      accesses: { label: 'nodes read a lookup', value: counts.reads / counts.lookups },
      ...this.cost.figures(),
      ...(counts.updates > 0 && {
        slotsPerUpdate: { label: 'slots an update, with reads', value: counts.slots / counts.updates },
        mostSlots: { label: 'slots of the dearest update', value: counts.mostSlots },
      }),
    };
  }

  design(): Design {
    const { banks, blocks } = this.sizes;
    if (banks * blocks > MOST_CROSSPOINTS) {
      throw new InputError(
        `cannot build a crossbar of ${banks} banks by ${blocks} blocks because it has too many gates`,
        {
          remedy: 'use --level model, or fewer blocks with more block-entries',
        },
      );
    }
    return nseCircuit(this.firmware.image, this.sizes);
  }

  private scanTokens({ block, bank, segment }: Scan): WriteToken[] {
    const pack = packerOf(scanShape(this.sizes));
    const data = { child: pack({ bank, segment }), end: pack({ bank, segment, isEnd: true }) };
    return entriesOf(block, this.sizes.blockNodes).map(({ store, address }) => ({
      fields: { command: COMMANDS.scan, at: address, data: data[store] },
    }));
  }

  private nodesInUse(): number {
    const { image, pool, nextHops } = this.firmware;
    return pool.nodesInUse - (image.isIndexOnly ? nextHops.segmentsInUse * SEGMENT_NODES : 0);
  }
}
