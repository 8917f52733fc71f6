import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { fail } from '../sources.ts';
import type { GatePlacer } from './gates.ts';
import { assuming } from './guard.ts';
import type { Exclusion, Rule } from './parse.ts';
import type { Node } from './ports.ts';

/**
 * Makes a mutex of each `mk_excl`. The rules of its two nodes then drive its requests, and its grants drive the nodes.
 * The nodes of `exclusions` are nets by now. Returns those that are placed.
 */
export function placeArbiters(
  exclusions: readonly Exclusion[],
  nodes: readonly Node[],
  rulesOf: readonly Rule[][],
  builder: NetlistBuilder,
  placer: GatePlacer,
): Set<Net> {
  const placed = new Map<Net, string>();
  for (const { at, level, nodes: given } of exclusions) {
    const pair = [...new Set(given)].sort((a, b) => a - b);
    const key = `${level} ${pair}`;
    if (pair.length < 2 || placed.get(pair[0]) === key) continue;
    if (pair.length > 2 || pair.some((net) => placed.has(net))) {
      fail(at, 'cannot arbitrate among more than two nodes at once', 'build a tree of two-way arbiters');
    }
    const names = pair.map((net) => nodes[net].names[0]);
    const undriven = pair.findIndex((net) => rulesOf[net].length === 0);
    if (undriven >= 0) fail(at, `cannot arbitrate for ${names[undriven]} because no rule drives it`);
    // The mutex takes the part of the delay that all the rules share.
    const delayPs = Math.min(...pair.flatMap((net) => rulesOf[net].map((rule) => rule.delayPs)));
    const [first, second] = pair.map((net, side) => {
      const request = builder.net(`${names[side].replaceAll('.', '_')}$request`);
      // A node can move only while its rival is at rest, and the mutex sees to that.
      const rules = rulesOf[net].map((rule) => ({
        ...rule,
        guard: assuming(rule.guard, pair[1 - side], level ^ 1),
        level: Number(rule.level === level),
        delayPs: rule.delayPs - delayPs,
      }));
      placer.place(request, names[side], rules);
      placed.set(net, key);
      if (level === 1) return { request, grant: net };
      const grant = builder.net(`${names[side].replaceAll('.', '_')}$grant`);
      builder.gate('INV', [grant], { output: net, riseTicks: 0, steady: true, initial: 1 });
      return { request, grant };
    });
    builder.macro({
      kind: 'mutex',
      scope: 0,
      name: names.join('_').replaceAll('.', '_'),
      requests: [first.request, second.request],
      grants: [first.grant, second.grant],
      delayPs,
    });
  }
  return new Set(placed.keys());
}
