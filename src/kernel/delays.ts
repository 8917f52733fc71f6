import { type ArcTables, scaledArcs } from '../netlist/arcs.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { type GatePaths, scaledPaths } from '../netlist/paths.ts';
import { InputError } from '../support/diagnostic.ts';
import { BASE_BITS, FACTOR_BITS, QUANTILE_BITS } from './assembly/protocol.ts';
import type { DelayModel, DelayPlan } from './kernel.ts';

const BASE_UNIT = 2 ** BASE_BITS;
const FACTOR_UNIT = 2 ** FACTOR_BITS;
const QUANTILES = 2 ** QUANTILE_BITS;

/** However wide the spread, a normal or uniform draw leaves this much of a delay. */
const LEAST_FACTOR = 1 / 16;
const ADVERSARIAL_GATE_FACTORS = [1 / 4, 32] as const;
const ADVERSARIAL_TRANSITION_FACTORS = [1 / 2, 32] as const;

/** A plan with each gate's own part drawn. */
export interface GateDelays {
  /** The fall and then the rise delay of each net, in ticks times `BASE_UNIT`. */
  readonly bases: Float64Array;
  /** Equally likely factors for one transition, ascending. Absent when transitions do not vary. */
  readonly factors?: Uint32Array;
  readonly key: number;
  readonly steady: Uint8Array;
  readonly paths?: readonly GatePaths[];
  readonly arcs?: ArcTables;
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  return Math.imul(once ^ (once >>> 15), 0x735a2d97);
}

/** What the draw for a gate's transition is a hash of. */
export function drawWord(key: number, gate: Net, count: number): number {
  return (key + Math.imul(gate, 0x9e3779b1) + Math.imul(count, 0x85ebca6b)) | 0;
}

function quantileIndex(key: number, gate: Net, count: number): number {
  return scramble(drawWord(key, gate, count)) >>> (32 - QUANTILE_BITS);
}

function keyOf(seed: number, stream: number): number {
  return scramble(scramble(scramble(stream) ^ seed) ^ Math.floor(seed / 2 ** 32));
}

/** Abramowitz and Stegun, formula 26.2.23. */
function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  const t = Math.sqrt(-2 * Math.log(p));
  return (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t;
}

const varies = (model: DelayModel, spread: number) => model === 'adversarial' || (model !== 'fixed' && spread !== 0);

/** Whether a gate's delay is drawn anew for each transition. */
export const transitionsVary = ({ model, transitionSpread }: DelayPlan): boolean => varies(model, transitionSpread);

/** Equally likely factors on a delay, ascending. The adversarial ones follow a bounded Pareto law of index 1. */
function factorsOf(model: DelayModel, spread: number, [least, most]: readonly [number, number]) {
  if (!varies(model, spread)) return undefined;
  const factors = new Uint32Array(QUANTILES);
  for (let i = 0; i < QUANTILES; i++) {
    const p = (i + 0.5) / QUANTILES;
    const factor =
      model === 'adversarial'
        ? least / (1 - p * (1 - least / most))
        : 1 + spread * (model === 'normal' ? normalQuantile(p) : Math.sqrt(3) * (2 * p - 1));
    factors[i] = Math.round(Math.max(factor, LEAST_FACTOR) * FACTOR_UNIT);
  }
  return factors;
}

function baseOf(ticks: number, factor: number, isWhole: boolean): number {
  if (ticks === 0) return 0;
  if (!(ticks > 0 && ticks <= Number.MAX_SAFE_INTEGER)) {
    throw new InputError(`cannot simulate a gate delay of ${ticks} ticks because it is not between 0 and 2^53`);
  }
  const scaled = ticks * factor;
  return isWhole ? Math.max(1, Math.round(scaled)) * BASE_UNIT : Math.max(1, Math.round(scaled * BASE_UNIT));
}

export function drawGateDelays({ netCount, cellOf, steady }: Netlist, plan: DelayPlan): GateDelays {
  const gateFactors = factorsOf(plan.model, plan.gateSpread, ADVERSARIAL_GATE_FACTORS);
  const factors = factorsOf(plan.model, plan.transitionSpread, ADVERSARIAL_TRANSITION_FACTORS);
  const gateKey = keyOf(plan.seed, 1);
  const factorOf = (gate: Net) =>
    gateFactors && !steady[gate] ? gateFactors[quantileIndex(gateKey, gate, 0)] / FACTOR_UNIT : 1;
  const bases = new Float64Array(2 * netCount);
  for (let gate = 0; gate < netCount; gate++) {
    if (cellOf[gate] < 0) continue;
    const factor = factorOf(gate);
    const isWhole = !factors || steady[gate] !== 0;
    bases[2 * gate] = baseOf(plan.fallTicks[gate], factor, isWhole);
    bases[2 * gate + 1] = baseOf(plan.riseTicks[gate], factor, isWhole);
  }
  const paths = gateFactors ? plan.paths?.map((each) => scaledPaths(each, factorOf(each.gate))) : plan.paths;
  const arcs = gateFactors && plan.arcs ? scaledArcs(plan.arcs, cellOf, factorOf) : plan.arcs;
  return { bases, factors, key: keyOf(plan.seed, 2), steady, paths, arcs };
}

function ticksFrom({ factors, steady }: GateDelays, gate: Net, base: number, quantile: number): number {
  if (!factors || steady[gate] || base === 0) return base / BASE_UNIT;
  return Math.max(1, Math.floor((base * factors[quantile]) / (BASE_UNIT * FACTOR_UNIT) + 0.5));
}

function ticksAt(delays: GateDelays, gate: Net, level: number, quantile: number): number {
  return ticksFrom(delays, gate, delays.bases[2 * gate + level], quantile);
}

/** What `ticks` come to in a gate that has changed `count` times before. assembly/factors.ts mirrors it. */
export function drawFrom(delays: GateDelays, gate: Net, ticks: number, count: number): number {
  return ticksFrom(delays, gate, ticks * BASE_UNIT, quantileIndex(delays.key, gate, count));
}

/** The delay of a change to `level` by a gate that has changed `count` times before. assembly/delays.ts mirrors it. */
export function drawTicks(delays: GateDelays, gate: Net, level: number, count: number): number {
  return ticksAt(delays, gate, level, quantileIndex(delays.key, gate, count));
}

export function longestTicks(delays: GateDelays, gate: Net): number {
  return Math.max(ticksAt(delays, gate, 0, QUANTILES - 1), ticksAt(delays, gate, 1, QUANTILES - 1));
}

/** For each net, the longest delay that its gate can draw under this plan and seed. Zero without a gate. */
export function longestDelayTicks(netlist: Netlist, plan: DelayPlan): Float64Array {
  const delays = drawGateDelays(netlist, plan);
  return new Float64Array(netlist.netCount).map((_, gate) => longestTicks(delays, gate));
}

/** As `longestDelayTicks`, for the shortest. */
export function shortestDelayTicks(netlist: Netlist, plan: DelayPlan): Float64Array {
  const delays = drawGateDelays(netlist, plan);
  const shortest = (gate: Net) => Math.min(ticksAt(delays, gate, 0, 0), ticksAt(delays, gate, 1, 0));
  return new Float64Array(netlist.netCount).map((_, gate) => shortest(gate));
}
