import { type Link, offeredBits, regionOf, type Stage, stageRoots } from '../graph.ts';
import { type Bit, conditionsOf, type Logic, type LogicNode, nodeOf } from '../logic.ts';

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
function compileRun(logic: Logic, nodes: readonly number[]): Program {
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
    lines.push(`const n${node}=p[${node}]=${value};`);
    known.add(node);
  }
  return new Function('p', lines.join('\n')) as Program;
}

/** Code that computes the nodes, given in order, from the planes of the input nodes among them. */
export function compile(logic: Logic, nodes: readonly number[]): Program {
  const computed = nodes.filter((node) => logic.nodes[node].operation !== 'input');
  const runs: Program[] = [];
  for (let first = 0; first < computed.length; first += NODES_PER_FUNCTION) {
    runs.push(compileRun(logic, computed.slice(first, first + NODES_PER_FUNCTION)));
  }
  return (planes) => {
    for (const run of runs) run(planes);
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
