import { drawGateDelays } from '../../../kernel/delays.ts';
import type { Memory } from '../../../netlist/macros.ts';
import { inputsOf } from '../../../netlist/netlist.ts';
import { sum } from '../../../support/lists.ts';
import type { AsyncFeedOptions } from '../../feed/feed-options.ts';
import type { Ledger, Terms } from '../../feed/ledger.ts';
import type { PortTimes, Rehearsal } from '../../feed/rehearsal.ts';
import { summablePj } from '../../models/macro-context.ts';
import type { PortServer } from '../../models/ram-server.ts';
import type { RamStore } from '../../models/ram-store.ts';
import type { Sliced } from '../../slices.ts';
import type { Token } from '../../tokens/tokens.ts';
import { BATCH, EARLIEST_SLOT, LATEST_SLOT, STUCK } from '../assembly/protocol.ts';
import { isExcited } from '../circuit/rest.ts';
import type { Wiring } from '../circuit/wiring.ts';
import { BrokenPremise } from '../refusal.ts';
import { borrowLayout } from '../times/layout.ts';
import type { Plan, PortSlots, RamSlots } from '../times/plan.ts';
import { NULL, slotOf } from '../times/runs.ts';
import { type Seed, Timer } from '../times/timer.ts';
import type { Evaluator } from '../values/evaluator.ts';
import { Accesses, type WordTimes } from './accesses.ts';
import { Meter } from './meter.ts';
import { Pace } from './pace.ts';
import type { Player, Progress } from './player.ts';

/** Far more waves than the tokens of a loop go on for once the inputs have ended. */
const MOST_WAVES_OVER = 64;

/** Some zones saw one wavefront come before the last had passed. */
export class Overlap extends BrokenPremise {
  constructor(
    message: string,
    readonly zones: readonly string[],
  ) {
    super(message);
  }
}

/** What is kept for each seed. */
interface Lane extends Seed {
  readonly player: Player;
  readonly pace: Pace;
  readonly meters?: { gates: Meter; rams: Meter };
  readonly words: Map<Memory, WordTimes>;
  /** Changes of each net outside the waves that carry tokens. */
  readonly changes: Float64Array;
  endTicks: number;
}

/** One go at a feed, under one plan. It uses the first player's RAMs, and draws from those of each. */
export class Attempt {
  /** Call it once the attempt is over, however it ended. */
  readonly close: () => void;
  private readonly wiring: Wiring;
  private readonly evaluator: Evaluator;
  private readonly timer: Timer;
  private readonly lanes: Lane[];
  private readonly accesses: Accesses[];
  private readonly outputs: Token[][];
  private readonly hasLoop: boolean;
  private waves = 0;
  /** Those whose delays change within this batch. */
  private changing: Accesses[] = [];

  constructor(
    private readonly plan: Plan,
    players: readonly Player[],
    private readonly ledger: Ledger,
    private readonly options: AsyncFeedOptions,
  ) {
    const { program } = plan;
    const { wiring } = program;
    this.wiring = wiring;
    this.hasLoop = program.state.length + program.shifts.length > 0;
    this.outputs = wiring.sinks.map(() => []);
    this.lanes = players.map((player) => this.laneOf(player));
    const [layout, giveBack] = borrowLayout(plan, players.length, this.lanes[0].delays);
    this.close = giveBack;
    this.evaluator = layout.evaluator;
    this.evaluator.start((memory) => players[0].macros.stores.get(memory) as RamStore);
    this.timer = new Timer(layout, this.lanes, options.energySamples !== false);
    this.accesses = program.rams.map(({ ram }, index) => {
      const servers = players.map(({ macros }) => macros.servers.get(ram.port) as PortServer);
      const varies = players[0].delayPlan.model !== 'fixed';
      return new Accesses(this.evaluator.rams[index], plan.rams.get(ram) as RamSlots, this.timer, servers, varies);
    });
    for (const [seed, lane] of this.lanes.entries()) this.releaseReset(lane, seed);
  }

  *run(progress: Progress): Sliced<Rehearsal[]> {
    const { evaluator, timer, ledger, options } = this;
    let isWhole = true;
    for (let wavesOver = 0, isOver = false; !isOver; yield) {
      isWhole &&= !options.signal?.aborted || wavesOver > 0;
      const ahead = this.wiring.sources.map((_, port) => ledger.lookAhead(port, this.waves, BATCH));
      const batch = ahead.map(({ terms }) => (isWhole ? terms : []));
      const live = Math.max(...batch.map(({ length }) => length));
      if (live === 0 && !this.hasLoop) break;
      const outputs = evaluator.run(ahead.map(({ tokens }) => (isWhole ? tokens : [])));
      for (const [port, tokens] of outputs.entries()) this.outputs[port].push(...tokens);
      evaluator.check(live);
      timer.startBatch();
      this.changing = this.accesses.filter((access) => access.startBatch());
      for (const access of this.changing) access.draw(0, live);
      for (let wave = 0; wave < live; wave++) if (!this.timeLiveWave(wave, batch)) throw this.alarm(wave + 1, live);
      isOver = live < BATCH && !this.hasLoop;
      for (let wave = live; wave < BATCH && !isOver; wave++) isOver = !this.timeWaveOver(wave, ++wavesOver);
      progress.sent += sum(batch.map(({ length }) => length));
      progress.received = this.lanes[0].pace.outputTicks.length;
      progress.ticks = timer.timeOf(LATEST_SLOT, 0);
    }
    return this.lanes.map((lane, seed) => this.finish(lane, seed, isWhole));
  }

