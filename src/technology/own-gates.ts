// The threshold gates that a technology file defines: by weights and a threshold, or by a set function.
import { cellNames, findCell, GATE_PINS, pinCountOf, termsOf } from '../netlist/library.ts';
import type { Warn } from '../support/diagnostic.ts';
import type { JsonFile } from '../support/json-file.ts';
import { range } from '../support/lists.ts';

export interface Definition {
  weights?: number[];
  threshold?: number;
  set?: string;
}

const LEAST_PINS = 2;
const pinsIn = (term: number) => [...GATE_PINS].filter((_, pin) => (term >> pin) & 1);

/** The smallest sets of inputs that fire a gate, as in `AB+AC`. */
function setFunction(pinCount: number, fires: (inputs: number) => boolean): string {
  const isSmallest = (inputs: number) =>
    range(pinCount).every((pin) => !((inputs >> pin) & 1) || !fires(inputs ^ (1 << pin)));
  const terms = range(2 ** pinCount).filter((inputs) => fires(inputs) && isSmallest(inputs));
  return terms
    .map((term) => pinsIn(term).join(''))
    .sort()
    .join('+');
}

/** The set function of the entry `cells.NAME`, in its shortest form. */
export function readDefinition(json: JsonFile, name: string, { weights, threshold, set }: Definition): string {
  const refuse = (field: string | undefined, cause: string, remedy: string) =>
    json.error(['cells', name, ...(field ? [field] : [])], `cannot define ${name} because ${cause}`, remedy);
  if (findCell(name) || name.toUpperCase() === 'MUTEX')
    throw refuse(undefined, 'a built-in cell has that name', 'give it another');
  if (!/^[a-z]\w*$/i.test(name)) {
    throw refuse(undefined, 'Verilog and SPICE cannot use that name', 'use letters, digits and _, with a letter first');
  }
  if (set !== undefined ? (weights ?? threshold) !== undefined : !weights || threshold === undefined) {
    throw refuse(undefined, 'it needs one whole definition', 'give weights with a threshold, or else set');
  }
  const written =
    set
      ?.replace(/[\s*&]/g, '')
      .replaceAll('|', '+')
      .toUpperCase() ?? '';
  if (!weights && !new RegExp(`^[${GATE_PINS}]+(\\+[${GATE_PINS}]+)*$`).test(written)) {
    const remedy = `write products of the inputs A to ${GATE_PINS.at(-1)} with + between, as in AB+CDE`;
    throw refuse('set', 'its set function is no sum of products', remedy);
  }
  const terms = weights ? [] : termsOf(written);
  const pinCount = weights?.length ?? pinCountOf(terms);
  const field = weights ? 'weights' : 'set';
  if (pinCount < LEAST_PINS || pinCount > GATE_PINS.length) {
    throw refuse(
      field,
      `it has ${pinCount} input${pinCount === 1 ? '' : 's'}`,
      `give it ${LEAST_PINS} to ${GATE_PINS.length}`,
    );
  }
  const shortest = setFunction(pinCount, (inputs) =>
    weights
      ? weights.reduce((sum, weight, pin) => sum + weight * ((inputs >> pin) & 1), 0) >= (threshold ?? 0)
      : terms.some((term) => (inputs & term) === term),
  );
  if (shortest === '') throw refuse('threshold', 'its weights never reach its threshold', 'lower the threshold');
  const idle = [...GATE_PINS.slice(0, pinCount)].find((pin) => !shortest.includes(pin));
  if (idle) throw refuse(field, `its input ${idle} never helps to set it`, 'leave that input out; they run from A on');
  return shortest;
}

/** A gate may not bear the name of another's reset or inverting form. */
export function refuseClashes(json: JsonFile, cells: Record<string, { set?: string }>): void {
  const names = cellNames({ cells });
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice === undefined) return;
  throw json.error(
    ['cells', twice],
    `cannot define ${twice} because a form of another gate has that name`,
    'N, D and B at the end mark forms',
  );
}

interface Figures {
  risePs: number;
  fallPs: number;
  loadPs: number;
  spread: number;
  energyFj: number;
  areaUm2: number;
  transistors: number;
}

/**
 * Figures for a gate that has no measurements, scaled from TH44's. A static gate has a transistor for each literal in
 * its set and hold-0 networks, one for each input in its reset and hold-1 networks, and four for output and feedback.
 */
export function estimateFigures(
  set: string,
  { risePs, fallPs, loadPs, spread, ...th44 }: Figures,
  counted?: number,
): Figures {
  const transistors = counted ?? 2 * (set.replaceAll('+', '').length + pinCountOf(termsOf(set))) + 4;
  const size = transistors / th44.transistors;
  const rounded = (value: number) => Number(value.toPrecision(3));
  return {
    risePs: rounded(risePs * Math.sqrt(size)),
    fallPs: rounded(fallPs * Math.sqrt(size)),
    loadPs,
    spread,
    energyFj: rounded(th44.energyFj * size),
    areaUm2: rounded(th44.areaUm2 * size),
    transistors,
  };
}

/** Tells which of a new gate's figures are estimates. */
export function warnOfEstimates(json: JsonFile, name: string, fields: readonly string[], warn?: Warn): void {
  if (fields.length === 0) return;
  const message = `${name} takes estimates for ${fields.join(', ')}`;
  const { diagnostic } = json.error(['cells', name], message, 'give them, or measure it with nclsim characterize');
  warn?.({ ...diagnostic, severity: 'warning' });
}
