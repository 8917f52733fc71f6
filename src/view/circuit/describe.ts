import { asWholeGates } from '../../check/runs/scenario.ts';
import type { Cell } from '../../netlist/cell.ts';
import { clockingOf } from '../../netlist/clocking.ts';
import { netName, pathOf } from '../../netlist/names.ts';
import { inputsOf, type Netlist } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { formatPlace, InputError, printable } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { type CellData, type CircuitData, NONE } from '../drawing/data.ts';
import { Blocks } from './blocks.ts';
import { rolesOf } from './roles.ts';
import { symbolOf } from './symbols.ts';
import { Words } from './words.ts';

const MOST_GATES_IN_A_VIEW = 200_000;
const LONGEST_SOURCE_LINE = 200;

/** Refuses a netlist that is too large to draw. Call it before any long work. */
export function checkViewSize({ name, gateCount }: Netlist): void {
  if (gateCount <= MOST_GATES_IN_A_VIEW) return;
  const [has, most] = [gateCount, MOST_GATES_IN_A_VIEW].map((count) => count.toLocaleString('en-US'));
  throw new InputError(`cannot draw ${name} because it has ${has} gates, and a page holds ${most}`, {
    remedy: 'name one of its modules with --top, or make it smaller with --param or --sample',
  });
}

function describeCell(cell: Cell): CellData {
  const { name, pins, stateBits, table, holdsState } = cell;
  const clockPin = cell.clockPin ?? (stateBits > 1 ? clockingOf(cell)?.pin : undefined);
  return { name, pins, stateBits, table: [...table], holdsState, clockPin, symbol: symbolOf(cell) };
}

function sourcesOf({ places, netCount }: Netlist): Pick<CircuitData, 'sources' | 'sourceOf'> {
  const sources: CircuitData['sources'] = [];
  const indices = new Map<string, number>();
  const sourceOf = range(netCount).map((net) => {
    const at = places[net];
    if (!at) return NONE;
    const place = formatPlace(at);
    if (!indices.has(place))
      indices.set(place, sources.push({ place, text: at.text?.trim().slice(0, LONGEST_SOURCE_LINE) }) - 1);
    return indices.get(place) ?? NONE;
  });
  return { sources, sourceOf };
}

/** A netlist as it is drawn: users' cells are whole gates, and those are sorted into a pipeline of boxes. */
export function describeCircuit(given: Netlist, summary = ''): CircuitData {
  checkViewSize(given);
  const isClocked = given.ports?.style === 'sync';
  const netlist = isClocked ? given : asWholeGates(given);
  const nets = range(netlist.netCount);
  const roles = rolesOf(netlist);
  const words = new Words(netlist);
  const blocks = new Blocks(netlist, roles, words);
  const instanceName = (net: number) => {
    const own = netlist.instanceNames[net];
    return own === undefined ? '' : pathOf(netlist, netlist.scopeOf[net], own);
  };
  const read = new Set([...netlist.pins, ...blocks.list.flatMap(({ reads = [] }) => reads)]);
  const unread = netlist.ports ? [] : nets.filter((net) => blocks.blockOf[net] !== NONE && !read.has(net));
  return {
    name: printable(netlist.name),
    summary,
    isClocked,
    clock: given.ports?.style === 'sync' ? given.ports.clock : NONE,
    cells: netlist.cells.map(describeCell),
    cellOf: [...netlist.cellOf],
    pins: nets.map((net) => [...inputsOf(netlist, net)]),
    netNames: nets.map((net) => printable(netName(netlist, net))),
    instanceNames: nets.map((net) => printable(instanceName(net))),
    ...sourcesOf(netlist),
    roles,
    twins: words.twins,
    blocks: blocks.list,
    blockOf: blocks.blockOf,
    words: words.list,
    wordOf: words.wordOf,
    ports: words.ports,
    outputs: [...portNets(netlist).outputs, ...unread],
  };
}
