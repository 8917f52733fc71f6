import type { Netlist, Ports } from '../../netlist/netlist.ts';
import type { Pace } from '../../netlist/optimization.ts';
import type { SimulationOptions } from '../../sim/options.ts';
import { simulate } from '../../sim/simulation.ts';
import type { Token, TokenInput, Tokens } from '../../sim/tokens/tokens.ts';
import { randomTokens } from '../../sim/tokens/vectors.ts';
import { sum } from '../../support/lists.ts';
import type { Design, Workload } from '../graph.ts';
import { WORKLOAD_SEED } from './goal.ts';

/** One circuit's trial. */
export interface Outcome extends Pace {
  readonly netlist: Netlist;
  /** What came out, in a form that is equal for circuits that give the same tokens. */
  readonly outputs: string;
  readonly sent: number;
  readonly isJammed: boolean;
  /** Whether the run found a fault other than that it came to rest. */
  readonly isFaulty: boolean;
  /** Roughly the time that the trial took, in transitions. */
  readonly work: number;
}

const MOST_TOKENS = 256;
const LEAST_TOKENS = 4;
/** The first trial takes no more tokens once it has cost this many transitions, and the others take as many as it did. */
const MOST_TRANSITIONS = 5e6;
/** Building a gate takes about as long as this many transitions. */
const WORK_PER_GATE = 150;

const byPort = (tokens: Tokens, { inputs }: Ports): [string, Iterable<TokenInput>][] =>
  Symbol.iterator in tokens ? [[inputs[0].name, tokens]] : Object.entries(tokens);

/** A workload that can be sent again and again, even if its tokens came from a generator. */
export function replayable(workload: Workload = {}): Workload {
  const { tokens } = workload;
  if (tokens === undefined) return workload;
  const listed = (list: Iterable<TokenInput>) => {
    const first: TokenInput[] = [];
    for (const token of list) if (first.push(token) === MOST_TOKENS) break;
    return first;
  };
  if (Symbol.iterator in tokens) return { ...workload, tokens: listed(tokens) };
  return {
    ...workload,
    tokens: Object.fromEntries(Object.entries(tokens).map(([port, list]) => [port, listed(list)])),
  };
}

const meanGap = (times: readonly number[]) => (times[times.length - 1] - times[0]) / (times.length - 1);

/** Sends the same tokens through one circuit after another, at gate level, between eager ports. */
export class Trial {
  /** Tokens for each port, once the first run has settled that. */
  private counts: Map<string, number> | undefined;
  private readonly isOrdered: boolean;

  constructor(
    design: Design,
    private readonly workload: (count: number) => Workload,
    private readonly options: SimulationOptions,
  ) {
    this.isOrdered = design.links.every(({ source }) => source?.kind !== 'arbiter');
  }

  run(netlist: Netlist): Outcome {
    const ports = netlist.ports as Ports;
    const { tokens = randomTokens(ports, MOST_TOKENS, WORKLOAD_SEED), ...feed } = this.workload(MOST_TOKENS);
    const simulation = simulate(netlist, this.options);
    const counts = new Map<string, number>();
    const takesMore = (port: string, taken: number) => {
      if (this.counts) return taken < (this.counts.get(port) ?? 0);
      return taken < LEAST_TOKENS || (taken < MOST_TOKENS && simulation.work < MOST_TRANSITIONS);
    };
    function* offer(port: string, list: Iterable<TokenInput>): Generator<TokenInput> {
      const rest = list[Symbol.iterator]();
      for (let taken = 0; takesMore(port, taken); taken++) {
        const next = rest.next();
        if (next.done) return;
        counts.set(port, taken + 1);
        yield next.value;
      }
    }
    const queues = byPort(tokens, ports).map(([port, list]) => [port, offer(port, list)]);
    const outputs = new Map(ports.outputs.map(({ name }) => [name, { tokens: [] as string[], times: [] as number[] }]));
    const textOf = (token: Token) => Object.entries(token).flatMap(([name, word]) => (name === feed.tag ? [] : word));
    // Where each token gives one answer, the last ends the run: a circuit that never rests would idle on at great cost.
    const answersEach =
      feed.tag !== undefined || (ports.inputs.length === 1 && ports.outputs.length === 1 && !feed.expect);
    const ending = new AbortController();
    simulation.on('token', ({ direction, port, token, timePs }) => {
      // With a tag, an answer may leave by any port.
      const output = outputs.get(feed.tag === undefined ? port : ports.outputs[0].name);
      if (direction === 'in' || !output) return;
      output.tokens.push(textOf(token).join());
      output.times.push(timePs);
      if (answersEach && output.times.length === sum([...counts.values()])) ending.abort();
    });
    const options = { expect: ports.inputs.length === 0 ? MOST_TOKENS : undefined, ...feed, signal: ending.signal };
    const { status, sent, findings, durationPs } = simulation.feed(Object.fromEntries(queues), options);
    const isJammed = status !== 'done' && sent < sum([...counts.values()]);
    this.counts ??= counts;

    const [busiest = []] = [...outputs.values()].map(({ times }) => times).sort((a, b) => b.length - a.length);
    const withoutOutputs = status === 'done' && sent >= LEAST_TOKENS ? durationPs / sent : undefined;
    return {
      netlist,
      cycleTimePs: busiest.length >= LEAST_TOKENS ? meanGap(busiest) : withoutOutputs,
      clockPeriodPs: simulation.clockPeriodPs,
      logicUm2: simulation.area().logicUm2,
      outputs: [...outputs.values()]
        .map(({ tokens }) => (this.isOrdered ? tokens : tokens.sort()).join(' '))
        .join('\n'),
      sent,
      isJammed,
      isFaulty: findings.some(({ kind }) => kind !== 'deadlock'),
      work: simulation.work + WORK_PER_GATE * netlist.gateCount,
    };
  }
}
