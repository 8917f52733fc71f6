// Figures for an engine whose gates are too many to build, from smaller tables for which they can be.
import { showNumber } from '../../report/numbers.ts';

/** A circuit under saturating load. Energy is for one lookup. */
export interface Figures {
  megaLookups: number;
  latencyNs: number;
  energyPj: number;
  areaMm2: number;
  gates: number;
  /** The memories' parts of the energy and the area. */
  ramPj: number;
  ramMm2: number;
}

/** As written; the best of any form, figure by figure; and the clocked best with no margin. */
const KINDS = ['ncl', 'sync', 'bestNcl', 'bestSync', 'bestMatched'] as const;
export type Kind = (typeof KINDS)[number];

export interface Circuits extends Record<Kind, Figures> {
  /** Of the clocked circuit as written. */
  lookupsPerCycle: number;
}

export interface Built {
  prefixes: number;
  circuits: Circuits;
}

export const SAMPLE_SIZES = [250, 1000, 4000];
const [SMALL, MIDDLE, LARGE] = SAMPLE_SIZES.map((size) => showNumber(size));
export const EXTRAPOLATION_TEXT =
  `Each figure, with memories and gates apart, follows the power law through builds for samples of ${MIDDLE} and ${LARGE} prefixes. The error is the ` +
  `largest that the same rule makes in going from ${SMALL} and ${MIDDLE} to ${LARGE}. On the whole table it may be several times that.`;

const SHOWN = ['megaLookups', 'latencyNs', 'energyPj', 'areaMm2', 'gates'] as const;

function follow(from: Built, to: Built, prefixes: number): Circuits {
  const steps = Math.log(prefixes / to.prefixes) / Math.log(to.prefixes / from.prefixes);
  const onward = (first: number, second: number) => (first > 0 ? second * (second / first) ** steps : second);
  const figuresOf = (kind: Kind): Figures => {
    const of = (part: (figures: Figures) => number) => onward(part(from.circuits[kind]), part(to.circuits[kind]));
    // Memories grow by another law than gates, and alike in both styles. One law for the sum could swap the styles.
    const [ramPj, ramMm2] = [of((each) => each.ramPj), of((each) => each.ramMm2)];
    return {
      megaLookups: of((each) => each.megaLookups),
      latencyNs: of((each) => each.latencyNs),
      energyPj: ramPj + of((each) => each.energyPj - each.ramPj),
      areaMm2: ramMm2 + of((each) => each.areaMm2 - each.ramMm2),
      gates: Math.round(of((each) => each.gates)),
      ramPj,
      ramMm2,
    };
  };
  const kinds = Object.fromEntries(KINDS.map((kind) => [kind, figuresOf(kind)])) as Record<Kind, Figures>;
  return { ...kinds, lookupsPerCycle: onward(from.circuits.lookupsPerCycle, to.circuits.lookupsPerCycle) };
}

/** Follows the last two of three builds to `prefixes`, and tests the rule by following the first two to the last. */
export function extrapolate([small, middle, large]: readonly Built[], prefixes: number) {
  const guessed = follow(small, middle, large.prefixes);
  const errors = KINDS.flatMap((kind) =>
    SHOWN.map((key) => Math.abs(guessed[kind][key] / large.circuits[kind][key] - 1)),
  );
  return { circuits: follow(middle, large, prefixes), errorPercent: 100 * Math.max(...errors) };
}
