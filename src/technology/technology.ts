import { readFileSync } from 'node:fs';
import { thresholdForm } from '../netlist/library.ts';
import type { Warn } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { CellFigures, Corner, Technology } from './technology-file.ts';

export type { CellFigures, Corner, Technology };

let shipped: Technology | undefined;

/** The technology in gates/fdsoi28.json. A test validates it, so that no run pays for loading the validator. */
export function defaultTechnology(): Technology {
  shipped ??= JSON.parse(readFileSync(new URL('../../gates/fdsoi28.json', import.meta.url), 'utf8')) as Technology;
  return shipped;
}

/** Reads and validates a user's technology file. */
export async function loadTechnology(path: string, warn?: Warn): Promise<Technology> {
  return (await import('./technology-file.ts')).readTechnology(path, warn);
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
  const { cells, forms } = technology;
  const key = name.toUpperCase();
  if (Object.hasOwn(cells, key)) return cells[key];
  if (key === 'CLKGATE') return composedClockGate(technology);
  const form = thresholdForm(key);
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
