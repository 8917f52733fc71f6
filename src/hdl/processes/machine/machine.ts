import type { Net } from '../../../netlist/netlist.ts';
import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';
import { type Bit, type Data, NO_BIT, type Owner, type Shape, wordShape } from '../expressions/data.ts';
import {
  compile,
  compileIndices,
  compileNumber,
  type Environment,
  type Evaluate,
  missing,
  picker,
  selectBits,
  selectedWidth,
} from '../expressions/evaluate.ts';
import {
  type Callee,
  type Destination,
  type FunctionCall,
  isStatic,
  locate,
  type Reference,
  type SystemFunctionCall,
  type Typed,
  type Window,
} from '../expressions/typed.ts';
import { isTrue, mixBits, moveBits, ones, type Value } from '../expressions/unknowns.ts';
import type { Network } from '../nets/network.ts';
import { type Dependency, Probes } from './events.ts';
import { runaway, type Scheduler, type Thread } from './scheduler.ts';
import { Notifier, netReader, Outlet, Variable } from './storage.ts';

/** The nets of an owner's bits. */
export interface NetMap {
  run(base: number, first: Bit, count: number): Net[];
}

export type Callable = (args: Value[]) => Value;

/** The language's part in a call: it lowers the function that is called. */
export type LowerFunction = (call: FunctionCall, machine: Machine) => Callable;

/** Makes every thread leave one run of steps. */
export type Abandon = (running: Thread, scheduler: Scheduler) => void;

/** What a running bench has and a constant function lacks. */
export interface Runtime {
  scheduler: Scheduler;
  nets: NetMap;
  network: Network;
  /** Ticks in one step of the design's precision. */
  scale: number;
  startAtZero?: boolean;
  /** Tells the user of something that happens in the run. */
  warn(at: Position, message: string, remedy?: string): void;
  system(call: SystemFunctionCall, machine: Machine): Evaluate;
}

/** The left side of an assignment. `locate` works its indices out, and returns what stores a value there. */
export interface Target {
  shape: Shape;
  locate(): (value: Value) => void;
}

/** A delay that is worked out at run time. `steps` turns the amount into steps of the design's precision. */
export interface Duration {
  amount: Typed;
  steps(amount: number): number;
}

const NO_OWNER = {};

/** The state that processes share, and the compiler of their expressions. */
export class Machine implements Environment {
  /** Where each named block and task stands in the compiled processes, by instance. */
  private readonly ranges = new Map<object, Map<object, Abandon[]>>();
  private readonly variables = new Map<object, Map<Data, Variable>>();
  private readonly functions = new Map<object, Map<Callee, Callable>>();
  /** For a net that a variable drives, the variable. Processes read that at once, without waiting for a round. */
  private readonly carriers = new Map<Net, { variable: Variable; word: number; bit: number; width: number }>();
  private readonly changedOutlets: Outlet[] = [];
  private readonly probeMaker: Probes | undefined;
  private recorded: Dependency[] | undefined;
  private readonly notifier = new Notifier();
  private variableCount = 0;
  private constantTurns = 0;
  stepCount = 0;
  callDepth = 0;

  constructor(
    private readonly lowerFunction: LowerFunction,
    readonly fourStates: boolean,
    private readonly runtime?: Runtime,
  ) {
    if (!runtime) return;
    const { scheduler } = runtime;
    this.probeMaker = new Probes(this, scheduler);
    scheduler.onIdle = () => {
      for (let outlet = this.changedOutlets.pop(); outlet; outlet = this.changedOutlets.pop())
        outlet.flush(scheduler.kernel);
    };
  }

  running(at: Position): Runtime {
    return this.runtime ?? notConstant(at);
  }

  probes(at: Position): Probes {
    return this.probeMaker ?? notConstant(at);
  }

  countTurn(at: Position): void {
    if (this.runtime) this.runtime.scheduler.countTurn(at);
    else if (++this.constantTurns > LIMITS.loopTurns) runaway(at, LIMITS.loopTurns);
  }

  compile(typed: Typed): Evaluate {
    return compile(typed, this);
  }

  /** Whether any bit is 1. */
  test(typed: Typed): () => boolean {
    const value = this.compile(typed);
    return () => isTrue(value());
  }

  number(typed: Typed): () => number {
    return compileNumber(typed, this);
  }

