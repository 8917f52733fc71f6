import type { FourStateRule } from '../../../../netlist/cell.ts';
import { agreed, type NetValue, type PinValues, packValues, valueAt, X } from '../../../../netlist/values.ts';
import { FALSE, type Term, TRUE } from './logic.ts';

/** Terms as a list of steps, to be worked out in four states as Verilog does: operator by operator. */
export class Formula {
  /** Each is the places of a term's parts. The four values have the first places, then come the leaves, and then the steps. */
  private readonly steps: number[][] = [];
  private readonly places: Map<Term, number>;
  private readonly results: number[];
  /** Whether an x or a z is written in it. */
  hasUnknowns = false;

  constructor(
    private readonly leaves: readonly Term[],
    terms: readonly Term[],
  ) {
    this.places = new Map(leaves.map((leaf, i) => [leaf, 4 + i]));
    this.places.set(FALSE, 0).set(TRUE, 1);
    this.results = terms.map((term) => this.placeOf(term));
  }

  /** The same for formulas that are the same. */
  get key(): string {
    return `${this.leaves.length} ${this.results} ${this.steps.join(' ')}`;
  }

  /** The value of each term. */
  evaluate(leaves: PinValues): NetValue[] {
    const values = [0, 1, 2, 3, ...this.leaves.map((_, i) => valueAt(leaves, i))];
    for (const [test, no, yes, ...otherwise] of this.steps) {
      const chosen = values[test] < X ? (values[test] ? yes : no) : otherwise.at(values[test] - X);
      values.push(chosen === undefined ? agreed(values[yes], values[no]) : values[chosen]);
    }
    return this.results.map((place) => values[place]);
  }

  /** Whether some term is x or z although every leaf is known. */
  makesUnknowns(): boolean {
    const known = (levels: number) => packValues(this.leaves.map((_, i) => (levels >> i) & 1));
    const rows = Array.from({ length: this.hasUnknowns ? 2 ** this.leaves.length : 0 }, (_, levels) => known(levels));
    return rows.some((row) => this.evaluate(row).some((value) => value >= X));
  }

  /** For a gate that gives the first term. */
  rule(): FourStateRule {
    return { next: (inputs) => this.evaluate(inputs)[0], remembers: false, makesUnknowns: this.makesUnknowns() };
  }

  private placeOf(term: Term): number {
    const known = term.always ?? this.places.get(term);
    this.hasUnknowns ||= term.always !== undefined;
    if (known !== undefined || !term.parts) return known ?? 0;
    const [test, yes, no] = term.parts;
    const step = [test, no, yes, ...(term.otherwise ?? [])].map((part) => this.placeOf(part));
    const place = 3 + this.leaves.length + this.steps.push(step);
    this.places.set(term, place);
    return place;
  }
}
