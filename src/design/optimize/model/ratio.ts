/** Event `to` of a token comes at least `delay` after event `from` of the token that is `tokens` earlier. */
export interface Arc {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly tokens: number;
}

export interface Cycle<A extends Arc> {
  /** Its delay for each token on it. */
  readonly ratio: number;
  readonly arcs: readonly A[];
}

const NEGLIGIBLE = 1e-6;
const STAYS = -1;

/**
 * The cycle with the most delay for each token, which is the pace of the whole graph. Every cycle must hold a token.
 *
 * This is Howard's policy iteration: each event follows one of its arcs, which leads it into some cycle, and events
 * change to arcs that lead to a slower cycle, or to the same one later, until none can.
 */
export function slowestCycle<A extends Arc>(arcs: readonly A[]): Cycle<A> {
  const numbers = new Map<number, number>();
  const numberOf = (event: number) => numbers.get(event) ?? numbers.set(event, numbers.size).size - 1;
  const [from, to] = [new Int32Array(arcs.length), new Int32Array(arcs.length)];
  const [delays, tokens] = [new Float64Array(arcs.length), new Float64Array(arcs.length)];
  for (let arc = 0; arc < arcs.length; arc++) {
    from[arc] = numberOf(arcs[arc].from);
    to[arc] = numberOf(arcs[arc].to);
    delays[arc] = arcs[arc].delay;
    tokens[arc] = arcs[arc].tokens;
  }
  // An event that follows no arc is a cycle of its own, which takes no time.
  const policy = new Int32Array(numbers.size).fill(STAYS);
  const ratios = new Float64Array(numbers.size);
  const leads = new Float64Array(numbers.size);
  const walks = new Int32Array(numbers.size);
  let slowest = { ratio: 0, arcs: [] as number[] };

  const evaluate = () => {
    walks.fill(0);
    slowest = { ratio: 0, arcs: [] };
    for (let start = 0; start < policy.length; start++) {
      if (walks[start] !== 0) continue;
      const path: number[] = [];
      let event = start;
      for (; walks[event] === 0 && policy[event] !== STAYS; event = to[policy[event]]) {
        walks[event] = start + 1;
        path.push(policy[event]);
      }
      const closes = walks[event] === start + 1;
      if (closes) {
        const cycle = path.slice(path.indexOf(policy[event]));
        const total = (amounts: Float64Array) => cycle.reduce((sum, arc) => sum + amounts[arc], 0);
        ratios[event] = total(delays) / total(tokens);
        if (ratios[event] > slowest.ratio) slowest = { ratio: ratios[event], arcs: cycle };
      }
      for (const arc of path.reverse()) {
        if (closes && from[arc] === event) continue;
        ratios[from[arc]] = ratios[event];
        leads[from[arc]] = leads[to[arc]] + delays[arc] - ratios[event] * tokens[arc];
      }
    }
  };

  const improve = () => {
    let changed = false;
    for (let arc = 0; arc < from.length; arc++) {
      const [event, ratio] = [from[arc], ratios[to[arc]]];
      if (ratio < ratios[event] - NEGLIGIBLE) continue;
      const lead = leads[to[arc]] + delays[arc] - ratio * tokens[arc];
      if (ratio <= ratios[event] + NEGLIGIBLE && lead <= leads[event] + 100 * NEGLIGIBLE) continue;
      [policy[event], ratios[event], leads[event], changed] = [arc, ratio, lead, true];
    }
    return changed;
  };

  // The bound only guards against rounding. A few dozen rounds are the rule.
  for (let round = 0; round < 100 + policy.length && improve(); round++) evaluate();
  return { ratio: slowest.ratio, arcs: slowest.arcs.map((arc) => arcs[arc]) };
}
