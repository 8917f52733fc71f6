import type { RoutingTable, Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Engine, Figure } from '../engine.ts';
import type { TreeNode } from '../shared/prefix-b-tree.ts';
import { hopBitsOf, rehearse, storedBits } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { LayeredTable, type Plan } from './host.ts';
import { loopForm } from './loop.ts';
import { parallelForm } from './parallel.ts';

const FORMS = ['loop', 'parallel'] as const;

type Settings = {
  form: (typeof FORMS)[number];
  'segment-bits': number;
  controlled: boolean;
  order: number;
  fenced: boolean;
  height: number;
  push: boolean;
  split: number;
};

function planOf({ width, routes }: RoutingTable, settings: Settings, updates: readonly Update[]): Plan {
  const { form, controlled, order, height, push } = settings;
  const segmentBits = Math.min(width - 1, settings['segment-bits']);
  const low = segmentBits + 1;
  const high = [...routes, ...updates].reduce((most, { length }) => Math.max(most, length), low);
  const common = { width, segmentBits, controlled };
  if (form === 'loop') return { ...common, bands: [{ low, high }], nodes: { order }, push: false };
  const split = settings.split || (width === 128 ? 48 : Math.floor((3 * width) / 4));
  const bands = [
    { low: Math.max(low, split + 1), high },
    { low, high: Math.min(high, split) },
  ];
  return { ...common, bands: bands.filter((band) => band.low <= band.high), nodes: { height }, push };
}

const nodesUnder = ({ children }: TreeNode<unknown>): number =>
  children.reduce((sum, child) => sum + nodesUnder(child), 1);

function figuresOf({ groups, plan }: LayeredTable): { nodes: number; figures: Record<string, Figure> } {
  const figures: Record<string, Figure> = {};
  let [nodes, keys, slots] = [0, 0, 0];
  for (const { band, layers } of groups.toReversed()) {
    for (const [index, layer] of layers.entries()) {
      const [key, name] = [`layer${index}`, `layer ${index}`];
      if ('order' in plan.nodes) figures[key] = { label: `prefixes in ${name}`, value: layer.keys };
      else {
        const where = `${name} of lengths ${band.low} to ${band.high}`;
        figures[`${key}Upto${band.high}`] = { label: `prefixes in ${where}`, value: layer.keys };
        figures[`${key}Upto${band.high}Order`] = { label: `order of ${where}`, value: layer.order };
      }
      const count = [...layer.trees.values()].reduce((sum, { tree }) => sum + nodesUnder(tree.root), 0);
      nodes += count;
      keys += layer.keys;
      slots += count * (layer.order - 1);
    }
  }
  figures.utilisation = { label: 'of key slots used', value: keys / Math.max(1, slots), unit: 'share' };
  return { nodes, figures };
}

export const layeredTrees: Engine<Settings> = {
  name: 'layered-trees',
  about: 'B-trees over layers of most specific prefixes, searched in a loop or side by side',
  source:
    'Y.-K. Chang, F.-C. Kuo, H.-J. Kuo and C.-C. Su, "LayeredTrees: Most Specific Prefix-Based Pipelined Design for On-Chip IP Address Lookups", 2014',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    form: {
      about: 'a ring that reads one node a round, or a pipeline for each layer',
      default: 'loop',
      choices: FORMS,
    },
    'segment-bits': { about: 'address bits that index the segment table (s)', default: 8, max: 16 },
    controlled: { about: 'split a full node into all but two keys and one, not in half', default: true },
    order: { about: 'loop: children of a full node (m)', default: 24, min: 3, max: 64 },
    fenced: { about: 'loop: keep lookups out during an update; otherwise those near it may be wrong', default: true },
    height: {
      about: 'parallel: levels of a tree; each layer takes the least order for it',
      default: 3,
      min: 2,
      max: 8,
    },
    push: { about: 'parallel: push a prefix down one level where a child is a prefix', default: true },
    split: { about: 'parallel: longer prefixes are layered apart; 0 is 24, or 48 for IPv6', default: 0, max: 128 },
  },
  compile(table, settings, updates) {
    if (settings.form === 'parallel' && !settings.fenced) {
      throw new InputError('cannot leave updates unfenced because the parallel form takes them as write bubbles', {
        remedy: 'leave fenced at true, or use the loop form',
      });
    }
    const plan = planOf(table, settings, updates);
    const hopBits = hopBitsOf(table);
    const { host, grown } = rehearse(() => new LayeredTable(table, plan), updates);
    const { nodes, figures } = figuresOf(host);
    const form =
      settings.form === 'loop'
        ? loopForm(host, grown, { hopBits, order: settings.order, isFenced: settings.fenced })
        : parallelForm(host, grown, hopBits);
    const cost = new UpdateCost();
    return {
      nodes,
      stages: form.stages,
      memoryBits: storedBits(form.rams),
      maxInFlight: form.maxInFlight,
      lookup: form.lookup,
      update(update) {
        host.apply(update);
        return cost.count(form.takeWrites(update.address));
      },
      figures: () => ({ ...figures, ...form.figures(), ...cost.figures() }),
      design: () => form.design(updates.length > 0),
    };
  },
};
