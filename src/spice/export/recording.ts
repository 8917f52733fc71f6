// Our own run of a circuit, which a bench repeats in transistors.
import type { Net } from '../../netlist/netlist.ts';
import type { FeedOptions, FeedResult, TokenEvent } from '../../sim/feed/feed-options.ts';
import type { Simulation } from '../../sim/simulation.ts';
import type { Token, Tokens } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Figures } from './bench.ts';

/** What a bench sends, and what must come out where that is not what our simulation gives. */
export interface Traffic extends Pick<FeedOptions, 'expect' | 'latencyCycles'> {
  tokens: Tokens;
  /** For each output port by name, fields of its tokens. */
  expected?: Readonly<Record<string, readonly Token[]>>;
}

/** Times count from the end of reset. */
export interface Recording {
  /** The levels of all nets as reset ends. */
  readonly levels: Uint8Array;
  /** When each of the watched nets changed. */
  readonly changesPs: ReadonlyMap<Net, readonly number[]>;
  readonly durationPs: number;
  /** How many tokens the energy is shared among. */
  readonly count: number;
  readonly ours: Figures;
  tokensAt(port: string, direction: TokenEvent['direction']): TokenEvent[];
}

export function levelsAfterReset(simulation: Simulation): Uint8Array {
  simulation.reset();
  return Uint8Array.from({ length: simulation.netlist.netCount }, (_, net) => simulation.kernel.level(net));
}

function figuresOf({ cycleTime, latency, energy }: FeedResult): Figures {
  const known = (value: number) => (Number.isFinite(value) ? value : undefined);
  return {
    cyclePs: known(cycleTime.meanPs),
    latencyPs: known(latency.meanPs),
    energyFj: known(energy.perTokenPj * 1000),
  };
}

export function record(simulation: Simulation, traffic: Traffic, watched: readonly Net[] = []): Recording {
  const { tokens, expect, latencyCycles, expected = {} } = traffic;
  const levels = levelsAfterReset(simulation);
  const startPs = simulation.nowPs;
  const changesPs = new Map(watched.map((net) => [net, [] as number[]]));
  for (const [net, timesPs] of changesPs)
    simulation.kernel.watch([net], () => timesPs.push(simulation.nowPs - startPs));
  const events: TokenEvent[] = [];
  simulation.on('token', (event) => {
    const given =
      event.direction === 'out' && Object.hasOwn(expected, event.port) ? expected[event.port][event.index] : {};
    events.push({ ...event, token: { ...event.token, ...given }, timePs: event.timePs - startPs });
  });
  const result = simulation.feed(tokens, { expect, latencyCycles });
  if (result.status !== 'done' || result.findings.length > 0) {
    const { name } = simulation.netlist;
    throw new InputError(`cannot write a bench for ${name} because it fails here: ${result.findings[0]?.message}`);
  }
  return {
    levels,
    changesPs,
    durationPs: result.durationPs,
    count: Math.round(result.energy.totalPj / result.energy.perTokenPj) || 1,
    ours: figuresOf(result),
    tokensAt: (port, direction) => events.filter((event) => event.port === port && event.direction === direction),
  };
}
