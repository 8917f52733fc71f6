// Builds the built-in cells that a library lacks from those that it has.
import { type GateOptions, NetlistBuilder } from '../netlist/builder.ts';
import type { Cell } from '../netlist/cell.ts';
import { findCell } from '../netlist/library.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { sum } from '../support/lists.ts';
import type { CellLibrary, Offer } from './cell-library.ts';
import { behavesAs, type Connection, startOf, type Wiring } from './liberty/equivalence.ts';
import type { Technology } from './types.ts';

/** A number is a pin of the cell that is being built. */
type Recipe = readonly [cell: string, ...inputs: (Recipe | number)[]];

const wide = (outer: string, inner: string, pins: 3 | 4): Recipe => [
  outer,
  [inner, 0, 1],
  pins === 3 ? 2 : [inner, 2, 3],
];

/** Each uses only cells that come before it, so NAND or NOR gates and an inverter are enough for all. */
const RECIPES = new Map<string, Recipe>([
  ['BUF', ['INV', ['INV', 0]]],
  ['XOR2', ['NAND2', ['NAND2', 0, ['INV', 1]], ['NAND2', ['INV', 0], 1]]],
  ['XNOR2', ['INV', ['XOR2', 0, 1]]],
  ['XOR3', wide('XOR2', 'XOR2', 3)],
  ['MUX2', ['NAND2', ['NAND2', 0, ['INV', 2]], ['NAND2', 1, 2]]],
  ['MAJ3', ['NAND2', ['NAND2', 0, 1], ['NAND2', 2, ['OR2', 0, 1]]]],
  ...['AND', 'OR'].flatMap((kind) =>
    ([3, 4] as const).flatMap((pins): [string, Recipe][] => [
      [`${kind}${pins}`, wide(`${kind}2`, `${kind}2`, pins)],
      [`N${kind}${pins}`, wide(`N${kind}2`, `${kind}2`, pins)],
    ]),
  ),
]);

/** A flip-flop may have this many pins more than is needed, such as a preset, which are tied off. */
const MOST_SPARE_PINS = 2;
const MOST_SEARCHED_PINS = 5;

type Substitute = { areaUm2: number } & ({ recipe: Recipe } | { offer: Offer; wiring: Wiring } | { isOwn: true });

/** Every way to connect `count` pins so that each of `unused` is on exactly one. */
function* connectionsOf(
  count: number,
  unused: readonly number[],
  mayInvert: (pin: number) => boolean,
): Generator<Connection[]> {
  if (count === 0) yield [];
  else {
    for (const pin of count > unused.length ? [...unused, undefined] : unused) {
      for (const rest of connectionsOf(
        count - 1,
        unused.filter((other) => other !== pin),
        mayInvert,
      )) {
        yield [{ pin, inverted: false }, ...rest];
        if (pin === undefined || mayInvert(pin)) yield [{ pin, inverted: true }, ...rest];
      }
    }
  }
}

/** Places built-in cells by name as ever, but builds one that the library lacks from its other cells. */
class LibraryBuilder extends NetlistBuilder {
  private readonly substitutes = new Map<Cell, Substitute | undefined>();
  private readonly inverses = new Map<Net, Net>();
  private readonly missing = new Set<Cell>();

  /** Where delays must not matter, only a gate's output and its reset may pass through an inverter. */
  constructor(
    name: string,
    private readonly library: CellLibrary,
    private readonly isDelayInsensitive: boolean,
    technology?: Technology,
  ) {
    super(name, technology);
  }

