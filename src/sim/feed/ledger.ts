import type { Ports } from '../../netlist/netlist.ts';
import { timingOf } from '../measure/statistics.ts';
import type { Token, TokenQueue } from '../tokens/tokens.ts';
import type { FeedOptions, FeedResult, TokenEvent } from './feed-options.ts';

/** When the wavefronts of a token were complete at the inputs. Tokens that a circuit joins share one. */
export interface Entry {
  dataPs: number;
  nullPs: number;
}

export interface LedgerHost {
  nowPs(): number;
  energyPj(): number;
  /** Calls back when the energy is to be sampled for an output that leaves now. Without this it is at once. */
  whenSpent?(sample: () => void): void;
  onToken(event: TokenEvent): void;
  /** Runs a caller's code, which may throw, from inside the kernel. */
  guard(action: () => void): void;
}

/** What the caller's tests say of a token. */
export interface Terms {
  readonly answered: boolean;
  readonly barrier: boolean;
  readonly after: number;
}

const USUAL_TERMS: Terms = { answered: true, barrier: false, after: 0 };

interface Input {
  name: string;
  queue: TokenQueue;
  /** Tokens sent that give an output. */
  asked: number;
  /** What the caller's tests say of the head of the queue. */
  answered: boolean;
  barrier: boolean;
  after: number;
  /** By index, the terms of tokens that were tested before their turn. */
  tested: Terms[];
  lastPs?: number;
}

interface Output {
  name: string;
  tokens: Token[];
  count: number;
  entry?: Entry;
  dataPs?: number;
  nullPs?: number;
}

const TIMINGS = ['cycleTime', 'latency', 'nullCycleTime', 'nullLatency', 'dataPhase', 'nullPhase'] as const;
type TimingName = (typeof TIMINGS)[number];

/** Stands in for an entry that is no longer needed, so that a long run does not keep them all. */
const CLOSED: Entry = { dataPs: -Infinity, nullPs: -Infinity };

function sample(samplesPs: number[], timePs: number, sincePs = -Infinity): void {
  if (sincePs > -Infinity && sincePs <= timePs) samplesPs.push(timePs - sincePs);
}

/**
 * The books of one feed, in either style: which token may go next, which outputs are due, and the times of each.
 * Without `expect`, the nth tokens of all ports belong together. With it, the ports are pooled.
 */
export class Ledger {
  sent = 0;
  received = 0;
  /** Whether a token that gives no output may still be inside. */
  unsettled = false;
  lastWasInput = false;
  readonly samplesPj: number[] = [];

  private readonly inputs: Input[];
  private readonly outputs: Output[];
  private readonly pooled: boolean;
  private readonly entries: Entry[] = [];
  private readonly entriesByTag = new Map<bigint, Entry[]>();
  private readonly samples = Object.fromEntries(TIMINGS.map((name) => [name, [] as number[]]));
  /** These stand in for the cycle times of a circuit that gives no output. */
  private readonly inputCyclesPs: number[] = [];
  private lastEnergyPj: number;
  private lastOutputPs?: number;

  constructor(
    ports: Ports,
    queues: readonly TokenQueue[],
    readonly options: FeedOptions,
    private readonly host: LedgerHost,
  ) {
    this.inputs = ports.inputs.map(({ name }, i) => ({
      name,
      queue: queues[i],
      asked: 0,
      answered: true,
      barrier: false,
      after: 0,
      tested: [],
    }));
    this.outputs = ports.outputs.map(({ name }) => ({ name, tokens: [], count: 0 }));
    this.pooled = options.expect !== undefined;
    this.lastEnergyPj = host.energyPj();
    for (const input of this.inputs) this.testHead(input);
  }

  get isComplete(): boolean {
    return this.inputs.every(({ queue }) => !queue.head) && this.outputs.every((_, port) => !this.wants(port));
  }

  /** Whether a token stands ready that `maxInFlight` or a barrier holds back. */
  get holdsBack(): boolean {
    return this.inputs.some((input) => input.queue.head && !this.mayGo(input));
  }

