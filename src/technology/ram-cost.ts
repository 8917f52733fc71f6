// The one place that prices a memory. The rules for each kind are in memory/.
import type { Memory } from '../netlist/macros.ts';
import { InputError } from '../support/diagnostic.ts';
import { offChipMemory } from './memory/off-chip.ts';
import type { RamCosts, RamShape, WriteEffect } from './memory/priced.ts';
import { scaledSram } from './memory/scaled-sram.ts';
import type { AccessCost, ScalingTable, TcamFigures } from './memory/schema.ts';
import { ternaryCam } from './memory/tcam.ts';
import { tiledSram } from './memory/tiled-sram.ts';
import { defaultTechnology } from './technology.ts';
import type { Corner, Technology } from './technology-file.ts';

export type { AccessCost, RamCosts, RamShape, WriteEffect };

/** A memory, with the count of those among `ports` that are its own. They may be macros, or a design's accesses. */
export function shapeWithPorts(memory: Memory, ports: readonly object[]): RamShape {
  return { ...memory, ports: ports.filter((port) => 'memory' in port && port.memory === memory).length || 1 };
}

/** A technology without a CAM gets the shipped one, which is priced against its own SRAM bank. */
function camCosts({ sram, tcam }: Technology, shape: RamShape): RamCosts {
  const shipped = defaultTechnology();
  const table = (sram.scaling ?? shipped.sram.scaling) as ScalingTable;
  return ternaryCam(sram, table, (tcam ?? shipped.tcam) as TcamFigures, shape);
}

function typicalCosts(technology: Technology, shape: RamShape): RamCosts {
  const { name, sram, offChip } = technology;
  const { banks, depth } = shape;
  if (banks) {
    const bank = typicalCosts(technology, { ...shape, banks: undefined, ports: 1, depth: Math.ceil(depth / banks) });
    return { ...bank, areaUm2: banks * bank.areaUm2, transistors: banks * bank.transistors };
  }
  if (shape.offChip) {
    if (offChip) return offChipMemory(sram, offChip[shape.offChip.kind], shape, shape.offChip);
    throw new InputError(`cannot price off-chip memory because technology ${name} has no figures for it`, {
      remedy: 'use a version 2 file that has offChip, such as gates/fdsoi28.json',
    });
  }
  if (shape.keyWidth !== undefined) return camCosts(technology, shape);
  return sram.scaling ? scaledSram(sram, sram.scaling, shape) : tiledSram(sram, shape);
}

/** The cost of each access to a memory at a corner. Another chip keeps its data sheet's figures at every corner. */
export function ramCosts(technology: Technology, corner: Corner, shape: RamShape): RamCosts {
  const costs = typicalCosts(technology, shape);
  if (shape.offChip) return costs;
  const atCorner = ({ latencyPs, cyclePs, energyPj }: AccessCost) => ({
    latencyPs: latencyPs * corner.delay,
    cyclePs: cyclePs * corner.delay,
    energyPj: energyPj * corner.energy,
  });
  return {
    ...costs,
    read: atCorner(costs.read),
    nullRead: atCorner(costs.nullRead),
    write: (effect) => atCorner(costs.write(effect)),
  };
}

/**
 * The cycle time, latency and energy of one read. `isNull` is for a word that the Null column answers.
 *
 * @example ramReadCost(technology, findCorner(technology), { width: 64, depth: 4096, nullColumn: false, ports: 2 })
 */
export function ramReadCost(technology: Technology, corner: Corner, shape: RamShape, isNull = false): AccessCost {
  const { read, nullRead } = ramCosts(technology, corner, shape);
  return isNull ? nullRead : read;
}

/** As `ramReadCost`, for a write with the given effect. */
export function ramWriteCost(technology: Technology, corner: Corner, shape: RamShape, effect: WriteEffect): AccessCost {
  return ramCosts(technology, corner, shape).write(effect);
}

/** The longest cycle of any access that a port can make. No clock may be faster. */
export function longestCyclePs(technology: Technology, corner: Corner, shape: RamShape, isWritable: boolean): number {
  const { read, nullRead, write } = ramCosts(technology, corner, shape);
  const effects = [0, shape.width / 2, shape.width].flatMap((bitsChanged) => [
    { bitsChanged, wasNull: false, becomesNull: false },
    { bitsChanged, wasNull: true, becomesNull: false },
    { bitsChanged, wasNull: false, becomesNull: true },
  ]);
  const accesses = [read, nullRead, ...(isWritable ? effects.map(write) : [])];
  return Math.max(...accesses.map(({ cyclePs }) => cyclePs));
}

/** How long an answer takes to return to NULL. It fits in the cycle, so the RAM alone keeps its cycle time. */
export const ramNullLatencyPs = ({ latencyPs, cyclePs }: AccessCost): number =>
  Math.min(latencyPs, cyclePs - latencyPs);

/** How long the input register takes to acknowledge a wavefront. */
export const ramAcknowledgePs = ({ sram }: Technology, corner: Corner): number => sram.acknowledgePs * corner.delay;

/** The area of a memory of this shape, with its decoders and drivers. Memory on another chip has none. */
export const ramAreaUm2 = (technology: Technology, shape: RamShape): number => typicalCosts(technology, shape).areaUm2;

export const ramTransistors = (technology: Technology, shape: RamShape): number =>
  typicalCosts(technology, shape).transistors;
