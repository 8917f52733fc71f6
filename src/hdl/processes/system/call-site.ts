import { fail, type Position } from '../../sources.ts';
import type { Binder } from '../../verilog/elaborate/names/bind.ts';
import type { Expression } from '../../verilog/syntax.ts';
import { convert, isConstant, type SystemFunctionCall, type Typed } from '../expressions/typed.ts';
import type { BenchOutcome } from '../host.ts';
import type { Machine, Target } from '../machine/machine.ts';
import type { Scheduler } from '../machine/scheduler.ts';
import type { Dump } from './dump.ts';
import type { Files } from './files.ts';
import { type Argument, compileFormat, type TimeFormat, textOf } from './format.ts';
import type { Seed } from './random.ts';

/** What the system tasks of one run share. */
export interface World {
  scheduler: Scheduler;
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
export type SystemTask = (site: CallSite) => (() => bigint | number) | (() => void);

/** One call of a system task, with its arguments still as they were written. */
export class CallSite {
  readonly at: Position;
  readonly name: string;
  readonly args: readonly (Expression | undefined)[];
  readonly binder: Binder;

  constructor(
    { at, call, binder }: SystemFunctionCall,
    readonly machine: Machine,
    readonly world: World,
  ) {
    [this.at, this.name, this.args, this.binder] = [at, call.name, call.args, binder];
  }

  /** The names from the top down to the block that holds the call. */
  get scope(): string {
    return [...(this.binder.instance?.path ?? []), ...this.binder.block.path].join('.').replace(/^\$root\./, '');
  }

  /** The present time in the unit of the module. */
  time(): number {
    const exponent = this.binder.block.body.module.timescale.unit - this.world.tick;
    return this.world.scheduler.kernel.now / 10 ** exponent;
  }

  has(index: number): boolean {
    return this.args[index] !== undefined;
  }

  expression(index: number): Expression {
    return this.args[index] ?? fail(this.at, `cannot call ${this.name} without argument ${index + 1}`);
  }

  argument(index: number): Argument {
    const bound = this.binder.value(this.expression(index));
    const text = bound.kind === 'constant' ? undefined : this.literalText(bound);
    const typed = text === undefined ? bound : { ...this.binder.fold(bound), text };
    return { typed, value: this.machine.compile(typed) };
  }

  /** Strings that are joined or chosen by a constant are still a string, and so a format. */
  private literalText(typed: Typed): string | undefined {
    if (typed.kind === 'choice' && isConstant(typed)) {
      return this.literalText(this.binder.fold(typed.test).value ? typed.yes : typed.no);
    }
    if (typed.kind !== 'concatenation') return typed.kind === 'constant' ? typed.text : undefined;
    const parts = typed.parts.map((part) => this.literalText(part));
    return parts.includes(undefined) ? undefined : parts.join('').repeat(typed.times);
  }

  number(index: number): () => number {
    return this.machine.number(this.binder.value(this.expression(index)));
  }

  /** As 32 bits without a sign. */
  unsigned(index: number): () => number {
    return this.machine.number(convert(this.binder.bind(this.expression(index)), { width: 32, signed: false }));
  }

  text(index: number): () => string {
    const { value } = this.argument(index);
    return () => textOf(value());
  }

  constantText(index: number): string {
    return textOf(this.binder.constant(this.expression(index)).value);
  }

  target(index: number): Target {
    return this.machine.target(this.expression(index), this.binder);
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
      ...this.binder.block.body.module.timescale,
      timeFormat: world.timeFormat,
    });
  }
}
