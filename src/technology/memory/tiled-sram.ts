import { bankWrite, narrowAreaUm2, narrowEnergyShare } from './bank.ts';
import { delayed, type RamCosts, type RamShape, TRANSISTORS_PER_BIT } from './priced.ts';
import type { AccessCost, SramFigures } from './schema.ts';

/** The rules of a version 1 file: whole banks side by side, each with its own flag, under a four-way select tree. */
export function tiledSram(sram: SramFigures, shape: RamShape): RamCosts {
  const { width, depth, nullColumn } = shape;
  const { selectPs = 0, selectPj = 0 } = sram;
  const banks = Math.max(1, Math.ceil(depth / sram.bankWords));
  const slices = width / sram.bankBits;
  let levels = 0;
  while (4 ** levels < banks) levels++;

  const scaled = (cost: AccessCost, isFlagOnly: boolean): AccessCost => {
    const narrow = isFlagOnly ? 1 : narrowEnergyShare(sram, width);
    const energyPj = (cost.energyPj + levels * selectPj) * (slices >= 1 ? slices : narrow);
    return { ...delayed(cost, levels * selectPs), energyPj };
  };
  const read = scaled((nullColumn ? sram.withNullColumn : sram.plain).read, false);
  const arrayUm2 = slices >= 1 ? slices * sram.bankAreaUm2 : narrowAreaUm2(sram, width);
  return {
    read,
    nullRead: nullColumn ? scaled(sram.withNullColumn.readNull, true) : read,
    write: (effect) => scaled(bankWrite(sram, shape, effect), nullColumn && effect.becomesNull),
    areaUm2: banks * (arrayUm2 + (nullColumn ? Math.max(1, slices) * sram.nullColumnAreaUm2 : 0)),
    transistors: TRANSISTORS_PER_BIT * banks * sram.bankWords * (width + (nullColumn ? Math.ceil(slices) : 0)),
  };
}
