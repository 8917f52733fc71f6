import type { Net } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { didYouMean } from '../../support/suggest.ts';
import { bareName, listOf, type PortOptions, type TopPort } from '../ports/top-port.ts';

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

const MEMBER = /^(.+)[._](?:(a|e|ack)|r|req|[tf01]|d\d+|d\[\d+\])$/i;

/** Tells the wires of a channel such as `L.t`, `L.f` and `L.e` that has an acknowledge, and leads in or out. */
function channelMembers(nodes: readonly Node[]): (name: string) => boolean {
  const [open, answered] = [new Set<string>(), new Set<string>()];
  for (const { names, isDriven, isRead } of nodes) {
    // An open end has the same name at every level of the hierarchy, and only the outermost counts.
    const depth = names[0].split('.').length;
    for (const name of names) {
      const [, stem, acknowledge] = MEMBER.exec(name) ?? [];
      if (acknowledge) answered.add(stem);
      if (stem && !isDriven && isRead && name.split('.').length === depth) open.add(stem);
    }
  }
  return (name) => {
    const stem = MEMBER.exec(name)?.[1] ?? '';
    return open.has(stem) && answered.has(stem);
  };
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
  const { ki, ko, ack, req, sleep, reset, clock } = given;
  const flagged = [ki, ko, ack, req, sleep, reset, clock].flatMap(listOf).map(bareName);
  const isInChannel = channelMembers(nodes);
  const isAsked = (name: string) =>
    flagged.includes(name) ||
    flagged.includes(name.replace(/\[\d+\]$/, '')) ||
    outputs?.some((pattern) => matches(pattern, name));
  const bits = nodes.flatMap(({ net, names, isDriven, isRead, readsKi }): TopPort[] => {
    const asked = names.find(isAsked) ?? names.find((name) => /^ko$/i.test(name) || isInChannel(name));
    const isPort = isDriven ? asked !== undefined || (!outputs && (!isRead || readsKi)) : isRead;
    return isPort ? [{ name: asked ?? names[0], direction: isDriven ? 'output' : 'input', nets: [net] }] : [];
  });
  return withVectors(bits);
}
