import { type Link, offeredBits, regionOf, type Stage, stageRoots } from '../../design/graph.ts';
import { type Bit, conditionsOf, type Logic, type LogicNode, nodeOf } from '../../design/logic.ts';

/** One plane for each node of a design's logic. Node 0 stays zero. */
export type Planes = Int32Array;
export type Program = (planes: Planes) => void;

/** V8 does not optimise a function that is much longer. */
const NODES_PER_FUNCTION = 400;

export const planeOf = (planes: Planes, bit: Bit): number => planes[bit >> 1] ^ -(bit & 1);

/** The lanes in which all of the bits are 1. */
export function lanesWhere(planes: Planes, bits: readonly Bit[]): number {
  let lanes = -1;
  for (let i = 0; i < bits.length; i++) lanes &= planeOf(planes, bits[i]);
  return lanes;
}

function expression({ operation, operands, region }: LogicNode, name: (bit: Bit) => string): string {
  const [a, b, c] = operands.map(name);
  switch (operation) {
    case 'and':
      return `${a}&${b}`;
    case 'xor':
      return `${a}^${b}`;
    case 'sum':
      return `${a}^${b}^${c}`;
    case 'majority':
      return `${a}&${b}|${c}&(${a}|${b})`;
    case 'enter':
      // A shut region sees zeros, so what it computes does not depend on the token.
      return [a, ...conditionsOf(region).map(name)].join('&');
    default:
      return `${c}^${a}&(${b}^${c})`;
  }
}

/** The source holds numbers and operators only: no name from the design gets into it. */
function compileRun(logic: Logic, nodes: readonly number[], isKept: (node: number) => boolean): Program {
  const known = new Set<number>();
  const lines: string[] = [];
  const name = (bit: Bit) => {
    const node = nodeOf(bit);
    if (!known.has(node)) lines.push(`const n${node}=p[${node}];`);
    known.add(node);
    return `${bit & 1 ? '~' : ''}n${node}`;
  };
  for (const node of nodes) {
    const value = expression(logic.nodes[node], name);
    lines.push(`const n${node}=${isKept(node) ? `p[${node}]=` : ''}${value};`);
    known.add(node);
  }
  return new Function('p', lines.join('\n')) as Program;
}

/**
 * Code that computes the nodes, given in order, from the planes of the input nodes among them. With `results`, the
 * planes of other nodes may be left as they were.
 */
export function compile(logic: Logic, nodes: readonly number[], results: Iterable<number> = nodes): Program {
  const computed = nodes.filter((node) => logic.nodes[node].operation !== 'input');
  const kept = new Set(results);
  const runs: Program[] = [];
  for (let end = computed.length; end > 0; end -= NODES_PER_FUNCTION) {
    const run = computed.slice(Math.max(0, end - NODES_PER_FUNCTION), end);
    runs.unshift(compileRun(logic, run, (node) => kept.has(node)));
    for (const node of run) for (const bit of logic.nodes[node].operands) kept.add(nodeOf(bit));
  }
  return (planes) => {
    for (const run of runs) run(planes);
  };
}

/** A stage's code. Unless every node is wanted, it keeps only what leaves the stage or opens a region. */
export function compileStage(stage: Stage, logic: Logic, keepsAll: boolean): Program {
  const results = [...stageRoots(stage, logic).map(nodeOf), ...conditionNodesOf(stage, logic)];
  return compile(logic, nodesOf(stage, logic), keepsAll ? undefined : results);
}

/** Code that puts what a link's producer has computed where its consumers read it. */
export function carrierOf({ carried }: Link): Program {
  const from = Int32Array.from(carried, ({ next }) => next);
  const to = Int32Array.from(carried, ({ bit }) => nodeOf(bit));
  return (planes) => {
    for (let i = 0; i < from.length; i++) planes[to[i]] = planeOf(planes, from[i]);
  };
}

/** Every node that a stage reads or computes, in order. */
export function nodesOf(stage: Stage, logic: Logic): number[] {
  return logic.cone([...stageRoots(stage, logic), ...stage.inputs.flatMap(({ link }) => offeredBits(link))]);
}

/** The nodes that decide which of a stage's regions open. */
export function conditionNodesOf(stage: Stage, logic: Logic): number[] {
  const ofOutput = (link: Link) => [
    regionOf(link, logic),
    ...link.accesses.map(({ region, write }) => write?.region ?? region),
  ];
  const regions = new Set([
    ...nodesOf(stage, logic).map((node) => logic.nodes[node].region),
    ...stage.inputs.map(({ region }) => region),
    ...stage.outputs.flatMap(ofOutput),
  ]);
  return [...new Set([...regions].flatMap(conditionsOf).map(nodeOf))].filter((node) => node !== 0);
}
