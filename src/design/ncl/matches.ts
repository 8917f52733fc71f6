import { findCell, ownGateNames, pinCountOf, THRESHOLD_GATES, termsOf } from '../../netlist/library.ts';
import { cellCost } from '../../technology/delays.ts';
import { cellFigures, defaultTechnology, findCorner } from '../../technology/technology.ts';

/** A function of up to four bits: bit r of the number is its value in row r, where input i is bit i of r. */
export type TruthTable = number;
export const MAX_INPUTS = 4;
export const ALWAYS: TruthTable = 0xffff;
export const INPUT_TABLES: readonly TruthTable[] = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

/** The gate of one rail. A pin is twice the position of an operand, plus the rail of it that the pin reads. */
interface RailGate {
  readonly cell: string;
  readonly pins: readonly number[];
}

/** A way to compute a function with one threshold gate a rail. */
export interface Match {
  /** The function's inputs that the gates read. They are the operands. */
  readonly inputs: readonly number[];
  /** For each operand, whether the output waits for it whatever the values are. */
  readonly waits: readonly boolean[];
  readonly rails: readonly [RailGate, RailGate];
  readonly cost: number;
}

/** A threshold gate that the mapper may use. */
interface Gate {
  readonly cell: string;
  readonly set: string;
  readonly cost: number;
}

/** Inputs as masks. */
interface Rated {
  readonly reads: number;
  readonly waits: number;
  readonly cost: number;
}

/** Transistors, with speed to break a tie. */
function costOf(cell: string, technology = defaultTechnology()): number {
  const cost = cellCost({ technology, corner: findCorner(technology) }, cell);
  return cellFigures(technology, cell).transistors + (cost.risePs(0) + cost.fallPs(0)) / 4096;
}

/** What it costs to wait for a bit that no gate waits for: an OR of its rails, and a leaf of the completion tree. */
export const completionCost = (): number => costOf('TH12') + costOf('TH44') / 3;

const beats = (a: Rated, b: Rated) => a.cost <= b.cost && (a.reads & ~b.reads) === 0 && (b.waits & ~a.waits) === 0;

function keepIfUnbeaten<T extends Rated>(list: T[], item: T): T[] {
  for (let index = 0; index < list.length; index++) if (beats(list[index], item)) return list;
  return [...list.filter((kept) => !beats(item, kept)), item];
}

/** When a term holds, given when each of its pins is high. */
function productOf(term: number, pins: readonly number[]): TruthTable {
  let product = ALWAYS;
  for (let pin = 0; term >> pin; pin++) {
    if ((term >> pin) & 1) product &= INPUT_TABLES[pins[pin] >> 1] ^ (pins[pin] & 1 ? 0 : ALWAYS);
  }
  return product;
}

/** The inputs that a term's pins read, as a mask. */
function inputsOf(term: number, pins: readonly number[]): number {
  let inputs = 0;
  for (let pin = 0; term >> pin; pin++) inputs |= ((term >> pin) & 1) << (pins[pin] >> 1);
  return inputs;
}

/** Pins that can change places with the one before them, as a mask. */
function symmetricPins(terms: readonly number[], pinCount: number): number {
  let mask = 0;
  for (let pin = 1; pin < pinCount; pin++) {
    const swapped = (term: number) => (((term >> pin) ^ (term >> (pin - 1))) & 1 ? term ^ (3 << (pin - 1)) : term);
    if (terms.every((term) => terms.includes(swapped(term)))) mask |= 1 << pin;
  }
  return mask;
}

/**
 * Every gate on every choice of rails, by the function that it computes. A gate is monotonic, so one that is right for
 * all whole wavefronts never fires wrongly on part of one.
 */
