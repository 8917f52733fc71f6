import type { GateOptions, NetlistBuilder } from '../../../netlist/builder.ts';
import { type Cell, defineCell } from '../../../netlist/cell.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Switch } from './body.ts';

/** A gate whose output is to be high while its driver pulls the net away from its idle level. */
interface Contribution {
  cell: Cell | string;
  inputs: Net[];
  options: GateOptions;
}

const switchCells = new Map<string, Cell>();

function switchCell(activeLevel: number, dataLevel: number): Cell {
  const key = `${activeLevel}${dataLevel}`;
  const cell =
    switchCells.get(key) ?? defineCell('switch', ['A', 'EN'], (pins) => pins === 2 * activeLevel + dataLevel);
  switchCells.set(key, cell);
  return cell;
}

/** A net with switches, pulls or wired logic. It rests at `idleLevel`, and any driver can pull it to the other. */
export class SharedNet {
  idleLevel = 0;
  private readonly contributions: Contribution[] = [];

  /** `constantData` is the level of the switch's data input, if that is tied. */
  addSwitch({ inverts, activeLevel }: Switch, inputs: Net[], options: GateOptions, constantData?: number): void {
    const pullingLevel = this.idleLevel ^ Number(!inverts);
    if (constantData !== undefined && constantData !== pullingLevel) return;
    const { riseTicks, fallTicks } = options;
    const delays = this.idleLevel ? { riseTicks: fallTicks, fallTicks: riseTicks } : {};
    this.contributions.push({
      cell: switchCell(activeLevel, pullingLevel),
      inputs,
      options: { ...options, ...delays },
    });
  }

  /** A driver that is never off. */
  addDriver(net: Net): void {
    this.contributions.push({ cell: this.idleLevel ? 'INV' : 'BUF', inputs: [net], options: { riseTicks: 0 } });
  }

  build(builder: NetlistBuilder, output: Net): void {
    const { contributions, idleLevel } = this;
    if (contributions.length === 1 && !idleLevel) {
      const [{ cell, inputs, options }] = contributions;
      builder.gate(cell, inputs, { ...options, output });
      return;
    }
    const pulling = contributions.map(({ cell, inputs, options }) => builder.gate(cell, inputs, options));
    while (pulling.length > 4) pulling.push(builder.gate('OR4', pulling.splice(0, 4), { riseTicks: 0 }));
    const cell =
      [`TIE${idleLevel}`, idleLevel ? 'INV' : 'BUF'][pulling.length] ?? `${idleLevel ? 'N' : ''}OR${pulling.length}`;
    builder.gate(cell, pulling, { output, riseTicks: 0, initial: idleLevel });
  }
}
