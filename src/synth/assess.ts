import { checkNetlist } from '../check/check.ts';
import { type Design, type StyleOptions, toNcl, toNetlist } from '../design/index.ts';
import type { DelayModel } from '../kernel/kernel.ts';
import { pathOf } from '../netlist/names.ts';
import { type Netlist, NO_CELL, type Ports } from '../netlist/netlist.ts';
import { cellFigures, defaultTechnology, type SimulationOptions, simulate, type Technology } from '../sim/index.ts';
import { randomTokens } from '../sim/tokens/vectors.ts';
import type { SynthesizedDesign } from './synthesize.ts';
import { DIFFERENCE_REMEDY, describeDifference } from './verify/index.ts';

/** Transistors of gates. RAMs are left out. */
export interface Transistors {
  total: number;
  /** All but the registers, their completion and reset. What relaxed logic adds to the completion counts as logic. */
  logic: number;
}

export interface Assessment {
  netlist: Netlist;
  transistors: number;
  areaUm2: number;
  ramUm2: number;
  /** Means over random tokens, under fixed delays. */
  cycleTimePs: number;
  energyPj: number;
  tokens: number;
  /** Where the gates and the RTL disagree, and what a quick `check` finds. */
  problems: string[];
}

const TOKENS = 64;
const OVERHEAD = /(^|\.)(register|completion)$|^reset$/;

function countTransistors(netlist: Netlist, technology: Technology, counts = (_scope: number) => true): number {
  const sizes = netlist.cells.map(({ name }) => cellFigures(technology, name).transistors);
  const counted = netlist.scopes.map((_, scope) => counts(scope));
  return netlist.cellOf.reduce(
    (sum, cell, net) => sum + (cell !== NO_CELL && counted[netlist.scopeOf[net]] ? sizes[cell] : 0),
    0,
  );
}

/** A design's NCL gates beside the minterm expansion of the very same logic, which has the same registers. */
export function againstDims(design: Design, technology = defaultTechnology()): Record<'mapped' | 'dims', Transistors> {
  const expanded = toNcl(design, { mapping: 'dims' });
  const overhead = countTransistors(expanded, technology, (scope) => OVERHEAD.test(pathOf(expanded, scope)));
  const [mapped, dims] = [toNcl(design), expanded].map((netlist) => {
    const total = countTransistors(netlist, technology);
    return { total, logic: total - overhead };
  });
  return { mapped, dims };
}

/** Builds the gates, measures them, and compares their tokens with the RTL's under fixed and adversarial delays. */
export function assess(design: SynthesizedDesign, options: StyleOptions & SimulationOptions = {}): Assessment {
  const { seed = 1, technology = defaultTechnology(), corner, clockCorner } = options;
  const netlist = toNetlist(design, options);
  const tokens = randomTokens(netlist.ports as Ports, TOKENS, seed).in;
  const expected = design.rtl.run(tokens);
  const { verification } = design.rtl;
  const problems =
    verification.verdict === 'different' ? [`${describeDifference(verification)}; ${DIFFERENCE_REMEDY}`] : [];
  const feed = (delays: DelayModel) => {
    const simulation = simulate(netlist, { seed, technology, corner, clockCorner, delays });
    const result = simulation.feed(tokens);
    const wrong = result.outputs.findIndex((token, i) =>
      Object.keys(token).some((name) => token[name] !== expected[i][name]),
    );
    if (wrong >= 0) problems.push(`under ${delays} delays, token ${wrong} differs from the RTL's`);
    problems.push(...result.findings.map(({ kind, message }) => `${kind}: ${message}`));
    return { ...result, simulation };
  };
  const { cycleTime, energy, simulation } = feed('fixed');
  // A gated clock has skew, which an adversary's quickest flip-flops would outrun.
  feed(options.clockGating ? 'normal' : 'adversarial');
  const { findings } = checkNetlist(netlist, { effort: 'quick', seed, technology, clockCorner });
  problems.push(...findings.map(({ kind, message }) => `${kind}: ${message}`));
  const { areaUm2, ramUm2 } = simulation.area();
  return {
    netlist,
    transistors: countTransistors(netlist, technology),
    areaUm2,
    ramUm2,
    cycleTimePs: cycleTime.meanPs,
    energyPj: energy.perTokenPj,
    tokens: TOKENS,
    problems,
  };
}
