import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_LENGTH_NM } from '../../spice/cells/sizes.ts';
import { repeated } from './shared.ts';

export interface ProcessFlags {
  models?: string[];
  supply?: number;
  temperature?: number;
  nmos?: string;
  pmos?: string;
  length?: number;
  power?: string[];
  ground?: string[];
}

/** A parser for a number within bounds, which its unit may follow. */
export function quantity(unit: string, min: number, max: number): (text: string) => number {
  return (text) => {
    const digits = text.toLowerCase().endsWith(unit.toLowerCase()) ? text.slice(0, -unit.length) : text;
    const value = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)\s*$/.test(digits) ? Number(digits) : Number.NaN;
    if (!(value >= min && value <= max))
      throw new InvalidArgumentError(`Give a number from ${min} to ${max}, in ${unit}.`);
    return value;
  };
}

/** The flags that say which transistors cells are made of, and what they run under. */
export const addProcessFlags = (command: Command): Command =>
  command
    .option('--models <file>', 'SPICE transistor models, or FILE:SECTION of a .lib; may be repeated', repeated)
    .option('--supply <volts>', 'supply voltage', quantity('V', 0.05, 20))
    .option('--temperature <C>', 'temperature', quantity('C', -273, 500))
    .option('--nmos <name>', 'the n-channel model to build with, where there are several')
    .option('--pmos <name>', 'the p-channel model')
    .option('--power <pin>', 'a supply pin of your subcircuits with an unusual name; may be repeated', repeated)
    .option('--ground <pin>', 'the same for ground', repeated)
    .option(
      '--length <nm>',
      `gate length, which sets all sizes (default: ${DEFAULT_LENGTH_NM})`,
      quantity('nm', 1, 10_000),
    );

/** The options for `characterize` and `exportSpice` that the flags give. */
export function processOptions({ models = [], supply, temperature, nmos, pmos, length, power, ground }: ProcessFlags) {
  return { models, supplyV: supply, temperatureC: temperature, nmos, pmos, lengthNm: length, power, ground };
}
