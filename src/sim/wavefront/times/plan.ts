import type { Net } from '../../../netlist/netlist.ts';
import { START_SLOT, TERM_READS } from '../assembly/protocol.ts';
import { BY_RESET } from '../circuit/rest.ts';
import type { Driver, Gate, Node, Ram, Sink, Source, Stage, Wiring } from '../circuit/wiring.ts';
import { Refusal } from '../refusal.ts';
import { FIRST_WAVE, NEVER } from '../values/operations.ts';
import { Program } from '../values/program.ts';
import { makeEchoes } from './echoes.ts';
import { Folds } from './folds.ts';
import { GateSteps } from './gate-steps.ts';
import { DATA, NULL, type Part, PHASES, type Run, type Slot, schedule, slotOf } from './runs.ts';
import { Steps, termOf } from './steps.ts';
import { type Zone, Zones } from './zones.ts';

/** The slots of a RAM port whose delays change from one access to the next. */
export interface RamSlots {
  readonly taken: Slot;
  readonly acknowledged: Slot;
  readonly read: Slot;
  readonly ready: Slot;
  readonly reply: Slot;
  readonly emptied: Slot;
  /** The run of `emptied`. */
  readonly emptying: Run;
}

/** A port's DATA slot, which its NULL slot follows, and the run of the latter. */
export interface PortSlots {
  readonly slot: Slot;
  readonly emptying: Run;
}

/** All that it takes to time waves through a netlist, whatever its delays. */
export interface Plan {
  readonly program: Program;
  readonly runs: readonly Run[];
  readonly slotCount: number;
  /** `allowed` holds the first time at which the token may be sent. */
  readonly sources: readonly (PortSlots & { readonly allowed: Slot })[];
  readonly sinks: readonly PortSlots[];
  readonly rams: ReadonlyMap<Ram, RamSlots>;
  /** As `Folds.causesOf`. */
  readonly folded: ReadonlyMap<Node, readonly Node[]>;
  /** A gate that never switches and reads only one net that does has none. */
  hasStep(gate: Net): boolean;
}

/**
 * What the steps must tell: the times that others need, under delays that are the same at each transition or that are
 * drawn; every change of a net; or also each gate's arcs.
 */
export type Detail = 'steady times' | 'drawn times' | 'changes' | 'arcs';

/** A part that waits on a stage's requests, and the zone from which it takes its wavefronts. */
interface Taker {
  readonly stage: Stage;
  readonly upstream?: Zone;
  /** A register needs its inputs to stand until it has switched. A RAM does not, once it has acknowledged them. */
  readonly isRegister: boolean;
}

class Planner {
  private readonly program: Program;
  private readonly zones: Zones;
  private readonly steps: Steps;
  private readonly gates: GateSteps;
  private readonly folds: Folds | undefined;
  private readonly showsEveryChange: boolean;
  private readonly rams = new Map<Ram, RamSlots>();
  private readonly sources = new Map<Source, Plan['sources'][number]>();
  private readonly takers = new Map<Part, Taker>();
  /** What reads nodes that come later in the order. */
  private readonly deferred: (() => void)[] = [];

  constructor(
    private readonly wiring: Wiring,
    fine: ReadonlySet<string>,
    detail: Detail,
  ) {
    this.program = new Program(wiring);
    this.zones = new Zones(wiring, fine);
    this.steps = new Steps(this.program, this.zones);
    this.showsEveryChange = detail === 'changes' || detail === 'arcs' || this.program.state.length > 0;
    this.folds = detail === 'steady times' && !this.showsEveryChange ? new Folds(this.steps) : undefined;
    this.gates = new GateSteps(this.steps, detail === 'arcs', this.folds);
  }

