import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { thresholdForm } from '../netlist/library.ts';
import { type Net, type Netlist, NO_CELL } from '../netlist/netlist.ts';
import { InputError, type Warn } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { CellFigures } from './technology-file.ts';
import type { Corner, Technology } from './types.ts';

export type { CellFigures, Corner, Technology };

let shipped: Technology | undefined;

/** The technology in gates/fdsoi28.json. A test validates it, so that no run pays for loading the validator. */
export function defaultTechnology(): Technology {
  shipped ??= JSON.parse(readFileSync(new URL('../../gates/fdsoi28.json', import.meta.url), 'utf8')) as Technology;
  return shipped;
}

/**
 * Reads and validates a technology: a shipped one by its name, a JSON file, or Liberty files, plain or gzipped. A list
 * may hold any number of Liberty files, and one name or JSON file for the memories. `warn` hears what was passed over.
 *
 * @example
 * const technology = await loadTechnology(['cells_tt.lib', 'cells_ss.lib.gz']);
 */
export async function loadTechnology(path: string | readonly string[], warn?: Warn): Promise<Technology> {
  const folder = fileURLToPath(new URL('../../gates', import.meta.url));
  return (await import('./load.ts')).assemble([path].flat(), { folder, standard: defaultTechnology() }, warn);
}

/** A technology that has been through JSON or to another thread, with its Liberty read again. */
export async function restoreTechnology(stored: Technology): Promise<Technology> {
  const { liberty, corners } = stored;
  if (!liberty || 'library' in corners.typical) return stored;
  const read = await loadTechnology(liberty.sources);
  if (read.liberty?.digest === liberty.digest) return { ...stored, corners: read.corners };
  throw new InputError(
    `cannot go on with ${liberty.sources.join(', ')} because its Liberty has changed since the start`,
    {
      remedy: 'put the files back as they were, or start again',
    },
  );
}

export function findCorner(technology: Technology, name = 'typical'): Corner {
  if (!Object.hasOwn(technology.corners, name)) throw unknownName('corner', name, Object.keys(technology.corners));
  return technology.corners[name];
}

/** A latch and an AND gate, sized to drive clock pins as a buffer does. The latch is charged with every pulse. */
function composedClockGate({ cells: { LATCH, AND2, BUF }, loadFj }: Technology): CellFigures {
  return {
    ...AND2,
    loadPs: BUF.loadPs,
    energyFj: LATCH.energyFj + AND2.energyFj,
    areaUm2: LATCH.areaUm2 + AND2.areaUm2,
    transistors: LATCH.transistors + AND2.transistors,
    clockPinFj: (LATCH.clockPinFj ?? 0) + loadFj,
    setupPs: Math.max(LATCH.risePs, LATCH.fallPs),
  };
}

/** A cell's own entry, or else the sum of its parts: a threshold gate and its forms, or those of a clock gate. */
export function knownFigures(technology: Technology, name: string): CellFigures | undefined {
  const { cells, forms, corners } = technology;
  if (corners.typical?.library) return corners.typical.library.figuresNamed(name);
  const key = name.toUpperCase();
  if (Object.hasOwn(cells, key)) return cells[key];
  if (key === 'CLKGATE') return composedClockGate(technology);
  const form = thresholdForm(key, technology);
  if (!form) return undefined;
  const figures = { ...cells[form.base] };
  if (form.inverted) [figures.risePs, figures.fallPs] = [figures.fallPs, figures.risePs];
  for (const added of [form.reset !== undefined && forms.reset, form.inverted && forms.inverting]) {
    if (!added) continue;
    for (const field of ['risePs', 'fallPs', 'energyFj', 'areaUm2', 'transistors'] as const) {
      figures[field] += added[field];
    }
  }
  return figures;
}

export function cellFigures(technology: Technology, name: string): CellFigures {
  return knownFigures(technology, name) ?? technology.unknownCell;
}

const NO_SIZE = { areaUm2: 0, transistors: 0 };

/**
 * Tells `visit` the size of each gate, and returns the names of the cells that the technology lacks. In a library,
 * one gate carries the size of a cell with several, and constants and gates without delay have none.
 */
export function sizeGates(
  netlist: Netlist,
  technology: Technology,
  visit: (gate: Net, size: typeof NO_SIZE) => void,
): string[] {
  const { cells, cellOf, riseTicks, fallTicks } = netlist;
  const bindings = technology.corners.typical.library?.bindAll(netlist).bindings;
  const figures = cells.map(({ name, pins }) =>
    bindings ? (pins.length === 0 ? NO_SIZE : undefined) : knownFigures(technology, name),
  );
  const unknown = new Uint8Array(cells.length);
  for (let gate = 0; gate < netlist.netCount; gate++) {
    const cell = cellOf[gate];
    const binding = bindings?.[gate];
    if (cell === NO_CELL) continue;
    const isWiring = bindings && riseTicks[gate] === 0 && fallTicks[gate] === 0;
    const size = binding?.isPrimary ? binding.source : binding || isWiring ? NO_SIZE : figures[cell];
    if (!size) unknown[cell] = 1;
    visit(gate, size ?? technology.unknownCell);
  }
  return [...new Set(cells.filter((_, cell) => unknown[cell]).map(({ name }) => name))];
}
