import { completionCost, type Match } from './matches.ts';

/** One way to compute a node. */
export interface Option {
  readonly operands: readonly number[];
  readonly match: Match;
}

/** Nodes stand after their operands. */
export interface Candidate {
  /** None for a node whose gates are fixed. */
  readonly options: readonly Option[];
  /** Whether it must exist whatever the others choose, and whether something then waits for it. */
  readonly isNeeded: boolean;
  readonly isObserved: boolean;
  /** Its uses, as far as they are known before the choice. */
  readonly fanOut: number;
}

const NEGLIGIBLE = 1e-6;

/**
 * Picks options for the fewest transistors. Those of the completion count too: every node in use needs one gate that
 * waits for it, or else a place in the completion tree. All its other readers may be relaxed.
 */
class Cover {
  readonly chosen: (Option | undefined)[] = [];
  readonly readers: Int32Array;
  private readonly waiters: Int32Array;
  private readonly unobservedCost = completionCost();
  private readonly stack: Option[] = [];

  constructor(private readonly nodes: readonly Candidate[]) {
    this.readers = new Int32Array(nodes.length);
    this.waiters = new Int32Array(nodes.length);
    for (let node = 0; node < nodes.length; node++) {
      this.readers[node] = Number(nodes[node].isNeeded);
      this.waiters[node] = Number(nodes[node].isObserved);
    }
    this.estimate();
    this.chosen.forEach((option, node) => {
      if (option && nodes[node].isNeeded) this.count(option, 1);
    });
  }

  /** Gives each node in use the option that makes the whole cheapest. Taking a tie may open the way to a gain. */
  improve(takesTies: boolean): void {
    const { chosen, nodes, readers } = this;
    for (let node = nodes.length - 1; node >= 0; node--) {
      const first = chosen[node];
      if (!first || readers[node] === 0) continue;
      for (const option of nodes[node].options) {
        if (option === first) continue;
        const best = chosen[node] as Option;
        // The new option is counted first, so that only what the two do not share is walked.
        const change = this.count(option, 1) - this.count(best, -1);
        if (change < (takesTies ? NEGLIGIBLE : -NEGLIGIBLE)) chosen[node] = option;
        else {
          this.count(best, 1);
          this.count(option, -1);
        }
      }
    }
  }

  /** A first choice by area flow: each node's cost is shared among its readers. */
  private estimate(): void {
    const { nodes, unobservedCost } = this;
    const flows = new Float64Array(nodes.length);
    for (let node = 0; node < nodes.length; node++) {
      const { options, isNeeded } = nodes[node];
      let best: Option | undefined;
      let least = Infinity;
      for (const option of options) {
        const { operands, match } = option;
        let flow = match.cost;
        for (let i = 0; i < operands.length; i++) {
          const { isObserved, fanOut } = nodes[operands[i]];
          flow += (flows[operands[i]] + (isObserved || match.waits[i] ? 0 : unobservedCost)) / Math.max(1, fanOut);
        }
        if (!(flow < least)) continue;
        best = option;
        least = flow;
      }
      this.chosen.push(best);
      flows[node] = best && !isNeeded ? least : 0;
    }
  }

  /** Adds an option to the cover or takes it out, with all that only it needs. Returns what it costs to have. */
  private count(root: Option, step: 1 | -1): number {
    const { readers, waiters, stack, unobservedCost } = this;
    const edge = step > 0 ? 1 : 0;
    let cost = 0;
    for (let option: Option | undefined = root; option; option = stack.pop()) {
      const { operands, match } = option;
      cost += match.cost;
      for (let i = 0; i < operands.length; i++) {
        const operand = operands[i];
        readers[operand] += step;
        if (match.waits[i]) waiters[operand] += step;
        if (match.waits[i] && waiters[operand] === edge) cost -= unobservedCost;
        const below = readers[operand] === edge ? this.chosen[operand] : undefined;
        if (!below) continue;
        cost += unobservedCost;
        stack.push(below);
      }
    }
    return cost;
  }
}

/** The option of each node that has options and is in use. */
export function cover(nodes: readonly Candidate[]): (Option | undefined)[] {
  const search = new Cover(nodes);
  for (const takesTies of [false, true, false]) search.improve(takesTies);
  return search.chosen.map((option, node) => (search.readers[node] > 0 ? option : undefined));
}
