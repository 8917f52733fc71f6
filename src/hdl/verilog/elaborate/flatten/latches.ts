import { type Cell, defineCell, headingOf, MAX_TABLE_BITS, sensesOf } from '../../../../netlist/cell.ts';
import { inputsOf, type Net, type Netlist, NO_CELL } from '../../../../netlist/netlist.ts';
import { nextValue, type PinValues, packValues, valueAt } from '../../../../netlist/values.ts';
import { withGates } from '../../../../netlist/with-gates.ts';

const outputOf = (cell: Cell, pins: readonly Net[], levelOf: (net: Net) => number) =>
  headingOf(
    cell,
    pins.reduce((row, net, pin) => row | (levelOf(net) << pin), 0),
    0,
  );

/** Whether raising `input` can lower the output of `gate`. */
function inverts(netlist: Netlist, gate: Net, input: Net): boolean {
  const pin = inputsOf(netlist, gate).indexOf(input);
  return pin >= 0 && (sensesOf(netlist.cells[netlist.cellOf[gate]]).lowering & (1 << pin)) !== 0;
}

/**
 * Two cross-coupled inverting gates with no delay would change together, and so for ever, whenever their latch is let go from
 * both sides at once, as it is at power-up. Verilog has one of them go first. Here the second reads the first one's
 * inputs in place of its output, which comes to the same.
 */
export function withLatchTiesBroken(netlist: Netlist): Netlist {
  const { cells, cellOf, pins, pinStart, riseTicks, fallTicks } = netlist;
  const isInstant = (net: Net) =>
    riseTicks[net] === 0 && fallTicks[net] === 0 && cellOf[net] !== NO_CELL && !cells[cellOf[net]].holdsState;
  const changed = new Map<Net, { cell: Cell; inputs: Net[] }>();
  const made = new Map<string, Cell>();
  const takeIn = (first: Net, second: Net) => {
    const [inner, outer] = [first, second].map((net) => ({
      cell: cells[cellOf[net]],
      pins: [...inputsOf(netlist, net)],
    }));
    const inputs = [...new Set([...outer.pins.filter((net) => net !== first), ...inner.pins])];
    if (inputs.includes(first) || inputs.length >= MAX_TABLE_BITS) return;
    const next = (word: number) => {
      const given = (net: Net) => (word >> inputs.indexOf(net)) & 1;
      return outputOf(outer.cell, outer.pins, (net) =>
        net === first ? outputOf(inner.cell, inner.pins, given) : given(net),
      );
    };
    const key = [
      cellOf[first],
      cellOf[second],
      ...[...inner.pins, ...outer.pins].map((net) => inputs.indexOf(net)),
    ].join();
    const names = inputs.map((_, pin) => `I${pin}`);
    const nextOfFour = (word: PinValues) => {
      const valueOfGate = ({ cell, pins }: typeof inner): number =>
        nextValue(
          cell,
          packValues(pins.map((net) => (net === first ? valueOfGate(inner) : valueAt(word, inputs.indexOf(net))))),
          0,
          0,
        );
      return valueOfGate(outer);
    };
    const makesUnknowns = [inner, outer].some(({ cell }) => cell.fourStates?.makesUnknowns);
    const fourStates = { next: nextOfFour, remembers: false, makesUnknowns };
    const cell = made.get(key) ?? { ...defineCell(outer.cell.name, names, next), fourStates };
    made.set(key, cell);
    changed.set(second, { cell, inputs });
  };
  for (let gate = 0; gate < netlist.netCount; gate++) {
    if (!isInstant(gate)) continue;
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1] && !changed.has(gate); pin++) {
      const other = pins[pin];
      if (other >= gate || !isInstant(other) || changed.has(other)) continue;
      if (inverts(netlist, other, gate) && inverts(netlist, gate, other)) takeIn(other, gate);
    }
  }
  return withGates(netlist, changed);
}