  private laneOf(player: Player): Lane {
    const { netlist, ports } = this.wiring;
    const { kernel, delayPlan } = player;
    const pace = new Pace(ports, this.options);
    const isMetered = this.options.energySamples !== false;
    return {
      player,
      pace,
      delays: drawGateDelays(netlist, delayPlan),
      transitionCounts: kernel.transitionCounts(),
      nowTicks: kernel.now,
      changeTicks: kernel.changeTicks(),
      meters: isMetered ? { gates: new Meter(pace.outputTicks), rams: new Meter(pace.outputTicks) } : undefined,
      words: new Map([...this.wiring.sharedMemories].map((memory) => [memory, new Map()])),
      changes: new Float64Array(netlist.netCount),
      endTicks: kernel.now,
    };
  }

  /** The first token may enter while the release of reset is still on its way down its buffers. */
  private releaseReset(lane: Lane, seed: number): void {
    const { wiring } = this;
    const times = new Map<number, number>();
    for (const net of wiring.rest.resetTree.filter((net) => wiring.startsAway(net))) {
      const cause = inputsOf(wiring.netlist, net).find((input) => times.has(input));
      if (cause === undefined) this.timer.setTime(slotOf(net, NULL), seed, lane.nowTicks);
      const ticks = cause === undefined ? lane.nowTicks : this.timer.release(net, seed, times.get(cause) as number);
      times.set(net, ticks);
      this.noteChange(lane, net, ticks);
      lane.meters?.gates.add(ticks, lane.player.energyFj[net]);
    }
  }

  private noteChange(lane: Lane, net: number, ticks: number): void {
    lane.changes[net]++;
    lane.endTicks = Math.max(lane.endTicks, ticks);
  }

  private timeLiveWave(wave: number, batch: readonly (readonly Terms[])[]): boolean {
    const { timer, lanes, plan } = this;
    for (let port = 0; port < batch.length; port++) {
      if (wave >= batch[port].length) continue;
      const terms = batch[port][wave];
      for (let seed = 0; seed < lanes.length; seed++) {
        const { pace, endTicks, nowTicks } = lanes[seed];
        const restTicks = this.hasLoop ? undefined : Math.max(endTicks, timer.timeOf(LATEST_SLOT, seed));
        timer.setTime(plan.sources[port].allowed, seed, Math.max(nowTicks, pace.admit(port, terms, restTicks)));
      }
    }
    for (const access of this.changing) access.prepare(wave);
    if (!timer.timeWave(wave)) return false;
    for (let seed = 0; seed < lanes.length; seed++) this.noteWave(lanes[seed], seed, wave, batch);
    this.waves++;
    timer.catchUp();
    return true;
  }

  /** Times a wave with no token in it, and returns whether anything happened. */
  private timeWaveOver(wave: number, wavesOver: number): boolean {
    const { timer, lanes, wiring } = this;
    if (wavesOver > MOST_WAVES_OVER) throw new BrokenPremise('it keeps switching without a token');
    this.evaluator.check(wave + 1);
    for (const access of this.changing) {
      access.draw(wave, wave + 1);
      access.prepare(wave);
    }
    if (!timer.timeWave(wave, wavesOver)) throw this.alarm();
    for (const access of this.accesses) {
      access.checkTaken(wave, this.evaluator.holds(this.plan.program.planeOf[access.service.port.ko], wave));
    }
    for (const [seed, lane] of lanes.entries()) {
      this.noteWave(lane, seed, wave, []);
      timer.forEachChange(seed, (node, ticks, { lag }) => {
        if (node < wiring.netlist.netCount && lag < wavesOver) this.noteChange(lane, node, ticks);
      });
    }
    return wavesOver === 1 || timer.timeOf(EARLIEST_SLOT, 0) < Infinity;
  }

