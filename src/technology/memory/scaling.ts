import type { ScalingTable, SramFigures } from './schema.ts';

/** How a memory compares with the bank. */
export interface Scale {
  addedPs: number;
  energy: number;
  area: number;
}

interface Size {
  ports: number;
  width: number;
  depth: number;
}

/** On a straight line between the logarithms of the two nearest entries, which goes on past the ends. */
function interpolate(axis: readonly number[], size: number, entry: (index: number) => number): number {
  const below = Math.max(
    0,
    axis.slice(0, -1).findLastIndex((each) => each <= size),
  );
  const part = Math.log(size / axis[below]) / Math.log(axis[below + 1] / axis[below]);
  return entry(below) ** (1 - part) * entry(below + 1) ** part;
}

/** The table's own figures for a size. Words wider than its widest are arrays side by side. */
export function tabulated(table: ScalingTable, { ports, width, depth }: Size) {
  const widest = Math.min(width, table.widths[table.widths.length - 1]);
  const at = (grid: number[][][], bits: number) =>
    interpolate(table.ports, ports, (p) =>
      interpolate(table.widths, bits, (w) => interpolate(table.depths, depth, (d) => grid[p][w][d])),
    );
  return {
    latencyPs: at(table.latencyPs, width),
    energyPj: at(table.energyPj, widest) * (width / widest),
    areaUm2: at(table.areaUm2, widest) * (width / widest),
  };
}

export const tabulatedBank = ({ bankBits, bankWords }: SramFigures, table: ScalingTable) =>
  tabulated(table, { ports: 1, width: bankBits, depth: bankWords });

/** Each simulation asks again for each of its memories. */
const scales = new WeakMap<ScalingTable, Map<string, Scale>>();

export function scaleOf(sram: SramFigures, table: ScalingTable, size: Size): Scale {
  const known = scales.get(table) ?? new Map<string, Scale>();
  const key = `${sram.bankBits} ${sram.bankWords} ${size.ports} ${size.width} ${size.depth}`;
  let scale = known.get(key);
  if (!scale) {
    const [own, bank] = [tabulated(table, size), tabulatedBank(sram, table)];
    scale = {
      addedPs: own.latencyPs - bank.latencyPs,
      energy: own.energyPj / bank.energyPj,
      area: own.areaUm2 / bank.areaUm2,
    };
    scales.set(table, known.set(key, scale));
  }
  return scale;
}
