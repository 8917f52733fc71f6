import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Bus, Net } from '../../netlist/netlist.ts';

/** The nets of one dual-rail bit: the one that is high for 0, then the one for 1. */
export type Rails = readonly [Net, Net];

export const swapped = (rails: Rails, swap: boolean | number): Rails => (swap ? [rails[1], rails[0]] : rails);

export function newRails(builder: NetlistBuilder): Rails {
  return [builder.net(), builder.net()];
}

export function busOf(builder: NetlistBuilder, name: string, bits: readonly Rails[], conditional = false): Bus {
  const [rail0, rail1] = [0, 1].map((rail) => bits.map((rails) => rails[rail]));
  return builder.bus(name, rail0, rail1, { conditional });
}
