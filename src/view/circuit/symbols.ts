import { type Cell, headingOf } from '../../netlist/cell.ts';
import { RESET_NAME } from '../../netlist/port-names.ts';
import type { CellSymbol } from '../drawing/data.ts';

const MOST_WEIGHTED_PINS = 5;
const HEAVIEST = 4;

const wordsOf = (pins: number) => Array.from({ length: 2 ** pins }, (_, word) => word);
const weightOf = (word: number, weights: readonly number[]) =>
  weights.reduce((sum, weight, pin) => sum + weight * ((word >> pin) & 1), 0);

/** The lightest weights under which exactly the words that `sets` accepts reach a threshold. */
function findWeights(
  pins: number,
  sets: (word: number) => boolean,
): { weights: number[]; threshold: number } | undefined {
  const words = wordsOf(pins);
  const all = Array.from({ length: HEAVIEST ** pins }, (_, code) =>
    Array.from({ length: pins }, (_, pin) => 1 + (Math.floor(code / HEAVIEST ** pin) % HEAVIEST)),
  );
  for (const weights of all.sort((a, b) => weightOf(-1, a) - weightOf(-1, b))) {
    const threshold = Math.min(...words.filter(sets).map((word) => weightOf(word, weights)));
    if (words.every((word) => sets(word) === weightOf(word, weights) >= threshold)) return { weights, threshold };
  }
  return undefined;
}

/** The symbol of a gate with hysteresis, if the cell is one while `reset` is not at its active level. */
function thresholdSymbol(cell: Cell, reset?: { pin: number; active: number }): CellSymbol | undefined {
  const pins = cell.pins.length - (reset ? 1 : 0);
  if (pins < 1 || pins > MOST_WEIGHTED_PINS) return undefined;
  const withReset = (word: number, level: number) =>
    reset ? (word % 2 ** reset.pin) | (level << reset.pin) | ((word >> reset.pin) << (reset.pin + 1)) : word;
  const idle = reset ? reset.active ^ 1 : 0;
  const rest = headingOf(cell, withReset(0, idle), 0);
  const isSet = (word: number, wasSet: number, level = idle) =>
    headingOf(cell, withReset(word, level), wasSet ^ rest) !== rest;
  const words = wordsOf(pins);
  if (isSet(0, 1) || !isSet(words.length - 1, 0) || words.some((word) => word > 0 && !isSet(word, 1))) return undefined;
  const forced = reset && new Set(words.flatMap((word) => [0, 1].map((was) => isSet(word, was, reset.active))));
  if (forced && forced.size > 1) return undefined;
  const found = findWeights(pins, (word) => isSet(word, 0));
  const weights = found?.weights ?? Array.from({ length: pins }, () => 1);
  const text = found
    ? `${found.threshold}${forced ? (forced.has(true) ? 'D' : 'N') : ''}`
    : cell.name.replace(/^th/i, '');
  return {
    shape: 'threshold',
    text,
    isInverting: rest === 1,
    weights: reset ? weights.toSpliced(reset.pin, 0, 0) : weights,
  };
}

function booleanSymbol(cell: Cell): CellSymbol | undefined {
  const weights = cell.pins.map(() => 1);
  const words = wordsOf(weights.length);
  const rest = headingOf(cell, 0, 0);
  const shapes: [CellSymbol['shape'], (word: number) => boolean][] = [
    [weights.length === 1 ? 'buffer' : 'or', (word) => word > 0],
    ['and', (word) => word === words.length - 1],
    ['xor', (word) => weightOf(word, weights) % 2 === 1],
  ];
  const [shape] =
    shapes.find(([, sets]) => words.every((word) => sets(word) === (headingOf(cell, word, 0) !== rest))) ?? [];
  return weights.length > 0 && shape ? { shape, text: '', isInverting: rest === 1, weights } : undefined;
}

/** The symbol follows from what a cell does, so a user's cell gets the right one whatever it is called. */
export function symbolOf(cell: Cell): CellSymbol {
  const box: CellSymbol = {
    shape: 'box',
    text: cell.name.slice(0, 14),
    isInverting: false,
    weights: cell.pins.map(() => 1),
  };
  if (cell.stateBits > 1 || cell.clockPin !== undefined) return box;
  if (!cell.holdsState && !/^th/i.test(cell.name)) return booleanSymbol(cell) ?? box;
  const resets = cell.pins.flatMap((_, pin) => [1, 0].map((active) => ({ pin, active }))).reverse();
  // A reset to 1 can also be read as a heavy input, so a pin that is named like a reset is tried first.
  const named = resets.filter(({ pin }) => RESET_NAME.test(cell.pins[pin]));
  for (const reset of [...named, undefined, ...resets]) {
    const symbol = thresholdSymbol(cell, reset);
    if (symbol) return symbol;
  }
  return box;
}
