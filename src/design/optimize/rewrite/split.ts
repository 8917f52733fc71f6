import type { Addition } from '../../../netlist/optimization.ts';
import { range } from '../../../support/lists.ts';
import { type Link, nameOf, type Stage, stageRoots } from '../../graph.ts';
import { conditionsOf, isConstant, type Logic, nodeOf } from '../../logic.ts';
import type { Hazards } from '../hazards.ts';
import { Sets } from '../sets.ts';
import type { Variant } from './rewrite.ts';

/** The slice of a stage that reads each carried bit of its input, and the slice that makes each of its output. */
interface Slicing {
  readonly count: number;
  readonly reads: readonly number[];
  readonly makes: readonly number[];
}

/** Whether a link is a register that all its consumers always take, and that can so become several. */
function isDivisible(link: Link): boolean {
  const isAlwaysTaken = ({ inputs }: Stage) => inputs.every((input) => input.link !== link || !input.region.parent);
  const isRegister = link.source?.kind === 'stage' && link.accesses.length === 0 && !link.closesLoop;
  return isRegister && link.consumers.length > 0 && link.consumers.every(isAlwaysTaken);
}

/** Only a stage between one link and one link is sliced. Each slice then sees just the tokens that the whole did. */
function isSliceable({ inputs, outputs }: Stage): boolean {
  if (inputs.length !== 1 || outputs.length !== 1) return false;
  const [[{ link: input }], [output]] = [inputs, outputs];
  const passesAll = output.source?.kind === 'stage' && !output.source.region.parent;
  const hasData = output.carried.every(({ next }) => !isConstant(next));
  return input.consumers.length === 1 && isDivisible(input) && isDivisible(output) && passesAll && hasData;
}

/** Deals independent logic out to slices. `before` has the slices that made the input's bits, which these keep to. */
function slicingOf(stage: Stage, logic: Logic, sliceBits: number, before?: readonly number[]): Slicing | undefined {
  const [[{ link: input }], [output]] = [stage.inputs, stage.outputs];
  const cones = new Sets<number>();
  for (const node of logic.cone(stageRoots(stage, logic))) {
    const { operands, region } = logic.nodes[node];
    for (const bit of [...operands, ...conditionsOf(region)]) if (!isConstant(bit)) cones.unite(node, nodeOf(bit));
  }
  const made = output.carried.map(({ next }) => cones.find(nodeOf(next)));
  const read = input.carried.map(({ bit }) => cones.find(nodeOf(bit)));
  const sizes = new Map<number, number>();
  for (const cone of made) sizes.set(cone, (sizes.get(cone) ?? 0) + 1);
  const slices = new Map<number, number>();
  const numbers = new Map<number, number>();
  let [open, filled] = [0, 0];
  for (const [i, cone] of read.entries()) {
    const size = sizes.get(cone);
    if (size === undefined || slices.has(cone)) continue;
    if (filled > 0 && filled + size > sliceBits) [open, filled] = [open + 1, 0];
    filled += size;
    const key = before?.[i] ?? open;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    slices.set(cone, numbers.get(key) as number);
  }
  // A bit that nothing reads is waited for by the first slice.
  const sliceOf = (cone: number) => slices.get(cone) ?? 0;
  return numbers.size > 1 ? { count: numbers.size, reads: read.map(sliceOf), makes: made.map(sliceOf) } : undefined;
}

/**
 * Splits each stage whose bits do not mix into stages of about `sliceBits` bits, each with registers and completion of
 * its own. A link becomes one link for each pair of slices that it joins.
 */
export function splitCompletion({ design, added }: Variant, hazards: Hazards, sliceBits: number): Variant {
  const slicings = new Map<Stage, Slicing>();
  const producing = ({ source }: Link) => (source?.kind === 'stage' ? slicings.get(source.stage) : undefined);
  for (const stage of design.stages.filter((each) => isSliceable(each) && hazards.isFree(each))) {
    const slicing = slicingOf(stage, design.logic, sliceBits, producing(stage.inputs[0].link)?.makes);
    if (slicing) slicings.set(stage, slicing);
  }
  const slices = new Map(
    design.stages.map((stage) => {
      const blank = () => ({ inputs: [] as Stage['inputs'][number][], outputs: [] as Link[] });
      return [stage, range(slicings.get(stage)?.count ?? 1).map(blank)];
    }),
  );
  const sliceAt = (stage: Stage, slice: number) => slices.get(stage)?.[slice] as Stage & { inputs: unknown[] };

  const piecesOf = (link: Link) => {
    const [makes, reads] = [producing(link)?.makes, slicings.get(link.consumers[0])?.reads];
    const pieces = new Map<string, { maker: number; reader: number; link: Link }>();
    for (const [i, carrier] of link.carried.entries()) {
      const [maker, reader] = [makes?.[i] ?? 0, reads?.[i] ?? 0];
      const name = makes || reads ? `${link.name}.slice${pieces.size}` : link.name;
      const piece = pieces.get(`${maker} ${reader}`) ?? {
        maker,
        reader,
        link: { ...link, name, carried: [], consumers: [] },
      };
      pieces.set(`${maker} ${reader}`, piece);
      piece.link.carried.push(carrier);
    }
    return [...pieces.values()];
  };
  const pieces = new Map(design.links.map((link) => [link, piecesOf(link)]));
  const whole = (link: Link) => pieces.get(link)?.[0].link as Link;
  for (const [{ source }, own] of pieces) {
    for (const { maker, link } of own) {
      if (source?.kind === 'arbiter')
        link.source = { ...source, between: [whole(source.between[0]), whole(source.between[1])] };
      if (source?.kind !== 'stage') continue;
      link.source = { ...source, stage: sliceAt(source.stage, maker) };
      link.source.stage.outputs.push(link);
    }
  }
  for (const stage of design.stages) {
    for (const { link: old, region } of stage.inputs) {
      for (const { reader, link } of pieces.get(old) ?? []) {
        sliceAt(stage, reader).inputs.push({ link, region });
        link.consumers.push(sliceAt(stage, reader));
      }
    }
  }
  const splits = [...slicings.keys()].map(
    (stage): Addition => ({ kind: 'split', at: nameOf(stage), registers: 0, bits: 0 }),
  );
  return {
    design: {
      ...design,
      links: [...pieces.values()].flatMap((own) => own.map(({ link }) => link)),
      stages: [...slices.values()].flat(),
      inputs: design.inputs.map(whole),
      outputs: design.outputs.map(whole),
    },
    added: [...added, ...splits],
  };
}
