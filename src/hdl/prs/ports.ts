import type { Net } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { PortOptions, TopPort } from '../ports.ts';

export interface Node {
  net: Net;
  /** The shortest first. */
  names: string[];
  isDriven: boolean;
  isRead: boolean;
  /** Whether its rules read `ki`, as those of an output register do. */
  readsKi?: boolean;
}

function matches(pattern: string, name: string): boolean {
  const [head, ...parts] = pattern.split('*');
  const tail = parts.pop();
  if (tail === undefined) return name === head;
  let next = head.length;
  for (const part of parts) next = name.includes(part, next) ? name.indexOf(part, next) + part.length : Infinity;
  return name.startsWith(head) && name.endsWith(tail) && next <= name.length - tail.length;
}

/** Joins `x[0]` to `x[n]` into one port where all of them are ports of one direction. */
function withVectors(bits: readonly TopPort[]): TopPort[] {
  const groups = new Map<string, TopPort[]>();
  for (const bit of bits) {
    const stem = bit.name.replace(/\[\d+\]$/, '');
    if (!groups.get(stem)?.push(bit)) groups.set(stem, [bit]);
  }
  return [...groups].flatMap(([name, group]) => {
    const { direction } = group[0];
    const alike = new Map(group.filter((bit) => bit.direction === direction).map((bit) => [bit.name, bit.nets]));
    const nets = group.flatMap((_, i) => alike.get(`${name}[${i}]`) ?? []);
    return nets.length === group.length ? [{ name, direction, nets }] : group;
  });
}

/** Rules declare no ports. Inputs are the nodes that no rule drives, and outputs are named, or else guessed. */
export function portsOf(nodes: readonly Node[], given: PortOptions = {}, outputs?: readonly string[]): TopPort[] {
  const driven = () => nodes.flatMap(({ names, isDriven }) => (isDriven ? names : []));
  for (const pattern of outputs ?? []) {
    if (driven().some((name) => matches(pattern, name))) continue;
    throw new InputError(`cannot find the output ${pattern} among the nodes that rules drive`, {
      remedy: didYouMean(pattern, driven()),
    });
  }
  const flagged = [given.ki, given.ko, given.reset, given.clock].map((name) => name?.replace(/^~/, ''));
  const isAsked = (name: string) => flagged.includes(name) || outputs?.some((pattern) => matches(pattern, name));
  const bits = nodes.flatMap(({ net, names, isDriven, isRead, readsKi }): TopPort[] => {
    const asked = names.find(isAsked) ?? names.find((name) => /^ko$/i.test(name));
    const isPort = isDriven ? asked !== undefined || (!outputs && (!isRead || readsKi)) : isRead;
    return isPort ? [{ name: asked ?? names[0], direction: isDriven ? 'output' : 'input', nets: [net] }] : [];
  });
  return withVectors(bits);
}
