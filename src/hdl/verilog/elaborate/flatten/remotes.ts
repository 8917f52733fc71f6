import { type Bit, NO_BIT } from '../../../processes/expressions/data.ts';
import { type Destination, isStatic } from '../../../processes/expressions/typed.ts';
import { fail, unsupported } from '../../../sources.ts';
import { Wiring } from '../logic/wiring.ts';
import { Instance } from '../model/body.ts';
import { Binder } from '../names/bind.ts';
import type { Sharing } from './sharing.ts';

/** The bits of the whole design that a destination names, or `NO_BIT` for those out of range. A variable has none. */
function netBits(destination: Destination, side: 'read' | 'driven'): number[] {
  if (Array.isArray(destination)) return destination.flatMap((part) => netBits(part, side));
  const { reference, name } = destination;
  const { at, source, owner, words, bits } = reference;
  if (source.kind !== 'data' || !source.netType || !(owner instanceof Instance)) return [];
  if (!isStatic(words) || !isStatic(bits)) unsupported(at, `the net ${name} driven through a changing index`);
  const shift = side === 'read' ? source.firstBit - source.drivenBit : 0;
  const own = new Wiring(owner.body.root).bitsOf(reference, 'driven', NO_BIT);
  return own.map((bit: Bit) => (bit === NO_BIT ? bit : owner.base + bit + shift));
}

/** Joins what is driven through hierarchical names, and shares the nets that are forced. Returns whether there are such. */
export function reachOut(instance: Instance, sharing: Sharing): boolean {
  const { body, base } = instance;
  for (const { name, block, bits } of body.remotes) {
    const reached = netBits(new Binder(block, instance).destination(name), 'driven');
    if (reached.length === 0) fail(name.at, 'cannot drive this through a hierarchical name because it is not a net');
    if (reached.length > bits.length) {
      fail(
        name.at,
        `cannot drive ${reached.length} bits through a hierarchical name from ${bits.length}`,
        'give both sides one width',
      );
    }
    for (const [i, bit] of reached.entries()) if (bit !== NO_BIT) sharing.connect(base + bits[i], bit, name.at);
  }
  const forced = body.forces.flatMap(({ statement, block }) =>
    netBits(new Binder(block, instance).destination(statement.target), 'read'),
  );
  for (const bit of forced) if (bit !== NO_BIT) sharing.share(bit);
  const below = body.children
    .filter((child) => child.body.reachesOut)
    .map((child) => reachOut(instance.child(child), sharing));
  return forced.length > 0 || below.includes(true);
}
