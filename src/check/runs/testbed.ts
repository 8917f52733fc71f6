import type { Channel } from '../../netlist/channels.ts';
import { stateOf } from '../../sim/environments/deadlock.ts';
import type { TokenEvent } from '../../sim/feed/feed-options.ts';
import { Ledger } from '../../sim/feed/ledger.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { queueTokens, type Token } from '../../sim/tokens/tokens.ts';

/** Under adversarial delays the ports are uneven too. */
const UNEVEN_PORTS = { sourceDelayPs: 2000, sinkDelayPs: 2000, skewPs: 500 };

/** The longest that sources, and sinks, wait before a step of their handshakes. */
export interface Pauses {
  sourceDelayPs: number;
  sinkDelayPs: number;
}

/** A token for one input port. */
export interface Sent {
  port: string;
  token: Token;
}

/**
 * The ports of a simulation whose kernel the caller runs. Unlike a feed it expects nothing: the sources offer what
 * they have, and the sinks take whatever comes.
 */
export class Testbed {
  readonly events: TokenEvent[] = [];
  onToken: (event: TokenEvent) => void = () => {};
  sent = 0;
  received = 0;
  private readonly queues = new Map<string, { tokens: Token[]; taken: number }>();

  constructor(
    readonly simulation: Simulation,
    resets = true,
  ) {
    const { ports, reset } = simulation.netlist;
    if (resets && (ports || reset)) simulation.reset();
    for (const { name } of ports?.inputs ?? []) this.queues.set(name, { tokens: [], taken: 0 });
  }

  get unsent(): number {
    return [...this.queues.values()].reduce((sum, { tokens, taken }) => sum + tokens.length - taken, 0);
  }

  /** Queues the tokens, and starts the sources and sinks. */
  serve(tokens: readonly Sent[], maxInFlight?: number, pauses?: Pauses): void {
    const { simulation } = this;
    const { ports } = simulation.netlist;
    if (!ports) return;
    for (const { port, token } of tokens) this.queues.get(port)?.tokens.push(token);
    const waiting = Object.fromEntries(
      [...this.queues].map(([port, queue]) => [port, queue.tokens.slice(queue.taken)]),
    );
    const options = {
      ...(simulation.conditions.delays === 'adversarial' && UNEVEN_PORTS),
      ...pauses,
      // A clocked output without `valid` gives a token in every cycle, so it is read only once for each one sent.
      expect: ports.style === 'sync' && ports.outputs.some(({ valid }) => valid === undefined) ? undefined : Infinity,
      maxInFlight: maxInFlight === undefined ? undefined : maxInFlight - this.sent + this.received,
      keepOutputs: false,
    };
    const ledger = new Ledger(ports, queueTokens(ports.inputs, waiting), options, {
      nowPs: () => simulation.nowPs,
      energyPj: () => 0,
      onToken: (event) => this.note(event),
      guard: (action) => action(),
    });
    simulation.environmentOf(ports).start(ledger, () => {});
  }

  outputsOf(port: string): Token[] {
    return this.events.filter((event) => event.direction === 'out' && event.port === port).map(({ token }) => token);
  }

  /**
   * For an NCL circuit at rest: whether no token could ever move it again. A source that is idle and has run out may
   * be all that the rest are waiting for.
   */
  isStuck(): boolean {
    const { netlist, kernel } = this.simulation;
    const { ports } = netlist;
    if (ports?.style !== 'ncl') return !ports;
    const isEmpty = (channel: Channel) => stateOf(kernel, channel).wavefront === 'NULL';
    return !ports.inputs.some((channel) => {
      const queue = this.queues.get(channel.name);
      const asks = stateOf(kernel, channel).wantsData ?? ports.outputs.every(isEmpty);
      return asks && queue?.taken === queue?.tokens.length && isEmpty(channel);
    });
  }

  private note(event: TokenEvent): void {
    const queue = event.direction === 'in' ? this.queues.get(event.port) : undefined;
    const index = queue ? queue.taken++ : event.index;
    if (queue) this.sent++;
    else this.received++;
    this.events.push({ ...event, index });
    this.onToken({ ...event, index });
  }
}
