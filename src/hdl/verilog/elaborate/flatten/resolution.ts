import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import { type Cell, defineCell } from '../../../../netlist/cell.ts';
import type { Net } from '../../../../netlist/netlist.ts';

/** One of the things that drive a shared net. */
export interface Driver {
  /** Whether it gives way to the others. */
  isWeak: boolean;
  canPull(level: number): boolean;
  /** Places a net that is high while the driver pulls towards `level`. */
  pull(level: number, output?: Net): Net;
}

const switchCells = new Map<string, Cell>();

/** High while its enable is at `activeLevel` and its data at `dataLevel`. */
export function switchCell(activeLevel: number, dataLevel: number): Cell {
  const key = `${activeLevel}${dataLevel}`;
  const cell =
    switchCells.get(key) ?? defineCell('switch', ['A', 'EN'], (pins) => pins === 2 * activeLevel + dataLevel);
  switchCells.set(key, cell);
  return cell;
}

/** A net with switches, pulls or wired logic. It rests at its idle level, and any driver can pull it to the other. */
export class SharedNet {
  /** The level of its pull, if it has one. Without one it floats, which reads as 0. */
  pullLevel: number | undefined;
  readonly drivers: Driver[] = [];
  private drivenLow: Net | undefined;

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly output: () => Net,
  ) {}

  /** A driver that is never off. */
  addGate(net: Net): void {
    const pull: Driver['pull'] = (level, output) =>
      this.builder.gate(level ? 'BUF' : 'INV', [net], { riseTicks: 0, output });
    this.drivers.push({ isWeak: false, canPull: () => true, pull });
  }

  /** High while something pulls the net down. A transistor passes that on, and passes nothing while the net floats. */
  isDrivenLow(): Net {
    if (this.drivenLow === undefined) {
      // The net is made first, since transistors may form a loop.
      this.drivenLow = this.builder.net();
      const isPulled = this.any(this.pulls(this.drivers, 0));
      // What pulls down may have lost to a stronger driver.
      this.builder.gate(switchCell(0, 1), [isPulled, this.output()], { riseTicks: 0, output: this.drivenLow });
    }
    return this.drivenLow;
  }

  build(): void {
    const output = this.output();
    const { builder, pullLevel: idleLevel = 0 } = this;
    const level = 1 - idleLevel;
    const able = this.drivers.filter((driver) => driver.canPull(level));
    const opposing = this.drivers.filter((driver) => !driver.isWeak && driver.canPull(idleLevel));
    const canBeOverridden = opposing.length > 0 && able.some(({ isWeak }) => isWeak);
    if (able.length === 1 && !idleLevel && !canBeOverridden) {
      able[0].pull(level, output);
      return;
    }
    const isOpposed = canBeOverridden ? this.any(this.pulls(opposing, idleLevel)) : undefined;
    const pulling = able.map((driver) => {
      const net = driver.pull(level);
      if (!driver.isWeak || isOpposed === undefined) return net;
      return builder.gate(switchCell(0, 1), [net, isOpposed], { riseTicks: 0 });
    });
    this.any(pulling, output, idleLevel);
  }

  private pulls(drivers: readonly Driver[], level: number): Net[] {
    return drivers.filter((driver) => driver.canPull(level)).map((driver) => driver.pull(level));
  }

  /** A net that is at `idleLevel` unless one of `nets` is high. */
  private any(nets: Net[], output?: Net, idleLevel = 0): Net {
    const { builder } = this;
    while (nets.length > 4) nets.push(builder.gate('OR4', nets.splice(0, 4), { riseTicks: 0 }));
    const cell =
      [`TIE${idleLevel}`, idleLevel ? 'INV' : 'BUF'][nets.length] ?? `${idleLevel ? 'N' : ''}OR${nets.length}`;
    return builder.gate(cell, nets, { output, riseTicks: 0, initial: idleLevel });
  }
}
