import type { Architecture, Entity } from '../syntax.ts';

// Netlists often give each instance of a cell its own delays. Where those are used for nothing but `after`, one variant
// serves all the instances whose delays are in the same order. It is built with each delay's rank in its place.

/** What a step of rank stands for while the variant is built, in femtoseconds. */
const RANK = 1e6;

export const rankedTime = (times: readonly number[], time: number): number => RANK * times.indexOf(time);

/** The delay that an instance has for one of its variant's. `times` are its delays, in order and from 0. */
export const realTime = (times: readonly number[] | undefined, time: number): number => times?.[time / RANK] ?? time;

const known = new WeakMap<Architecture, boolean>();

/** Whether the generics of these names are the only delays in an architecture, and are used for nothing else. */
export function areOnlyDelays(names: readonly string[], entity: Entity, architecture: Architecture): boolean {
  const isPlain = (syntax: unknown, key = ''): boolean => {
    if (typeof syntax !== 'object' || syntax === null) return true;
    const { kind, name } = syntax as { kind?: string; name?: string };
    const isNamed = name !== undefined && names.includes(name);
    if (key === 'after') return kind === 'name' && isNamed;
    if (isNamed || key === 'reject' || kind === 'instance' || kind === 'call' || name === 'delayed') return false;
    return Object.entries(syntax).every(([inner, part]) => isPlain(part, inner));
  };
  if (!known.has(architecture)) {
    const generics = entity.generics.map(({ type, value }) => [type, value]);
    known.set(architecture, isPlain([{ ...entity, generics }, architecture]));
  }
  return known.get(architecture) as boolean;
}
