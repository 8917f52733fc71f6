import type { Cell } from '../../netlist/cell.ts';
import { findCell } from '../../netlist/library.ts';
import { InputError } from '../../support/diagnostic.ts';
import { gateNetwork } from './gates.ts';
import { GROUND, type Network, OUTPUT, SUPPLY } from './network.ts';
import { DIFFUSION_LENGTH, P_TO_N, UNIT_WIDTH } from './sizes.ts';
import { clockGateNetwork, flipFlopNetwork, latchNetwork } from './storage.ts';

/** The transistors that networks are made of. */
export interface Devices {
  /** Names of models, or of subcircuits with the pins drain, gate, source and bulk. */
  readonly nmos: string;
  readonly pmos: string;
  readonly areSubcircuits?: boolean;
  readonly lengthNm: number;
  /** What the models' `.option scale` multiplies every length by. */
  readonly scale?: number;
}

/** More inputs than this make no sensible static gate, and have too many states to measure. */
export const MAX_INPUTS = 10;

/** The storage cells, each under a built-in cell that behaves as it does. */
const STORAGE: Record<string, (pins: readonly string[]) => Network> = {
  LATCH: (pins) => latchNetwork(pins, pins[0], pins[1]),
  DFF: (pins) => flipFlopNetwork(pins, pins[0], pins[1]),
  DFFN: (pins) => flipFlopNetwork(pins, pins[0], pins[1], { pin: pins[2], level: 0 }),
  DFFD: (pins) => flipFlopNetwork(pins, pins[0], pins[1], { pin: pins[2], level: 1 }),
  CLKGATE: (pins) => clockGateNetwork(pins, pins[0], pins[1]),
};

function hasTableOf({ stateBits, table }: Cell, name: string): boolean {
  const other = findCell(name);
  return other?.stateBits === stateBits && Buffer.compare(other.table, table) === 0;
}

/** A cell's own pin names where SPICE, which knows no letter case, can take them beside our nodes. */
function pinNodes({ pins }: Cell): readonly string[] {
  const arePlain = pins.every((pin) => /^(?:[A-MO-Y][A-Z0-9]?|rst|ZNIN|[A-Z]{2,3}\dn?)$/.test(pin));
  return arePlain ? pins : pins.map((_, i) => `in${i}`);
}

/** A static CMOS network that does what the cell's table says. The cell's name plays no part. */
export function networkOf(cell: Cell): Network {
  const pins = pinNodes(cell);
  const storage = Object.keys(STORAGE).find((name) => hasTableOf(cell, name));
  if (storage) return STORAGE[storage](pins);
  if (cell.stateBits === 1 && pins.length <= MAX_INPUTS) return gateNetwork({ ...cell, pins });
  const cause = cell.stateBits > 1 ? 'it keeps state besides its output' : `it has more than ${MAX_INPUTS} inputs`;
  throw new InputError(`cannot build ${cell.name} from transistors because ${cause}`, {
    remedy: 'make it of smaller gates, or of the built-in flip-flops',
  });
}

/** A number for a deck or a library, without the noise of binary fractions. */
export const short = (value: number, digits = 6): string => String(Number(value.toPrecision(digits)));

/** The lines of a subcircuit whose pins are the output, the inputs, the supply and ground. */
export function subcircuitLines(name: string, network: Network, devices: Devices): string[] {
  const lengthNm = devices.lengthNm / (devices.scale ?? 1);
  const lines = network.transistors.map(({ type, drain, gate, source, units }, i) => {
    const widthNm = units * UNIT_WIDTH * lengthNm * (type === 'p' ? P_TO_N : 1);
    const area = short(widthNm * DIFFUSION_LENGTH * lengthNm * 1e-18);
    const rim = `${short(widthNm + 2 * DIFFUSION_LENGTH * lengthNm)}n`;
    const body = type === 'n' ? `${GROUND} ${devices.nmos}` : `${SUPPLY} ${devices.pmos}`;
    const sizes = `w=${short(widthNm)}n l=${short(lengthNm)}n ad=${area} as=${area} pd=${rim} ps=${rim}`;
    return `${devices.areSubcircuits ? 'x' : 'm'}${i + 1} ${drain} ${gate} ${source} ${body} ${sizes}`;
  });
  return [`.subckt ${[name, OUTPUT, ...network.pins, SUPPLY, GROUND].join(' ')}`, ...lines, '.ends'];
}
