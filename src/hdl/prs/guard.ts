/** A Boolean function with every `~` pushed down to its nodes. An OR of nothing is false. */
export type Guard = { node: number; level: number } | { isAnd: boolean; terms: Guard[] };

export const constant = (isTrue: boolean): Guard => ({ isAnd: isTrue, terms: [] });

/** The guard while one node stands at a level. */
export function assuming(guard: Guard, node: number, level: number): Guard {
  if ('node' in guard) return guard.node === node ? constant(guard.level === level) : guard;
  return { isAnd: guard.isAnd, terms: guard.terms.map((term) => assuming(term, node, level)) };
}

export function joined(isAnd: boolean, terms: Guard[]): Guard {
  return terms.length === 1 ? terms[0] : { isAnd, terms };
}

export function negated(guard: Guard): Guard {
  if ('node' in guard) return { node: guard.node, level: guard.level ^ 1 };
  return { isAnd: !guard.isAnd, terms: guard.terms.map(negated) };
}

/** The same function of the opposite levels, as `#>` asks for. */
export function mirrored(guard: Guard): Guard {
  if ('node' in guard) return { node: guard.node, level: guard.level ^ 1 };
  return { isAnd: guard.isAnd, terms: guard.terms.map(mirrored) };
}

export function renamed(guard: Guard, rename: (node: number) => number): Guard {
  if ('node' in guard) return { node: rename(guard.node), level: guard.level };
  return { isAnd: guard.isAnd, terms: guard.terms.map((term) => renamed(term, rename)) };
}

/** In order of first use. */
export function nodesOf(guards: readonly Guard[], found = new Set<number>()): Set<number> {
  for (const guard of guards) {
    if ('node' in guard) found.add(guard.node);
    else nodesOf(guard.terms, found);
  }
  return found;
}

/** Whether the guard is true when node i has the level of bit i. */
export function holds(guard: Guard, levels: number): boolean {
  if ('node' in guard) return ((levels >> guard.node) & 1) === guard.level;
  return guard.isAnd
    ? guard.terms.every((term) => holds(term, levels))
    : guard.terms.some((term) => holds(term, levels));
}

export function shapeOf(guard: Guard): string {
  if ('node' in guard) return `${guard.level ? '' : '~'}${guard.node}`;
  return `${guard.isAnd ? '&' : '|'}(${guard.terms.map(shapeOf).join(' ')})`;
}

/**
 * Puts a node of its own, which `place` makes, in the place of each part that has at most `most` nodes. Every old
 * node is then exactly one gate further away, so changes that happen together still arrive together.
 */
export function narrowed(guard: Guard, most: number, place: (part: Guard) => number): Guard {
  const nodeFor = (part: Guard): Guard => ({ node: place(part), level: 1 });
  if ('node' in guard) return nodeFor(guard);
  const terms: Guard[] = [];
  let group: Guard[] = [];
  const endGroup = () => {
    if (group.length > 0) terms.push(nodeFor(joined(guard.isAnd, group)));
    group = [];
  };
  let grouped = new Set<number>();
  for (const term of guard.terms) {
    if (nodesOf([term]).size > most) {
      terms.push(narrowed(term, most, place));
      continue;
    }
    if (nodesOf([term], grouped).size > most) {
      endGroup();
      grouped = nodesOf([term]);
    }
    group.push(term);
  }
  endGroup();
  return joined(guard.isAnd, terms);
}
