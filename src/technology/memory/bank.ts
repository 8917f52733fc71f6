// The one bank whose figures the technology gives. Every SRAM is priced from it.
import type { RamShape, WriteEffect } from './priced.ts';
import type { AccessCost, SramFigures } from './schema.ts';

export function bankWrite(sram: SramFigures, { nullColumn, width }: RamShape, effect: WriteEffect): AccessCost {
  if (nullColumn && effect.becomesNull) return sram.withNullColumn.writeNull;
  // Two straight pieces, which meet at random data: half of the bits change.
  const table = nullColumn ? sram.withNullColumn : sram.plain;
  const fromHalf = (2 * effect.bitsChanged) / width - 1;
  const end = fromHalf < 0 ? table.writeNoBits : table.writeAllBits;
  const middle = nullColumn && effect.wasNull ? sram.withNullColumn.writeOverNull : table.writeRandom;
  const at = (field: keyof AccessCost) => middle[field] + Math.abs(fromHalf) * (end[field] - table.writeRandom[field]);
  return { cyclePs: at('cyclePs'), latencyPs: at('latencyPs'), energyPj: at('energyPj') };
}

/** The share of a data access's energy that is left with fewer columns. A Null read is the decoder and one column. */
export function narrowEnergyShare(
  { withNullColumn: { read, readNull }, bankBits }: SramFigures,
  width: number,
): number {
  const columnPj = (read.energyPj - readNull.energyPj) / bankBits;
  const decoder = Math.min(1, Math.max(0, (readNull.energyPj - columnPj) / read.energyPj));
  return decoder + (1 - decoder) * (width / bankBits);
}

export function narrowAreaUm2({ bankAreaUm2, oneBitBankAreaUm2, bankBits }: SramFigures, width: number): number {
  return oneBitBankAreaUm2 + (width - 1) * ((bankAreaUm2 - oneBitBankAreaUm2) / (bankBits - 1));
}
