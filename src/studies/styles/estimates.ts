// The inputs of the model that have no published source, and how to make each larger or smaller.
import type { Style } from '../../design/index.ts';
import type { Technology } from '../../sim/index.ts';
import { DEFAULT_CLOCK_CORNER } from '../../sim/options.ts';
import { tabulatedBank } from '../../technology/memory/scaling.ts';
import type { ScalingTable, SramFigures } from '../../technology/memory/schema.ts';
import type { CellFigures } from '../../technology/technology.ts';
import type { MemoryBill } from './contest.ts';

/** The technology with one input multiplied by a factor. */
type Variation = (technology: Technology, factor: number) => Technology;

export interface Estimate {
  label: string;
  affects: 'time' | 'energy';
  /** The style whose circuits it is varied in, if not both. */
  onlyIn?: Style;
  vary?: Variation;
  /** In place of `vary`, for a price that needs no new run: the part of a memory's energy that it multiplies. */
  partOf?(memory: MemoryBill): number;
}

const isThreshold = (name: string) => /^(TH|C\d)/.test(name);
const isRegister = (name: string) => /^(DFF|LATCH|CLKGATE)/.test(name);
const isBoolean = (name: string) => !isThreshold(name) && !isRegister(name);

function scaled<T extends object>(figures: T, fields: readonly (keyof T)[], factor: number): T {
  const changed = fields.flatMap((field) =>
    typeof figures[field] === 'number' ? [[field, figures[field] * factor]] : [],
  );
  return { ...figures, ...Object.fromEntries(changed) };
}

function ofCells(isChosen: (name: string) => boolean, ...fields: (keyof CellFigures)[]): Variation {
  return (technology, factor) => {
    const cells = Object.entries(technology.cells).map(([name, cell]) => [
      name,
      isChosen(name) ? scaled(cell, fields, factor) : cell,
    ]);
    return { ...technology, cells: Object.fromEntries(cells) };
  };
}

/** With the reset and the inverter that some threshold gates have. */
function ofThresholdGates(...fields: ('risePs' | 'fallPs' | 'energyFj')[]): Variation {
  return (technology, factor) => {
    const { reset, inverting } = technology.forms;
    const forms = { reset: scaled(reset, fields, factor), inverting: scaled(inverting, fields, factor) };
    return { ...ofCells(isThreshold, ...fields)(technology, factor), forms };
  };
}

function ofSram(change: (sram: SramFigures, factor: number) => Partial<SramFigures>): Variation {
  return (technology, factor) => ({ ...technology, sram: { ...technology.sram, ...change(technology.sram, factor) } });
}

function ofScaling(grid: 'latencyPs' | 'energyPj', change: (entry: number, bank: number, factor: number) => number) {
  return ofSram((sram, factor) => {
    const table: ScalingTable | undefined = sram.scaling;
    if (!table) return {};
    const bank = tabulatedBank(sram, table)[grid];
    const entries = table[grid].map((byWidth) => byWidth.map((row) => row.map((entry) => change(entry, bank, factor))));
    return { scaling: { ...table, [grid]: entries } };
  });
}

/** The difference from the bank's time that a RAM's size makes. */
export const RAM_TIME_GROWTH = {
  label: "growth of a RAM's time with its size",
  affects: 'time',
  vary: ofScaling('latencyPs', (entry, _, factor) => entry * factor),
} satisfies Estimate;

/** As good as none: the table of growth is read in logarithms, so it cannot be zero. */
export const NO_GROWTH = 1e-3;

/** The technology with every RAM as fast as the thesis's bank. */
export const withBankTimes = (technology: Technology): Technology => RAM_TIME_GROWTH.vary(technology, NO_GROWTH);

/** The clocked RAM is given the cycle of the thesis's, which has a handshake. A RAM made for a clock may need less. */
export const CLOCKED_RAM_CYCLE: Estimate = {
  label: "a clocked RAM's cycle time",
  affects: 'time',
  onlyIn: 'sync',
  vary: ofSram(({ plain, withNullColumn }, factor) => {
    const each = <T extends Record<string, { cyclePs: number }>>(accesses: T) =>
      Object.fromEntries(
        Object.entries(accesses).map(([name, cost]) => [name, scaled(cost, ['cyclePs'], factor)]),
      ) as T;
    return { plain: each(plain), withNullColumn: each(withNullColumn) };
  }),
};

/** `clockCorner` is the corner that gives the clock its margin. */
export function estimates(clockCorner = DEFAULT_CLOCK_CORNER): Estimate[] {
  const margin: Variation = (technology, factor) => {
    const corners = {
      ...technology.corners,
      [clockCorner]: scaled(technology.corners[clockCorner], ['delay'], factor),
    };
    return { ...technology, corners };
  };
  const times: Omit<Estimate, 'affects'>[] = [
    { label: "threshold gates' delay", onlyIn: 'ncl', vary: ofThresholdGates('risePs', 'fallPs') },
    { label: "Boolean gates' delay", vary: ofCells(isBoolean, 'risePs', 'fallPs') },
    { label: "flip-flops' delay and setup", onlyIn: 'sync', vary: ofCells(isRegister, 'risePs', 'fallPs', 'setupPs') },
    { label: 'delay for each pin and its wire', vary: ofCells(() => true, 'loadPs') },
    { label: "the clock corner's delays", onlyIn: 'sync', vary: margin },
    {
      label: "a RAM's acknowledge and setup",
      vary: ofSram((sram, factor) => scaled(sram, ['acknowledgePs', 'setupPs'], factor)),
    },
    {
      label: "a mutex's delay",
      onlyIn: 'ncl',
      vary: (technology, factor) => ({ ...technology, mutex: scaled(technology.mutex, ['delayPs'], factor) }),
    },
    RAM_TIME_GROWTH,
    CLOCKED_RAM_CYCLE,
  ];
  const energies: Omit<Estimate, 'affects'>[] = [
    { label: "threshold gates' energy", onlyIn: 'ncl', vary: ofThresholdGates('energyFj') },
    { label: "Boolean gates' energy", vary: ofCells(isBoolean, 'energyFj') },
    {
      label: "flip-flops' and clock pins' energy",
      onlyIn: 'sync',
      vary: ofCells(isRegister, 'energyFj', 'clockPinFj'),
    },
    { label: 'energy for each pin and its wire', vary: (technology, factor) => scaled(technology, ['loadFj'], factor) },
    {
      label: "growth of a RAM's energy with its size",
      vary: ofScaling('energyPj', (entry, bank, factor) => Math.min(entry, bank) + factor * Math.max(0, entry - bank)),
    },
    { label: "a clocked RAM's energy", onlyIn: 'sync', partOf: ({ energyPj }) => energyPj },
    { label: "a Null read's energy", partOf: ({ nullReadsPj }) => nullReadsPj },
    { label: "a filter RAM's energy", partOf: ({ group, energyPj }) => (group === 'bloomRam' ? energyPj : 0) },
  ];
  return [
    ...times.map((estimate) => ({ ...estimate, affects: 'time' as const })),
    ...energies.map((estimate) => ({ ...estimate, affects: 'energy' as const })),
  ];
}
