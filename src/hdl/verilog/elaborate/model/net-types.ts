import { type Bit, HIGH, LOW } from '../../../processes/expressions/data.ts';
import { PULL, STRENGTHS } from '../../../processes/nets/strengths.ts';
import type { Position } from '../../../sources.ts';
import type { Body } from './body.ts';

export const isWired = (netType: string | undefined): boolean => /^(w|tri)(and|or)$/.test(netType ?? '');

/** Records what its type of net makes of a bit. */
export function addTraits(
  body: Body,
  bit: Bit,
  netType: string | undefined,
  at: Position,
  charge = STRENGTHS.indexOf('medium'),
): void {
  if (netType === 'wire') return;
  const { traits, supplies } = body;
  if (netType === 'supply0' || netType === 'supply1') supplies.push(bit, netType === 'supply1' ? HIGH : LOW);
  else if (netType === 'tri0' || netType === 'tri1')
    traits.push({ kind: 'pull', at, bit, level: Number(netType === 'tri1'), strength: PULL });
  else if (netType === 'trireg') traits.push({ kind: 'charge', at, bit, strength: charge });
  else if (isWired(netType)) traits.push({ kind: 'wired', at, bit, wired: netType?.endsWith('and') ? 'wand' : 'wor' });
}
