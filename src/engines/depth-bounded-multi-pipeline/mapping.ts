import type { Node, Root } from './partition.ts';

/** Leaf reduction: makes the leaves of each pipeline that have the same hop one. Gives them by pipeline and hop. */
export function shareLeaves(roots: readonly Root[], pipelines: number): Map<number, Node>[] {
  const leaves = Array.from({ length: pipelines }, () => new Map<number, Node>());
  const share = (node: Node | undefined): Node | undefined => {
    if (!node) return undefined;
    if (node.height > 0) {
      node.children = node.children.map(share);
      return node;
    }
    const twin = leaves[node.pipeline].get(node.hop);
    if (twin) twin.users++;
    else leaves[node.pipeline].set(node.hop, node);
    return twin ?? node;
  };
  for (const root of roots) root.node = share(root.node);
  return leaves;
}

/** The nodes under some roots, each once, and how many parents each leaf has. */
function survey(roots: readonly Node[]): { count: number; parentsOf: Map<Node, number> } {
  const parentsOf = new Map<Node, number>();
  let branches = 0;
  const visit = (node: Node, parents: number) => {
    if (node.height === 0) parentsOf.set(node, (parentsOf.get(node) ?? 0) + parents);
    else branches++;
    for (const child of node.children) if (child) visit(child, 1);
  };
  for (const root of roots) visit(root, 0);
  return { count: branches + parentsOf.size, parentsOf };
}

/**
 * The nodes of each stage of one pipeline. Roots take the first. Each later one takes its share of the rest, tallest
 * first, and beyond that those whose descendants would no longer fit. A shared leaf waits for all its parents.
 */
export function mapToStages(roots: readonly Node[], stages: number): Node[][] {
  const { count, parentsOf } = survey(roots);
  const readyByHeight = Array.from({ length: stages }, (): Node[] => []);
  const mapped = [[...new Set(roots)].filter((root) => !parentsOf.get(root))];
  let nodesLeft = count;
  for (let stage = 1; stage < stages; stage++) {
    for (const child of mapped[stage - 1].flatMap(({ children }) => children)) {
      if (!child) continue;
      const waitsFor = (parentsOf.get(child) ?? 1) - 1;
      if (waitsFor > 0) parentsOf.set(child, waitsFor);
      else readyByHeight[child.height].push(child);
    }
    nodesLeft -= mapped[stage - 1].length;
    const stagesLeft = stages - stage;
    let room = Math.ceil(nodesLeft / stagesLeft);
    const taken = [...readyByHeight.entries()].reverse().flatMap(([height, ready]) => {
      const nodes = ready.splice(0, height >= stagesLeft - 1 ? Infinity : Math.max(0, room));
      room -= nodes.length;
      return nodes;
    });
    mapped.push(taken);
  }
  return mapped;
}
