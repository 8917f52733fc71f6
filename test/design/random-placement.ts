import { Descent } from '../../src/design/optimize/descent.ts';
import { Hazards } from '../../src/design/optimize/hazards.ts';
import { Estimates } from '../../src/design/optimize/model/estimates.ts';
import { NclPace } from '../../src/design/optimize/model/ncl-pace.ts';
import { rewrite } from '../../src/design/optimize/rewrite/rewrite.ts';
import { splitCompletion } from '../../src/design/optimize/rewrite/split.ts';
import { resolveConditions } from '../../src/sim/options.ts';
import { Random } from '../../src/support/random.ts';

/** A design with cuts, slack, and queues or split completion, at random places among those that the hazards allow. */
export function atRandom(design, style, seed) {
  const random = new Random(seed, 'placement');
  const hazards = new Hazards(design);
  const model = new NclPace(design, new Estimates(style === 'sync', resolveConditions(), design), hazards);
  const placementOf = (stage) => ({
    parts: hazards.mayCut(stage) ? random.pick([1, 1, 2, 3]) : 1,
    buffers: stage.inputs.map((input) => (hazards.mayBuffer(stage, input) ? random.pick([0, 0, 0, 1, 2]) : 0)),
  });
  const plan = new Map(design.stages.map((stage) => [stage, placementOf(stage)]));
  const placed = new Descent(model).apply({ design, added: [] }, plan);
  const after = new Hazards(placed.design);
  if (style === 'ncl') return splitCompletion(placed, after, 4).design;
  const queues = new Set(placed.design.links.filter((link) => after.mayQueue(link) && random.chance(0.2)));
  return rewrite(placed, { queues }).design;
}
