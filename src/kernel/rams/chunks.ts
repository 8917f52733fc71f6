import type { Net } from '../../netlist/netlist.ts';

export const bitOf = (chunks: Int32Array, bit: number): number => (chunks[bit >> 5] >>> bit) & 1;

export const isZero = (chunks: Int32Array): boolean => chunks.every((chunk) => chunk === 0);

export function readChunks(kernel: { level(net: Net): number }, nets: readonly Net[], chunks: Int32Array): void {
  chunks.fill(0);
  for (const [bit, net] of nets.entries()) chunks[bit >> 5] |= kernel.level(net) << bit;
}
