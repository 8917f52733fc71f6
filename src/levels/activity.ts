import { EventEmitter } from 'eventemitter3';
import type { Memory } from '../netlist/macros.ts';
import { netName } from '../netlist/names.ts';
import { type Netlist, NO_CELL } from '../netlist/netlist.ts';
import {
  type AsyncFeedOptions,
  checkFeedOptions,
  type FeedOptions,
  type FeedResult,
} from '../sim/feed/feed-options.ts';
import { Ledger } from '../sim/feed/ledger.ts';
import type { Finding } from '../sim/findings.ts';
import { type Activity, type Area, measureEnergy } from '../sim/measure/measure.ts';
import { RamStore } from '../sim/models/ram-store.ts';
import type { SimulationOptions } from '../sim/options.ts';
import { type Simulation, type SimulationEvents, simulate } from '../sim/simulation.ts';
import { runAtOnce, runInTurns, type Sliced } from '../sim/slices.ts';
import { queueTokens, type Token, type Tokens } from '../sim/tokens/tokens.ts';
import { railsOf } from '../sim/tokens/words.ts';
import { BATCH } from '../sim/wavefront/assembly/protocol.ts';
import type { NclPorts } from '../sim/wavefront/circuit/rest.ts';
import { checkStructure, Wiring } from '../sim/wavefront/circuit/wiring.ts';
import { Core } from '../sim/wavefront/core.ts';
import { Refusal } from '../sim/wavefront/refusal.ts';
import { Evaluator } from '../sim/wavefront/values/evaluator.ts';
import { Program } from '../sim/wavefront/values/program.ts';
import { InputError } from '../support/diagnostic.ts';
import { netEnergiesFj } from '../technology/delays.ts';

/** Does some work, and turns its refusal into an error for the user. */
function explaining<T>({ name }: Netlist, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new InputError(`cannot run ${name} at activity level because ${error.message}`, {
      remedy: 'that level takes feed-forward NCL only; use the gate or module level',
    });
  }
}

/** With no time to tell, waves are independent only if each token goes right through. */
function programOf(gates: Simulation): Program {
  const { netlist, kernel } = gates;
  const held = railsOf(netlist.buses).find((rail) => kernel.level(rail));
  if (held !== undefined) throw new Refusal(`${netName(netlist, held)} holds a token at reset, which is state`);
  if (gates.run(gates.nowPs + SETTLING_PS) !== 'quiet') throw new Refusal('it keeps switching after reset');
  const wiring = new Wiring(
    netlist,
    netlist.initial.map((_, net) => kernel.level(net)),
  );
  const away = wiring.order.find((node) => wiring.startsAway(node));
  if (away !== undefined) throw new Refusal(`${wiring.nameOf(away)} holds a token at reset, which is state`);
  for (const { name } of wiring.sharedMemories) {
    throw new Refusal(`RAM ${name} is written and has several ports, whose order depends on delays`);
  }
  const program = new Program(wiring);
  const { operations, planeOf } = program;
  for (const { name, buses, request } of [...new Set([...wiring.ports.inputs, ...netlist.channels])].reverse()) {
    if (request === undefined) continue;
    const offered = program.any(buses.flatMap(({ rail0, rail1 }) => [...rail0.slice(0, 1), ...rail1.slice(0, 1)]));
    program.forbid(
      operations.differing(offered, planeOf[request]),
      () => `a token stays in ${name} to wait for a later one`,
    );
  }
  return program;
}

/** Far longer than reset takes to leave a circuit that then rests. */
const SETTLING_PS = 1e6;

/** A feed-forward NCL netlist, evaluated without time. Make one with `simulateActivity`. */
export class ActivitySimulation extends EventEmitter<SimulationEvents> {
  private readonly ports: NclPorts;
  /** The event kernel takes the circuit out of reset. */
  private readonly gates: Simulation;
  private readonly evaluator: Evaluator;
  private readonly stores = new Map<Memory, RamStore>();
  private readonly countsAtRest: Uint32Array;
  /** As at gate level, the first feed starts as reset is released. */
  private last: Activity;
  private state: 'ready' | 'feeding' | 'broken' = 'ready';

  constructor(
    readonly netlist: Netlist,
    options: SimulationOptions = {},
  ) {
    super();
    this.ports = explaining(netlist, () => checkStructure(netlist));
    this.gates = simulate(netlist, options);
    const { gates, stores } = this;
    const { kernel, conditions } = gates;
    gates.reset();
    this.last = { transitionCounts: kernel.transitionCounts().slice(), ram: new Map() };
    const program = explaining(netlist, () => programOf(gates));
    this.countsAtRest = kernel.transitionCounts().slice();
    for (const { port } of program.wiring.rams) {
      stores.set(port.memory, new RamStore(port.memory, conditions, netlist.macros));
    }
    this.evaluator = new Evaluator(new Core(), program);
    this.evaluator.start((memory) => stores.get(memory) as RamStore);
  }

