import type { Design } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import type { CompiledTable, Figure, WriteToken } from '../engine.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse } from '../shared/stored.ts';
import { OPCODES } from './agent.ts';
import { GroupCounter, meanGroupSize } from './arbiter.ts';
import { bankedCircuit } from './circuit.ts';
import {
  banksBuilt,
  entryValues,
  type Layout,
  type LayoutOptions,
  layoutOf,
  MOST_CROSSINGS,
  memoryBitsOf,
  sharedMacros,
} from './layout.ts';
import { banksAfter, LONGEST_STRIDE, rankStrides, STRIDE_GOALS } from './strides.ts';
import { BankedTrie } from './trie.ts';

export type BankedParameters = {
  strides: string;
  lanes: number;
  macros: number;
  crossbar: LayoutOptions['crossbar'];
  banks: string;
  forgets: boolean;
};

/** Entries of four bytes that the model may hold. */
const MOST_ENTRIES = 2 ** 28;

const numbersIn = (list: string) => (/^\d+(,\d+)*$/.test(list) ? list.split(',').map(Number) : []);

function stridesFor(table: RoutingTable, { strides: given, lanes }: BankedParameters): readonly number[] {
  const by = STRIDE_GOALS.find((goal) => goal === given);
  if (by) return rankStrides([table], { lanes, by })[0].strides;
  const strides = numbersIn(given);
  if (sum(strides) !== table.width || strides.some((stride) => stride < 1 || stride > LONGEST_STRIDE)) {
    throw new InputError(`cannot set strides to ${JSON.stringify(given)}`, {
      remedy: `list strides of 1 to ${LONGEST_STRIDE} bits that add up to ${table.width}, or give one of ${STRIDE_GOALS.join(', ')}`,
    });
  }
  const banks = banksAfter(table);
  const entries = sum(strides.map((stride, i) => banks[sum(strides.slice(0, i))] * 2 ** stride));
  if (entries <= MOST_ENTRIES) return strides;
  throw new InputError(`cannot use strides ${given} because they need ${entries} entries, more than ${MOST_ENTRIES}`, {
    remedy: 'use more and shorter strides after the first',
  });
}

function banksFor({ banks: given }: BankedParameters, strides: readonly number[]): number[] | undefined {
  if (given === 'auto') return undefined;
  const banks = numbersIn(given);
  if (banks.length === strides.length - 1 && banks.every((count) => count >= 1 && count <= 2 ** 20)) return banks;
  throw new InputError(`cannot set banks to ${JSON.stringify(given)}`, {
    remedy: `give auto, or ${strides.length - 1} counts from 1 to ${2 ** 20}, one for each stride after the first`,
  });
}

export class CompiledBanks implements CompiledTable {
  readonly nodes: number;
  readonly stages: number;
  readonly memoryBits: number;
  readonly trie: BankedTrie;
  private readonly layout: Layout;
  private readonly serial: GroupCounter;
  private readonly batched: GroupCounter;
  private readonly counts = { lookups: 0, reads: 0, updates: 0, touched: 0, mostTouched: 0 };

  constructor(table: RoutingTable, parameters: BankedParameters, updates: readonly Update[]) {
    const { lanes, macros, crossbar, forgets } = parameters;
    if (crossbar === 'model' && macros > 0) {
      throw new InputError('cannot model the crossbar while banks share macros', { remedy: 'set macros to 0' });
    }
    const strides = stridesFor(table, parameters);
    const banks = banksFor(parameters, strides);
    const groups = Math.min(macros || 1, 2 ** strides[0]);
    const { host, grown } = rehearse(() => new BankedTrie(table, strides, groups, forgets), updates);
    const portBits = hopBitsOf(table);
    this.trie = host;
    this.layout = layoutOf(grown, {
      lanes,
      portBits,
      banks,
      crossbar,
      isSeparate: macros === 0,
      hasWritePath: updates.length > 0,
    });
    this.serial = new GroupCounter(lanes, false);
    this.batched = new GroupCounter(lanes, true);
    this.nodes = sum(host.stages.map(({ inUse }) => inUse));
    this.stages = this.layout.stages.length;
    this.memoryBits = memoryBitsOf(this.layout);
  }

  lookup(address: bigint): number {
    const { hop, reads } = this.trie.lookup(address);
    const key = this.trie.firstStride(address);
    this.serial.add(key);
    this.batched.add(key % 2 ** this.layout.keyBits);
    this.counts.lookups++;
    this.counts.reads += reads;
    return hop;
  }

  /** One token: the circuit's own agent walks the trie, takes and frees banks, and writes the entries. */
  update(update: Update): WriteToken[] {
    const { trie, layout, counts } = this;
    if (!layout.hasWritePath) throw noRoom('a circuit with no update agent');
    const before = trie.touched;
    const { address, length, removes, entry } = trie.apply(update);
    const isFull = ({ peaks }: { peaks: number[] }, number: number) =>
      peaks.some((peak, group) => peak > (layout.stages[number]?.room[group] ?? 0));
    if (trie.stages.some(isFull)) throw noRoom(`the banks of stage ${trie.stages.findIndex(isFull)}`);
    counts.updates++;
    counts.touched += trie.touched - before;
    counts.mostTouched = Math.max(counts.mostTouched, trie.touched - before);
    const { value } = entryValues(entry, layout.portBits);
    return [{ fields: { opcode: removes ? OPCODES.remove : OPCODES.add, address_0: address, length, value } }];
  }

  figures(): Record<string, Figure> {
    const { layout, counts, trie } = this;
    const entries = sum(banksBuilt(layout).map((banks, number) => banks * (2 ** layout.stages[number].stride + 1)));
    const strides = trie.stages.map(({ stride }, i) => [`stride${i}`, { label: `bits in stride ${i}`, value: stride }]);
    return {
      ...Object.fromEntries(strides),
      entries: { label: 'entries and registers', value: entries },
      ...(layout.modelsCrossbar && {
        modelledBanks: { label: 'banks behind a crossbar that is not priced', value: sharedMacros(layout.stages) },
      }),
      accesses: { label: 'banks read a lookup', value: counts.reads / counts.lookups },
      lookupsPerCycle: { label: "lookups a cycle, by the thesis's arbiter", value: this.serial.meanSize },
      uniformPerCycle: {
        label: '  its formula for uniform addresses',
        value: meanGroupSize(layout.stages[0].stride, layout.lanes),
      },
      circuitPerCycle: { label: "lookups a cycle, by the circuit's arbiter", value: this.batched.meanSize },
      ...(counts.updates > 0 && {
        entriesPerUpdate: { label: 'entries visited an update', value: counts.touched / counts.updates },
        mostEntries: { label: 'entries visited by the dearest update', value: counts.mostTouched },
      }),
    };
  }

  design(): Design {
    const { stages, lanes, modelsCrossbar } = this.layout;
    const macros = sharedMacros(stages);
    if (!modelsCrossbar && macros * lanes > MOST_CROSSINGS) {
      throw new InputError(`cannot join ${lanes} lanes to ${macros} macros because that takes millions of gates`, {
        remedy: 'use fewer lanes or macros, or macros=0 with crossbar=model',
      });
    }
    return bankedCircuit(this.trie, this.layout);
  }
}
