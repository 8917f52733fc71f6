import { range } from '../../../support/lists.ts';
import { isStateRegister } from '../../clocked/lockstep.ts';
import { type Link, offeredBits, regionOf, requestBits, type Stage, stageRoots } from '../../graph.ts';
import { type Bit, conditionsOf, isConstant, type Logic, type LogicNode, nodeOf } from '../../logic.ts';
import type { Hazards } from '../hazards.ts';
import type { Division } from '../rewrite/rewrite.ts';
import type { Estimates } from './estimates.ts';

/** Where a path through a part starts or ends: at a link's register or its RAMs, or at the cut next to the part. */
export type End = { readonly index: number; readonly isRam: boolean } | 'cut';

/** The longest path between two ends of a part. With no `to`, it is the longest from `from` to anywhere. */
export interface Path {
  readonly from: End;
  readonly to?: End;
  readonly delayPs: number;
}

/** A division, with what the models need to know of it. */
export interface TimedDivision extends Division {
  /** The bits in each new register. */
  readonly widths: readonly number[];
  /** By part. */
  readonly paths: readonly (readonly Path[])[];
}

/** How far a cut may move toward fewer bits, as a share of a part's depth. */
const LEEWAY = 0.12;
const NONE = -1;

/**
 * How deep each node of a stage lies, and so where cuts should go.
 *
 * Depth is the time at which a node settles. Inputs from a loop that the stage lies on count from just after the other
 * logic that the loop needs, and outputs to it leave as soon as they can, so that cuts lengthen the loop only when they
 * fall within it.
 */
export class StageDepth {
  /** To the end of the longest path, with the RAMs at its ends. */
  readonly lengthPs: number;
  /** When it is known which inputs and outputs a token needs. */
  readonly conditionsPs: number;
  /** The bits of each input that the stage reads. */
  readonly inputWidths: number[];

  private readonly nodes: LogicNode[];
  private readonly positions: Map<number, number>;
  private readonly operands: number[][];
  private readonly fanOuts: Int32Array;
  /** For an input node, the index of the input that gives it. */
  private readonly inputOf: Int32Array;
  private readonly isReply: Uint8Array;
  private readonly ends: { end: Exclude<End, 'cut'>; roots: number[] }[];
  private readonly depths: Int32Array;
  private readonly isLate: boolean[];
  private readonly isEarly: boolean[];
  private readonly loopStart: number;
  private readonly loopEnd: number;
  /** No cut may come before the conditions that select inputs, or before what is taken under them. */
  private readonly earliest: number;
  private readonly divisions = new Map<number, TimedDivision>();
  private widthsByDepth: Int32Array | undefined;

  /** With `isWhole`, all inputs stay with the first part and all outputs with the last. */
  constructor(
    private readonly stage: Stage,
    logic: Logic,
    private readonly estimates: Estimates,
    hazards: Hazards,
    private readonly isWhole = !hazards.isFree(stage),
  ) {
    const { inputs, outputs } = stage;
    const cone = logic.cone(stageRoots(stage, logic));
    this.positions = new Map(cone.map((node, position) => [node, position]));
    this.nodes = cone.map((node) => logic.nodes[node]);
    this.operands = this.nodes.map(({ operation, operands, region }) =>
      this.placesOf(operation === 'input' ? [] : [...operands, ...conditionsOf(region)]),
    );
    this.inputOf = new Int32Array(cone.length).fill(NONE);
    this.isReply = new Uint8Array(cone.length);
    this.inputWidths = inputs.map(({ link }, index) => {
      const read = this.placesOf(offeredBits(link));
      for (const at of read) this.inputOf[at] = index;
      for (const at of this.placesOf(offeredBits(link).slice(link.carried.length))) this.isReply[at] = 1;
      return Math.max(1, read.length);
    });
    this.ends = outputs.flatMap((link, index) => this.endsOf(link, index, logic));
    this.fanOuts = new Int32Array(cone.length);
    for (const { operands } of this.nodes) for (const at of this.placesOf(operands)) this.fanOuts[at]++;
    for (const { roots } of this.ends) for (const at of roots) this.fanOuts[at]++;

    const isSelective = inputs.some(({ region }) => region.parent);
    const loops = inputs.map(({ link }) => !isWhole && outputs.some((output) => hazards.shareLoop(link, output)));
    this.isLate = loops.map((isLoop) => isLoop && !isSelective && loops.includes(false));
    const returns = outputs.map((output) => !isWhole && inputs.some(({ link }) => hazards.shareLoop(link, output)));
    this.isEarly = returns.map((isLoop) => isLoop && returns.includes(false));
    const loopRoots = this.ends.flatMap(({ end, roots }) => (returns[end.index] ? roots : []));
    const delays = this.delaysOf(new Int32Array(cone.length));
    this.depths = new Int32Array(cone.length);
    this.loopStart = this.isLate.includes(true) ? this.feedDepth(delays, loopRoots) + 1 : 0;
    this.settle(delays, this.loopStart);
    const selecting = this.placesOf(inputs.flatMap(({ region }) => conditionsOf(region)));
    this.earliest = this.deepest([...selecting, ...range(cone.length).filter((at) => this.isTakenSometimes(at))]);
    const steering = outputs.flatMap((link) => conditionsOf(regionOf(link, logic)));
    this.conditionsPs = this.deepest([...selecting, ...this.placesOf(steering)]);
    this.loopEnd = Math.max(this.loopStart, this.earliest, this.deepest(loopRoots));
    const tailOf = ({ index, isRam }: Exclude<End, 'cut'>) => (isRam ? estimates.requestPs(outputs[index]) : 0);
    const lengths = this.ends.map(({ end, roots }) => this.deepest(roots) + Math.round(tailOf(end)));
    this.lengthPs = Math.max(this.loopEnd, this.deepest(range(cone.length)), ...lengths);
  }

