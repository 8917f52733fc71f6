import { design } from '../../design/index.ts';
import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import type { Engine } from '../engine.ts';
import { hopBitsOf, ramFor, rehearse, storedBits } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { folded, foldedLag } from './folded.ts';
import {
  entriesByStage,
  type Form,
  identicalSizes,
  minimalSizes,
  pointerBitsFor,
  type StageSize,
  stageRams,
} from './layout.ts';
import { unfolded } from './pipeline.ts';
import { portsOf, WRITE_PATHS, type WritePath, writeTokens } from './ports.ts';
import { FOLDS, type Fold, scheduleOf } from './schedule.ts';
import { MultibitTrie } from './trie.ts';

type Settings = {
  stride: number;
  fold: Fold;
  reuse: number;
  identical: boolean;
  'pointer-bits': number;
  'stage-entries': number;
  'write-path': WritePath;
};

/** The one form that was asked for, or the three of a reconfigurable circuit, fastest first. */
function formsOf(width: number, { stride, fold, reuse, 'stage-entries': capacity }: Settings): Form[] {
  const levels = Math.ceil(width / stride);
  if (capacity === 0) {
    return [{ stride, schedule: scheduleOf(fold, fold === 'none' ? levels : Math.ceil(levels / reuse), reuse) }];
  }
  if (stride % 4 !== 0) {
    throw new InputError(`cannot make the stages reconfigurable because a stride of ${stride} cannot be halved twice`, {
      remedy: 'give a stride of 4 or 8, or leave stage-entries at 0',
    });
  }
  return [
    { stride, schedule: scheduleOf('none', levels, 1) },
    { stride: stride / 2, schedule: scheduleOf(fold === 'none' ? 'loops' : fold, levels, 2) },
    { stride: stride / 4, schedule: scheduleOf('mirror', levels, 4) },
  ];
}

/** The trie in the first form whose stages are large enough. */
function fit(table: RoutingTable, forms: readonly Form[], settings: Settings, updates: readonly Update[]) {
  const capacity = settings['stage-entries'] || Infinity;
  const recycles = settings['write-path'] !== 'dual-port-unfenced';
  let least = Infinity;
  for (const [mode, { stride, schedule }] of forms.entries()) {
    const { host, grown } = rehearse(() => new MultibitTrie(table, stride, recycles), updates);
    const entries = entriesByStage(grown, schedule);
    least = Math.min(least, Math.max(...entries));
    if (least <= capacity) return { mode, host, grown, entries };
  }
  throw new InputError(`cannot fit the table because no form gets by with ${capacity} entries in a stage`, {
    remedy: `set stage-entries to ${least} or more`,
  });
}

function sizesOf(entries: number[], forms: readonly Form[], settings: Settings, hopBits: number): StageSize[] {
  const { stride } = forms[forms.length - 1];
  const { 'stage-entries': depth, 'pointer-bits': pointerBits } = settings;
  if (depth > 0) return entries.map(() => ({ depth, valueBits: Math.max(hopBits, pointerBitsFor(depth, stride)) }));
  if (settings.identical || pointerBits > 0) return identicalSizes(entries, stride, hopBits, pointerBits);
  return minimalSizes(entries, forms[0], hopBits);
}

export const kMultibitTriePipeline: Engine<Settings> = {
  name: 'k-multibit-trie-pipeline',
  about: 'Leaf-pushed trie of fixed stride, one RAM a level, or folded onto fewer RAMs',
  source: 'T. Henriksson and I. Verbauwhede, "Fast IP Address Lookup Engine for SoC Integration"',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    stride: { about: 'address bits a level (k)', default: 4, min: 1, max: 16 },
    fold: { about: 'how levels share physical stages', default: 'none', choices: FOLDS },
    reuse: { about: 'levels on a physical stage when folded', default: 2, choices: [2, 4] },
    identical: { about: 'make every stage as large as the largest', default: false },
    'pointer-bits': { about: 'm of identical stages; 0 takes the least that will do', default: 0, max: 20 },
    'stage-entries': {
      about: 'entries in each stage of a reconfigurable circuit, which folds when the table needs it; 0 for none',
      default: 0,
      max: 2 ** 24,
    },
    'write-path': { about: 'how updates reach the RAMs', default: 'bubbles', choices: WRITE_PATHS },
  },
  compile(table, settings, updates) {
    const { width } = table;
    if (settings['stage-entries'] > 0 && settings['pointer-bits'] > 0) {
      throw new InputError('cannot set both stage-entries and pointer-bits because each gives the size of a stage');
    }
    const forms = formsOf(width, settings);
    const { mode, host, grown, entries } = fit(table, forms, settings, updates);
    const { stride, schedule } = forms[mode];
    const hopBits = hopBitsOf(table);
    const stages = stageRams(host, grown, schedule, sizesOf(entries, forms, settings, hopBits));
    const total = sum(entries);
    const reuse = schedule.stageOf.length / schedule.stages;
    const cost = new UpdateCost();
    return {
      nodes: total / 2 ** stride,
      stages: schedule.stages,
      memoryBits: storedBits(stages),
      lookup: (address) => host.lookup(address),
      update(update) {
        host.apply(update);
        return cost.count(writeTokens(stages, schedule.stageOf, settings['write-path']));
      },
      figures: () => ({
        stride: { label: 'stride', value: stride },
        reuse: { label: 'levels on a physical stage', value: reuse },
        entries: { label: 'entries', value: total },
        entriesPerPrefix: { label: 'entries a prefix', value: total / Math.max(1, table.routes.length) },
        fullestStage: { label: 'entries in the fullest stage', value: Math.max(...entries) },
        pointerBits: {
          label: 'widest pointer or result',
          value: Math.max(...stages.map(({ shape }) => shape.value)),
          unit: 'bits',
        },
        ...cost.figures(),
      }),
      design: () =>
        design('k_multibit_trie_pipeline', (d) => {
          const rams = stages.map((stage) => ramFor(d, stage, 'prefixRam'));
          const writePath = updates.length > 0 ? settings['write-path'] : undefined;
          const isFolded = forms.length > 1 || reuse > 1;
          const lag = isFolded ? foldedLag(stages.length) : { registers: stages.length };
          const ports = portsOf(d, stages, rams, { width, writePath, lag });
          ports.leave(
            isFolded
              ? folded(d, ports, stages, rams, { width, hopBits, forms, mode })
              : unfolded(ports, stages, rams, { stride, hopBits }),
          );
        }),
    };
  },
};