  /** As a gate-level simulation's `feed`, but every time is NaN and every distribution is empty. */
  feed(tokens: Tokens, options: FeedOptions = {}): FeedResult {
    return runAtOnce(this.feeding(tokens, options));
  }

  feedAsync(tokens: Tokens, options: AsyncFeedOptions = {}): Promise<FeedResult> {
    let report = () => {};
    const work = this.feeding(tokens, options, (ledger, total) => {
      report = () => options.onProgress?.({ sent: ledger.sent, received: ledger.received, total, timePs: Number.NaN });
    });
    return runInTurns(work, () => report());
  }

  /** Changes of each net so far, as the event kernel's `transitionCounts` would give them. */
  transitionCounts(): Uint32Array {
    return this.countsAtRest.map((count, net) => count + this.evaluator.transitionsOf(net));
  }

  area(blockDepth = 1): Area {
    return this.gates.area(blockDepth);
  }

  private *feeding(
    tokens: Tokens,
    options: AsyncFeedOptions,
    onStart?: (ledger: Ledger, total?: number) => void,
  ): Sliced<FeedResult> {
    const { netlist, ports } = this;
    if (this.state !== 'ready') {
      const because = this.state === 'feeding' ? 'another feed is under way' : 'its last feed ended in an error';
      throw new InputError(`cannot feed ${netlist.name} because ${because}`);
    }
    checkFeedOptions(ports, options);
    if (options.current) {
      throw new InputError('cannot measure the supply current because the activity level has no time', {
        remedy: 'use the gate level',
      });
    }
    const queues = queueTokens(ports.inputs, tokens);
    const ledger = new Ledger(ports, queues, options, {
      nowPs: () => Number.NaN,
      energyPj: () => 0,
      onToken: (event) => this.emit('token', event),
      guard: (action) => action(),
    });
    onStart?.(ledger, queues.reduce((sum, { length }) => sum + (length ?? Number.NaN), 0) || undefined);
    this.state = 'feeding';
    try {
      while (!options.signal?.aborted && explaining(netlist, () => this.runBatch(ledger))) yield;
      this.state = 'ready';
    } finally {
      if (this.state !== 'ready') this.state = 'broken';
    }
    return this.resultOf(ledger, ledger.isComplete ? 'done' : options.signal?.aborted ? 'aborted' : 'failed');
  }

  /** Returns whether any token went. */
  private runBatch(ledger: Ledger): boolean {
    const { inputs, outputs } = this.ports;
    const batch = inputs.map((): Token[] => []);
    // The ports keep step, since a lane's tokens are joined with one another.
    for (let lane = 0, went = inputs.length; lane < BATCH && went > 0; lane++) {
      went = 0;
      for (let port = 0; port < inputs.length; port++) {
        const next = ledger.take(port);
        if (!next) continue;
        batch[port].push(next.token);
        went++;
      }
    }
    if (batch.every(({ length }) => length === 0)) return false;
    const answers = this.evaluator.run(batch);
    this.evaluator.check(BATCH);
    for (const [port, tokens] of answers.entries()) {
      for (const token of tokens) {
        if (!ledger.wants(port)) throw new Refusal(`port ${outputs[port].name} gives more tokens than expected`);
        ledger.leave(port, token);
      }
    }
    ledger.unsettled = false;
    return true;
  }

  private resultOf(ledger: Ledger, status: FeedResult['status']): FeedResult {
    const { netlist, last } = this;
    // The gate level lists memories in the order of the macros, and sums in that order.
    const memories = new Set(netlist.macros.flatMap((macro) => ('memory' in macro ? macro.memory : [])));
    const stores = [...memories].map((memory) => this.stores.get(memory) as RamStore);
    const transitionCounts = this.transitionCounts();
    this.last = { transitionCounts, ram: new Map(stores.map((store) => [store, { ...store.activity }])) };
    // With no times, no arc of a library's cell is chosen, and each transition costs the mean.
    const energy = measureEnergy(
      netlist,
      netEnergiesFj(netlist, this.gates.conditions),
      [last, this.last],
      ledger.options.blockDepth,
    );
    const transitions = transitionCounts.reduce(
      (sum, count, net) => sum + (netlist.cellOf[net] === NO_CELL ? 0 : (count - last.transitionCounts[net]) >>> 0),
      0,
    );
    const message = `the circuit is empty and at rest (${ledger.describe()})`;
    const findings: Finding[] = status === 'failed' ? [{ kind: 'deadlock', message, nets: [], timePs: 0 }] : [];
    for (const finding of findings) this.emit('finding', finding);
    return {
      status,
      ...ledger.results(),
      waiting: [],
      energy: { ...energy, perTokenPj: energy.totalPj / (ledger.tokenCount || Number.NaN), samplesPj: [] },
      durationPs: Number.NaN,
      transitions,
      findings,
      moreFindings: 0,
    };
  }
}

/** Gives the answers, transition counts and energy of the gate level, 128 tokens at a time and without timing. */
export function simulateActivity(netlist: Netlist, options: SimulationOptions = {}): ActivitySimulation {
  return new ActivitySimulation(netlist, options);
}
