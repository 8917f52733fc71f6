import type { DesignBuilder, RamOptions, Shape } from '../../design/index.ts';
import { type AnyRam, OFF_CHIP_STAGES } from '../../design/off-chip.ts';
import type { Parameters } from '../../support/parameters.ts';

const PLACES = ['on-chip', 'sram', 'dram'] as const;

/** Where a memory is: on the chip, or on another of this kind. */
export type Place = (typeof PLACES)[number];

export type ExternalSettings = { 'external-memory': Place };

/** `what` names the memories that the engine's paper puts on other chips. */
export const externalParameter = (what: string): Parameters<ExternalSettings> => ({
  'external-memory': { about: `where to build ${what}`, default: 'on-chip', choices: PLACES },
});

/** The registers that an access takes. */
export const stagesAt = (place: Place): number => (place === 'on-chip' ? 1 : OFF_CHIP_STAGES[place]);

export function ramAt<S extends Shape>(
  d: DesignBuilder,
  place: Place,
  name: string,
  options: RamOptions<S>,
): AnyRam<S> {
  return place === 'on-chip' ? d.ram(name, options) : d.offChip(name, { ...options, kind: place });
}
