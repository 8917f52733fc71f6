import { fail, type Position, type Sources } from '../../sources.ts';
import {
  type CallArgument,
  type Caller,
  convert,
  fit,
  isConstant,
  type SystemFunctionCall,
  type Typed,
} from '../expressions/typed.ts';
import { bitOf, type Value } from '../expressions/unknowns.ts';
import { textOf } from '../expressions/values.ts';
import type { BenchOutcome } from '../host.ts';
import type { Machine, Target } from '../machine/machine.ts';
import type { Scheduler } from '../machine/scheduler.ts';
import { BOTH_STRONG, type Drive, driveOf } from '../nets/strengths.ts';
import type { Dump } from './dump.ts';
import type { Files } from './files.ts';
import { type Argument, compileFormat, type TimeFormat } from './format.ts';
import type { Seed } from './random.ts';

/** What the system tasks of one run share. */
export interface World {
  scheduler: Scheduler;
  sources: Sources;
  /** Where the calls of `$sdf_annotate` stand that were obeyed as the design was read, or else why none is. */
  sdfCalls?: ReadonlySet<Position> | string;
  files: Files;
  dump: Dump;
  plusargs: readonly string[];
  /** The length of a tick as a power of ten of a femtosecond. */
  tick: number;
  timeFormat: TimeFormat;
  seeds: { random: Seed; urandom: Seed };
  monitor: { current?: () => void; isOn: boolean };
  outcome: BenchOutcome;
}

/** Compiles a call. What the result returns is the value of a function, and nothing for a task. */
export type SystemTask = (site: CallSite) => (() => Value | number) | (() => void);

/** One call of a system task, which compiles its arguments as the task asks for them. */
export class CallSite {
  readonly at: Position;
  readonly name: string;
  readonly args: readonly (CallArgument | undefined)[];
  readonly caller: Caller;

  constructor(
    { at, name, args, caller }: SystemFunctionCall,
    readonly machine: Machine,
    readonly world: World,
  ) {
    [this.at, this.name, this.args, this.caller] = [at, name, args, caller];
  }

  /** The names from the top down to the block that holds the call. */
  get scope(): string {
    return this.caller.path.join('.').replace(/^\$root\./, '');
  }

  /** The present time in the unit of the module. */
  time(): number {
    const exponent = this.caller.timescale.unit - this.world.tick;
    return this.world.scheduler.kernel.now / 10 ** exponent;
  }

  has(index: number): boolean {
    return this.args[index] !== undefined;
  }

  given(index: number): CallArgument {
    return this.args[index] ?? fail(this.at, `cannot call ${this.name} without argument ${index + 1}`);
  }

  argument(index: number): Argument {
    const bound = fit(this.given(index).bind());
    const text = bound.kind === 'constant' ? undefined : this.literalText(bound);
    const typed = text === undefined ? bound : { ...this.caller.fold(bound), text };
    return { typed, value: this.machine.compile(typed), drives: () => this.drivesOf(typed) };
  }

  /** The strength of each bit. Only a shared net has any but strong. */
  private drivesOf(typed: Typed): () => Drive[] {
    const { result: value, dependencies } = this.machine.record(() => this.machine.compile(typed));
    const { network } = this.machine.running(this.at);
    const nets = typed.kind === 'read' && dependencies.length === 1 ? dependencies[0].nets : undefined;
    if (nets?.length === typed.width) return () => nets.map((net) => network.driveAt(net));
    return () => Array.from({ length: typed.width }, (_, bit) => driveOf(bitOf(value(), bit), BOTH_STRONG));
  }

  /** Strings that are joined or chosen by a constant are still a string, and so a format. */
  private literalText(typed: Typed): string | undefined {
    if (typed.kind === 'choice' && isConstant(typed)) {
      return this.literalText(this.caller.fold(typed.test).value ? typed.yes : typed.no);
    }
    if (typed.kind !== 'concatenation') return typed.kind === 'constant' ? typed.text : undefined;
    const parts = typed.parts.map((part) => this.literalText(part));
    return parts.includes(undefined) ? undefined : parts.join('').repeat(typed.times);
  }

  number(index: number): () => number {
    return this.machine.number(fit(this.given(index).bind()));
  }

  /** As 32 bits without a sign. */
  unsigned(index: number): () => number {
    return this.machine.number(convert(this.given(index).bind(), { width: 32, signed: false }));
  }

  text(index: number): () => string {
    const { value } = this.argument(index);
    return () => textOf(value());
  }

  constantText(index: number): string {
    return textOf(this.given(index).constant().value);
  }

  target(index: number): Target {
    return this.machine.target(this.given(index).destination());
  }

  targets(from: number): Target[] {
    return this.args.slice(from).map((_, i) => this.target(from + i));
  }

  /** The arguments from one on, as `$display` prints them. */
  formatted(from: number, radix = 'd'): () => string {
    const args = this.args.slice(from).map((given, i) => given && this.argument(from + i));
    const { at, scope, world } = this;
    return compileFormat(args, radix, {
      at,
      scope,
      ...this.caller.timescale,
      timeFormat: world.timeFormat,
    });
  }
}