  plan(): Plan {
    const { wiring, program, steps, zones } = this;
    for (const node of wiring.order) this.place(node, wiring.drivers[node] as Driver);
    for (const finish of this.deferred) finish();
    if (this.showsEveryChange) steps.copyAll();
    this.watchRails();
    for (const [part, taker] of this.takers) this.bind(part, taker);
    const runs = [...zones.all.values()].flatMap(boundRuns);
    const sinks = wiring.sinks.map(({ node }) => ({
      slot: slotOf(node, DATA),
      emptying: steps.places[node].part[NULL],
    }));
    const sources = wiring.sources.map((source) => this.sources.get(source) as Plan['sources'][number]);
    const order = schedule(runs, (node) => wiring.nameOf(node));
    this.folds?.prune(order);
    if (!this.showsEveryChange) makeEchoes(steps, order);
    for (const run of order) {
      run.steps.sort((a, b) => a.depth - b.depth);
      if (run.lag > 0) this.delay(run);
    }
    const { places } = steps;
    const hasStep = (gate: Net) => places[gate] !== undefined;
    const folded = this.folds?.causesOf ?? new Map();
    return { program, hasStep, folded, runs: order, slotCount: steps.slotCount, sources, sinks, rams: this.rams };
  }

  private place(node: Node, driver: Driver): void {
    const { program, wiring } = this;
    if (this.steps.doneBefore(node, DATA) !== NEVER) {
      if (driver.kind !== 'gate') throw new Refusal(`the handshake on ${wiring.nameOf(node)} stands half done`);
      const unexplained = program.operations.without(FIRST_WAVE, program.planeOf[node]);
      program.forbid(unexplained, () => `${wiring.nameOf(node)} starts off its rest, though no token put it there`);
    }
    if (driver.kind === 'gate') this.placeGate(node, driver);
    else if (driver.kind === 'sink') this.placeSink(driver);
    else if (driver.kind === 'source') this.placeSource(driver);
    else if (node === driver.port.ko) this.placeRam(driver);
  }

  private placeGate(node: Node, gate: Gate): void {
    const { steps, zones } = this;
    const causes = steps.moving(gate.causes);
    if (this.program.planeOf[node] === NEVER && causes.length < 2) return;
    const { stage } = gate;
    if (!stage) {
      const zone = zones.reading(causes, node);
      steps.places[node] = { zone, part: steps.host(zone, causes), depth: steps.depthAfter(causes) };
      this.gates.add(node, gate);
      if (gate.holds.length > 0) this.deferred.push(() => this.gates.checkHolds(node, gate));
      return;
    }
    const connect = (part: Part, upstream: Zone) => {
      if (causes.length > 1) steps.host(upstream, causes);
      for (const cause of causes) {
        for (const phase of PHASES) part[phase].need(steps.places[cause].part[phase], Number(stage.startsFull));
      }
      this.takers.set(part, { stage, upstream, isRegister: true });
    };
    const zone = zones.ofStage(stage);
    const upstreamOf = () => (causes.length === 1 ? steps.places[causes[0]].zone : zones.reading(causes, `${node}`));
    if (gate.holds.length > 0) throw new Refusal(`${this.wiring.nameOf(node)} has both feedback and a request`);
    if (!stage.startsFull) {
      const upstream = upstreamOf();
      steps.places[node] = { zone, part: zone.part(`register ${upstream.key}`), depth: 0 };
      connect(steps.places[node].part, upstream);
      this.gates.add(node, gate);
      return;
    }
    // What feeds a full register is placed after it, and must be all in one zone.
    const part = zone.part('full register');
    steps.places[node] = { zone, part, depth: 0 };
    this.deferred.push(() => {
      const upstream = causes.length > 0 ? upstreamOf() : this.takers.get(part)?.upstream;
      if ((this.takers.get(part)?.upstream ?? upstream) !== upstream) {
        throw new Refusal(`the token in ${this.wiring.nameOf(node)} is fed from several stages`);
      }
      if (upstream) connect(part, upstream);
      this.gates.add(node, gate);
    });
  }

