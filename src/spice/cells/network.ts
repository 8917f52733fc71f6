import { type Formula, type Literal, levelOf, variableOf } from './cover.ts';
import { WIDTHS } from './sizes.ts';

export const SUPPLY = 'VDD';
export const GROUND = 'VSS';
export const OUTPUT = 'Z';

export interface Transistor {
  readonly type: 'n' | 'p';
  readonly gate: string;
  readonly drain: string;
  readonly source: string;
  readonly units: number;
}

/** Transistors in series and in parallel, each given by the node on its gate. The first in a series is the farthest from the rail. */
export type Path = string | { readonly series: readonly Path[] } | { readonly parallel: readonly Path[] };

export const series = (...paths: Path[]): Path => ({ series: paths });
export const parallel = (...paths: Path[]): Path => ({ parallel: paths });

/** A cell as static CMOS, under construction or complete. */
export class Network {
  readonly transistors: Transistor[] = [];
  /** The nodes that keep the cell's state, and whether each is the opposite of the output. */
  readonly stored = new Map<string, { inverted: boolean }>();
  /** The inputs that have an inverter. */
  readonly invertedPins = new Set<string>();
  private nodeCount = 0;

  constructor(readonly pins: readonly string[]) {}

  /** Whether a stage of its own drives the output, so that load and input slew act nearly apart. */
  get isBuffered(): boolean {
    const last = this.transistors.filter(({ drain }) => drain === OUTPUT);
    return last.every(({ gate, source }) => !this.pins.includes(gate) && (source === SUPPLY || source === GROUND));
  }

  newNode(): string {
    return `n${++this.nodeCount}`;
  }

  /** Joins `from` to the rail of that type of transistor, or to `to`. */
  pull(type: 'n' | 'p', from: string, path: Path, units: number, to = type === 'n' ? GROUND : SUPPLY): void {
    if (typeof path === 'string') {
      this.transistors.push({ type, gate: path, drain: from, source: to, units });
    } else if ('parallel' in path) {
      for (const branch of path.parallel) this.pull(type, from, branch, units, to);
    } else if (path.series.length === 0) {
      this.pull(type, from, type === 'n' ? SUPPLY : GROUND, units, to);
    } else {
      const nodes = [from, ...path.series.slice(1).map(() => this.newNode()), to];
      for (const [i, part] of path.series.entries()) this.pull(type, nodes[i], part, units, nodes[i + 1]);
    }
  }

  /** A stage whose transistors all have one job. It returns its output. */
  stage(output: string, down: Path, up: Path, units: number): string {
    this.pull('n', output, down, units);
    this.pull('p', output, up, units);
    return output;
  }

  inverter(output: string, input: string, units: number): string {
    return this.stage(output, input, input, units);
  }

  /** The node that is the opposite of an input. The first call adds its inverter. */
  opposite(pin: string): string {
    const node = `not_${this.pins.indexOf(pin)}`;
    if (!this.invertedPins.has(pin)) this.inverter(node, pin, WIDTHS.inner);
    this.invertedPins.add(pin);
    return node;
  }

  /** The path of one type of transistor that conducts while a formula over the inputs holds. */
  pathFor(type: 'n' | 'p', formula: Formula): Path {
    if (typeof formula === 'number') return this.gateFor(type, formula);
    const paths = (formulas: readonly Formula[]) => formulas.map((each) => this.pathFor(type, each));
    return 'series' in formula ? series(...paths(formula.series)) : parallel(...paths(formula.parallel));
  }

  private gateFor(type: 'n' | 'p', literal: Literal): string {
    const pin = this.pins[variableOf(literal)];
    return levelOf(literal) === Number(type === 'n') ? pin : this.opposite(pin);
  }
}
