import { bitsFor, type Design, packerOf, widthOf } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import type { CompiledTable, Figure, WriteToken } from '../engine.ts';
import { noRoom } from '../shared/host-ram.ts';
import { hopBitsOf, rehearse } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { safeWindow } from './admission.ts';
import { type TorusPlan, torusCircuit } from './circuit.ts';
import { type Journey, type MachineResult, runMachine } from './cycles.ts';
import { Format, nodeValues } from './frame.ts';
import { TorusTrie } from './trie.ts';

export type TorusParameters = {
  size: number;
  selectors: number;
  'partition-bits': number;
  words: number;
  slots: number;
  window: number;
  'resolver-fifos': boolean;
  'fifo-depth': number;
  threshold: number;
};

/** Bits in all the circuit's queues, beyond which its netlist has millions of gates. */
const MOST_QUEUE_BITS = 200_000;

export class CompiledTorus implements CompiledTable {
  readonly nodes: number;
  readonly stages: number;
  readonly memoryBits: number;
  private readonly trie: TorusTrie;
  private readonly format: Format;
  private readonly depths: number[];
  private readonly journeys: Journey[] = [];
  private readonly cost = new UpdateCost();
  private lastRun: (MachineResult & { lookups: number }) | undefined;

  constructor(
    table: RoutingTable,
    private readonly parameters: TorusParameters,
    updates: readonly Update[],
  ) {
    const { size, words } = parameters;
    const partitionBits = Math.min(parameters['partition-bits'], table.width);
    const { host, grown } = rehearse(() => new TorusTrie(table, size, partitionBits), updates);
    const fullest = Math.max(...grown.rams.map(({ depth }) => depth));
    if (words > 0 && fullest > words) {
      throw new InputError(`cannot fit the trie because an element needs ${fullest} words and has ${words}`, {
        remedy: 'raise size or words, or set words to 0 to size each RAM from the table',
      });
    }
    this.trie = host;
    this.depths = grown.rams.map(({ depth }) => words || depth);
    const bits = {
      rest: table.width - partitionBits,
      index: Math.max(1, bitsFor((words || fullest) - 1)),
      hop: hopBitsOf(table),
    };
    this.format = new Format(bits, size, updates.length > 0);
    this.nodes = host.nodes;
    this.stages = size ** 2;
    this.memoryBits = sum(this.depths) * widthOf(this.format.node);
  }

  lookup(address: bigint): number {
    const { hop, visits } = this.trie.lookup(Number(address));
    this.journeys.push({ address: Number(address), visits });
    return hop;
  }

  /** New nodes are written while lookups run. A write that lookups can see waits for the torus to empty. */
  update(update: Update): WriteToken[] {
    const { size } = this.trie;
    const packNode = packerOf(this.format.node);
    const tokens = this.trie.apply(update).map(({ element, index, node, isLive }) => {
      const [row, column] = [Math.floor(element / size), element % size];
      if (!this.format.hasWritePath || index >= this.depths[element]) throw noRoom(`element ${row}, ${column}`);
      return { fields: { row, column, index, data: packNode(nodeValues(node)) }, alone: isLive };
    });
    return this.cost.count(tokens);
  }

  figures(): Record<string, Figure> {
    const { journeys, trie } = this;
    const fullest = Math.max(...trie.rams.map(({ blocksInUse }) => blocksInUse - 1));
    const structure = { fullest: { label: 'nodes in the fullest element', value: fullest }, ...this.cost.figures() };
    if (journeys.length === 0) return structure;
    const { lookupsPerCycle, meanLatencyCycles, droppedShare } = this.runMachine();
    const visits = journeys.reduce((sum, journey) => sum + journey.visits, 0);
    return {
      ...structure,
      accesses: { label: 'RAM accesses a lookup', value: visits / journeys.length },
      lookupsPerCycle: { label: 'cycle model: lookups a cycle', value: lookupsPerCycle },
      latencyCycles: { label: 'cycle model: cycles of latency', value: meanLatencyCycles },
      droppedShare: { label: 'cycle model: frames dropped', value: droppedShare, unit: 'share' },
    };
  }

  design(): Design {
    return torusCircuit(this.plan());
  }

  plan(): TorusPlan {
    const { trie, format, depths, parameters } = this;
    const { size, selectors, slots, 'resolver-fifos': hasResolverFifos } = parameters;
    const queues = 2 * size * (size + selectors);
    const spareFrames = MOST_QUEUE_BITS / format.bodyBits - queues * slots;
    const safe = safeWindow(size, slots);
    const mostFrames = safe + Math.floor(spareFrames / (2 * size));
    const frames = parameters.window || Math.max(safe, Math.min(mostFrames, size * selectors));
    if (spareFrames < 0 || frames > mostFrames) {
      const what = spareFrames < 0 ? `${queues} queues of ${slots} frames` : `queues for a window of ${frames} frames`;
      throw new InputError(`cannot build ${what} because that takes millions of gates`, {
        remedy: 'use --level model, or lower slots, window, size or selectors',
      });
    }
    const loader = format.hasWritePath ? [1] : [];
    const window = frames - loader.length;
    if (window < selectors) {
      throw new InputError(`cannot serve ${selectors} selectors with a window of ${window} lookups`, {
        remedy: 'raise window, or lower selectors',
      });
    }
    const shares = Array.from({ length: selectors }, (_, selector) => Math.ceil((window - selector) / selectors));
    const wrapSlots = 1 + Math.max(0, frames - safe);
    return { trie, format, depths, slots, wrapSlots, hasResolverFifos, credits: [...shares, ...loader] };
  }

  private runMachine(): MachineResult {
    const { journeys, parameters, trie } = this;
    if (this.lastRun?.lookups === journeys.length) return this.lastRun;
    const { size, selectors, 'fifo-depth': fifoDepth, 'resolver-fifos': hasResolverFifos } = parameters;
    const { width, partitionBits } = trie;
    const threshold = parameters.threshold / 100;
    const options = { size, selectors, width, partitionBits, fifoDepth, threshold, hasResolverFifos };
    this.lastRun = { ...runMachine(options, journeys), lookups: journeys.length };
    return this.lastRun;
  }
}