  private placeSink({ node, causes: rails, channel }: Sink): void {
    const { steps, program } = this;
    if (channel.buses.some(({ conditional }) => conditional) || rails.length === 0) {
      throw new Refusal(`port ${channel.name} has a conditional bus, which may or may not be there in time`);
    }
    const causes = steps.moving(rails);
    const zone = this.zones.reading(causes, node);
    const [part, depth] = [steps.host(zone, causes), steps.depthAfter(causes)];
    steps.places[node] = { zone, part, depth };
    for (const phase of PHASES) {
      const reads = steps.latest(part[phase], depth, causes, TERM_READS - 1, (rail) => steps.ownSlot(rail, phase));
      steps.add(part[phase], slotOf(node, phase), depth, [termOf([...reads, START_SLOT], program.planeOf[node])]);
      part[phase].nodes.push(node);
    }
  }

  private placeSource(source: Source): void {
    if (this.sources.has(source)) return;
    const { steps } = this;
    const { requests, rails, channel } = source;
    const stage = this.emptyStage(source, `port ${channel.name}`);
    const zone = this.zones.ofStage(stage);
    const part = zone.part(`port ${channel.name}`);
    const [slot, allowed] = [steps.share(source, zone, part), steps.newSlot()];
    this.folds?.addBuses(channel.buses, slot);
    const sent = this.program.any(rails);
    steps.add(part[DATA], slot, 0, [termOf([allowed, slotOf(requests[0], NULL)], sent)]);
    steps.add(part[NULL], slot + NULL, 0, steps.released(stage, requests, [], sent));
    this.takers.set(part, { stage, isRegister: false });
    this.sources.set(source, { slot, allowed, emptying: part[NULL] });
  }

  /** These steps mirror `NclPort`. Its `ko` is timed with the logic before it, and its reply with the register beside it. */
  private placeRam(ram: Ram): void {
    const { steps, program, zones } = this;
    const { operations, planeOf } = program;
    const { ko, ki, write, dataIn, dataOut, isNull, memory } = ram.port;
    const stage = this.emptyStage(ram, `RAM ${memory.name}`);
    const causes = steps.moving(ram.causes);
    const upstream = zones.reading(causes, ko);
    const [before, depth] = [steps.host(upstream, causes), steps.depthAfter(causes)];
    const zone = zones.ofStage(stage);
    const after = zone.part(`reply ${upstream.key}`);
    steps.places[ko] = { zone: upstream, part: before, depth: depth + 1 };
    const shown = steps.share(ram, zone, after);
    this.folds?.addBuses(isNull ? [dataOut, isNull] : [dataOut], shown);
    const [taken, read, ready, reply, emptied] = Array.from({ length: 5 }, () => steps.newSlot());

    const asked = planeOf[ko];
    const writing = write ? operations.and(asked, planeOf[write.rail1[0]]) : NEVER;
    const reading = write ? operations.without(asked, writing) : asked;
    const [rising, falling] = PHASES.map((phase) =>
      steps.latest(before[phase], depth, causes, TERM_READS - 2, (rail) => steps.ownSlot(rail, phase)),
    );
    steps.add(before[DATA], taken, depth, [termOf([...rising, slotOf(ko, NULL), START_SLOT], asked)]);
    steps.add(before[DATA], slotOf(ko, DATA), depth + 1, [termOf([taken], asked)]);
    after[DATA].answers.push({ taken, read, ready, reply, request: slotOf(ki, NULL), requestNode: ki });
    steps.add(after[DATA], shown, 0, [termOf([reply], reading)]);
    const emptying = [
      ...steps.released(stage, [ki], [...falling, reply], reading),
      termOf([...falling, read], writing),
    ];
    steps.add(before[NULL], emptied, depth, emptying);
    steps.add(before[NULL], slotOf(ko, NULL), depth + 1, [termOf([emptied, ready], asked)]);
    steps.add(after[NULL], shown + NULL, 0, [termOf([emptied], reading)]);

    for (const phase of PHASES) {
      after[phase].need(before[phase]);
      before[phase].nodes.push(ko);
    }
    before[NULL].need(after[DATA]);
    this.deferred.push(() => before[NULL].need(steps.places[ki]?.part[DATA]));
    this.takers.set(after, { stage, upstream, isRegister: false });
    this.rams.set(ram, { taken, acknowledged: slotOf(ko, DATA), read, ready, reply, emptied, emptying: before[NULL] });

    if (!dataIn) return;
    const odd = operations.differing(program.whole([dataIn], [dataIn]), writing);
    program.forbid(odd, () => `the data for RAM ${memory.name} does not come with its writes`);
  }

