import type { Cell } from '../../../netlist/cell.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Annotation } from './annotation.ts';
import { allEqual, type Delay, type Floating, longest, type PathGroup, type Switch } from './body.ts';
import type { Drivers } from './drivers.ts';
import { FIRST_BASE, globalBit } from './nets.ts';
import { type Driver, switchCell } from './resolution.ts';
import type { Retimer } from './retiming.ts';

/** The delays of a net that is high while something pulls towards `level`. */
const towards = (level: number, { rise, fall }: Delay): Delay => (level ? { rise, fall } : { rise: fall, fall: rise });

/** One instance of a transistor or a three-state gate, as a driver of its shared net. */
export class SwitchDriver implements Driver {
  readonly isWeak: boolean;
  private readonly inputs: [data: Net, enable: Net];

  constructor(
    private readonly own: Switch,
    private readonly base: number,
    private readonly drivers: Drivers,
    private readonly retimer: Retimer,
    private readonly annotated: Annotation['pathDelays'],
  ) {
    this.isWeak = own.isWeak === true;
    this.inputs = [drivers.nets.net(base, own.data), drivers.nets.net(base, own.enable)];
  }

  /** The level of its data, if that is tied. */
  private get constant(): number | undefined {
    const root = this.drivers.nets.find(globalBit(this.base, this.own.data));
    return root < FIRST_BASE ? root : undefined;
  }

  canPull(level: number): boolean {
    return this.constant !== (level ^ Number(!this.own.inverts));
  }

  pull(level: number, output?: Net): Net {
    const { own, drivers } = this;
    const source = own.isTransistor ? drivers.sharedAt(globalBit(this.base, own.data)) : undefined;
    const dataLevel = level ^ Number(own.inverts);
    const isDrivenLow = source && source.pullLevel === undefined && dataLevel === 0 ? source.isDrivenLow() : undefined;
    const inputs = [isDrivenLow ?? this.inputs[0], this.inputs[1]] as const;
    const cell = switchCell(own.activeLevel, isDrivenLow === undefined ? dataLevel : 1);
    const { rise, fall, off = Math.min(rise, fall) } = own;
    const delay = this.timed(level, this.retimer.scaled(own), { on: own, off: { rise: off, fall: off } });
    if (own.group) return this.pullByPaths(own.group, level, cell, inputs, delay, output);
    const delays = [delay.floating, ...(this.constant === undefined ? [delay] : [])];
    if (allEqual(delays) || own.block.body.elaboration.options.gatesOnly) {
      return this.gate(cell, inputs, longest(delays), output);
    }
    const arcs = [0, 1].map((input) => ({ input, ...delay }));
    const [early, late] = [this.gate(cell, inputs, { rise: 0, fall: 0 }), this.outlet(output)];
    this.retimer.timedGates.push({ early, late, inputs, arcs, switched: inputs });
    return late;
  }

  private pullByPaths(
    group: PathGroup,
    level: number,
    cell: Cell,
    inputs: readonly [Net, Net],
    own: Delay,
    output?: Net,
  ): Net {
    const { base, retimer } = this;
    const paths = group.paths.map((path) => {
      const delay = this.timed(level, this.annotated?.get(path) ?? retimer.scaled(path), path.floating);
      return { ...delay, syntax: path.syntax, net: this.drivers.nets.net(base, path.input) };
    });
    const delays = paths.flatMap((path) => [path, path.floating]);
    if (retimer.fitsOneGate(this.own.block.body, group, delays)) {
      return this.gate(cell, inputs, longest([own, ...delays]), output);
    }
    const [early, late] = [this.gate(cell, inputs, own), this.outlet(output)];
    retimer.addOutput(base, { early, late, paths, switched: inputs });
    return late;
  }

  /** `delay` is in ticks already, and `floating` is not. */
  private timed(level: number, delay: Delay, floating?: Floating): Delay & { floating: Delay } {
    const driven = towards(level, delay);
    if (!floating) return { ...driven, floating: driven };
    const [on, off] = [floating.on, floating.off].map((each) => towards(level, this.retimer.scaled(each)));
    return { ...driven, floating: { rise: on.rise, fall: off.fall } };
  }

  private gate(cell: Cell, inputs: readonly Net[], delay: Delay, output?: Net): Net {
    const { drivers, own } = this;
    return drivers.builder.gate(cell, inputs, { ...drivers.optionsOf(own, delay, own.at), output });
  }

  private outlet(output = this.drivers.builder.net()): Net {
    return this.drivers.mark(output, this.own.at);
  }
}
