import { type Cell, defineCell, headingOf, MAX_TABLE_BITS } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { amended } from '../../netlist/signals.ts';
import { withGates } from '../../netlist/with-gates.ts';

interface Fused {
  cell: Cell;
  inputs: Net[];
  /** The longest way through its innards. */
  lagTicks: number;
}

/**
 * The innards of a user's cell, which is a module that has no submodule and one output: its gates with no delay, and
 * all its assignments if they only prepare an `always` block.
 */
function innardsOf(netlist: Netlist): Set<Net> {
  const { scopeOf, scopes, cellOf, riseTicks, fallTicks, instanceNames } = netlist;
  const gates = [...cellOf.keys()].filter((net) => scopeOf[net] > 0 && cellOf[net] !== NO_CELL);
  const modelled = new Set(gates.filter((net) => cellAt(netlist, net)?.name === 'always').map((net) => scopeOf[net]));
  const isPart = (net: Net) =>
    (riseTicks[net] === 0 && fallTicks[net] === 0) ||
    (modelled.has(scopeOf[net]) && instanceNames[net] === undefined && riseTicks[net] >= 0);
  const parts = gates.filter((net) => isPart(net) && cellAt(netlist, net)?.holdsState === false);
  if (parts.length === 0) return new Set();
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
  return new Set(parts.filter((net) => outputs[scopeOf[net]] === 1 && !parents.has(scopeOf[net]) && !leaving.has(net)));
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
  // The technology knows a gate by its cell's name, so one that only gains feedback or bubbles keeps it.
  const keepsName = order.every((gate) => gate === output || netlist.bubbles?.has(gate));
  const key = JSON.stringify([inputs.length, steps, keepsName]);
  if (!made.has(key)) {
    for (let word = 0; word < 1 << inputs.length; word++)
      if (next(word, 0) === 1 && next(word, 1) === 0) return undefined;
    made.set(
      key,
      defineCell(
        keepsName ? netlist.cells[netlist.cellOf[output]].name : 'cell',
        inputs.map((_, pin) => `in${pin}`),
        next,
      ),
    );
  }
  const lagBefore = (gate: Net): number =>
    [...inputsOf(netlist, gate)]
      .filter((net) => innards.has(net))
      .reduce(
        (most, net) => Math.max(most, lagBefore(net) + Math.max(netlist.riseTicks[net], netlist.fallTicks[net])),
        0,
      );
  return { cell: made.get(key) as Cell, inputs, lagTicks: lagBefore(output) };
}

/**
 * Makes one gate of a cell that is written as several, or of a gate and its bubbles, and turns a gate's feedback of its
 * own output into state. Their author means one gate, and its parts would all look like orphans. The parts stay, unread.
 */
export function withCellsFused(netlist: Netlist): Netlist {
  const bubbles = [...(netlist.bubbles ?? [])].filter((net) => inputsOf(netlist, net).length === 1);
  const innards = new Set([...innardsOf(netlist), ...bubbles]);
  const made = new Map<string, Cell>();
  const fused = new Map<Net, Fused>();
  const { pinStart: starts, pins: old } = netlist;
  for (let gate = 0; gate < netlist.netCount; gate++) {
    let isParts = false;
    for (let pin = starts[gate]; pin < starts[gate + 1]; pin++) isParts ||= old[pin] === gate || innards.has(old[pin]);
    const whole = isParts && !innards.has(gate) ? fuse(netlist, gate, innards, made) : undefined;
    if (whole) fused.set(gate, whole);
  }
  if (fused.size === 0) return netlist;
  const [riseTicks, fallTicks] = [netlist.riseTicks, netlist.fallTicks].map((delays) =>
    delays.map((ticks, gate) => (ticks < 0 ? ticks : ticks + (fused.get(gate)?.lagTicks ?? 0))),
  );
  return amended(withGates(netlist, fused), { riseTicks, fallTicks });
}
