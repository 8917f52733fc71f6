import type { CompiledTrie } from '../../engines/ectrie/compiled.ts';
import { filterRamShape } from '../../engines/ectrie/placement.ts';
import { findCorner, type RamShape, ramReadCost } from '../../sim/index.ts';
import { sum } from '../../support/lists.ts';
import { FIRST_COUNTED_STAGE, type TrieRig, type VariantName } from './rig.ts';

/** The thesis's SRAM bank. The size of its Table 6.1 fits one read of one bank for each access. */
export const BANK_BITS = 16;
export const BANK_WORDS = 1024;

/**
 * What the prefix and filter RAMs would spend on one lookup if the prefix word had another width. `filtered` has
 * pipelined filters and has done its lookups, so its counts give the reads of all four designs. With `depth`, every RAM
 * is priced as if it had that many words and one port.
 */
export function narrowPjAt(
  width: number,
  filtered: CompiledTrie,
  rig: TrieRig,
  depth?: number,
): Record<VariantName, number> {
  const { model, layout, filters } = filtered;
  const { technology } = rig.conditions;
  const corner = findCorner(technology, rig.conditions.corner);
  const readPj = (shape: RamShape, isNull = false) =>
    ramReadCost(technology, corner, depth ? { ...shape, depth, ports: 1 } : shape, isNull).energyPj;
  const total = (hasFilters: boolean, nullColumn: boolean) => {
    const stagePj = model.stages.map(({ visits, emptyVisits, accesses, emptyAccesses }, stage) => {
      const prefixRam = { width, depth: layout.stages[stage].words, nullColumn };
      const [reads, empty] = hasFilters ? [accesses, emptyAccesses] : [visits, emptyVisits];
      const filter = hasFilters ? filters[stage] : undefined;
      const filterPj = filter ? 2 * visits * readPj(filterRamShape(filter)) : 0;
      return empty * readPj(prefixRam, true) + (reads - empty) * readPj(prefixRam) + filterPj;
    });
    return sum(stagePj.slice(FIRST_COUNTED_STAGE)) / model.lookups;
  };
  return {
    plain: total(false, false),
    filters: total(true, false),
    column: total(false, true),
    both: total(true, true),
  };
}
