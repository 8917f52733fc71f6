import { InputError } from '../../support/diagnostic.ts';
import type { TraceReader } from '../read/reader.ts';
import { isValid, type Token, TokenSampler } from '../read/tokens.ts';
import { matchPorts, type PortOptions } from '../read/trace-ports.ts';
import type { TracePort } from '../write/port-note.ts';

export interface TokenOptions extends PortOptions {
  /** Compare only as many tokens as both traces have. */
  common?: boolean;
  /** Clock cycles to pass over on an output that has no valid signal, while its pipeline fills. */
  skip?: number;
}

export interface TokenDifference {
  port: string;
  /** Counted from 1. */
  token: number;
  /** Null when that trace has no such token. */
  a: Token | null;
  b: Token | null;
}

interface PortComparison {
  name: string;
  direction: 'input' | 'output';
  tokens: { a: number; b: number };
  mismatches: number;
  firstDifference: TokenDifference | null;
}

/** Means. A figure that the trace cannot give is null. */
export interface TraceFigures {
  style: 'ncl' | 'sync';
  tokens: number;
  latencyPs: number | null;
  cycleTimePs: number | null;
  tokensPerSecond: number | null;
  /** Changes between 0 and 1 of all that the trace holds. */
  transitions: number;
  transitionsPerToken: number | null;
}

export interface TokenComparison {
  mode: 'tokens';
  equal: boolean;
  firstDifference: TokenDifference | null;
  ports: PortComparison[];
  /** Ports that one trace has and the other lacks, which are not compared. */
  unmatched: string[];
  a: TraceFigures;
  b: TraceFigures;
}

/** How many tokens one port may run ahead of its twin, or an input ahead of an output. */
export const MAX_LEAD = 2 ** 16;

/** What has come in on one side and waits for its partner on the other. The two sides are 0 and 1. */
class Pairing<T> {
  readonly counts = [0, 0];
  overflowed = false;
  private waiting: T[] = [];
  private head = 0;

  get oldest(): T | undefined {
    return this.waiting[this.head];
  }

  /** Returns the partner, if it came first. */
  add(side: number, item: T): T | undefined {
    const isAhead = this.counts[side]++ >= this.counts[1 - side];
    this.overflowed ||= isAhead && this.waiting.length - this.head >= MAX_LEAD;
    if (isAhead) {
      if (!this.overflowed) this.waiting.push(item);
      return undefined;
    }
    const partner = this.waiting[this.head++];
    if (this.head > 1024 && 2 * this.head > this.waiting.length)
      [this.waiting, this.head] = [this.waiting.slice(this.head), 0];
    return partner;
  }
}

class PortCheck {
  readonly pairing = new Pairing<Token>();
  private mismatches = 0;
  private first: TokenDifference | null = null;

  constructor(private readonly twins: TracePort<number>[]) {}

  add(side: number, token: Token): void {
    const { pairing } = this;
    const [{ name }] = this.twins;
    const partner = pairing.add(side, token);
    if (!partner && pairing.counts[side] <= pairing.counts[1 - side] && !this.first) {
      throw new InputError(`cannot compare ${name} because one trace runs more than ${MAX_LEAD} tokens ahead on it`, {
        remedy: 'compare that port alone, with --outputs',
      });
    }
    if (!partner || (partner.value === token.value && isValid(token))) return;
    this.mismatches++;
    const [a, b] = side === 0 ? [token, partner] : [partner, token];
    this.first ??= { port: name, token: pairing.counts[side], a, b };
  }

  result(common = false): PortComparison {
    const [{ name, direction = 'output' }] = this.twins;
    const [a, b] = this.pairing.counts;
    const extra = this.pairing.oldest ?? null;
    // A port with no valid signal goes on giving a word each cycle after the last token.
    const isExcused = common || isFreeRunning(this.twins[a > b ? 0 : 1]);
    const isShort = a !== b && (!isExcused || Math.min(a, b) === 0);
    const missing = { port: name, token: Math.min(a, b) + 1, a: a > b ? extra : null, b: b > a ? extra : null };
    return {
      name,
      direction,
      tokens: { a, b },
      mismatches: this.mismatches,
      firstDifference: this.first ?? (isShort ? missing : null),
    };
  }
}