  /** A delay in the kernel's ticks. A plain number is in steps of the design's precision. */
  ticks(delay: Duration | number, at: Position): () => number {
    const { scale } = this.running(at);
    if (typeof delay === 'number') return () => delay * scale;
    const [amount, { steps }] = [this.number(delay.amount), delay];
    return () => steps(amount()) * scale;
  }

  /** Also gives everything that the expressions compiled in `work` read. With `shared`, an outer recording gets it too. */
  record<T>(work: () => T, shared = false): { result: T; dependencies: Dependency[] } {
    const outer = this.recorded;
    const dependencies: Dependency[] = [];
    this.recorded = dependencies;
    const result = work();
    this.recorded = outer;
    if (shared) for (const dependency of dependencies) outer?.push(dependency);
    return { result, dependencies };
  }

  /** Takes a variable out of what is being recorded. */
  forget(variable: Variable): void {
    const { recorded = [] } = this;
    recorded.splice(0, recorded.length, ...recorded.filter((dependency) => dependency.variable !== variable));
  }

  outlet(nets: readonly Net[]): Outlet {
    return new Outlet(nets, netReader(this.running(0).scheduler.kernel, nets)(), this.changedOutlets);
  }

  variable(data: Data, owner: Owner | undefined): Variable {
    return cached(
      cached(this.variables, owner ?? NO_OWNER, () => new Map()),
      data,
      () => {
        const { width, real, event, twoState } = wordShape(data.shape);
        const blank = real || event || twoState ? 0n : missing(this, width);
        return new Variable(this.variableCount++, this.runtime?.startAtZero ? 0n : blank, blank === 0n, this.notifier);
      },
    );
  }

  /** Makes later uses of a variable use new storage, as each call of an automatic task does. */
  renew(data: Data, owner: Owner | undefined): void {
    this.variables.get(owner ?? NO_OWNER)?.delete(data);
  }

  /** `block` is whatever stands for a named block or a task in its language. */
  rangesOf(block: object, owner: Owner | undefined): Abandon[] {
    return cached(
      cached(this.ranges, owner ?? NO_OWNER, () => new Map()),
      block,
      () => [],
    );
  }

  /** Joins a word of a variable to the nets from bit `first` on. Join every one before compiling anything. */
  connect(data: Data, owner: Owner, word: number, first: Bit): void {
    const { width } = wordShape(data.shape);
    const variable = this.variable(data, owner);
    const outlet = this.outlet(this.running(data.at).nets.run(owner.base, first, width));
    variable.outlets[word] = outlet;
    if (this.fourStates && variable.blank === 0n) outlet.set(0n);
    for (const [bit, net] of outlet.nets.entries()) this.carriers.set(net, { variable, word, bit, width });
  }

  read(reference: Reference): Evaluate {
    const { source, owner, words, bits, at } = reference;
    const data = source as Data;
    if (!this.runtime && (data.firstBit !== NO_BIT || data.netType))
      fail(at, `cannot use ${data.name} here because it is not constant`);
    if (owner && (data.netType || owner.isTabulated(data))) return this.readNets(reference, data, owner);
    const variable = this.variable(data, owner);
    this.recorded?.push({ reference, variable });
    const { width } = wordShape(data.shape);
    const word = this.wordIndex(reference, data);
    const fixed = isStatic(words) ? word() : undefined;
    return selectBits(
      fixed === undefined ? () => variable.read(word()) : () => variable.read(fixed),
      width,
      bits,
      this,
    );
  }

  /** The word that a reference selects, or -1. */
  wordIndex({ words }: Reference, { shape }: Data): () => number {
    const count = shape.width / wordShape(shape).width;
    const indices = compileIndices(words, this);
    return () => {
      const window = locate(words, count, indices);
      return window.width > 0 ? window.offset : -1;
    };
  }

  private readNets(reference: Reference, data: Data, owner: Owner): Evaluate {
    const { nets: all } = this.running(reference.at);
    const { words, bits } = reference;
    const { width } = wordShape(data.shape);
    const word = this.wordIndex(reference, data);
    if (isStatic(words) && isStatic(bits)) {
      const window = locate(bits, width);
      const wanted = selectedWidth(bits, width);
      if (word() < 0 || window.width === 0) return () => missing(this, wanted);
      const nets = all.run(owner.base, data.firstBit + word() * width + window.offset, window.width);
      const value = this.readRun(reference, nets);
      const pick = picker({ ...window, offset: 0 }, wanted, this);
      return window.width < wanted ? () => pick(value()) : value;
    }
    const readers = Array.from({ length: data.shape.width / width }, (_, index) =>
      this.readRun(reference, all.run(owner.base, data.firstBit + index * width, width)),
    );
    return selectBits(() => readers[word()]?.() ?? missing(this, width), width, bits, this);
  }

