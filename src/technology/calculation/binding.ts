import { type Cell, sensesOf } from '../../netlist/cell.ts';
import { namesIn } from '../liberty/expression.ts';
import type { LibraryCell, LibraryPin, Timing } from '../liberty/model.ts';
import type { Table } from '../liberty/table.ts';

/** The weight in a mean of what seldom happens. It is not nothing, so that it counts where nothing else does. */
export const RARE = 1e-6;

/** One edge of one pin, and the edge of the gate that follows from it. */
export interface Arc {
  readonly pin: number;
  readonly pinLevel: number;
  readonly level: number;
  /** The edge of the library's output that the tables are for. It is `level`, except for the enable of a three-state. */
  readonly edge: number;
  readonly timing: Timing;
  readonly delayPs: Table;
  readonly slewPs: Table | undefined;
  readonly isReset: boolean;
  /** Its part in the mean slew of that edge. Pins have equal parts, and reset has none. */
  readonly weight: number;
}

/** A netlist's cell as one output of a library's. */
export interface Binding {
  readonly cell: Cell;
  readonly source: LibraryCell;
  readonly output: LibraryPin;
  /** For each of the cell's pins. A follower's last pin is none of the library's. */
  readonly pins: readonly (LibraryPin | undefined)[];
  /** Whether this gate stands for the whole instance: its area, its leakage, and the load and energy of its inputs. */
  readonly isPrimary: boolean;
  /** The function that the arcs belong to, over the same pins. A follower's own table does not show it. */
  readonly logic: Cell | undefined;
  readonly arcs: readonly Arc[];
}

/** The levels that the pin can have gone to when this timing takes the output to `level`. */
function causes({ type, sense }: Timing, level: number, raises: boolean, lowers: boolean): number[] {
  if (type.endsWith('_edge')) return [Number(type === 'rising_edge')];
  const isUnate = sense === undefined ? raises !== lowers : sense !== 'non_unate';
  if (!isUnate) return [0, 1];
  const isPositive = sense === undefined ? raises : sense === 'positive_unate';
  // The sense of a three-state arc tells which edge enables or disables, whatever the output then does.
  return [type.startsWith('three_state') ? Number(isPositive) : level ^ Number(!isPositive)];
}

function resets({ storage }: LibraryCell, { type, from }: Timing): boolean {
  const asynchronous = storage.flatMap((each) => (each.kind === 'ff' ? namesIn(each.clear, each.preset) : []));
  return type === 'clear' || type === 'preset' || /^(rst|reset)/i.test(from) || asynchronous.includes(from);
}

function arcsOf({ cell, source, output, pins, logic }: Omit<Binding, 'arcs'>): Arc[] {
  const { raising, lowering } = logic ? sensesOf(logic) : { raising: 0, lowering: 0 };
  const isEnable = cell.liberty?.role === 'enable';
  const arcs = output.timings.flatMap((timing) => {
    const pin = pins.findIndex((each) => each?.name === timing.from);
    if (pin < 0 || timing.type.startsWith('three_state') !== isEnable) return [];
    return timing.delayPs.flatMap((delayPs, edge) => {
      if (!delayPs) return [];
      const level = isEnable ? Number(timing.type.includes('enable')) : edge;
      const pinLevels = causes(timing, level, ((raising >> pin) & 1) === 1, ((lowering >> pin) & 1) === 1);
      return pinLevels.map((pinLevel) => ({
        pin,
        pinLevel,
        level,
        edge,
        timing,
        delayPs,
        slewPs: timing.slewPs[edge],
      }));
    });
  });
  return arcs.map((arc) => {
    const rivals = arcs.filter(({ pin, level }) => pin === arc.pin && level === arc.level).length;
    const isReset = resets(source, arc.timing);
    return { ...arc, isReset, weight: (isReset ? RARE : 1) / rivals };
  });
}

export function withArcs(binding: Omit<Binding, 'arcs'>): Binding {
  return { ...binding, arcs: arcsOf(binding) };
}
