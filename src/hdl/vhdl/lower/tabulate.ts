import { X, Z } from '../../../netlist/values.ts';
import { SourceError } from '../../sources.ts';
import { Frame } from '../model/frame.ts';
import { IdleContext, NEEDS_RUN } from '../model/idle-context.ts';
import { isWire, Logic, STD_ULOGIC } from '../model/standard.ts';
import type { Type } from '../model/types.ts';
import type { Behaviour, GateForm, GateMaker, Outcome } from './gates.ts';
import type { LoweredProcess } from './index.ts';
import { assignDigits, supportsOf } from './supports.ts';

/** What 0, 1, x and z on a gate's net stand for. No gate drives 'Z', so z is free to tell 'X' from 'U'. */
export const LOGIC_OF_NET: readonly number[] = [Logic.ZERO, Logic.ONE, Logic.U, Logic.X];

/** Runs of a process for its tables, and those times its outputs. */
const [MOST_ROWS, MOST_ENTRIES] = [4096, 2 ** 22];
const MOST_PINS = 10;

export interface GatePlan {
  output: number;
  inputs: number[];
  form: GateForm;
}

const giveUp = (): never => {
  throw NEEDS_RUN;
};

/** Runs a process on one row of values after another, and notes what it assigns. */
class Trial extends IdleContext {
  /** The one signal whose events the process asks for. */
  clock: number | undefined;
  private row = 0;
  /** What the clock had before, which is its present value if it has no event. */
  private before = 0;
  private outcomes = new Map<number, Outcome>();

  constructor(
    private readonly process: LoweredProcess,
    private readonly typeOf: (signal: number) => Type,
    private readonly digits: Map<number, number>,
    private readonly maker: GateMaker,
  ) {
    super();
  }

  private digitOf(signal: number): number {
    const { radix } = this.maker;
    return Math.floor(this.row / radix ** (this.digits.get(signal) ?? giveUp())) % radix;
  }

  private scalarOf(signal: number, digit: number): number {
    return this.typeOf(signal).base === STD_ULOGIC ? LOGIC_OF_NET[digit] : Number(digit === 1);
  }

  override read = (signal: number) => this.scalarOf(signal, this.digitOf(signal));
  override setTimeout = () => {};
  override waitOn = (signals: readonly number[]) => signals === this.process.sensed || giveUp();
  override lastValue = (signal: number) => (this.hasEvent(signal) ? this.scalarOf(signal, this.before) : giveUp());
  override hasEvent = (signal: number) => {
    this.clock ??= signal;
    return signal === this.clock ? this.digitOf(signal) !== this.before : giveUp();
  };

  override drive = (signal: number, logic: number, delay: number, reject: number) => {
    const { gatesOnly, isMixed, radix } = this.maker.options;
    const value = this.typeOf(signal).base === STD_ULOGIC ? LOGIC_OF_NET.indexOf(logic) : logic;
    const earlier = this.outcomes.get(signal);
    const isInertial = reject === delay && (!earlier || earlier.delay + delay === 0);
    if (value < 0 || !(isInertial || (gatesOnly && !(earlier && reject === 0 && delay > earlier.delay)))) giveUp();
    this.outcomes.set(signal, { value: radix === 2 ? Number(value === 1) : isMixed && value === Z ? X : value, delay });
  };

  /** A check is for what the gates do, so a cell's own assertions are left out. */
  override report = () => (this.maker.options.gatesOnly && this.maker.radix === 2) || giveUp();

  run(row: number, before: number): Map<number, Outcome> {
    [this.row, this.before] = [row, before];
    if (!this.process.usage.keepsState) return this.runFrom().outcomes;
    // The one variable must be what the one output is heading for. The gate's own state then stands for it.
    const [output] = this.process.usage.drives;
    const results = [0, 1].map((level) => {
      const { outcomes, frame } = this.runFrom(this.scalarOf(output, level));
      const outcome = outcomes.get(output);
      return frame.slots[0] === this.scalarOf(output, outcome?.value ?? level) ? { level, outcome } : giveUp();
    });
    const [change, second] = results.filter(({ level, outcome }) => outcome && outcome.value !== level);
    return second ? giveUp() : new Map(change?.outcome && [[output, change.outcome]]);
  }

  private runFrom(state?: number): { outcomes: Map<number, Outcome>; frame: Frame } {
    [this.turns, this.outcomes] = [0, new Map()];
    const frame = new Frame(this.process.steps, this, 1);
    if (state !== undefined) [frame.next, frame.slots[0]] = [this.process.firstStep, state];
    frame.run();
    return { outcomes: this.outcomes, frame };
  }
}

function gatesOf(process: LoweredProcess, typeOf: (signal: number) => Type, maker: GateMaker): GatePlan[] {
  const { radix } = maker;
  const supports = supportsOf(process.usage, MOST_PINS) ?? giveUp();
  const digits = assignDigits(supports.values());
  const rowCount = radix ** new Set(digits.values()).size;
  if (rowCount > MOST_ROWS || rowCount * supports.size > MOST_ENTRIES) giveUp();
  const trial = new Trial(process, typeOf, digits, maker);
  const runAll = (before: number) => Array.from({ length: rowCount }, (_, row) => trial.run(row, before));
  const runs = [runAll(0)];
  for (let before = 1; before < radix && trial.clock !== undefined; before++) runs.push(runAll(before));
  const sensed = new Set(process.sensed);
  return [...supports].map(([output, support]) => {
    const inputs = [...support];
    const weights = inputs.map((input) => radix ** (digits.get(input) as number));
    const rowOf = (own: number) =>
      weights.reduce((row, weight, pin) => row + weight * (Math.floor(own / radix ** pin) % radix), 0);
    const rows = Array.from({ length: radix ** inputs.length }, (_, own) => rowOf(own));
    const clockPin = inputs.indexOf(trial.clock ?? Number.NaN);
    const behaviour: Behaviour = {
      pinCount: inputs.length,
      clockPin,
      ownPin: inputs.indexOf(output),
      isSensed: inputs.map((input) => sensed.has(input)),
      outcomes: (clockPin < 0 ? [runs[0]] : runs).map((run) => rows.map((row) => run[row].get(output))),
    };
    const form = maker.formOf(behaviour) ?? giveUp();
    return { output, form, inputs: form.dropsOwnPin ? inputs.filter((input) => input !== output) : inputs };
  });
}

/** The gates that do just what a process does, one for each scalar that it drives. Nothing if there are none such. */
export function tabulate(
  process: LoweredProcess,
  typeOf: (signal: number) => Type,
  maker: GateMaker,
): GatePlan[] | undefined {
  const { reads, drives, keepsState, locals } = process.usage;
  const [output] = drives;
  if (!process.sensed || output === undefined) return undefined;
  const isOwnState =
    maker.radix === 2 && drives.size === 1 && locals.length === 1 && locals[0]?.base === typeOf(output).base;
  if (keepsState && !isOwnState) return undefined;
  if (![...reads, ...drives].every((signal) => isWire(typeOf(signal)))) return undefined;
  try {
    return gatesOf(process, typeOf, maker);
  } catch (error) {
    if (error === NEEDS_RUN || error instanceof SourceError) return undefined;
    throw error;
  }
}
