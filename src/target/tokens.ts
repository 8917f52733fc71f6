import { randomTokens, type TokensByPort } from '../sim/tokens/vectors.ts';
import { InputError } from '../support/diagnostic.ts';
import type { BuiltTarget, StimulusOptions } from './target.ts';

/** What to send when the user gives no vectors: the target's own tokens, or else random ones. */
export function tokensFor(built: BuiltTarget, { count, seed = 1 }: StimulusOptions): TokensByPort {
  const { name, ports } = built.netlist;
  if (!ports) throw new InputError(`cannot send tokens to ${name} because it has no ports for them`);
  return built.stimulus?.({ count, seed })?.tokens ?? randomTokens(ports, count, seed);
}
