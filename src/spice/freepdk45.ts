// Where the shipped technology `freepdk45` is kept, and the corners at which it is measured.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The path of one of the technology's own files. */
export const freepdk45File = (name: string): string =>
  fileURLToPath(new URL(`../../gates/freepdk45/${name}`, import.meta.url));

/** Each with its folder of models, as they come with OpenRAM. */
export const FREEPDK45_CORNERS = {
  typical: { models: 'nom', supplyV: 1.1, temperatureC: 25 },
  fast: { models: 'ff', supplyV: 1.25, temperatureC: 0 },
  slow: { models: 'ss', supplyV: 0.95, temperatureC: 125 },
  low: { models: 'nom', supplyV: 0.5, temperatureC: 25 },
} as const;

export type Freepdk45Corner = keyof typeof FREEPDK45_CORNERS;

/** The transistors of the general threshold. */
export const FREEPDK45_DEVICES = { nmos: 'NMOS_VTG', pmos: 'PMOS_VTG' } as const;

/** What `characterize` and `exportSpice` take for a corner. `folder` holds `nom`, `ff` and `ss`. */
export function freepdk45Process(folder: string, corner: Freepdk45Corner) {
  const { models, supplyV, temperatureC } = FREEPDK45_CORNERS[corner];
  return {
    models: Object.values(FREEPDK45_DEVICES).map((name) => join(folder, models, `${name}.inc`)),
    supplyV,
    temperatureC,
  };
}