  private emptyStage(driver: Ram | Source, name: string): Stage {
    const stage = driver.stage as Stage;
    if (stage.startsFull || stage.startsBlocked || this.wiring.rest.levels[driver.requests[0]] === 0) {
      throw new Refusal(`${name} does not start empty and asked for DATA`);
    }
    return stage;
  }

  /** Makes a run do its steps one wave late. */
  private delay({ steps }: Run): void {
    const { program } = this;
    for (const [index, step] of steps.entries()) {
      const terms = step.terms.map((term) => {
        const others = term.looksAhead
          ? {}
          : { also: program.shifted(term.also), unless: program.shifted(term.unless) };
        return { ...term, when: program.shifted(term.when), ...others };
      });
      steps[index] = { ...step, terms };
    }
  }

  /** One rail must have fallen before the other rises, so some zone has to see both. */
  private watchRails(): void {
    const { steps, wiring } = this;
    for (const { rail0, rail1 } of this.program.buses) {
      for (let bit = 0; bit < rail0.length; bit++) {
        const rails: Net[] = [rail0[bit], rail1[bit]];
        const odd = rails.find((rail) => wiring.rest.levels[rail] || wiring.rest.moves[rail] === BY_RESET);
        if (odd !== undefined) throw new Refusal(`the rail ${wiring.nameOf(odd)} does not rest low`);
        if (steps.moving(rails).length < 2 || steps.places[rails[0]].zone === steps.places[rails[1]].zone) continue;
        steps.host(this.zones.reading(rails, `rails ${rails}`), rails);
      }
    }
  }

  /** Holds a part to the four phases of its handshakes, with its requests and with what feeds it. */
  private bind(part: Part, { stage, upstream, isRegister }: Taker): void {
    const { steps, zones } = this;
    const [full, blocked] = [Number(stage.startsFull), Number(stage.startsBlocked)];
    const feeding = [...(upstream?.parts.values() ?? [])];
    for (const request of steps.moving([...stage.requests])) {
      const root = zones.requestRoots.get(request) as Node;
      const asking = steps.host(zones.ofRequest(root), [root, request]);
      part[DATA].need(steps.places[request].part[NULL], 1 - blocked);
      part[NULL].need(steps.places[request].part[DATA], -blocked);
      for (const phase of PHASES) asking[phase].follow(part[phase], blocked);
      for (const feeder of feeding) feeder[DATA].follow(asking[DATA], 1 - full - blocked);
    }
    for (const feeder of isRegister ? feeding : []) {
      feeder[NULL].follow(part[DATA], -full);
      feeder[DATA].follow(part[NULL], 1 - full);
    }
  }
}

/** A zone's runs, each bound by those of the phase before. */
function boundRuns(zone: Zone): Run[] {
  const parts = [...zone.parts.values()];
  for (const part of parts) {
    for (const other of parts) {
      part[NULL].follow(other[DATA]);
      part[DATA].follow(other[NULL], 1);
    }
  }
  return parts.flat();
}

/** `fine` names the zones to check gate by gate. */
export function planWaves(wiring: Wiring, fine: ReadonlySet<string>, detail: Detail): Plan {
  return new Planner(wiring, fine, detail).plan();
}
