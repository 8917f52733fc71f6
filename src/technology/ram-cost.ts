import type { Memory } from '../netlist/macros.ts';
import type { AccessCost, Corner, Technology } from './technology-file.ts';

export type { AccessCost };
export type RamShape = Pick<Memory, 'width' | 'depth' | 'nullColumn'>;
type Sram = Technology['sram'];

/** What a write does. The Null flags count only in a memory that has the column. */
export interface WriteEffect {
  bitsChanged: number;
  wasNull: boolean;
  becomesNull: boolean;
}

const bankCount = (sram: Sram, { depth }: RamShape) => Math.max(1, Math.ceil(depth / sram.bankWords));

/** The part of a data read's energy that does not depend on width. A Null read is that part and one column. */
function decoderShare({ withNullColumn: { read, readNull }, bankBits }: Sram): number {
  const columnPj = (read.energyPj - readNull.energyPj) / bankBits;
  return Math.min(1, Math.max(0, (readNull.energyPj - columnPj) / read.energyPj));
}

/** One bank's cost, taken to a memory of any size and to a corner. `flagOnly` accesses leave the array alone. */
function scaled(sram: Sram, corner: Corner, shape: RamShape, cost: AccessCost, flagOnly: boolean): AccessCost {
  let levels = 0;
  while (4 ** levels < bankCount(sram, shape)) levels++;
  const slices = shape.width / sram.bankBits;
  const share = flagOnly ? 1 : decoderShare(sram);
  const widthFactor = slices >= 1 ? slices : share + (1 - share) * slices;
  return {
    latencyPs: (cost.latencyPs + levels * sram.selectPs) * corner.delay,
    cyclePs: (cost.cyclePs + 2 * levels * sram.selectPs) * corner.delay,
    energyPj: (cost.energyPj + levels * sram.selectPj) * widthFactor * corner.energy,
  };
}

export function ramReadCost({ sram }: Technology, corner: Corner, shape: RamShape, isNull = false): AccessCost {
  if (!shape.nullColumn) return scaled(sram, corner, shape, sram.plain.read, false);
  return scaled(sram, corner, shape, isNull ? sram.withNullColumn.readNull : sram.withNullColumn.read, isNull);
}

export function ramWriteCost({ sram }: Technology, corner: Corner, shape: RamShape, effect: WriteEffect): AccessCost {
  if (shape.nullColumn && effect.becomesNull) return scaled(sram, corner, shape, sram.withNullColumn.writeNull, true);
  // Two straight pieces, which meet at random data: half of the bits change.
  const table = shape.nullColumn ? sram.withNullColumn : sram.plain;
  const fromHalf = (2 * effect.bitsChanged) / shape.width - 1;
  const end = fromHalf < 0 ? table.writeNoBits : table.writeAllBits;
  const middle = shape.nullColumn && effect.wasNull ? sram.withNullColumn.writeOverNull : table.writeRandom;
  const at = (field: keyof AccessCost) => middle[field] + Math.abs(fromHalf) * (end[field] - table.writeRandom[field]);
  const cost = { cyclePs: at('cyclePs'), latencyPs: at('latencyPs'), energyPj: at('energyPj') };
  return scaled(sram, corner, shape, cost, false);
}

/** How long an answer takes to return to NULL. It fits in the cycle, so the RAM alone keeps its cycle time. */
export const ramNullLatencyPs = ({ latencyPs, cyclePs }: AccessCost): number =>
  Math.min(latencyPs, cyclePs - latencyPs);

/** How long the input register takes to acknowledge a wavefront. */
export const ramAcknowledgePs = ({ sram }: Technology, corner: Corner): number => sram.acknowledgePs * corner.delay;

export function ramAreaUm2({ sram }: Technology, shape: RamShape): number {
  const slices = shape.width / sram.bankBits;
  const narrowColumnUm2 = (sram.bankAreaUm2 - sram.oneBitBankAreaUm2) / (sram.bankBits - 1);
  const arrayUm2 =
    slices >= 1 ? slices * sram.bankAreaUm2 : sram.oneBitBankAreaUm2 + (shape.width - 1) * narrowColumnUm2;
  return bankCount(sram, shape) * (arrayUm2 + (shape.nullColumn ? Math.max(1, slices) * sram.nullColumnAreaUm2 : 0));
}

/** Six for each stored bit. Decoders and drivers are in the area, but no count of them is published. */
export function ramTransistors({ sram }: Technology, shape: RamShape): number {
  const flagBits = shape.nullColumn ? Math.ceil(shape.width / sram.bankBits) : 0;
  return 6 * bankCount(sram, shape) * sram.bankWords * (shape.width + flagBits);
}
