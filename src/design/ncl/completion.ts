import type { GateOptions, NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { evenGroups } from '../placing.ts';
import type { Rails } from './rails.ts';

/** Rises when all the nets are high and falls when all are low; the other way round when inverted. */
export function agreement(
  builder: NetlistBuilder,
  nets: readonly Net[],
  { inverted = false, ...options }: GateOptions & { inverted?: boolean } = {},
): Net {
  if (nets.length > 4) {
    const merged = evenGroups(nets, 4).map((group) => agreement(builder, group));
    return agreement(builder, merged, { inverted, ...options });
  }
  if (nets.length > 1) return builder.gate(`TH${nets.length}${nets.length}${inverted ? 'B' : ''}`, nets, options);
  return inverted || options.output !== undefined ? builder.gate(inverted ? 'INV' : 'BUF', nets, options) : nets[0];
}

/** Conventional completion detection: rises when every bit is DATA and falls when every bit is NULL. */
export function completion(builder: NetlistBuilder, bits: readonly Rails[]): Net {
  return agreement(
    builder,
    bits.map((rails) => builder.gate('TH12', rails)),
  );
}
