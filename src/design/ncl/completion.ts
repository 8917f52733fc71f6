import type { GateOptions, NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { unknownName } from '../../support/suggest.ts';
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

/** Conventional gates; complementary gates, which have no output inverter; or those with THC4D as the first level. */
export const COMPLETION_STYLES = ['cocd', 'cd-cg', 'cd-csg'] as const;
export type CompletionStyle = (typeof COMPLETION_STYLES)[number];

/** The feedback cannot be buffered, since nothing would wait for the buffers. So wider words get several trees. */
const BITS_PER_FEEDBACK = 32;

/**
 * Completion detection: rises when every bit is DATA and falls when every bit is NULL. `guarded` takes the result
 * from behind both phases of the feedback. Without it, one phase may race against the next wavefront.
 */
export function completion(
  builder: NetlistBuilder,
  bits: readonly Rails[],
  style: CompletionStyle = 'cocd',
  { guarded = true } = {},
): Net {
  if (!COMPLETION_STYLES.includes(style)) throw unknownName('completion style', style, COMPLETION_STYLES);
  const parts =
    style === 'cocd' || bits.length === 1
      ? bits.map((rails) => builder.gate('TH12', rails))
      : evenGroups(bits, BITS_PER_FEEDBACK).map((group) => complementaryTree(builder, group, style, guarded));
  return agreement(builder, parts);
}

/** Each level inverts, and is held by the phase of the result that its inputs have. */
function complementaryTree(
  builder: NetlistBuilder,
  bits: readonly Rails[],
  style: CompletionStyle,
  guarded: boolean,
): Net {
  const [done, waiting] = [builder.net(), builder.net(undefined, 1)];
  const merged = style === 'cd-csg';
  const leaves = merged
    ? bits.flatMap((_, i) => (i % 4 === 0 ? [bits.slice(i, i + 4)] : []))
    : bits.map((bit) => [bit]);
  let level = leaves.map((leaf) =>
    firstLevel(builder, leaf, done, { initial: 1, output: leaves.length === 1 ? waiting : undefined }),
  );
  let [phase, opposite] = [waiting, done];
  for (; level.length > 1; [phase, opposite] = [opposite, phase]) {
    const groups = evenGroups(level, 4);
    const options = { initial: Number(opposite === waiting), output: groups.length === 1 ? opposite : undefined };
    level = groups.map((nets) => builder.gate(`TH${nets.length}${nets.length}CO`, [...nets, phase], options));
  }
  builder.gate('INV', [phase], { output: opposite });
  return guarded && phase === done ? builder.gate('INV', [waiting]) : done;
}

/** Falls when up to four bits are DATA. */
function firstLevel(builder: NetlistBuilder, bits: readonly Rails[], done: Net, options: GateOptions): Net {
  if (bits.length === 1) return builder.gate('TH12CO', bits[0], options);
  if (bits.length === 4) return builder.gate('THC4D', [...bits.flat(), done], options);
  const present = bits.map((rails) => builder.gate('TH12', rails));
  return builder.gate(`TH${bits.length}${bits.length}CO`, [...present, done], options);
}
