import type { Cell } from '../../../../netlist/cell.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import { BOTH_STRONG, PULL, type Strengths } from '../../../processes/nets/strengths.ts';
import type { Delay, PathDelay, Switch } from '../model/body.ts';
import { FIRST_BASE, globalBit } from '../model/nets.ts';
import type { Annotation } from './annotation.ts';
import type { Drivers } from './drivers.ts';
import type { SwitchInstance } from './resolver.ts';
import { arcOf, type Retimer, type Timing } from './retiming.ts';
import { switchCell } from './switch-cell.ts';

/** The delays of a net that is high while something pulls towards `level`. */
function arcDelay(level: number, delay: PathDelay): Delay & { byEnable: Delay } {
  const [towards, away] = level ? (['rise', 'fall'] as const) : (['fall', 'rise'] as const);
  const { on, off } = delay.floating;
  return { rise: delay[towards], fall: delay[away], byEnable: { rise: on[towards], fall: off[away] } };
}

/** One instance of a transistor or a three-state gate, as a driver of its shared net. */
export class SwitchDriver implements SwitchInstance {
  readonly strengths: Strengths;
  readonly passedNet: Net | undefined;
  readonly pass: SwitchInstance['pass'];
  private readonly inputs: [data: Net, enable: Net];

  constructor(
    private readonly own: Switch,
    private readonly base: number,
    private readonly drivers: Drivers,
    private readonly retimer: Retimer,
    private readonly annotated: Annotation['pathDelays'],
  ) {
    const { at, form, isResistive = false, activeLevel, rise, fall, off = Math.min(rise, fall) } = own;
    this.strengths = own.strengths ?? (isResistive ? [PULL, PULL] : BOTH_STRONG);
    this.inputs = [drivers.nets.net(base, own.data), drivers.nets.net(base, own.enable)];
    const [from, enable] = this.inputs;
    this.passedNet = form === 'transistor' ? from : undefined;
    const [driven, floating] = [retimer.scaled(own), retimer.scaled({ rise: off, fall: off })];
    const ticks = rise + fall + off > 0 ? ([driven.fall, driven.rise, floating.rise] as const) : undefined;
    const driver =
      form === 'transistor'
        ? undefined
        : { strengths: this.strengths, inverts: own.inverts, isAssignment: form === 'assignment' };
    const needsGates = own.group || (driver && ticks && own.block.body.elaboration.options.gatesOnly);
    if (!needsGates)
      this.pass = { at, from, isTwoWay: false, isResistive, driver, enable: { net: enable, activeLevel }, ticks };
  }

  /** The level of its data, if that is tied. */
  private get constant(): number | undefined {
    const root = this.drivers.nets.find(globalBit(this.base, this.own.data));
    return root < FIRST_BASE ? root : undefined;
  }

  canPull(level: number): boolean {
    return this.constant !== (level ^ Number(!this.own.inverts));
  }

  pull(level: number, { output, data }: { output?: Net; data?: Net } = {}): Net {
    const { own } = this;
    const inputs = [data ?? this.inputs[0], this.inputs[1]] as const;
    const cell = switchCell(own.activeLevel, data === undefined ? level ^ Number(own.inverts) : 1, own.form !== 'gate');
    const { retimer, base } = this;
    const { rise, fall, off = Math.min(rise, fall), group } = own;
    const delay = arcDelay(level, this.inTicks({ rise, fall, floating: { on: own, off: { rise: off, fall: off } } }));
    const delays = this.constant === undefined ? [delay, delay.byEnable] : [delay.byEnable];
    const timing = retimer.timing(delays, true, () => inputs.map((input) => arcOf(input, delay)));
    if (!group) return this.gate(cell, inputs, timing, inputs, output);
    const paths = group.paths.map((path) => arcDelay(level, this.annotated?.get(path) ?? this.inTicks(path)));
    const byPaths = retimer.pathTiming(group, base, paths);
    if (timing.rise + timing.fall === 0) return this.gate(cell, inputs, byPaths, inputs, output);
    return this.gate('BUF', [this.gate(cell, inputs, timing, inputs)], byPaths, inputs, output);
  }

  private inTicks(delay: PathDelay): PathDelay {
    const [driven, on, off] = [delay, delay.floating.on, delay.floating.off].map((each) => this.retimer.scaled(each));
    return { rise: driven.rise, fall: driven.fall, floating: { on, off } };
  }

  private gate(
    cell: Cell | string,
    inputs: readonly Net[],
    timing: Timing,
    switched: readonly [Net, Net],
    output?: Net,
  ): Net {
    const { drivers, own } = this;
    const options = { ...drivers.optionsOf(own, timing, own.at), output };
    return this.retimer.record(drivers.builder.gate(cell, inputs, options), timing, switched);
  }
}
