import type { RamCosts, RamShape } from './priced.ts';
import { retimed, scaledSram } from './scaled-sram.ts';
import { tabulatedBank } from './scaling.ts';
import type { ScalingTable, SramFigures, TcamFigures } from './schema.ts';

/**
 * A search compares every bit of every row, hit or miss. The figures are on the scale of the SRAM's table, and are
 * carried over to the bank's as the table's are, so that the two kinds of memory can be compared. Each port has a copy.
 */
export function ternaryCam(sram: SramFigures, table: ScalingTable, tcam: TcamFigures, shape: RamShape): RamCosts {
  const { depth, keyWidth = 0, ports: copies = 1 } = shape;
  const bank = tabulatedBank(sram, table);
  const bits = depth * keyWidth;
  const searchPs = tcam.searchPs + tcam.encodePs * Math.log2(depth);
  const read = {
    ...retimed(sram, table, sram.plain.read, searchPs - bank.latencyPs),
    energyPj: ((bits * tcam.searchFjPerBit) / 1000) * (sram.plain.read.energyPj / bank.energyPj),
  };
  const cells = scaledSram(sram, table, { depth, width: 2 * keyWidth, nullColumn: false });
  const rowWrite = cells.write({ bitsChanged: keyWidth, wasNull: false, becomesNull: false });
  return {
    read,
    nullRead: read,
    write: () => ({ ...rowWrite, energyPj: copies * rowWrite.energyPj }),
    areaUm2: copies * bits * tcam.areaUm2PerBit * (sram.bankAreaUm2 / bank.areaUm2),
    transistors: copies * bits * tcam.transistorsPerBit,
  };
}