  private readRun(reference: Reference, nets: readonly Net[]): Evaluate {
    const first = this.carriers.get(nets[0]);
    const follows = (net: Net, i: number) => first?.variable.outlets[first.word]?.nets[first.bit + i] === net;
    if (!first || !nets.every(follows)) {
      this.recorded?.push({ reference, nets });
      const { network, scheduler } = this.running(reference.at);
      return netReader(this.fourStates && nets.some((net) => network.has(net)) ? network : scheduler.kernel, nets);
    }
    const { variable, word, bit, width } = first;
    this.recorded?.push({ reference, variable });
    if (nets.length === width) return () => variable.read(word);
    const pick = picker({ offset: bit, skip: 0, width: nets.length }, nets.length, this);
    return () => pick(variable.read(word));
  }

  target(destination: Destination): Target {
    if (Array.isArray(destination))
      return joinTargets(
        destination.map((part) => this.target(part)),
        this.notifier,
      );
    const { reference, name } = destination;
    const { shape, words, bits, at } = reference;
    const { data, variable } = this.writable(reference, name);
    if (shape.unpacked) fail(at, 'cannot assign to a whole array', 'assign to its words in a loop');
    const { width } = wordShape(data.shape);
    const word = this.wordIndex(reference, data);
    const indices = compileIndices(bits, this);
    const find = () => storer(variable, word(), width, locate(bits, width, indices));
    const fixed = isStatic(words) && isStatic(bits) ? find() : undefined;
    return { shape, locate: fixed ? () => fixed : find };
  }

  writable({ source, owner, at }: Reference, name: string): { data: Data; variable: Variable } {
    if (source.kind !== 'data') return fail(at, `cannot assign to ${name} because it is a parameter`);
    if (source.netType)
      fail(
        at,
        `cannot assign to ${name} in a process because it is a net`,
        'declare it as a reg, with no other driver',
      );
    if (owner?.isTabulated(source))
      fail(at, `cannot assign to ${name} because it has become a gate`, 'add --interpret');
    const variable = this.variable(source, owner);
    return { data: source, variable };
  }

  call(call: FunctionCall): Evaluate {
    const { routine, owner, args } = call;
    const values = args.map((arg) => this.compile(arg));
    const known = cached(this.functions, owner ?? NO_OWNER, () => new Map());
    if (!known.has(routine)) {
      // A function that calls itself finds this entry, and looks the real one up when it runs.
      known.set(routine, () => 0n);
      known.set(routine, this.record(() => this.lowerFunction(call, this)).result);
    }
    return () => known.get(routine)?.(values.map((value) => value())) ?? 0n;
  }

  system(call: SystemFunctionCall): Evaluate {
    return this.running(call.at).system(call, this);
  }
}

function notConstant(at: Position): never {
  return fail(at, 'cannot do this in a function that gives a constant');
}

function cached<K, V>(map: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

function storer(variable: Variable, word: number, wholeWidth: number, { offset, skip, width }: Window) {
  if (word < 0 || width === 0) return () => {};
  const mask = ones(width);
  const [up, down] = [BigInt(offset), BigInt(skip)];
  const cut = (bits: bigint) => (bits > mask ? bits & mask : bits);
  if (width === wholeWidth && skip === 0) return (value: Value) => variable.write(word, moveBits(value, cut));
  const kept = ~(mask << up);
  const insert = (old: bigint, bits: bigint) => (old & kept) | (((bits >> down) & mask) << up);
  return (value: Value) => variable.write(word, mixBits(variable.read(word), value, insert));
}

/** `parts` are least significant first. */
function joinTargets(parts: Target[], notifier: Notifier): Target {
  const width = parts.reduce((sum, { shape }) => sum + shape.width, 0);
  const locate = () => {
    const stores = parts.map((part) => part.locate());
    return (value: Value) =>
      notifier.together(() => {
        let rest = value;
        for (const [i, { shape }] of parts.entries()) {
          stores[i](moveBits(rest, (bits) => BigInt.asUintN(shape.width, bits)));
          rest = moveBits(rest, (bits) => bits >> BigInt(shape.width));
        }
      });
  };
  return { shape: { width, signed: false }, locate };
}
