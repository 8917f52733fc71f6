import type { Ports } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import type { Finding } from '../findings.ts';
import type { SupplyCurrent } from '../measure/current.ts';
import type { Energy } from '../measure/measure.ts';
import type { Timing } from '../measure/statistics.ts';
import { fieldsOf, type Token } from '../tokens/tokens.ts';

/** A token that is about to be sent, or has been received. `index` counts on its port, within one feed. */
export interface TokenEvent {
  direction: 'in' | 'out';
  port: string;
  index: number;
  token: Token;
  timePs: number;
}

type TokenTest = (token: Token, index: number, port: string) => boolean;

export interface FeedOptions {
  /** Longest pause of a source or sink before a step of its handshake. Seeded; half of the steps have none. */
  sourceDelayPs?: number;
  sinkDelayPs?: number;
  /** Longest lag of one input bit behind the others, in NCL. */
  skewPs?: number;
  /**
   * How many tokens come out: in all, or on each port by name. By default every output port gives one for each
   * token on the busiest input port.
   */
  expect?: number | Readonly<Record<string, number>>;
  /** Which input tokens give an output, where some, such as writes, do not. */
  answered?: TokenTest;
  /** A field of inputs and outputs that pairs them, for a circuit that reorders tokens. */
  tag?: string;
  maxInFlight?: number;
  /** Tokens that wait until all earlier ones have left, and until the circuit rests if some give no output. */
  barrier?: TokenTest;
  /** How many tokens must have left, on all ports together, before this one enters. It orders several input ports. */
  after?: (token: Token, index: number, port: string) => number;
  /** Cycles to skip on clocked outputs that have no `valid`. */
  latencyCycles?: number;
  /** False leaves `outputs` empty, for long runs that use `onOutput`. */
  keepOutputs?: boolean;
  onOutput?: (token: Token, index: number, port: string) => void;
  /**
   * True says that neither the tokens nor any callback depend on how far the run has come. The wavefront kernel may then
   * read all tokens first, and make the callbacks afterwards. It does by itself for arrays with no `onOutput` or listener.
   */
  readAhead?: boolean;
  /** False leaves `energy.samplesPj` empty, which makes the wavefront kernel several times as fast. */
  energySamples?: boolean;
  /** Transitions without a token at any port, after which the run ends with a finding. */
  watchdogTransitions?: number;
  /** Measures the supply current, which slows the run. A number is the most bins to keep. */
  current?: boolean | number;
  /** Levels of scopes in `energy.byBlockPj`. */
  blockDepth?: number;
}

export interface FeedProgress {
  sent: number;
  received: number;
  /** Tokens to send in all, if they came as arrays. */
  total?: number;
  timePs: number;
}

export interface AsyncFeedOptions extends FeedOptions {
  onProgress?: (progress: FeedProgress) => void;
  /** Ends the run early, with what has been measured so far. */
  signal?: AbortSignal;
  /**
   * Ends a run of the event kernel in the same way. It is asked at points that depend on the work done, so the run
   * repeats exactly. `onProgress` goes by the wall clock, and is no place for that.
   */
  isOver?: () => boolean;
}

export interface FeedResult {
  /** `failed` comes with a finding that says why. A `done` run may have findings too. */
  status: 'done' | 'failed' | 'aborted';
  /** At gate level, the kernel that ran, and why it was not the wavefront kernel if that was allowed. */
  kernel?: 'event' | 'wavefront';
  whyEvent?: string;
  /** The tokens of the first output port. */
  outputs: Token[];
  outputsByPort: Record<string, Token[]>;
  sent: number;
  received: number;
  /** Output ports on which a token beyond those expected stands waiting. The next feed takes it. */
  waiting: string[];
  /** Input ports that still offer a token because another has run out, as the data of a multiplexer may. */
  untaken?: string[];
  /**
   * From one output token to the next on its port, or on any port if `expect` pools them and a `tag` pairs them.
   * Between inputs if nothing comes out.
   */
  cycleTime: Timing;
  /** From a complete input token to its complete output. Empty when they cannot be paired. */
  latency: Timing;
  /** The same for NULL wavefronts. These four are empty for a clocked circuit. */
  nullCycleTime: Timing;
  nullLatency: Timing;
  /** The two parts of a cycle at an output: from complete NULL to complete DATA, and back. */
  dataPhase: Timing;
  nullPhase: Timing;
  /** Reset is left out. `samplesPj` is what was spent between the ticks of one output token and the next. */
  energy: Energy & { perTokenPj: number; samplesPj: number[] };
  current?: SupplyCurrent;
  clockPeriodPs?: number;
  durationPs: number;
  transitions: number;
  /** Those of this feed, and the count of those beyond the cap. */
  findings: Finding[];
  moreFindings: number;
}

export function checkAmount(name: string, value: number | undefined, { min = 0, whole = true } = {}): void {
  if (value === undefined || (value >= min && (whole ? Number.isSafeInteger(value) : Number.isFinite(value)))) return;
  throw new InputError(`cannot set ${name} to ${value}`, {
    remedy: `give a ${whole ? 'whole ' : ''}number of at least ${min}`,
  });
}

export function checkFeedOptions({ inputs, outputs }: Ports, options: FeedOptions): void {
  for (const name of ['sourceDelayPs', 'sinkDelayPs', 'skewPs'] as const)
    checkAmount(name, options[name], { whole: false });
  for (const name of ['latencyCycles', 'blockDepth'] as const) checkAmount(name, options[name]);
  for (const name of ['maxInFlight', 'watchdogTransitions'] as const) checkAmount(name, options[name], { min: 1 });
  const { expect, tag, current } = options;
  if (typeof current === 'number') checkAmount('current', current, { min: 2 });
  const names = outputs.map(({ name }) => name);
  if (typeof expect !== 'object') checkAmount('expect', expect);
  for (const [name, count] of typeof expect === 'object' ? Object.entries(expect) : []) {
    if (!names.includes(name)) throw unknownName('output port', name, names);
    checkAmount(`expect.${name}`, count);
  }
  if (tag === undefined) return;
  for (const [side, ports] of Object.entries({ input: inputs, output: outputs })) {
    const fields = ports.flatMap((port) => fieldsOf(port).map(({ name }) => name));
    if (!fields.includes(tag)) throw unknownName(`the tag among the ${side} fields:`, tag, fields);
  }
}