  override gate(cellOrName: Cell | string, inputs: readonly Net[], options: GateOptions = {}): Net {
    const cell = typeof cellOrName === 'string' ? findCell(cellOrName, this.technology) : cellOrName;
    const substitute = cell && inputs.length > 0 ? this.substituteFor(cell) : undefined;
    if (cell && inputs.length > 0 && !substitute) this.missing.add(cell);
    if (!substitute || 'isOwn' in substitute) return super.gate(cellOrName, inputs, options);
    const { steady } = options;
    if ('recipe' in substitute) {
      const place = ([name, ...parts]: Recipe, own: GateOptions): Net =>
        this.gate(
          name,
          parts.map((part) => (typeof part === 'number' ? inputs[part] : place(part, { steady }))),
          own,
        );
      return place(substitute.recipe, options);
    }
    const { offer, wiring } = substitute;
    const pins = wiring.connections.map(({ pin, inverted }) => {
      if (pin === undefined) return this.constant(inverted ? 1 : 0);
      return inverted ? this.inverseOf(inputs[pin]) : inputs[pin];
    });
    const initial = startOf(offer, Number(wiring.invertsOutput) ^ ((options.initial ?? 0) & 1));
    if (!wiring.invertsOutput) return super.gate(offer.cell, pins, { ...options, initial });
    const inner = super.gate(offer.cell, pins, { steady, initial });
    const output = super.gate('INV', [inner], options);
    this.inverses.set(output, inner);
    return output;
  }

  override build(): Netlist {
    if (this.missing.size > 0) throw this.library.lacking(this.missing, this.name);
    return super.build();
  }

  private inverseOf(net: Net): Net {
    const inverse = this.inverses.get(net) ?? super.gate('INV', [net]);
    this.inverses.set(net, inverse);
    return inverse;
  }

  /** The library's own cell if it has one, and otherwise the smallest thing that does the same. */
  private substituteFor(cell: Cell): Substitute | undefined {
    if (this.substitutes.has(cell)) return this.substitutes.get(cell);
    const own = this.library.bind(cell);
    const recipe = this.isDelayInsensitive && cell.pins.length > 1 ? undefined : RECIPES.get(cell.name);
    let best: Substitute | undefined = own && { isOwn: true, areaUm2: own.source.areaUm2 };
    if (!own && cell.name !== 'INV') {
      const areaUm2 = recipe ? this.areaOf(recipe) : Infinity;
      best = this.wiredFor(cell, areaUm2) ?? (recipe && areaUm2 < Infinity ? { recipe, areaUm2 } : undefined);
    }
    this.substitutes.set(cell, best);
    return best;
  }

  private areaOf([name, ...parts]: Recipe): number {
    const own = this.substituteFor(findCell(name) as Cell)?.areaUm2 ?? Infinity;
    return own + sum(parts.map((part) => (typeof part === 'number' ? 0 : this.areaOf(part))));
  }

  /** One cell of the library with inverters around it, if that takes less than `mostUm2`. */
  private wiredFor(cell: Cell, mostUm2: number): Substitute | undefined {
    const inverterUm2 = this.library.bind(findCell('INV') as Cell)?.source.areaUm2 ?? Infinity;
    const mayInvert = (pin: number) => (this.isDelayInsensitive ? cell.pins[pin] === 'rst' : pin !== cell.clockPin);
    const [least, spare] = [cell.pins.length, cell.clockPin === undefined ? 0 : MOST_SPARE_PINS];
    const most = Math.min(least + spare, MOST_SEARCHED_PINS);
    let best: Substitute | undefined;
    for (const offer of this.library.offers(({ inputs }) => inputs.length >= least && inputs.length <= most)) {
      const { source, output } = offer;
      if (source.areaUm2 >= (best?.areaUm2 ?? mostUm2)) break;
      if (output !== source.outputs[0] || offer.cell.holdsState !== cell.holdsState) continue;
      for (const connections of connectionsOf(source.inputs.length, [...cell.pins.keys()], mayInvert)) {
        for (const invertsOutput of [false, true]) {
          const inverters =
            connections.filter(({ pin, inverted }) => inverted && pin !== undefined).length + Number(invertsOutput);
          const areaUm2 = source.areaUm2 + (inverters && inverters * inverterUm2);
          const wiring = { connections, invertsOutput };
          if (areaUm2 < (best?.areaUm2 ?? mostUm2) && behavesAs(cell, offer, wiring)) best = { offer, wiring, areaUm2 };
        }
      }
    }
    return best;
  }
}

/** A builder whose gates all exist in the technology. Its `build` names the cells that it can neither find nor make. */
export function builderFor(name: string, style: 'ncl' | 'sync', technology?: Technology): NetlistBuilder {
  const library = technology?.corners.typical.library;
  return library
    ? new LibraryBuilder(name, library, style === 'ncl', technology)
    : new NetlistBuilder(name, technology);
}
