import { bankWrite, narrowAreaUm2, narrowEnergyShare } from './bank.ts';
import { delayed, type RamCosts, type RamShape, TRANSISTORS_PER_BIT, type WriteEffect } from './priced.ts';
import { scaleOf, tabulatedBank } from './scaling.ts';
import type { AccessCost, ScalingTable, SramFigures } from './schema.ts';

/** The times of an access that takes `addedPs` longer than the bank's. Less than the bank's shrinks both in proportion. */
export function retimed(sram: SramFigures, table: ScalingTable, cost: AccessCost, addedPs: number): AccessCost {
  if (addedPs >= 0) return delayed(cost, addedPs);
  const factor = 1 + addedPs / Math.max(sram.plain.read.latencyPs, tabulatedBank(sram, table).latencyPs);
  return { ...cost, latencyPs: cost.latencyPs * factor, cyclePs: cost.cyclePs * factor };
}

/** The bank's figures, taken to another depth, width and count of ports. One decoder and one flag serve a word. */
export function scaledSram(sram: SramFigures, table: ScalingTable, shape: RamShape): RamCosts {
  const { width, nullColumn, ports: allPorts = 1 } = shape;
  const { bankBits, bankWords, plain, withNullColumn } = sram;
  // More ports than the table has are shared out among copies, and a write goes to each.
  const copies = Math.ceil(allPorts / table.ports[table.ports.length - 1]);
  const ports = Math.ceil(allPorts / copies);
  // A deep and narrow memory keeps several words in a row, until it is as wide as the bank.
  const wordsPerRow = Math.max(1, Math.min(bankBits / width, shape.depth / bankWords));
  const depth = Math.max(1, shape.depth) / wordsPerRow;
  const array = scaleOf(sram, table, { ports, depth, width: Math.max(width, bankBits) });
  const flag = scaleOf(sram, table, { ports, depth, width: bankBits });
  const isNarrow = width < bankBits;

  const cost = (bank: AccessCost, energyPj: number) => ({ ...retimed(sram, table, bank, array.addedPs), energyPj });
  /** What the Null column adds to the plain bank's energy does not grow with the width. */
  const dataPj = (bank: AccessCost, plainBank: AccessCost) =>
    (plainBank.energyPj * array.energy + (bank.energyPj - plainBank.energyPj) * flag.energy) *
    (isNarrow ? narrowEnergyShare(sram, width) : 1);
  const bankRead = (nullColumn ? withNullColumn : plain).read;
  const read = cost(bankRead, dataPj(bankRead, plain.read));
  const write = (effect: WriteEffect) => {
    const bank = bankWrite(sram, shape, effect);
    if (nullColumn && effect.becomesNull) return cost(bank, copies * bank.energyPj * flag.energy);
    return cost(
      bank,
      copies * dataPj(bank, nullColumn ? bankWrite(sram, { ...shape, nullColumn: false }, effect) : bank),
    );
  };

  const arrayUm2 = (isNarrow ? narrowAreaUm2(sram, width * wordsPerRow) : sram.bankAreaUm2) * array.area;
  const flagsUm2 = nullColumn ? sram.nullColumnAreaUm2 * wordsPerRow * flag.area : 0;
  // Each further port gives a bit cell two more access transistors.
  const perBit = TRANSISTORS_PER_BIT + 2 * (ports - 1);
  return {
    read,
    nullRead: nullColumn ? cost(withNullColumn.readNull, withNullColumn.readNull.energyPj * flag.energy) : read,
    write,
    areaUm2: copies * (arrayUm2 + flagsUm2),
    transistors: copies * perBit * shape.depth * (width + Number(nullColumn)),
  };
}
