import type { Kernel } from '../../kernel/kernel.ts';
import type { Code } from '../../netlist/channels.ts';
import type { Bus, Net } from '../../netlist/netlist.ts';

/** Bits converted between bigint and number at a time: few enough to stay a small integer. */
const CHUNK = 30;
const BIG_CHUNK = BigInt(CHUNK);

export const railsOf = (buses: readonly Bus[]): Net[] => buses.flatMap((bus) => [...bus.rail0, ...bus.rail1]);
export const bitCount = (buses: readonly Bus[]): number => buses.reduce((sum, bus) => sum + bus.rail1.length, 0);

/** The levels of nets, least significant first, as a number. Exact up to 53 nets. */
export function readNumber(kernel: Pick<Kernel, 'level'>, nets: readonly Net[], from = 0, to = nets.length): number {
  let value = 0;
  for (let bit = to - 1; bit >= from; bit--) value = value * 2 + kernel.level(nets[bit]);
  return value;
}

export function readWord(kernel: Pick<Kernel, 'level'>, nets: readonly Net[]): bigint {
  let word = 0n;
  for (let from = 0; from < nets.length; from += CHUNK) {
    word |= BigInt(readNumber(kernel, nets, from, Math.min(nets.length, from + CHUNK))) << BigInt(from);
  }
  return word;
}

export function forEachBit(word: bigint, width: number, visit: (bit: number, level: number) => void): void {
  for (let from = 0, rest = word; from < width; from += CHUNK, rest >>= BIG_CHUNK) {
    const chunk = Number(BigInt.asUintN(CHUNK, rest));
    for (let bit = from; bit < width && bit < from + CHUNK; bit++) visit(bit, (chunk >> (bit - from)) & 1);
  }
}

/** Appends the rails that are high while the bus carries `word`. */
export function pushRails(rails: Net[], bus: Bus, word: bigint): void {
  forEachBit(word, bus.rail1.length, (bit, level) => rails.push(level ? bus.rail1[bit] : bus.rail0[bit]));
}

/** The same for a one-of-N code. */
export function pushCodeRails(high: Net[], { rails }: Code, word: bigint): void {
  const base = BigInt(rails.length);
  for (let digit = 0, rest = word; digit < rails[0].length; digit++, rest /= base)
    high.push(rails[Number(rest % base)][digit]);
}

/** The value of a code that is all DATA. */
export function readCode(kernel: Pick<Kernel, 'level'>, { rails }: Code): bigint {
  const valueAt = (digit: number) =>
    Math.max(
      0,
      rails.findIndex((rail) => kernel.level(rail[digit]) === 1),
    );
  return rails[0].reduceRight((word, _, digit) => word * BigInt(rails.length) + BigInt(valueAt(digit)), 0n);
}

/** Takes single-rail nets from one word to another, and touches only those that differ. */
export function driveChange(kernel: Kernel, nets: readonly Net[], old: bigint, word: bigint, delayTicks: number): void {
  forEachBit(word & ~old, nets.length, (bit, rises) => rises && kernel.drive(nets[bit], 1, delayTicks));
  forEachBit(old & ~word, nets.length, (bit, falls) => falls && kernel.drive(nets[bit], 0, delayTicks));
}

/** How many bits of a bus are DATA. */
export function dataBits(kernel: Kernel, { rail0, rail1 }: Bus): number {
  return rail0.reduce((count, net, bit) => count + (kernel.level(net) | kernel.level(rail1[bit])), 0);
}
