import { EventEmitter } from 'eventemitter3';
import { actorsOf } from '../check/circuit/actors.ts';
import { withInferredBits } from '../check/circuit/rails.ts';
import { type CriticalCycle, cycleOf } from '../check/cycle.ts';
import { levelsOf, type WaitChain, Waits } from '../check/findings/waits.ts';
import { NONE } from '../check/runs/history.ts';
import { prepared } from '../check/runs/scenario.ts';
import { asTraced } from '../check/runs/slow.ts';
import type { DelayModel } from '../kernel/kernel.ts';
import { codesOf, handshakeOf, railsIn } from '../netlist/channels.ts';
import { describeGate, netName } from '../netlist/names.ts';
import { inputsOf, type Net, type Netlist, NO_CELL } from '../netlist/netlist.ts';
import { checkAmount } from '../sim/feed/feed-options.ts';
import type { Simulation } from '../sim/simulation.ts';
import { queueTokens, type TokenInput } from '../sim/tokens/tokens.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { formatTime, toPs, toTicks } from '../support/time.ts';
import { type TraceOptions, writeVcd } from '../traces/write/writer.ts';
import { allNets, formatValue, highNets, Names, type Probe, readProbe, type Value, wordFor } from './probe.ts';
import { type Notice, Session, type Setup, type StopReason } from './session.ts';

export type DebugOptions = Omit<Setup, 'slow'>;

/** One change in a chain of causes. */
export interface Cause {
  timePs: number;
  net: Net;
  name: string;
  level: number;
  /** The gate in full, or the port or macro that drives the net. */
  driver: string;
}

export interface Stop {
  reason: StopReason;
  timePs: number;
  /** The names whose breakpoints were hit. */
  breaks: string[];
}

/** A state to come back to. It is the way there, which `restore` walks again, so it is small and exact. */
export interface Snapshot {
  readonly setup: Setup;
  readonly journal: readonly Action[];
}

type Action = (session: Session) => void;
type Trigger = { probe: Probe; stops: boolean; when?: bigint | 'NULL' | 'DATA'; end?: () => void };

/** A `run` with no end in sight pauses after this many transitions. */
export const RUN_LIMIT = 5_000_000;

/** Steps a netlist, and answers why. Make one with `debug`. Names are dotted paths of nets, buses or gates. */
export class Debugger extends EventEmitter<{ notice: [notice: Notice] }> {
  readonly names: Names;
  /** Whether the present run has been seen before, and is only being repeated. */
  isReplaying = false;
  /** The given netlist as it is simulated. The nets are the same. */
  readonly netlist: Netlist;
  private readonly triggers = new Map<string, Trigger>();
  private setup: Setup;
  private journal: Action[] = [];
  private session: Session;
  private breaks: string[] = [];

  constructor(
    readonly given: Netlist,
    options: DebugOptions = {},
  ) {
    super();
    this.names = new Names(given);
    this.netlist = options.startBench ? withInferredBits(given) : prepared(given);
    this.setup = { ...options, slow: [] };
    this.session = new Session(this.netlist, this.setup);
  }

  /** Replaced by `restore`, `slow` and `setDelays`. */
  get simulation(): Simulation {
    return this.session.simulation;
  }

  get nowPs(): number {
    return this.simulation.nowPs;
  }

  /** Runs to a time, or until the circuit rests, a breakpoint is hit or `RUN_LIMIT` transitions have passed. */
  run(untilPs = Infinity): Stop {
    if (untilPs < this.nowPs) {
      throw new InputError(
        `cannot run to ${formatTime(untilPs, 12)} because it is ${formatTime(this.nowPs, 12)} already`,
        {
          remedy: 'restore an earlier state',
        },
      );
    }
    if (untilPs !== Infinity) checkAmount('the end of the run', untilPs, { whole: false });
    return this.advance(toTicks(untilPs, this.netlist.tickFs), untilPs === Infinity ? RUN_LIMIT : Infinity);
  }