function tabulateGates(offered: readonly Gate[], inputCount: number): Map<TruthTable, (RailGate & Rated)[]> {
  const gates = new Map<TruthTable, (RailGate & Rated)[]>();
  for (const { cell, set, cost } of offered) {
    const terms = termsOf(set);
    const pinCount = pinCountOf(terms);
    if (pinCount > 2 * inputCount) continue;
    const symmetric = symmetricPins(terms, pinCount);
    const pins = new Array<number>(pinCount).fill(0);
    /** `taken` has a bit for each rail that the pins before this one read. */
    const extend = (pin: number, taken: number) => {
      if (pin < pinCount) {
        for (let rail = (symmetric >> pin) & 1 ? pins[pin - 1] : 0; rail < 2 * inputCount; rail++) {
          pins[pin] = rail;
          if (!((taken >> rail) & 1)) extend(pin + 1, taken | (1 << rail));
        }
        return;
      }
      let table = 0;
      // It waits for the inputs that all the terms which can hold read.
      let waits = (1 << inputCount) - 1;
      for (let index = 0; index < terms.length; index++) {
        const term = terms[index];
        const product = productOf(term, pins);
        table |= product;
        if (product !== 0) waits &= inputsOf(term, pins);
      }
      const reads = inputsOf((1 << pinCount) - 1, pins);
      gates.set(table, keepIfUnbeaten(gates.get(table) ?? [], { cell, pins: pins.slice(), reads, waits, cost }));
    };
    extend(0, 0);
  }
  return gates;
}

function findMatches(table: TruthTable, railGates: ReturnType<typeof tabulateGates>): Match[] {
  let pairs: (Rated & { rails: RailGate[] })[] = [];
  for (const zero of railGates.get(table ^ ALWAYS) ?? []) {
    for (const one of railGates.get(table) ?? []) {
      const [reads, waits] = [zero.reads | one.reads, zero.waits & one.waits];
      pairs = keepIfUnbeaten(pairs, { reads, waits, cost: zero.cost + one.cost, rails: [zero, one] });
    }
  }
  return pairs.map(({ reads, waits, cost, rails }) => {
    const inputs = [0, 1, 2, 3].filter((input) => (reads >> input) & 1);
    const onOperands = ({ cell, pins }: RailGate) => ({
      cell,
      pins: pins.map((pin) => 2 * inputs.indexOf(pin >> 1) + (pin & 1)),
    });
    const waited = inputs.map((input) => ((waits >> input) & 1) === 1);
    return { inputs, waits: waited, cost, rails: [onOperands(rails[0]), onOperands(rails[1])] };
  });
}

/** The ways worth having to compute a function of its first inputs: from the cheapest to the one that waits for most. */
export type Matcher = (table: TruthTable, inputCount: number) => readonly Match[];

function matcherOf(own: readonly Gate[]): Matcher {
  const gatesByInputCount: ReturnType<typeof tabulateGates>[] = [];
  const known = new Map<number, readonly Match[]>();
  const builtIn = () => Object.entries(THRESHOLD_GATES).map(([cell, set]) => ({ cell, set, cost: costOf(cell) }));
  return (table, inputCount) => {
    const key = table * 8 + inputCount;
    let matches = known.get(key);
    if (!matches) {
      gatesByInputCount[inputCount] ??= tabulateGates([...builtIn(), ...own], inputCount);
      matches = findMatches(table, gatesByInputCount[inputCount]);
      known.set(key, matches);
    }
    return matches;
  };
}

/** With the 27 gates. */
export const matchesOf = matcherOf([]);

const matchers = new Map([['[]', matchesOf]]);

/** With the 27 gates and a technology's own. Where cells come from Liberty, a gate that has none there is left out. */
export function matcherFor(technology = defaultTechnology()): Matcher {
  const { library } = technology.corners.typical;
  const own = ownGateNames(technology).flatMap((name) => {
    const cell = findCell(name, technology);
    if (!cell?.threshold || (library && !library.bind(cell))) return [];
    return [{ cell: name, set: cell.threshold.set, cost: costOf(name, technology) }];
  });
  const key = JSON.stringify(own);
  const matcher = matchers.get(key) ?? matcherOf(own);
  matchers.set(key, matcher);
  return matcher;
}
