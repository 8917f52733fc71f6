import type { NetlistBuilder } from '../../netlist/builder.ts';
import { type Cell, defineCell, MAX_TABLE_BITS } from '../../netlist/cell.ts';
import { cellNames, findCell } from '../../netlist/library.ts';
import type { Fight, Net } from '../../netlist/netlist.ts';
import { toTicks } from '../../support/time.ts';
import { LazyPlace, type Sources } from '../sources.ts';
import { constant, type Guard, holds, joined, narrowed, negated, nodesOf, renamed, shapeOf } from './guard.ts';
import type { Rule } from './parse.ts';

export const MOST_INPUTS = MAX_TABLE_BITS - 1;

/** Down, up, weakly down and weakly up. */
type Pulls = Guard[];

const NEVER = constant(false);
const BOTH_WAYS = 3;

/** 1 for down, 2 for up, both or neither. Weak rules count only while no strong one holds. */
function pullOf([down, up, weakDown, weakUp]: Pulls, levels: number): number {
  const of = (low: Guard, high: Guard) => Number(holds(low, levels)) + 2 * Number(holds(high, levels));
  return of(down, up) || of(weakDown, weakUp);
}

/** Makes one gate of all the rules for a node. */
export class GatePlacer {
  readonly fights: Fight[] = [];
  /** Nodes with too many inputs for one table. */
  readonly wide: Rule[] = [];
  private readonly shapes = new Map<string, { cell: Cell; fight?: Cell }>();
  private readonly builtIn = cellNames().flatMap((name) => findCell(name) ?? []);

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly sources: Sources,
  ) {}

  /** The guards' nodes are nets by now. */
  place(output: Net, name: string, rules: readonly Rule[]): void {
    const place = new LazyPlace(this.sources, rules[0].at);
    const kinds = [0, 1, 2, 3].map((kind) => rules.filter(({ level, isWeak }) => level + 2 * Number(isWeak) === kind));
    let pulls = kinds.map((own) =>
      joined(
        false,
        own.map(({ guard }) => guard),
      ),
    );
    if (nodesOf(pulls).size > MOST_INPUTS) this.wide.push(rules[0]);
    const placePart = (part: Guard) => {
      const { cell, inputs } = this.tabulate([negated(part), part, NEVER, NEVER]);
      return this.builder.gate(cell, inputs, { riseTicks: 0, steady: true, place });
    };
    while (nodesOf(pulls).size > MOST_INPUTS) pulls = pulls.map((pull) => narrowed(pull, MOST_INPUTS, placePart));
    const [fallTicks, riseTicks] = [0, 1].map((level) =>
      this.ticksOf(kinds[level].length > 0 ? kinds[level] : kinds[level + 2], name),
    );
    const { cell, inputs, fight } = this.tabulate(pulls);
    this.builder.gate(cell, inputs, { output, place, riseTicks, fallTicks });
    if (fight) this.fights.push({ gate: output, cell: fight, inputs });
  }

  private ticksOf(rules: readonly Rule[], name: string): number {
    const longestPs = rules.reduce((most, { delayPs }) => Math.max(most, delayPs), 0);
    const shorter = rules.find(({ delayPs }) => delayPs < longestPs);
    if (shorter) {
      const message = `the rules for ${name}${shorter.level ? '+' : '-'} differ in delay, and all take the longest`;
      this.sources.warn(shorter.at, message);
    }
    return toTicks(longestPs, this.builder.tickFs);
  }

  private tabulate(pulls: Pulls): { cell: Cell; fight?: Cell; inputs: Net[] } {
    const inputs = [...nodesOf([pulls[1], ...pulls])];
    const ofPins = pulls.map((pull) => renamed(pull, (net) => inputs.indexOf(net)));
    const shape = ofPins.map(shapeOf).join();
    const made = this.shapes.get(shape) ?? this.cellsOf(ofPins, inputs.length);
    this.shapes.set(shape, made);
    return { ...made, inputs };
  }

  /** A built-in cell where one has the same table, so that messages name it and the technology knows its cost. */
  private cellsOf(pulls: Pulls, pinCount: number): { cell: Cell; fight?: Cell } {
    const pins = Array.from({ length: pinCount }, (_, i) => String.fromCharCode(65 + i));
    const rows = Array.from({ length: 2 ** pinCount }, (_, levels) => pullOf(pulls, levels));
    const own = defineCell('rule', pins, (levels, state) => (rows[levels] % BOTH_WAYS ? rows[levels] - 1 : state));
    const isSame = ({ table, stateBits, clockPin }: Cell) =>
      stateBits === 1 && clockPin === undefined && Buffer.compare(table, own.table) === 0;
    const fight = rows.includes(BOTH_WAYS)
      ? defineCell('fight', pins, (levels) => rows[levels] === BOTH_WAYS)
      : undefined;
    return { cell: this.builtIn.find(isSame) ?? own, fight };
  }
}
