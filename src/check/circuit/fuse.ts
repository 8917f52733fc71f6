import { type Cell, defineCell, headingOf, MAX_TABLE_BITS } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { withGates } from '../../netlist/with-gates.ts';

interface Fused {
  cell: Cell;
  inputs: Net[];
}

/** The gates with no delay inside each module that has no submodule and one output: the innards of a user's cell. */
function innardsOf(netlist: Netlist): Set<Net> {
  const { scopeOf, scopes, cellOf, riseTicks, fallTicks } = netlist;
  const instant = [...cellOf.keys()].filter(
    (net) =>
      riseTicks[net] === 0 && fallTicks[net] === 0 && scopeOf[net] > 0 && cellAt(netlist, net)?.holdsState === false,
  );
  if (instant.length === 0) return new Set();
  const leaving = new Set([
    ...portNets(netlist).outputs,
    ...netlist.macros.flatMap((macro) => macroPins(macro).inputs),
  ]);
  for (const gate of cellOf.keys()) {
    for (const net of inputsOf(netlist, gate)) if (scopeOf[net] !== scopeOf[gate]) leaving.add(net);
  }
  const outputs = new Uint32Array(scopes.length);
  for (const net of leaving) if (cellOf[net] !== NO_CELL) outputs[scopeOf[net]]++;
  const parents = new Set(scopes.map(({ parent }) => parent));
  return new Set(
    instant.filter((net) => outputs[scopeOf[net]] === 1 && !parents.has(scopeOf[net]) && !leaving.has(net)),
  );
}

/** A gate and the innards before it as one cell, whose state is the gate's own output. */
function fuse(netlist: Netlist, output: Net, innards: ReadonlySet<Net>, made: Map<string, Cell>): Fused | undefined {
  const inputs: Net[] = [];
  const order: Net[] = [];
  const visit = (gate: Net, path: readonly Net[]): boolean => {
    for (const net of inputsOf(netlist, gate)) {
      if (net === output || order.includes(net) || inputs.includes(net)) continue;
      if (!innards.has(net)) inputs.push(net);
      else if (path.includes(net) || path.length > MAX_TABLE_BITS || !visit(net, [...path, net])) return false;
    }
    order.push(gate);
    return inputs.length < MAX_TABLE_BITS && cellAt(netlist, gate)?.stateBits === 1;
  };
  if (!visit(output, [])) return undefined;
  // Positions in a list of levels: the inputs, the output, and then each gate in order.
  const position = (net: Net) => [...inputs, output, ...order].indexOf(net);
  const steps = order.map((gate) => ({ cell: netlist.cellOf[gate], pins: [...inputsOf(netlist, gate)].map(position) }));
  const next = (word: number, state: number) => {
    const levels = [...inputs.map((_, pin) => (word >> pin) & 1), state];
    for (const { cell, pins } of steps) {
      levels.push(
        headingOf(
          netlist.cells[cell],
          pins.reduce((sum, at, pin) => sum | (levels[at] << pin), 0),
          state,
        ),
      );
    }
    return levels[levels.length - 1];
  };
  const key = JSON.stringify([inputs.length, steps]);
  if (!made.has(key)) {
    for (let word = 0; word < 1 << inputs.length; word++)
      if (next(word, 0) === 1 && next(word, 1) === 0) return undefined;
    // The technology knows a gate by its cell's name, so one that only feeds itself back keeps it.
    made.set(
      key,
      defineCell(
        order.length === 1 ? netlist.cells[netlist.cellOf[output]].name : 'cell',
        inputs.map((_, pin) => `in${pin}`),
        next,
      ),
    );
  }
  return { cell: made.get(key) as Cell, inputs };
}

/**
 * Makes one gate of a cell that is written as several with no delay between them, and turns a gate's feedback of its
 * own output into state. Their author means one gate, and its parts would all look like orphans. The parts stay, unread.
 */
export function withCellsFused(netlist: Netlist): Netlist {
  const innards = innardsOf(netlist);
  const made = new Map<string, Cell>();
  const fused = new Map<Net, Fused>();
  const { pinStart: starts, pins: old } = netlist;
  for (let gate = 0; gate < netlist.netCount; gate++) {
    let isParts = false;
    for (let pin = starts[gate]; pin < starts[gate + 1]; pin++) isParts ||= old[pin] === gate || innards.has(old[pin]);
    const whole = isParts && !innards.has(gate) ? fuse(netlist, gate, innards, made) : undefined;
    if (whole) fused.set(gate, whole);
  }
  return withGates(netlist, fused);
}