  /** Tokens on the busiest side, for costs per token. */
  get tokenCount(): number {
    const busiest = Math.max(0, ...this.inputs.map(({ queue }) => queue.index));
    return (this.pooled ? this.sent : busiest) || this.received;
  }

  /** Up to `count` of a port's tokens from `first` on, with their terms. Only for a feed that has not begun. */
  lookAhead(port: number, first: number, count: number): { tokens: readonly Token[]; terms: readonly Terms[] } {
    const input = this.inputs[port];
    const { queue, tested, answered, barrier, after } = input;
    if (!queue.head) return { tokens: [], terms: [] };
    const tokens = first > 0 ? queue.upcoming(count, first - 1) : [queue.head, ...queue.upcoming(count - 1)];
    tested[0] ??= { answered, barrier, after };
    while (tested.length < first + tokens.length)
      tested.push(this.test(input, tokens[tested.length - first], tested.length));
    return { tokens, terms: tested.slice(first, first + count) };
  }

  /** Whether the port's next token could go if no token that gives no output were inside. */
  mayGoOnceAtRest(port: number): boolean {
    return this.mayGo(this.inputs[port], false);
  }

  /** The port's next token, if it may go now. The caller stamps the entry, and calls `entered` once it is in. */
  take(port: number): { token: Token; entry: Entry } | undefined {
    const input = this.inputs[port];
    const { head: token, index } = input.queue;
    if (!token || !this.mayGo(input)) return undefined;
    const entry = input.answered ? this.enrol(input, token) : { dataPs: -Infinity, nullPs: -Infinity };
    this.unsettled ||= !input.answered;
    this.sent++;
    this.host.guard(() => {
      input.queue.advance();
      this.testHead(input);
      this.host.onToken({ direction: 'in', port: input.name, index, token, timePs: this.host.nowPs() });
    });
    return { token, entry };
  }

  entered(port: number, entry: Entry, timePs: number): void {
    const input = this.inputs[port];
    entry.dataPs = Math.max(entry.dataPs, timePs);
    if (input.lastPs !== undefined && this.received === 0) this.inputCyclesPs.push(timePs - input.lastPs);
    input.lastPs = timePs;
    this.lastWasInput = true;
  }

  /** Whether the port owes a token. While inputs remain, more may yet fall due. */
  wants(port: number): boolean {
    const { expect } = this.options;
    const { name, count } = this.outputs[port];
    if (typeof expect === 'number') return this.received < expect;
    if (expect && Object.hasOwn(expect, name)) return count < expect[name];
    return this.inputs.some(
      ({ queue, asked, answered }) => count < asked + Number(queue.head !== undefined && answered),
    );
  }

  leave(port: number, token: Token): void {
    const output = this.outputs[port];
    const timePs = this.host.nowPs();
    output.entry = this.entryFor(output, token);
    sample(this.samples.latency, timePs, output.entry?.dataPs);
    const isOneStream = typeof this.options.expect === 'number' && this.options.tag !== undefined;
    sample(this.samples.cycleTime, timePs, isOneStream ? this.lastOutputPs : output.dataPs);
    this.lastOutputPs = timePs;
    sample(this.samples.dataPhase, timePs, output.nullPs);
    output.dataPs = timePs;
    if (this.options.energySamples !== false) this.sampleEnergy();
    this.lastWasInput = false;
    this.received++;
    const index = output.count++;
    if (this.options.keepOutputs !== false) output.tokens.push(token);
    this.host.guard(() => {
      this.options.onOutput?.(token, index, output.name);
      this.host.onToken({ direction: 'out', port: output.name, index, token, timePs });
    });
  }

  leaveNull(port: number): void {
    const output = this.outputs[port];
    const timePs = this.host.nowPs();
    sample(this.samples.nullLatency, timePs, output.entry?.nullPs);
    sample(this.samples.nullCycleTime, timePs, output.nullPs);
    sample(this.samples.nullPhase, timePs, output.dataPs);
    output.nullPs = timePs;
  }

