import { widthOf } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import type { Engine, Figure } from '../engine.ts';
import { hopBitsOf, rehearse, storedBits } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { multiPipelineCircuit, NAME } from './circuit.ts';
import { Forest } from './forest.ts';
import { type Layout, layoutOf, takeBubbles } from './layout.ts';

type Settings = {
  'initial-stride': number;
  pipelines: number;
  'height-bound': number;
  'leaf-reduction': boolean;
  'tcam-copies': number;
  'tcam-registers': boolean;
};

function figuresOf({ census, usage }: Forest, { tcam, pipelines }: Layout): Record<string, Figure> {
  const { dealt, leaves, storedLeaves } = census;
  const mean = sum(dealt) / dealt.length;
  return {
    imbalance: { label: 'trie nodes of the fullest pipeline over the mean', value: Math.max(...dealt) / (mean || 1) },
    fullestStage: { label: 'nodes in the fullest stage', value: Math.max(...pipelines.flat().map((ram) => ram.depth)) },
    tcamEntries: { label: 'TCAM entries', value: tcam.depth },
    tcamWidth: { label: 'TCAM width', value: tcam.shape.value, unit: 'bits' },
    leavesRemoved: {
      label: 'leaves removed by sharing',
      value: (leaves - storedLeaves) / (leaves || 1),
      unit: 'share',
    },
    wordBits: { label: 'widest node', value: widthOf(pipelines[0][0].shape), unit: 'bits' },
    reads: { label: 'stage reads a lookup', value: usage.reads / (usage.lookups || 1) },
    mostReads: { label: 'most stage reads in a lookup', value: usage.mostReads },
  };
}

export const depthBoundedMultiPipeline: Engine<Settings> = {
  name: NAME,
  about: 'Subtries of bounded height in several short pipelines, behind an index RAM and a small TCAM',
  source:
    'W. Jiang and V. K. Prasanna, "Towards Green Routers: Depth-Bounded Multi-Pipeline Architecture for Power-Efficient IP Lookup", 2008',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    'initial-stride': { about: 'bits that address the index RAM (I)', default: 12, min: 1, max: 20 },
    pipelines: { about: 'pipelines (D)', default: 4, min: 1, max: 16 },
    'height-bound': { about: 'tallest subtrie (B_H); a pipeline has one stage more', default: 16, min: 1, max: 31 },
    'leaf-reduction': { about: 'store leaves with the same next hop once in each pipeline', default: true },
    'tcam-copies': { about: 'copies of the index TCAM, which take lookups in turn', default: 1, min: 1, max: 4 },
    'tcam-registers': { about: "hold the TCAM's rows in registers, in place of a CAM array", default: false },
  },
  compile(table, settings, updates) {
    const { width } = table;
    const { 'initial-stride': stride, 'height-bound': heightBound, 'tcam-copies': tcamCopies, pipelines } = settings;
    if (stride > width) {
      throw new InputError(`cannot take an initial stride of ${stride} because an address has ${width} bits`);
    }
    const build = () => new Forest(table, { stride, pipelines, heightBound }, settings['leaf-reduction']);
    const { host, grown } = rehearse(build, updates);
    const layout = layoutOf(host, grown, width, hopBitsOf(table));
    const { sramA, sramB, tcam } = layout;
    const writable = updates.length > 0;
    const inRegisters = settings['tcam-registers'];
    const cost = new UpdateCost();
    return {
      nodes: host.pipelines.flat().reduce((sum, ram) => sum + ram.blocksInUse, 0),
      stages: heightBound + 1,
      memoryBits: storedBits([sramA, sramB, ...layout.pipelines.flat()]) + tcamCopies * storedBits([tcam]),
      lookup: (address) => host.lookup(address),
      update(update) {
        host.apply(update);
        return cost.count(takeBubbles(layout));
      },
      figures: () => ({ ...figuresOf(host, layout), ...cost.figures() }),
      design: () => multiPipelineCircuit(layout, { width, stride, tcamCopies, inRegisters, writable }),
    };
  },
};