  /** Runs to the next time at which a net changes, and gives the changes of that time. */
  step(): Stop & { changes: Cause[] } {
    const { history } = this.session;
    const first = history.count;
    let stop: Stop;
    do stop = this.advance(this.session.nextTick(), Infinity);
    while (history.count === first && history === this.session.history && stop.reason === 'time');
    const events = Array.from({ length: history.count - first }, (_, i) => first + i);
    return { ...stop, changes: events.flatMap((event) => this.causeAt(event, history)) };
  }

  get(name: string): Value {
    return readProbe(this.simulation.kernel, this.names.find(name));
  }

  /** Drives an input, or both rails of a dual-rail input. It changes when the circuit next runs. */
  set(name: string, value: bigint | number | boolean | 'NULL'): void {
    const probe = this.names.find(name);
    const { code } = probe;
    const driven = allNets(probe).find((net) => this.netlist.cellOf[net] !== NO_CELL);
    if (driven !== undefined) {
      throw new InputError(`cannot set ${name} because it is the output of ${describeGate(this.netlist, driven)}`, {
        remedy: 'stuck holds a gate at a level, and upset flips it',
      });
    }
    if (value === 'NULL' && !code) throw new InputError(`cannot set ${name} to NULL because it is not dual-rail`);
    const high = new Set(value === 'NULL' ? [] : highNets(probe, value, `set ${name}`));
    this.act(({ simulation: { kernel, netlist } }) => {
      // A slowed input has been given a buffer.
      const drive = (net: Net, isHigh: boolean) => kernel.drive(inputsOf(netlist, net)[0] ?? net, Number(isHigh));
      for (const net of allNets(probe)) drive(net, high.has(net));
    });
  }

  /** Queues tokens at an input port. From then on the sources and sinks do the handshakes, even with no tokens. */
  send(tokens: readonly TokenInput[] = [], port?: string): void {
    const { ports, name } = this.netlist;
    if (!ports) throw new InputError(`cannot send to ${name} because it has no ports`, { remedy: 'use set' });
    const known = ports.inputs.map((input) => input.name);
    if (port === undefined && tokens.length > 0 && known.length !== 1) {
      const remedy = known.length > 0 ? `name one of ${known.join(', ')}` : undefined;
      throw new InputError(`cannot send a token because ${name} has ${known.length} input ports`, { remedy });
    }
    const index = port === undefined ? 0 : known.indexOf(port);
    if (index < 0) throw unknownName('input port', port ?? '', known);
    const [queue] = queueTokens(ports.inputs.slice(index, index + 1), tokens);
    const sent = tokens.map(() => {
      const token = queue.head ?? {};
      queue.advance();
      return { port: known[index], token };
    });
    this.act((session) => session.send(sent));
  }

  /** Keeps at most this many tokens in the circuit, from the next `send` on. */
  limit(maxInFlight: number): void {
    checkAmount('the limit', maxInFlight, { min: 1 });
    this.act((session) => {
      session.maxInFlight = maxInFlight;
    });
  }

  /** Has sources and sinks wait up to so long before each step, as the seed draws it, from the next `send` on. */
  pause(sourceDelayPs: number, sinkDelayPs: number): void {
    for (const timePs of [sourceDelayPs, sinkDelayPs]) checkAmount('a pause', timePs, { whole: false });
    this.act((session) => {
      session.pauses = { sourceDelayPs, sinkDelayPs };
    });
  }

  /** Tells of each change of a net or vector, and of each whole wavefront on a dual-rail bus. */
  watch(name: string): void {
    this.addTrigger(`watch ${name}`, { probe: this.names.find(name), stops: false });
  }

  /** Stops when the name takes a value, or any. */
  breakOn(name: string, when?: bigint | number | 'NULL' | 'DATA'): void {
    const probe = this.names.find(name);
    if (typeof when === 'string' && !probe.code)
      throw new InputError(`cannot wait for ${when} on ${name} because it is not dual-rail`);
    const value = when === undefined || typeof when === 'string' ? when : wordFor(probe, when, `break on ${name}`);
    this.addTrigger(`break ${name}${when === undefined ? '' : ` ${when}`}`, { probe, stops: true, when: value });
  }