  /** The stage in about this many parts of even depth. */
  divide(parts: number): TimedDivision {
    const division = this.divisions.get(parts) ?? this.divideAt(this.cutsFor(parts));
    this.divisions.set(parts, division);
    return division;
  }

  private placesOf(bits: readonly Bit[]): number[] {
    const places: number[] = [];
    for (const bit of bits) {
      const at = isConstant(bit) ? undefined : this.positions.get(nodeOf(bit));
      if (at !== undefined) places.push(at);
    }
    return places;
  }

  private endsOf(link: Link, index: number, logic: Logic): StageDepth['ends'] {
    const kept = [...conditionsOf(regionOf(link, logic)), ...link.carried.map(({ next }) => next)];
    const register = { end: { index, isRam: false }, roots: this.placesOf(kept) };
    if (link.accesses.length === 0) return [register];
    return [register, { end: { index, isRam: true }, roots: this.placesOf(link.accesses.flatMap(requestBits)) }];
  }

  private deepest(places: readonly number[]): number {
    return places.reduce((most, at) => Math.max(most, this.depths[at]), 0);
  }

  /** Whether a node lets in a bit of a conditional input, which only some tokens have. */
  private isTakenSometimes(at: number): boolean {
    const input = this.nodes[at].operation === 'enter' ? this.inputOf[this.operands[at][0]] : NONE;
    return input !== NONE && this.stage.inputs[input].region.parent !== undefined;
  }

  /** A cut starts a new chain of carries. */
  private delaysOf(parts: Int32Array): Int32Array {
    const carries = new Int32Array(parts.length);
    return Int32Array.from(this.nodes, ({ operation }, at) => {
      if (operation === 'majority') {
        carries[at] =
          1 + Math.max(0, ...this.operands[at].map((from) => (parts[from] === parts[at] ? carries[from] : 0)));
      }
      return Math.ceil(this.estimates.nodePs(operation, this.fanOuts[at], carries[at]));
    });
  }

  private settle(delays: Int32Array, lateDepth: number): void {
    const { depths, inputOf, stage } = this;
    for (let at = 0; at < depths.length; at++) {
      const input = inputOf[at];
      const replyPs = this.isReply[at] ? Math.round(this.estimates.replyPs(stage.inputs[input].link)) : 0;
      const start = input === NONE ? this.deepest(this.operands[at]) : (this.isLate[input] ? lateDepth : 0) + replyPs;
      depths[at] = start + delays[at];
    }
  }

  /** The depth of what the loop needs from the stage's other inputs. */
  private feedDepth(delays: Int32Array, loopRoots: readonly number[]): number {
    const afterAll = 2 ** 29;
    this.settle(delays, afterAll);
    const needed = new Set(loopRoots);
    for (const at of needed) for (const operand of this.operands[at]) needed.add(operand);
    return this.deepest([...needed].filter((at) => this.depths[at] < afterAll));
  }

  /** The bits that a cut at a depth would have to carry. */
  private widthAt(depth: number): number {
    if (!this.widthsByDepth) {
      const { depths, inputOf, nodes, lengthPs } = this;
      const lastUses = new Int32Array(depths.length);
      for (const { end, roots } of this.ends) {
        for (const at of roots)
          lastUses[at] = Math.max(lastUses[at], this.isEarly[end.index] ? this.loopEnd : lengthPs + 1);
      }
      const steps = new Int32Array(lengthPs + 2);
      for (let at = depths.length - 1; at >= 0; at--) {
        const isRemade = nodes[at].operation === 'enter' && !this.isTakenSometimes(at);
        const use = isRemade ? lastUses[at] : depths[at];
        for (const operand of this.operands[at]) lastUses[operand] = Math.max(lastUses[operand], use);
        const start = inputOf[at] === NONE ? depths[at] : this.isLate[inputOf[at]] ? this.loopStart : 0;
        if (isRemade || lastUses[at] <= start) continue;
        steps[start]++;
        steps[lastUses[at]]--;
      }
      for (let at = 1; at < steps.length; at++) steps[at] += steps[at - 1];
      this.widthsByDepth = steps;
    }
    return Math.max(1, this.widthsByDepth[depth]);
  }

