import { contestedMemories, type Design, type Link, type Stage } from '../graph.ts';
import { Sets } from './sets.ts';

/** The links that a link's tokens, or tokens made from them, can reach without passing a link that `stops`. */
function downstream(start: Link, stops: (link: Link) => boolean = () => false): Set<Link> {
  const after = ({ consumers }: Link) => consumers.flatMap(({ outputs }) => outputs).filter((link) => !stops(link));
  const reached = new Set(after(start));
  for (const link of reached) for (const next of after(link)) reached.add(next);
  return reached;
}

/** A place where a register could go: before an input of a stage, or inside the stage. */
type Site = Stage['inputs'][number] | Stage;

interface Edge {
  readonly ends: readonly [object, object];
  /** Absent for an edge that only stands for two places whose order must be kept. */
  readonly stage?: Stage;
  readonly site?: Site;
}

/** Groups edges that lie on a common cycle, by uniting each edge outside a spanning forest with its path inside it. */
function commonCycles(edges: readonly Edge[]): Sets<Edge> {
  const around = new Map<object, Edge[]>();
  for (const edge of edges) for (const end of edge.ends) around.set(end, [...(around.get(end) ?? []), edge]);
  interface Branch {
    depth: number;
    up?: { edge: Edge; to: Branch };
  }
  const forest = new Map<object, Branch>();
  for (const root of around.keys()) {
    if (forest.has(root)) continue;
    forest.set(root, { depth: 0 });
    const waiting = [root];
    for (const vertex of waiting) {
      const to = forest.get(vertex) as Branch;
      for (const edge of around.get(vertex) ?? []) {
        const other = edge.ends.find((end) => !forest.has(end));
        if (!other) continue;
        forest.set(other, { depth: to.depth + 1, up: { edge, to } });
        waiting.push(other);
      }
    }
  }
  const groups = new Sets<Edge>();
  for (const edge of edges) {
    let [deeper, other] = edge.ends.map((end) => forest.get(end) as Branch);
    while (deeper !== other) {
      if (deeper.depth < other.depth) [deeper, other] = [other, deeper];
      const up = deeper.up as NonNullable<Branch['up']>;
      groups.unite(edge, up.edge);
      deeper = up.to;
    }
  }
  return groups;
}

/**
 * Pairs of links whose order must be kept: the ports of a RAM that is written and has several. Where no token
 * follows a write out of the design, its sender can only tell from the outputs that it is done, so those count too.
 */
function orderedPairs(design: Design): [Link, Link][] {
  return [...contestedMemories(design)].flatMap((memory) => {
    const links = design.links.filter((link) => link.accesses.some((access) => access.memory === memory));
    const isUnseen = (link: Link) => !design.outputs.some((output) => downstream(link).has(output));
    const watched = links.length > 1 && links.some(isUnseen) ? design.outputs : [];
    return [...links.slice(1), ...watched].map((link): [Link, Link] => [links[0], link]);
  });
}

/**
 * Where registers may go, and what they would mean there.
 *
 * Stages only ever wait for tokens, so more room between them changes no stream and can cause no deadlock. What room
 * does change is how far one place can run ahead of another, and that shows where two ports share a written RAM. So
 * every path between such ports, in whichever direction it takes each link, is left as it is.
 */
export class Hazards {
  /** Loops that start empty, and that tokens go round as often as their data says. */
  readonly rings: ReadonlySet<Link>;
  private readonly frozen = new Map<Stage, Set<Site>>();
  private readonly loops = new Sets<Link>();
  private readonly looping = new Set<Link>();

  constructor(design: Design) {
    const closing = design.links.filter(({ closesLoop }) => closesLoop);
    const isRing = (link: Link) => downstream(link, ({ startsFull }) => startsFull).has(link);
    this.rings = new Set(closing.filter(isRing));
    for (const link of closing) if (!this.looping.has(link)) this.findLoop(link);
    const pairs = orderedPairs(design);
    if (pairs.length > 0) this.freeze(design, pairs);
  }

  /** Whether a register may go inside a stage. */
  mayCut(stage: Stage): boolean {
    return !this.frozen.get(stage)?.has(stage);
  }

  /** Whether a register may go before an input. An arbiter's choice must meet the tokens that it was made for. */
  mayBuffer(stage: Stage, input: Stage['inputs'][number]): boolean {
    return !this.frozen.get(stage)?.has(input) && input.link.source?.kind !== 'arbiter';
  }

  /** Whether a link is a plain register that may get the room of a queue. */
  mayQueue(link: Link): boolean {
    const allows = (stage: Stage) => stage.inputs.every((input) => input.link !== link || this.mayBuffer(stage, input));
    return link.source?.kind === 'stage' && link.slots === 0 && link.consumers.every(allows);
  }

  /** Whether no path that must be kept touches a stage, so that its inputs and its outputs may part company. */
  isFree(stage: Stage): boolean {
    return !this.frozen.has(stage);
  }

  /** Whether tokens can go from either link to the other. */
  shareLoop(a: Link, b: Link): boolean {
    return this.looping.has(a) && this.loops.find(a) === this.loops.find(b);
  }

  /** Whether a stage lies on a loop with a ring. */
  isInRing({ outputs }: Stage): boolean {
    return [...this.rings].some((ring) => outputs.some((link) => this.shareLoop(link, ring)));
  }

  private findLoop(start: Link): void {
    const reached = downstream(start);
    const members = new Set(reached.has(start) ? [start] : []);
    for (const member of members) {
      this.looping.add(member);
      this.loops.unite(start, member);
      if (member.source?.kind !== 'stage') continue;
      for (const { link } of member.source.stage.inputs) if (reached.has(link)) members.add(link);
    }
  }

  /** A stage is an edge from where its inputs meet to where its outputs part. */
  private freeze({ stages }: Design, pairs: readonly [Link, Link][]): void {
    const edges = stages.flatMap((stage): Edge[] => [
      ...stage.inputs.map((input): Edge => ({ ends: [input.link, stage.inputs], stage, site: input })),
      { ends: [stage.inputs, stage], stage, site: stage },
      ...stage.outputs.map((link): Edge => ({ ends: [stage, link], stage })),
    ]);
    const kept = pairs.map((ends): Edge => ({ ends }));
    const groups = commonCycles([...edges, ...kept]);
    const frozen = new Set(kept.map((edge) => groups.find(edge)));
    for (const edge of edges) {
      if (!edge.stage || !frozen.has(groups.find(edge))) continue;
      const sites = this.frozen.get(edge.stage) ?? new Set();
      this.frozen.set(edge.stage, edge.site ? sites.add(edge.site) : sites);
    }
  }
}