const isFreeRunning = ({ rail0, request, enables = [] }: TracePort<number>) =>
  !rail0 && request === undefined && enables.length === 0;

/** The timing of one output of one trace, against the trace's first input. */
class OutputTiming {
  readonly pairing = new Pairing<number>();
  firstPs = 0;
  lastPs = 0;
  private latencySumPs = 0;

  add(side: number, timePs: number): void {
    if (side === 1 && this.pairing.counts[1] === 0) this.firstPs = timePs;
    if (side === 1) this.lastPs = timePs;
    const partner = this.pairing.add(side, timePs);
    if (partner !== undefined) this.latencySumPs += side === 1 ? timePs - partner : partner - timePs;
  }

  get latencyPs(): number {
    return this.pairing.overflowed ? Number.NaN : this.latencySumPs / Math.min(...this.pairing.counts);
  }
}

function figuresOf(reader: TraceReader, style: TraceFigures['style'], outputs: OutputTiming[]): TraceFigures {
  const known = (value: number) => (Number.isFinite(value) ? value : null);
  const [busiest] = outputs.toSorted((a, b) => b.pairing.counts[1] - a.pairing.counts[1]);
  const tokens = busiest.pairing.counts[1];
  const cycleTimePs = tokens > 1 ? (busiest.lastPs - busiest.firstPs) / (tokens - 1) : Number.NaN;
  return {
    style,
    tokens,
    latencyPs: known(Math.max(...outputs.map(({ latencyPs }) => latencyPs))),
    cycleTimePs: known(cycleTimePs),
    tokensPerSecond: known(1e12 / cycleTimePs),
    transitions: reader.transitions,
    transitionsPerToken: known(reader.transitions / tokens),
  };
}

/** Compares the sequence of tokens on each port that both traces have. */
export async function compareTokens(
  first: TraceReader,
  second: TraceReader,
  options: TokenOptions,
): Promise<TokenComparison> {
  const { sides: pins, unmatched } = matchPorts(first, second, options);
  const checks = pins[0].ports.map((port, i) => new PortCheck([port, pins[1].ports[i]]));
  const firstInput = pins[0].ports.findIndex(({ direction }) => direction === 'input');
  const sides = [first, second].map((reader, side) => {
    const { ports, clock } = pins[side];
    const timings = new Map(
      ports.flatMap(({ direction }, i) => (direction === 'output' ? [[i, new OutputTiming()] as const] : [])),
    );
    const toSkip = ports.map((port) => (port.direction === 'output' && isFreeRunning(port) ? (options.skip ?? 0) : 0));
    const sampler = new TokenSampler(reader, pins[side], (port, token) => {
      if (toSkip[port]-- > 0) return;
      state.tokens++;
      checks[port].add(side, token);
      timings.get(port)?.add(1, token.timePs);
      if (port === firstInput) for (const timing of timings.values()) timing.add(0, token.timePs);
    });
    const figures = () => figuresOf(reader, clock === undefined ? 'ncl' : 'sync', [...timings.values()]);
    const state = { reader, sampler, figures, tokens: 0, isOver: false };
    return state;
  });

  // The trace that is behind goes next, so that few tokens wait for their twins.
  for (const [a, b] = sides; !(a.isOver && b.isOver); ) {
    const side = a.isOver || (!b.isOver && b.tokens < a.tokens) ? b : a;
    if (!side.reader.ready) await side.reader.fill();
    if (side.reader.nextTime === Number.POSITIVE_INFINITY) side.isOver = true;
    else side.sampler.step();
  }

  const ports = checks.map((check) => check.result(options.common));
  const [a, b] = sides.map(({ figures }) => figures());
  if (a.tokens + b.tokens === 0) {
    throw new InputError('cannot compare tokens because none reaches an output in either trace', {
      remedy: 'trace a longer run, or compare with --edges',
    });
  }
  // An input that differs explains the outputs that do, so it comes first.
  const rank = ({ firstDifference, direction, mismatches }: PortComparison) =>
    (firstDifference?.token ?? 0) + (direction === 'output' ? 0.5 : 0) + (mismatches === 0 ? 0.25 : 0);
  const [worst] = ports.filter((port) => port.firstDifference).sort((x, y) => rank(x) - rank(y));
  return { mode: 'tokens', equal: !worst, firstDifference: worst?.firstDifference ?? null, ports, unmatched, a, b };
}