  /** How far the feed has come, for a finding. */
  describe(): string {
    const owing = this.outputs.filter((_, port) => this.wants(port)).map(({ name }) => name);
    const waits = owing.length > 0 ? `, with more due on ${owing.join(', ')}` : '';
    const held = this.holdsBack ? '; maxInFlight or a barrier holds the next one back' : '';
    return `${this.sent} token${this.sent === 1 ? '' : 's'} sent and ${this.received} received${waits}${held}`;
  }

  results(): Pick<FeedResult, TimingName | 'outputs' | 'outputsByPort' | 'sent' | 'received'> {
    const { samples, sent, received } = this;
    const unpaired =
      this.pooled && this.options.tag === undefined && this.isComplete && this.entries.length !== received;
    return {
      outputs: this.outputs[0]?.tokens ?? [],
      outputsByPort: Object.fromEntries(this.outputs.map(({ name, tokens }) => [name, tokens])),
      sent,
      received,
      cycleTime: timingOf(received > 0 ? samples.cycleTime : this.inputCyclesPs),
      latency: timingOf(unpaired ? [] : samples.latency),
      nullCycleTime: timingOf(samples.nullCycleTime),
      nullLatency: timingOf(unpaired ? [] : samples.nullLatency),
      dataPhase: timingOf(samples.dataPhase),
      nullPhase: timingOf(samples.nullPhase),
    };
  }

  private sampleEnergy(): void {
    const { host } = this;
    const sample = () => {
      const energyPj = host.energyPj();
      this.samplesPj.push(energyPj - this.lastEnergyPj);
      this.lastEnergyPj = energyPj;
    };
    if (host.whenSpent) host.whenSpent(sample);
    else sample();
  }

  private testHead(input: Input): void {
    const { head, index } = input.queue;
    if (!head) return;
    const { answered, barrier, after } =
      index < input.tested.length ? input.tested[index] : this.test(input, head, index);
    input.answered = answered;
    input.barrier = barrier;
    input.after = after;
  }

  private test({ name }: Input, token: Token, index: number): Terms {
    const { options } = this;
    const answered =
      this.outputs.length > 0 && options.expect !== 0 && (options.answered?.(token, index, name) ?? true);
    const barrier = options.barrier?.(token, index, name) ?? false;
    const after = options.after?.(token, index, name) ?? 0;
    return answered && !barrier && after === 0 ? USUAL_TERMS : { answered, barrier, after };
  }

  private mayGo(input: Input, unsettled = this.unsettled): boolean {
    const { maxInFlight = Infinity } = this.options;
    if (this.received < input.after) return false;
    if (!input.barrier && maxInFlight === Infinity) return true;
    const inFlight = this.pooled
      ? this.entries.length - this.received
      : input.asked - Math.min(...this.outputs.map(({ count }) => count));
    return input.barrier ? inFlight <= 0 && !unsettled : inFlight < maxInFlight;
  }

  private enrol(input: Input, token: Token): Entry {
    const index = this.pooled ? this.entries.length : input.asked;
    input.asked++;
    this.entries[index] ??= { dataPs: -Infinity, nullPs: -Infinity };
    const tag = this.options.tag === undefined ? undefined : token[this.options.tag];
    if (tag !== undefined) this.entriesByTag.set(tag, [...(this.entriesByTag.get(tag) ?? []), this.entries[index]]);
    return this.entries[index];
  }

  private entryFor(output: Output, token: Token): Entry | undefined {
    const { tag } = this.options;
    if (tag === undefined) {
      const index = this.pooled ? this.received : output.count;
      const entry = this.entries[index];
      if (entry && this.inputs.length === 1 && this.outputs.length === 1) this.entries[index] = CLOSED;
      return entry;
    }
    const waiting = this.entriesByTag.get(token[tag]);
    if (waiting?.length === 1) this.entriesByTag.delete(token[tag]);
    return waiting?.shift();
  }
}
