import type { Design } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { CompiledTable, Figure, WriteToken } from '../engine.ts';
import { trieCircuit } from './circuit.ts';
import { type Filters, filterBits } from './filter.ts';
import { type Layout, layoutOf, nodeBits } from './layout.ts';
import { TrieModel } from './model.ts';
import { type FilterParameters, placeFilters } from './placement.ts';
import type { CompactTrie } from './trie.ts';
import { Writer } from './writes.ts';

export type CircuitParameters = FilterParameters & { 'ram-stage'?: boolean };

/** A table's trie with its filters. Without updates nothing changes the trie, so several of these may share one. */
export class CompiledTrie implements CompiledTable {
  readonly nodes: number = 0;
  readonly prefixNodes: number = 0;
  readonly stages: number;
  readonly memoryBits: number;
  readonly layout: Layout;
  readonly filters: Filters;
  readonly model: TrieModel;
  private readonly writer: Writer | undefined;

  constructor(
    readonly trie: CompactTrie,
    table: RoutingTable,
    private readonly parameters: CircuitParameters,
    updates: readonly Update[] = [],
  ) {
    for (const nodes of trie.stages) {
      for (const node of nodes) {
        if (node) this.nodes++;
        if (node?.entries.length) this.prefixNodes++;
      }
    }
    this.layout = layoutOf(trie, table, updates);
    this.filters = placeFilters(trie, this.layout, table, parameters);
    this.model = new TrieModel(trie, this.layout, this.filters);
    this.writer = updates.length > 0 ? new Writer(trie, this.layout, this.filters) : undefined;
    this.stages = this.layout.stages.length;
    this.memoryBits = nodeBits(this.layout) + filterBits(this.filters);
  }

  lookup(address: bigint): number {
    return this.model.lookup(address);
  }

  update(update: Update): WriteToken[] {
    if (this.writer) return this.writer.apply(update);
    throw new InputError('cannot apply an update because the table was compiled without room for any', {
      remedy: 'give the updates when compiling',
    });
  }

  figures(): Record<string, Figure> {
    const { model, filters } = this;
    const accesses = model.mean('accesses');
    const ofTrie: Record<string, Figure> = {
      prefixNodes: { label: 'nodes with prefixes', value: this.prefixNodes },
      accesses: { label: 'prefix RAM accesses a lookup', value: accesses },
      mostAccesses: { label: 'most in one lookup', value: model.mostAccesses },
      emptyShare: {
        label: 'accesses that find no prefix',
        value: model.mean('emptyAccesses') / accesses,
        unit: 'share',
      },
    };
    if (this.parameters.bloom === 'none') return ofTrie;
    return {
      ...ofTrie,
      filteredStages: { label: 'stages with a filter', value: filters.filter(Boolean).length },
      filterBits: { label: 'filter memory', value: filterBits(filters), unit: 'bits' },
      filteredShare: {
        label: 'accesses that filters spare',
        value: 1 - accesses / model.mean('visits'),
        unit: 'share',
      },
      falsePositives: { label: 'false positives a lookup', value: model.falsePositives / model.lookups },
      sameKeyMisses: { label: 'misses on a stored key a lookup', value: model.sameKeyMisses / model.lookups },
    };
  }

  design(): Design {
    const { trie, layout, filters, parameters, writer } = this;
    if (parameters.bloom === 'monolithic') {
      throw new InputError('cannot build a monolithic Bloom filter because it needs two RAM ports for every stage', {
        remedy: 'use --level model, or --bloom pipelined',
      });
    }
    const { 'null-column': nullColumn, 'ram-stage': ramsStandAlone = false } = parameters;
    return trieCircuit({ trie, layout, filters, nullColumn, ramsStandAlone, hasWritePath: !!writer });
  }
}
