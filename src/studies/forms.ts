// A comparison of the styles must not rest on how one of them was built, so each is tried in several forms.
import { type Design, placeRegisters, type Style, type StyleOptions } from '../design/index.ts';
import type { Netlist } from '../netlist/netlist.ts';

/** What forms are ranked by. */
export interface Costs {
  cyclePs: number;
  energyPj: number;
}

/** One way to describe a circuit, and how to measure gates that are built from it. */
export interface Candidate<T extends Costs> {
  label: string;
  design: Design;
  measure(netlist: Netlist): Promise<T>;
}

/** A candidate in gates, with what it was measured to do. */
export interface Form<T extends Costs, C = Candidate<T>> {
  label: string;
  style: Style;
  candidate: C;
  /** With any registers that were added, and the options that then gave its gates. */
  design: Design;
  options: StyleOptions;
  netlist: Netlist;
  figures: T;
}

/** What saves energy in each style, at least in some circuits. */
const THRIFT = {
  ncl: { label: 'CD-CSG', options: { completion: 'cd-csg' } },
  sync: { label: 'gated', options: { clockGating: true } },
} as const;

export const FORMS_TEXT =
  'Each style is tried as written, with registers placed for throughput in its fastest form, and with CD-CSG completion ' +
  '(NCL) or clock gating (clocked) in its most frugal. Each figure is the best of any form, so a row may mix circuits.';

/** The item with the least of some quantity. */
function least<T>(items: readonly T[], quantity: (item: T) => number): T {
  return items.reduce((best, item) => (quantity(item) < quantity(best) ? item : best));
}

/**
 * Measures the candidates as written, in their order. Then, if `optimize` asks for it, places registers in the fastest,
 * and last tries the style's way of saving energy on the most frugal.
 */
export async function tryForms<T extends Costs, C extends Candidate<T>>(
  candidates: readonly (C & Candidate<T>)[],
  { optimize = 'none', ...options }: StyleOptions & { style: Style },
): Promise<Form<T, C>[]> {
  const { style } = options;
  const forms: Form<T, C>[] = [];
  const add = async (label: string, candidate: C, written: Design, changes: StyleOptions = {}) => {
    const { design, netlist } = placeRegisters(written, { ...options, ...changes });
    if (netlist.optimization?.added.length === 0) return;
    const placed = { design, options: { ...options, ...changes, optimize: 'none' } as const, netlist };
    forms.push({ label, style, candidate, ...placed, figures: await candidate.measure(netlist) });
  };
  for (const candidate of candidates) await add(candidate.label, candidate, candidate.design);
  if (optimize !== 'none') {
    const { label, candidate, design } = least(forms, ({ figures }) => figures.cyclePs);
    await add(`${label}, optimised`, candidate, design, { optimize });
  }
  if (!options.clockGating) {
    const { label, candidate, design } = least(forms, ({ figures }) => figures.energyPj);
    await add(`${label}, ${THRIFT[style].label}`, candidate, design, THRIFT[style].options);
  }
  return forms;
}