  private noteWave(lane: Lane, seed: number, wave: number, batch: readonly (readonly Terms[])[]): void {
    const { timer, plan, wiring, accesses } = this;
    const { pace, meters } = lane;
    for (let port = 0; port < plan.sources.length; port++) {
      const source = plan.sources[port];
      this.noteNull(pace.inputs[port], source, seed, 1);
      if (wave < batch[port]?.length) pace.inputs[port].dataTicks.push(timer.timeOf(source.slot, seed));
      this.noteNull(pace.inputs[port], source, seed, 0);
    }
    for (let port = 0; port < plan.sinks.length; port++) {
      const sink = plan.sinks[port];
      this.noteNull(pace.outputs[port], sink, seed, 1);
      const isWhole = this.evaluator.holds(plan.program.planeOf[wiring.sinks[port].node], wave);
      if (isWhole) pace.leave(port, timer.timeOf(sink.slot, seed), this.waves);
      this.noteNull(pace.outputs[port], sink, seed, 0);
    }
    for (let index = 0; lane.words.size > 0 && index < accesses.length; index++) {
      const words = lane.words.get(accesses[index].service.port.memory);
      if (words) accesses[index].checkOrder(wave, seed, words);
    }
    if (!meters) return;
    const lastOutputs = pace.outputs.map(({ dataTicks }) => dataTicks.at(-1) ?? -1);
    const horizon = Math.max(Math.min(...lastOutputs), timer.timeOf(EARLIEST_SLOT, seed) - 1);
    const [{ gates, rams }, { energyFj }] = [meters, lane.player];
    gates.advance(horizon);
    rams.advance(horizon);
    timer.forEachChange(seed, (node, ticks) => {
      if (node < energyFj.length) gates.add(ticks, energyFj[node]);
    });
    timer.takeArcEnergies((ticks, spentFj) => gates.add(ticks, spentFj));
    for (const access of accesses) {
      const cost = access.costIn(wave);
      if (cost) rams.add(timer.timeOf(access.slots.taken, seed), summablePj(cost));
    }
  }

  private noteNull(
    { dataTicks, nullTicks }: PortTimes,
    { slot, emptying }: PortSlots,
    seed: number,
    lag: number,
  ): void {
    if (emptying.lag === lag && nullTicks.length < dataTicks.length)
      nullTicks.push(this.timer.timeOf(slot + NULL, seed));
  }

  /** An overlap may be a false alarm, so the waves from `first` up to `end` are searched for more of them. */
  private alarm(first = 0, end = 0): BrokenPremise {
    const alarms = this.timer.alarms();
    const stuck = alarms.find(({ alarm }) => alarm & STUCK);
    const place = this.wiring.nameOf((stuck ?? alarms[0]).run.nodes[0]);
    if (stuck) return new BrokenPremise(`a token stays at ${place} to wait for a later one`);
    for (let wave = first; wave < end; wave++) this.timer.timeWave(wave);
    const zones = this.timer.alarms().map(({ run }) => run.zone);
    return new Overlap(`a wavefront reaches ${place} while the one before is still on its way there`, zones);
  }

  private finish(lane: Lane, seed: number, isWhole: boolean): Rehearsal {
    const { wiring, timer, accesses } = this;
    const { netlist } = wiring;
    const { pace, changes, meters, player } = lane;
    pace.checkCounts(isWhole);
    for (const net of this.waves > 0 ? wiring.order : []) {
      if (net < netlist.netCount) changes[net] += this.evaluator.transitionsOf(net) - Number(wiring.startsAway(net));
    }
    if (this.hasLoop) {
      const levels = wiring.levels.map((level, net) => level ^ (changes[net] % 2));
      const restless = levels.findIndex((_, net) => isExcited(netlist, net, levels));
      if (restless >= 0) throw new BrokenPremise(`${wiring.nameOf(restless)} does not come to rest with its wave`);
    }
    const arcs = timer.finishArcs();
    if (meters) timer.takeArcEnergies((ticks, spentFj) => meters.gates.add(ticks, spentFj));
    const ramsPj = meters?.rams.totals(player.macros.ramPj) ?? [];
    const stretch = {
      changes,
      arcs,
      open: accesses.flatMap(({ service, lastAccesses }) => (changes[service.port.ko] % 2 ? lastAccesses[seed] : [])),
      endTicks: Math.max(lane.endTicks, timer.timeOf(LATEST_SLOT, seed)),
    };
    const { macros, kernel } = player;
    const states = [...this.lanes[0].player.macros.stores].map(([memory, store]) => ({ memory, state: store.save() }));
    const [ramPj, ramAccesses] = [
      sum(accesses.map(({ energyPj }) => energyPj)),
      sum(accesses.map(({ count }) => count)),
    ];
    return {
      isWhole,
      startTicks: lane.nowTicks,
      inputs: pace.inputs,
      outputs: pace.outputs.map((times, port) => ({ ...times, tokens: this.outputs[port] })),
      energiesPj: meters?.gates
        .totals(kernel.energyFj)
        .map((gatesFj, index) => gatesFj / 1000 + ramsPj[index] + player.leakedPj(pace.outputTicks[index])),
      enter() {
        for (const { memory, state } of states) macros.stores.get(memory)?.restore(state);
        macros.ramPj += ramPj;
        macros.ramAccesses += ramAccesses;
        kernel.skip(stretch);
      },
    };
  }
}
