import type { Prefix } from '../../routes/table.ts';
import { range, sum } from '../../support/lists.ts';
import { decoderLuts } from '../ip-split/estimate.ts';
import { type Decoders, wiringOf } from '../ip-split/terms.ts';
import { ENCODER_LUTS_PER_INPUT } from './search.ts';

const LUT_INPUTS = 6;
/** Two of a LUT's inputs choose among the other four. */
const MUX_WAYS = 4;

/** An AND is a chain of LUTs that starts from the bits that no decoder covers. Chains that start alike share LUTs. */
function termLuts(terms: readonly Prefix[], width: number, decoders: Decoders): number {
  const luts = new Set<string>();
  for (const term of terms) {
    const { lines, levels } = wiringOf(term, width, decoders);
    const inputs = [...levels.map((level) => `${lines.length}:${level}`), ...lines.map((line, i) => `${i}=${line}`)];
    for (let end = LUT_INPUTS; end < inputs.length; end += LUT_INPUTS - 1) luts.add(inputs.slice(0, end).join());
    if (inputs.length > 1) luts.add(inputs.join());
  }
  return luts.size;
}

/** A tree for each line of the largest bucket, less the LUTs that would choose among padding alone. */
function multiplexerLuts(sizes: readonly number[]): number {
  if (sizes.length === 1) return 0;
  const groups = range(Math.ceil(sizes.length / MUX_WAYS));
  const merged = groups.map((group) => Math.max(...sizes.slice(MUX_WAYS * group, MUX_WAYS * (group + 1))));
  return sum(merged) + multiplexerLuts(merged);
}

/** The 6-input LUTs of the circuit, given its distinct terms and the sizes of its buckets. */
export function sharedLuts(terms: readonly Prefix[], width: number, decoders: Decoders, sizes: readonly number[]) {
  const matching = sum(decoders.map(decoderLuts)) + termLuts(terms, width, decoders);
  return matching + multiplexerLuts(sizes) + ENCODER_LUTS_PER_INPUT * Math.max(...sizes);
}