  /** The watches and breakpoints, as the commands that made them. */
  get triggerNames(): string[] {
    return [...this.triggers.keys()];
  }

  /** Ends the watches and breakpoints on a name, or all. Returns how many. */
  clear(name?: string): number {
    const ended = [...this.triggers].filter(([key]) => name === undefined || key.split(' ')[1] === name);
    for (const [key, { end }] of ended) {
      end?.();
      this.triggers.delete(key);
    }
    return ended.length;
  }

  /** The last change under a name, then the change that set it off, and so on back. */
  why(name: string, depth = 20): Cause[] {
    const { history } = this.session;
    const causes: Cause[] = [];
    let event = allNets(this.names.find(name)).reduce((last, net) => Math.max(last, history.latest[net]), NONE);
    for (; event !== NONE && causes.length < depth; event = history.triggers[event])
      causes.push(...this.causeAt(event, history));
    return causes;
  }

  /** What a net is waiting for, and what that is waiting for. For a bus it is the rail that holds up the wavefront. */
  whyNot(name: string): WaitChain {
    const { netlist, session } = this;
    const { kernel } = session.simulation;
    const { nets, code } = this.names.find(name);
    const waits = new Waits(netlist, levelsOf(netlist, kernel), (net) => {
      const due = kernel.pending(net);
      return (
        session.excuse(net) ??
        (due === undefined ? undefined : `is on its way, and changes at ${formatTime(toPs(due, netlist.tickFs), 12)}`)
      );
    });
    if (!code) return waits.chainFrom(this.names.net(name, 'ask about'));
    const channel = netlist.channels.find((known) => railsIn(codesOf(known)).includes(nets[0]));
    const { acknowledges = [], idleLevel } = channel ? handshakeOf(channel) : {};
    const wantsData = acknowledges.every((net) => kernel.level(net) === idleLevel);
    return waits.chainFrom(waits.laggard([code], wantsData) ?? waits.laggard([code], !wantsData) ?? nets[0]);
  }

  /** The loop that has set the pace so far. */
  criticalCycle(): CriticalCycle | undefined {
    return cycleOf(this.session.history);
  }

  /** Holds a net at a level until `release`. */
  stuck(name: string, level: 0 | 1): void {
    const net = this.names.net(name, 'hold');
    if (this.simulation.netlist.cellOf[net] === NO_CELL) this.slow(name, 0);
    this.act(({ simulation, forced }) => {
      simulation.kernel.force(net, level);
      forced.set(net, level);
    });
  }

  release(name: string): void {
    const net = this.names.net(name, 'release');
    if (!this.session.forced.has(net)) throw new InputError(`cannot release ${name} because it is not stuck`);
    this.act(({ simulation, forced }) => {
      simulation.kernel.release(net);
      forced.delete(net);
    });
  }

  /** Flips a gate, as a particle strike would. It stays flipped if its inputs hold it there. */
  upset(name: string): void {
    const net = this.names.net(name, 'upset');
    if (this.netlist.cellOf[net] === NO_CELL) throw new InputError(`cannot upset ${name} because no gate drives it`);
    this.act(({ simulation }) => simulation.kernel.upset(net));
  }

  /** Gives a net another delay, or just its branch into the gate `to`. The run so far is repeated with it. */
  slow(name: string, delayPs: number, { level, to }: { level?: 0 | 1; to?: string } = {}): void {
    const { netlist } = this;
    checkAmount('the delay', delayPs, { whole: false });
    const net = this.names.net(name, 'delay');
    const reader = to === undefined ? undefined : this.names.net(to, 'delay the branch to');
    if (reader !== undefined && !inputsOf(netlist, reader).includes(net)) {
      throw new InputError(
        `cannot delay the branch to ${to} because ${describeGate(netlist, reader)} does not read ${name}`,
      );
    }
    if (
      reader === undefined &&
      netlist.cellOf[net] === NO_CELL &&
      !actorsOf(netlist).some(({ drives }) => drives.includes(net))
    ) {
      throw new InputError(`cannot delay or hold ${name} because neither a gate nor a handshake drives it`, {
        remedy: 'use set',
      });
    }
    this.restore({
      setup: { ...this.setup, slow: [...this.setup.slow, { net, level, delayPs, reader }] },
      journal: this.journal,
    });
  }