  /** A node that settles by a cut's depth lies before the cut. */
  private cutsFor(parts: number): number[] {
    const { lengthPs, earliest, loopStart, loopEnd } = this;
    const leeway = Math.floor((LEEWAY * lengthPs) / parts);
    const cuts = range(parts - 1).map((cut) => {
      const even = Math.round(((cut + 1) * lengthPs) / parts);
      const near = range(2 * leeway + 1).map((step) => even + (step % 2 ? (step + 1) / 2 : -step / 2));
      const allowed = near.map((depth) => Math.max(earliest, depth));
      return allowed.reduce((best, depth) => (this.widthAt(depth) < this.widthAt(best) ? depth : best));
    });
    // Clocked state must be back by the next edge, so cuts stay to either side of its logic.
    if (!this.estimates.isClocked || this.isWhole || !this.stage.outputs.some(isStateRegister)) return cuts;
    const outside = (depth: number) => {
      if (depth < loopStart || depth >= loopEnd) return [depth];
      return [...(depth === cuts.find((cut) => cut >= loopStart) && loopStart > 1 ? [loopStart - 1] : []), loopEnd];
    };
    const leaves = this.isEarly.includes(true) && loopEnd < lengthPs;
    return [...new Set(cuts.flatMap(outside))].filter((depth) => depth < loopStart || leaves);
  }

  private divideAt(cuts: readonly number[]): TimedDivision {
    const { depths, inputOf, nodes, positions } = this;
    const partAt = (depth: number) => cuts.filter((cut) => cut < depth).length;
    const inputParts = this.isLate.map((isLate) => (isLate ? partAt(this.loopStart) : 0));
    const outputParts = this.isEarly.map((isEarly) => (isEarly ? partAt(this.loopEnd) : cuts.length));
    const parts = depths.map((depth, at) => (inputOf[at] === NONE ? partAt(depth) : inputParts[inputOf[at]]));
    const delays = this.delaysOf(parts);
    const members = range(cuts.length + 1).map((): number[] => []);
    for (let at = 0; at < parts.length; at++) members[parts[at]].push(at);

    const times = new Float64Array(depths.length);
    const pathsFrom = (from: End, part: number): Path[] => {
      const timeOf = (at: number) => (parts[at] === part ? times[at] : from === 'cut' ? 0 : -Infinity);
      let longest = 0;
      for (const at of members[part]) {
        const starts = from !== 'cut' && inputOf[at] === from.index && this.isReply[at] === Number(from.isRam);
        let time = starts ? 0 : -Infinity;
        for (const operand of this.operands[at]) time = Math.max(time, timeOf(operand));
        times[at] = time + delays[at];
        longest = Math.max(longest, times[at]);
      }
      // Constant bits come and go with the first input.
      const least = from === 'cut' || (from.index === 0 && !from.isRam) ? 0 : -Infinity;
      const toOutputs = this.ends
        .filter(({ end }) => outputParts[end.index] === part)
        .map(({ end, roots }) => ({ from, to: end, delayPs: roots.reduce((t, at) => Math.max(t, timeOf(at)), least) }));
      const onward: Path[] = part < cuts.length ? [{ from, to: 'cut', delayPs: longest }] : [];
      return [{ from, delayPs: longest }, ...onward, ...toOutputs.filter(({ delayPs }) => delayPs >= 0)];
    };
    const startsOf = (part: number): End[] => [
      ...(part > 0 ? (['cut'] as const) : []),
      ...this.stage.inputs.flatMap(({ link }, index) => {
        const answers = link.accesses.some(({ data }) => data.length > 0);
        return inputParts[index] === part ? (answers ? [false, true] : [false]).map((isRam) => ({ index, isRam })) : [];
      }),
    ];
    return {
      parts: cuts.length + 1,
      inputParts,
      outputParts,
      widths: cuts.map((depth) => this.widthAt(depth)),
      paths: members.map((_, part) => startsOf(part).flatMap((from) => pathsFrom(from, part))),
      partOf: (node) => {
        const at = positions.get(node);
        if (at === undefined || (nodes[at].operation === 'enter' && !this.isTakenSometimes(at))) return undefined;
        return parts[at];
      },
    };
  }
}
