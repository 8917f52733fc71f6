import type { Net, Netlist } from '../../netlist/netlist.ts';
import { builderFor } from '../../technology/substitutes.ts';
import type { Technology } from '../../technology/types.ts';
import { type Design, type Link, stageRoots } from '../graph.ts';
import { nodeOf } from '../logic.ts';
import { inBlock, namedRuns, resetTree } from '../placing.ts';
import { agreement, type CompletionStyle } from './completion.ts';
import { PlacedLink, registerCount } from './link.ts';
import type { Mapping } from './map.ts';
import { matcherFor } from './matches.ts';
import { busOf, type Rails, swapped } from './rails.ts';
import { placeStage, type Site } from './stage.ts';

/**
 * A mutex picks a contender. Its grant becomes a rail of the choice only once the other side's handshake has returned
 * to zero, so a NULL always stands between two choices.
 */
function placeArbiter({ builder, placed }: Site, choice: PlacedLink, between: readonly [Link, Link]): void {
  const [first, second] = between.map(placed);
  const [taken] = choice.acknowledgements;
  const rails = choice.railsOf(choice.link.carried[0].bit);
  const grants = [builder.net('grant0'), builder.net('grant1')] as const;
  const requests = [first.done as Net, second.done as Net] as const;
  builder.macro({ kind: 'mutex', scope: builder.scope, name: 'mutex', requests, grants });
  const served = rails.map((rail) => builder.gate('TH22', [rail, taken]));
  for (const [side, contender] of [first, second].entries()) {
    builder.gate('ANDN2', [grants[side], served[1 - side]], { output: rails[side] });
    contender.acknowledgements.push(served[side]);
  }
}

function nameLabels({ design, builder, computed }: Site): void {
  for (const label of design.labels) {
    for (const { name, bits } of namedRuns(label, (bit) => computed.has(nodeOf(bit)))) {
      const rails = bits.map((bit) => swapped(computed.get(nodeOf(bit)) as Rails, bit & 1));
      inBlock(builder, label.block, () => busOf(builder, name, rails, true));
    }
  }
}

export interface NclGateOptions {
  /** How registers detect completion; 'cocd' by default. */
  completion?: CompletionStyle;
  /** How logic becomes gates; 'relaxed' by default. */
  mapping?: Mapping;
  /** Its own threshold gates are used where they are cheaper. Liberty cells are found by their function. */
  technology?: Technology;
}

/** Threshold gates for a design as it stands, with the nets that each link was given. */
export function placeNcl(
  design: Design,
  { completion, mapping, technology }: NclGateOptions,
): Pick<Site, 'placed'> & { netlist: Netlist } {
  const { logic, links, stages, inputs, outputs } = design;
  const builder = builderFor(design.name, 'ncl', technology);
  const registerGates = links.reduce((sum, link) => sum + 2 * link.carried.length * registerCount(link), 0);
  const nextReset = resetTree(builder, registerGates);
  const placedLinks = new Map(links.map((link) => [link, new PlacedLink(builder, link, completion)]));
  const placed = (link: Link) => placedLinks.get(link) as PlacedLink;
  const used = new Set(inputs.flatMap((link) => link.carried.map(({ bit }) => nodeOf(bit))));
  for (const stage of stages) logic.reach(stageRoots(stage, logic), used);
  const site: Site = {
    design,
    builder,
    mapping,
    matchesOf: matcherFor(technology),
    used,
    labelled: new Set(design.labels.flatMap(({ bits }) => bits.map(nodeOf))),
    computed: new Map(),
    placed,
    nextReset,
  };

  for (const stage of stages) placeStage(site, stage);
  for (const link of links) {
    const { source } = link;
    if (source?.kind === 'arbiter') inBlock(builder, link.name, () => placeArbiter(site, placed(link), source.between));
  }
  for (const { link, acknowledgements, request } of placedLinks.values()) {
    if (link.source?.kind === 'arbiter' || outputs.includes(link)) continue;
    inBlock(builder, `${link.name}.completion`, () =>
      agreement(builder, acknowledgements, { inverted: true, output: request }),
    );
  }
  nameLabels(site);
  const channels = (ports: readonly Link[]) => ports.map((link) => placed(link).channel);
  builder.ports = { style: 'ncl', inputs: channels(inputs), outputs: channels(outputs) };
  return { netlist: builder.build(), placed };
}
