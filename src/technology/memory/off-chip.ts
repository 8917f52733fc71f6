import type { OffChip } from '../../netlist/macros.ts';
import type { RamCosts, RamShape } from './priced.ts';
import type { ChipFigures, SramFigures } from './schema.ts';

/**
 * One stage of an access to another chip: its share of the latency, and in the last stage the chip's bandwidth and
 * energy. A word takes whole bursts, and ports take equal turns. The chip is no part of the circuit's area.
 */
export function offChipMemory(sram: SramFigures, chip: ChipFigures, shape: RamShape, offChip: OffChip): RamCosts {
  const { stages, waitsForBits } = offChip;
  const bursts = Math.ceil((waitsForBits ?? shape.width) / chip.burstBits);
  const latencyPs = (chip.latencyPs + (bursts - 1) * chip.intervalPs) / stages;
  const transfers = waitsForBits === undefined ? bursts : 0;
  const cyclePs = Math.max(latencyPs + sram.acknowledgePs, transfers * chip.intervalPs * (shape.ports ?? 1));
  const read = { latencyPs, cyclePs, energyPj: transfers * chip.readPj };
  return {
    read,
    nullRead: read,
    write: () => ({ ...read, energyPj: transfers * chip.writePj }),
    areaUm2: 0,
    transistors: 0,
  };
}
