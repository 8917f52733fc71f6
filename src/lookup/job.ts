import { type Design, type StyleOptions, toNetlist } from '../design/index.ts';
import type { CompiledTable, Engine } from '../engines/engine.ts';
import { findEngine } from '../engines/registry.ts';
import { familyName, type RoutingTable, type Update } from '../routes/index.ts';
import {
  type AsyncFeedOptions,
  type FeedResult,
  Simulation,
  type SimulationOptions,
  simulate,
  type Tokens,
} from '../sim/index.ts';
import { InputError } from '../support/diagnostic.ts';
import { type ParameterValues, resolveParameters } from '../support/parameters.ts';
import { type Drive, driveOf, UNANSWERED } from './driver.ts';
import { type Script, writeScript } from './script.ts';
import { withLookups } from './workload.ts';

export interface CompileOptions {
  /** 'ectrie' by default. */
  engine?: string | Engine;
  parameters?: Partial<ParameterValues>;
  /** Applied at even intervals among the lookups. Their hops index the table's `hops`. */
  updates?: readonly Update[];
}

const engineOf = ({ engine = 'ectrie' }: CompileOptions) => (typeof engine === 'string' ? findEngine(engine) : engine);

/**
 * Compiles a table into the memories of the engine that `options` names. The result has the engine's software model
 * and its design.
 */
export function compileTable(table: RoutingTable, options: CompileOptions = {}): CompiledTable {
  const engine = engineOf(options);
  const { parameters, updates = [] } = options;
  if (table.width > engine.maxWidth) {
    throw new InputError(`cannot compile an ${familyName(table.width)} table because ${engine.name} is for IPv4 only`, {
      remedy: '`nclsim list engines` shows which engines take IPv6',
    });
  }
  if (updates.length > 0 && !engine.takesUpdates) {
    throw new InputError(`cannot apply updates because ${engine.name} has no write path`, {
      remedy: '`nclsim list engines` shows which engines have one',
    });
  }
  return engine.compile(table, resolveParameters(engine.name, engine.parameters, parameters), updates);
}

/** Anything that tokens can be fed through: a gate-level simulation, or a faster model of one. */
export interface TokenSimulator {
  feedAsync(tokens: Tokens, options?: AsyncFeedOptions): Promise<FeedResult>;
  listenerCount?(event: 'token'): number;
}

export interface LookupResult {
  /** For each address, an index into the table's `hops`, NO_ROUTE or UNANSWERED. */
  answers: Int32Array;
  /** The positions of the addresses whose answer is not the oracle's. A failed run's unanswered ones count. */
  mismatches: number[];
  /** Absent for the software model. */
  feed?: FeedResult;
}

/** A table, compiled, and the lookups and updates to put through it at any level. */
export class LookupJob {
  readonly engine: Engine;
  readonly compiled: CompiledTable;
  readonly script: Script;
  private described: Design | undefined;

  constructor(
    readonly table: RoutingTable,
    readonly addresses: readonly bigint[],
    private readonly options: CompileOptions = {},
  ) {
    const outside = addresses.find((address) => BigInt.asUintN(table.width, address) !== address);
    if (outside !== undefined) {
      throw new InputError(`cannot look up ${outside} because the table's addresses have ${table.width} bits`);
    }
    this.engine = engineOf(options);
    this.compiled = compileTable(table, options);
    this.script = writeScript(this.compiled, table, addresses, options.updates ?? []);
  }

  /** The circuit, holding the table as it stood before any update. */
  get design(): Design {
    if (!this.described) {
      const compiled = this.options.updates?.length ? compileTable(this.table, this.options) : this.compiled;
      this.described = withLookups(compiled.design(), this.table, compiled);
    }
    return this.described;
  }

  /** A gate-level simulation of the circuit, to trace or to pass to `run`. */
  simulate(options: StyleOptions & SimulationOptions = {}): Simulation {
    return simulate(toNetlist(this.design, options), options);
  }

  runModel(): LookupResult {
    return this.judge(this.script.modelAnswers);
  }

  async run(simulator: TokenSimulator, options: AsyncFeedOptions = {}): Promise<LookupResult> {
    const drive = this.driveFor(simulator, options);
    return this.judgeFeed(drive, await simulator.feedAsync(drive.tokens, drive.options));
  }

  /** As `run`, for the simulations that `Simulation.feedTogether` takes. */
  async runTogether(simulations: readonly Simulation[], options: AsyncFeedOptions = {}): Promise<LookupResult[]> {
    const orders = simulations.map((simulation) => ({ simulation, ...this.driveFor(simulation, options) }));
    return (await Simulation.feedTogether(orders)).map((feed, index) => this.judgeFeed(orders[index], feed));
  }

  private driveFor(simulator: TokenSimulator, options: AsyncFeedOptions): Drive {
    const drive = driveOf(this.design, this.script.steps, this.addresses, this.compiled.maxInFlight);
    const limits = [drive.options.maxInFlight, options.maxInFlight].filter((limit) => limit !== undefined);
    const isWatched = options.onOutput !== undefined || Boolean(simulator.listenerCount?.('token'));
    return {
      ...drive,
      options: {
        watchdogTransitions: this.compiled.watchdogTransitions,
        readAhead: isWatched ? undefined : true,
        ...options,
        ...drive.options,
        maxInFlight: limits.length > 0 ? Math.min(...limits) : undefined,
        onOutput(token, index, port) {
          drive.options.onOutput?.(token, index, port);
          options.onOutput?.(token, index, port);
        },
      },
    };
  }

  private judgeFeed({ answers }: Drive, feed: FeedResult): LookupResult {
    return { ...this.judge(answers, feed.status === 'aborted'), feed };
  }

  private judge(answers: Int32Array, wasAborted = false): LookupResult {
    const mismatches: number[] = [];
    for (let i = 0; i < answers.length; i++) {
      if (answers[i] !== this.script.expected[i] && !(wasAborted && answers[i] === UNANSWERED)) mismatches.push(i);
    }
    return { answers, mismatches };
  }
}
