import type { FourStateRule } from '../../../../netlist/cell.ts';
import { type NetValue, packValues, valueAt, X } from '../../../../netlist/values.ts';
import { isEdgeSymbol } from '../../parse/primitive.ts';
import type { Primitive, TableRow } from '../../syntax.ts';

const LEVELS: Record<string, string> = { '0': '0', '1': '1', x: 'x', b: '01', '?': '01x' };
const EDGES: Record<string, string[]> = { r: ['01'], f: ['10'], p: ['0?', 'x1'], n: ['1?', 'x0'], '*': ['??'] };

const fits = (symbol: string, value: NetValue) => LEVELS[symbol].includes('01x'[value]);
const fitsEdge = (symbol: string, from: NetValue, to: NetValue) =>
  (EDGES[symbol] ?? [symbol]).some(([first, second]) => fits(first, from) && fits(second, to));

/**
 * A primitive's table in four states (IEEE 1364, 8): a z is an x, rows of levels come before rows with an edge, and
 * what no row covers gives x. Inputs that change together do so before the `clocks`, which change one by one.
 */
export function primitiveRule({ ports, sequential, rows }: Primitive, clocks: readonly number[]): FourStateRule {
  const pins = ports.slice(1).map((_, pin) => pin);
  const edgeRows = pins.map((pin) => rows.filter(({ inputs }) => isEdgeSymbol(inputs[pin])));
  const levelRows = rows.filter(({ inputs }) => !inputs.some(isEdgeSymbol));
  const lookUp = (among: TableRow[], values: NetValue[], output: NetValue, from = X) => {
    const matches = (symbol: string, pin: number) =>
      symbol in LEVELS ? fits(symbol, values[pin]) : fitsEdge(symbol, from, values[pin]);
    const next = among.find(({ inputs, state = '?' }) => fits(state, output) && inputs.every(matches))?.next;
    return next === '-' ? output : next === undefined ? undefined : '01x'.indexOf(next);
  };
  const unpacked = (packed: number) => pins.map((pin) => Math.min(X, valueAt(packed, pin)));

  const next = (inputs: number, before: number, earlier: NetValue): NetValue => {
    const [values, seen] = [unpacked(inputs), unpacked(before)];
    if (!sequential) return lookUp(levelRows, values, X) ?? X;
    const changed = pins.filter((pin) => values[pin] !== seen[pin]);
    const others = changed.filter((pin) => !clocks.includes(pin));
    const beforeClocks = seen.map((value, pin) => (others.includes(pin) ? values[pin] : value));
    const byLevels = others.length > 0 ? lookUp(levelRows, beforeClocks, earlier) : earlier;
    let output = byLevels ?? earlier;
    const step = (pin: number) => {
      const from = seen[pin];
      seen[pin] = values[pin];
      output = lookUp(levelRows, seen, output) ?? lookUp(edgeRows[pin], seen, output, from) ?? X;
    };
    for (const pin of others) {
      if (byLevels === undefined) step(pin);
      else seen[pin] = values[pin];
    }
    for (const pin of changed) if (clocks.includes(pin)) step(pin);
    return output;
  };

  const makesUnknownsAt = (levels: number) => {
    const inputs = packValues(pins.map((pin) => (levels >> pin) & 1));
    if (!sequential) return next(inputs, inputs, X) === X;
    return pins.some((pin) => [0, 1].some((output) => next(inputs, inputs ^ (1 << (2 * pin)), output) === X));
  };
  const makesUnknowns = Array.from({ length: 2 ** pins.length }).some((_, levels) => makesUnknownsAt(levels));
  return { next, remembers: sequential, makesUnknowns };
}