  /** Changes the delay model. The run so far is repeated with it. */
  setDelays(delays: DelayModel, seed = this.setup.seed): void {
    this.restore({ setup: { ...this.setup, delays, seed }, journal: this.journal });
  }

  save(): Snapshot {
    return { setup: this.setup, journal: [...this.journal] };
  }

  /** Watches and breakpoints stay as they are. */
  restore(snapshot: Snapshot): void {
    this.session = this.replay(snapshot);
    this.setup = snapshot.setup;
    this.journal = [...snapshot.journal];
    for (const trigger of this.triggers.values()) this.attach(trigger);
  }

  /** Writes a trace of all that has happened, from time 0. */
  writeVcd(path: string, options?: TraceOptions): void {
    let close = () => {};
    try {
      this.replay(this.save(), (simulation) => {
        const trace = writeVcd(asTraced(simulation, this.given), path, options);
        close = () => trace.close();
      });
    } finally {
      close();
    }
  }

  private replay({ setup, journal }: Snapshot, prepare?: (simulation: Simulation) => void): Session {
    this.isReplaying = true;
    try {
      const session = new Session(this.netlist, setup, prepare);
      for (const action of journal) action(session);
      if (session.history.count > 0) session.notices = [];
      return session;
    } finally {
      this.isReplaying = false;
    }
  }

  private act(action: Action): void {
    action(this.session);
    this.journal.push(action);
  }

  private advance(untilTick: number, transitions: number): Stop {
    this.breaks = [];
    const reason = this.session.advance(untilTick, transitions, () => this.flush());
    const reached = this.simulation.kernel.now;
    this.journal.push((session) => session.advance(Math.max(reached, session.simulation.kernel.now)));
    this.flush();
    return { reason, timePs: this.nowPs, breaks: [...new Set(this.breaks)] };
  }

  private flush(): void {
    for (const notice of this.session.notices.splice(0).sort((a, b) => a.timePs - b.timePs))
      this.emit('notice', notice);
  }

  private addTrigger(key: string, trigger: Trigger): void {
    this.triggers.get(key)?.end?.();
    this.triggers.set(key, trigger);
    this.attach(trigger);
  }

  private attach(trigger: Trigger): void {
    const { session } = this;
    const { kernel } = session.simulation;
    const { probe, stops, when } = trigger;
    let last = formatValue(readProbe(kernel, probe));
    trigger.end = kernel.watch(allNets(probe), () => {
      const value = readProbe(kernel, probe);
      if ((typeof value === 'object' && !value.bits.includes('X')) || formatValue(value) === last) return;
      last = formatValue(value);
      if (!stops) session.notices.push({ type: 'change', name: probe.name, value, timePs: this.nowPs });
      else if (when === undefined || when === value || (when === 'DATA' && typeof value === 'bigint')) {
        this.breaks.push(probe.name);
        session.isInterrupted = true;
        kernel.stop();
      }
    });
  }

  /** Nothing for the turns of actors and the buffers of slowed wires, which are not the user's nets. */
  private causeAt(event: number, history: Session['history']): Cause[] {
    const { netlist } = this;
    const net = history.netOf(event);
    if (net >= netlist.netCount) return [];
    const isGate = netlist.cellOf[net] !== NO_CELL;
    const driver = isGate ? describeGate(netlist, net) : (history.actors[history.drivers[net]]?.name ?? 'outside');
    return [
      {
        timePs: toPs(history.ticks[event], netlist.tickFs),
        net,
        name: netName(netlist, net),
        level: history.levelOf(event),
        driver,
      },
    ];
  }
}

/** A debugger on a netlist, which has been reset and stands at the moment that reset ends. */
export function debug(netlist: Netlist, options: DebugOptions = {}): Debugger {
  return new Debugger(netlist, options);
}
