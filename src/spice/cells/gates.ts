// Static CMOS for a cell whose only state is its output, from its table alone.
import { type Cell, headingOf } from '../../netlist/cell.ts';
import { type Cube, commonLiterals, cover, dividedBy, factor } from './cover.ts';
import { Network, OUTPUT, series } from './network.ts';
import { WIDTHS } from './sizes.ts';

/** Whether a node heads high under these inputs, from the level that it has. */
type Next = (inputs: number, level: number) => boolean;

/** A stage that makes `node` the opposite of a function. With state, `feedback` is the function's own value. */
function addStage(network: Network, node: string, next: Next, feedback: string, units: number): void {
  for (const [type, level] of [['n', 1] as const, ['p', 0] as const]) {
    const turns = (inputs: number) => Number(next(inputs, 1 - level)) === level;
    const stays = (inputs: number) => Number(next(inputs, level)) === level;
    const turning = cover(network.pins.length, turns);
    const holding = cover(network.pins.length, (inputs) => stays(inputs) && !turns(inputs), stays);
    // What both paths need, such as that reset is off, stands once, next to the rail.
    const common = holding.length > 0 ? commonLiterals([...turning, ...holding]) : [];
    const foot = common.length > 0 ? network.newNode() : undefined;
    const pathOf = (cubes: Cube[]) => network.pathFor(type, factor(dividedBy(cubes, common)));
    network.pull(type, node, pathOf(turning), units, foot);
    if (holding.length > 0) network.pull(type, node, series(feedback, pathOf(holding)), WIDTHS.holding, foot);
    if (foot) network.pull(type, foot, network.pathFor(type, { series: common }), units);
  }
}

/** The cell as one stage that works out its function, and then so many inverters. */
function withInverters(cell: Cell, inverters: 0 | 1 | 2): Network {
  const network = new Network(cell.pins);
  const flip = Number(inverters !== 1);
  const next: Next = (inputs, level) => headingOf(cell, inputs, level ^ flip) !== flip;
  const nodes = [...['first', 'second'].slice(0, inverters), OUTPUT];
  const unitsOf = (node: string) => (node === OUTPUT ? WIDTHS.output : WIDTHS.inner);
  addStage(network, nodes[0], next, nodes[1], unitsOf(nodes[0]));
  for (const [i, node] of nodes.slice(1).entries()) network.inverter(node, nodes[i], unitsOf(node));
  if (cell.holdsState) network.stored.set(nodes[0], { inverted: inverters === 1 });
  return network;
}

/**
 * The form with the fewest transistors, and of those the fewest inverted inputs. A gate with hysteresis gets the
 * textbook four networks: set and hold-1 below, reset and hold-0 above, with an inverter that feeds back.
 */
export function gateNetwork(cell: Cell): Network {
  const forms = (cell.holdsState ? ([1, 2] as const) : ([0, 1] as const)).map((count) => withInverters(cell, count));
  forms.sort((a, b) => a.transistors.length - b.transistors.length || a.invertedPins.size - b.invertedPins.size);
  return forms[0];
}
