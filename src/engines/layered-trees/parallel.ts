import { bitsFor, constant, unpack, type Word, when } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import { branchCircuit, writePathOf } from '../shared/branch-circuit.ts';
import {
  type Branch,
  BranchModel,
  type BranchSettings,
  type Cursor,
  directBranch,
  emptyWalk,
  noHit,
  noting,
  ramsOf,
  type Step,
  stepCount,
} from '../shared/branches.ts';
import { bitsAt } from '../shared/expansion.ts';
import { noRoom } from '../shared/host-ram.ts';
import { type Stored, stored } from '../shared/stored.ts';
import type { Form } from './form.ts';
import type { Layer, LayeredTable, LayerGroup } from './host.ts';
import {
  chooseBranch,
  compareKeys,
  type KeyFormat,
  keyBitsOf,
  maskKeys,
  type Node,
  type NodeShape,
  storedNodes,
  visitNode,
} from './node.ts';
import { EMPTY_ROOT } from './node-ram.ts';

const SETTINGS: BranchSettings = {
  lanes: 1,
  'turn-off': false,
  banked: false,
  'bank-bits': 24,
  'external-stages': 0,
  'external-memory': 'on-chip',
  'bubble-ids': 0,
};
const STAGES_A_LEVEL = 5;

type AtNode = Cursor & { isLive: Word; index: Word };
type Read = AtNode & { node: Node };
type Masked = Read & { masked: ReturnType<typeof maskKeys> };
type Compared = Read & { compared: ReturnType<typeof compareKeys> };
type Chosen = Read & { branch: Word };

/** A stage without a RAM. */
const logic = <C extends Cursor>(compute: (cursor: C, address: Word) => C): Step<C> => ({
  rams: [],
  take: (cursor, _, address) => compute(cursor, address),
});

/** The read, three sub-stages of comparison, and the child's address. All are idle once the search has ended. */
function levelSteps(ram: Stored<NodeShape>, format: KeyFormat): Step[] {
  const read: Step<Read> = {
    rams: [ram],
    request: ({ index, isLive }) => [{ index, wanted: isLive }],
    take: ({ hit, hop, index }, [{ found, word }]) => ({
      hit,
      hop,
      index,
      isLive: found,
      node: unpack(ram.shape, word),
    }),
  };
  return [
    read,
    logic<Masked>((at, address) => ({
      ...at,
      masked: when(at.isLive, () => maskKeys(at.node, keyBitsOf(address, format))),
    })),
    logic<Masked & Compared>((at, address) => ({
      ...at,
      compared: when(at.isLive, () => compareKeys(at.node, at.masked, keyBitsOf(address, format))),
    })),
    logic<Compared & Chosen>((at) => {
      const { hop, branch } = when(at.isLive, () => chooseBranch(at.node, at.compared));
      return { ...at, ...noting(at, hop), branch };
    }),
    logic<Chosen>((at) => ({
      ...at,
      index: at.node.base.add(at.branch),
      isLive: at.isLive.and(at.hit.or(at.node.base.all()).not()),
    })),
  ];
}

/** The pipeline of one layer. Its first stage reads its own column of the segment table. */
function layerBranch(group: LayerGroup, index: number, grown: Layer, format: KeyFormat): Branch {
  const { width, segmentBits } = format;
  const name = `upto${format.longest}_layer${index}`;
  const { order, roots } = group.layerAt(index);
  const depths = grown.rams.map(({ host }) => host.depth);
  const hosts = depths.map((_, level) => group.ramAt(index, level).host);
  const rams = depths.map((depth, level) =>
    storedNodes(hosts[level], { name: `${name}_level${level}`, order, depth, below: depths[level + 1] ?? 0 }, format),
  );
  const column = { name: `${name}_roots`, shape: bitsFor(depths[0] - 1), depth: 2 ** segmentBits };
  const segments = stored(column, roots, (root) => root);
  const first: Step<AtNode> = {
    rams: [segments],
    request: (_, address) => [{ index: address.top(segmentBits), wanted: constant(1) }],
    take: (cursor, [{ word }]) => ({ ...cursor, index: word, isLive: word.ne(EMPTY_ROOT) }),
  };
  return {
    steps: [first, ...rams.flatMap((ram) => levelSteps(ram, format))],
    start: noHit,
    walk(address) {
      const walk = emptyWalk();
      walk.reads.push({ step: 0, ram: segments });
      let at = roots.words[bitsAt(address, width, 0, segmentBits)] || undefined;
      for (let level = 0; at !== undefined && walk.hop === NO_ROUTE; level++) {
        walk.reads.push({ step: 1 + STAGES_A_LEVEL * level, ram: rams[level] });
        ({ hop: walk.hop, child: at } = visitNode(hosts[level].words[at] ?? { keys: [] }, address, width));
      }
      return walk;
    },
  };
}

const levelCounts = ({ groups }: LayeredTable) => groups.map(({ layers }) => layers.map(({ rams }) => rams.length));

/** A pipeline for each layer of each band, all searched at once. */
export function parallelForm(host: LayeredTable, grown: LayeredTable, hopBits: number): Form {
  const { width, segmentBits } = host.plan;
  const branches = host.groups.flatMap((group, i) =>
    grown.groups[i].layers.map((layer, index) =>
      layerBranch(group, index, layer, { width, segmentBits, longest: group.band.high, hopBits }),
    ),
  );
  branches.push(directBranch(host.defaults, { name: 'defaults', bits: segmentBits, width, hopBits }));
  const rams = ramsOf(branches);
  const room = levelCounts(grown);
  const writePath = writePathOf(rams, SETTINGS);
  const model = new BranchModel(branches, SETTINGS);
  return {
    rams,
    stages: stepCount(branches) + 1,
    lookup: (address) => model.lookup(address),
    figures: () => ({
      pipelines: { label: 'layer pipelines', value: branches.length - 1 },
      accesses: model.figures().accesses,
    }),
    takeWrites() {
      const fits = levelCounts(host).every((counts, i) => counts.every((count, layer) => count <= room[i][layer]));
      if (!fits) throw noRoom('the layers');
      return writePath.takeTokens();
    },
    design: (writable) =>
      branchCircuit(branches, {
        name: 'layered-trees',
        width,
        settings: SETTINGS,
        writePath: writable ? writePath : undefined,
      }),
  };
}
