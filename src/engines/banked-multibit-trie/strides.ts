import { bitsFor } from '../../design/index.ts';
import { comparePrefixes } from '../../routes/prefix.ts';
import type { RoutingTable } from '../../routes/table.ts';
import { hopBitsOf } from '../shared/stored.ts';

export const STRIDE_GOALS = ['entries', 'bits', 'area'] as const;
export type StrideGoal = (typeof STRIDE_GOALS)[number];

/** A bank of a longer stride has more entries than the model should hold. */
export const LONGEST_STRIDE = 24;

export interface StrideChoice {
  readonly strides: readonly number[];
  /** Registers and the copies of the root included. */
  readonly entries: number;
  readonly bits: number;
  /** By the thesis's model of a 45 nm SRAM, in mm². */
  readonly area: number;
}

export interface StrideOptions {
  lanes?: number;
  mostStrides?: number;
  by?: StrideGoal;
}

/** For each n, the distinct n-bit heads of the prefixes longer than n: the banks that a stride after n bits needs. */
export function banksAfter({ width, routes }: RoutingTable): number[] {
  const counts = new Array<number>(width).fill(0);
  const lastHeads = new Array<number>(width).fill(-1);
  for (const { address, length } of routes.toSorted(comparePrefixes)) {
    for (let bits = length - 1, value = Number(address); bits >= 0; bits--) {
      const head = Math.floor(value / 2 ** (width - bits));
      if (head === lastHeads[bits]) break;
      lastHeads[bits] = head;
      counts[bits]++;
    }
  }
  return counts;
}

/** Table 5.2 of the thesis, in µm, and its allowance for the logic of a lane. */
const MACRO = { column: 0.873, side: 27.8, row: 0.424, foot: 47.4 };
const LANE_MM2 = 0.25;

/** With the rows and columns that make the macro smallest. */
function macroMm2(bits: number): number {
  const { column, side, row, foot } = MACRO;
  return (Math.sqrt(bits * column * row) + Math.sqrt(side * foot)) ** 2 / 1e6;
}

function costOf(strides: readonly number[], banks: readonly number[], lanes: number, portBits: number): StrideChoice {
  const choice = { strides, entries: 0, bits: 0, area: lanes * LANE_MM2 };
  let [start, registerBits] = [0, portBits];
  for (const stride of strides) {
    const count = start === 0 ? lanes : banks[start];
    start += stride;
    const leafBits = portBits + bitsFor(stride);
    const bankBits = 2 ** stride * (1 + Math.max(leafBits, bitsFor((banks[start] ?? 0) - 1))) + registerBits;
    choice.entries += count * (2 ** stride + 1);
    choice.bits += count * bankBits;
    choice.area += count * macroMm2(bankBits);
    registerBits = leafBits;
  }
  return choice;
}

function* splits(width: number, most: number): Generator<number[]> {
  if (width <= LONGEST_STRIDE) yield [width];
  if (most === 1) return;
  for (let first = 1; first < width && first <= LONGEST_STRIDE; first++) {
    for (const rest of splits(width - first, most - 1)) yield [first, ...rest];
  }
}

/** Every choice of strides for a banked multi-bit trie that holds any one of some IPv4 tables, the cheapest first. */
export function rankStrides(tables: readonly RoutingTable[], options: StrideOptions = {}): StrideChoice[] {
  const { lanes = 16, mostStrides = 5, by = 'bits' } = options;
  const needs = tables.map(banksAfter);
  const banks = needs[0].map((_, bits) => Math.max(...needs.map((counts) => counts[bits])));
  const portBits = Math.max(1, ...tables.map(hopBitsOf));
  const choices = Array.from(splits(banks.length, mostStrides), (strides) => costOf(strides, banks, lanes, portBits));
  return choices.sort((a, b) => a[by] - b[by]);
}
