// Turns what a library says of an output's function into a cell's table.
import { type Cell, defineCell, MAX_STATE_BITS, MAX_TABLE_BITS } from '../../netlist/cell.ts';
import { type Expression, evaluate, type Levels, namesIn } from './expression.ts';
import type { LibraryCell, LibraryPin, Register, StateTable, Storage } from './model.ts';

/** A cell, and the state in which every node of the library's is 0. */
export interface Behaviour {
  cell: Cell;
  initial: number;
}

/** State by name. Besides nodes there are masters of flip-flops, and the last levels of pins whose edges count. */
type State = Map<string, number>;

const masterOf = ({ nodes }: Register) => `master ${nodes[0]}`;
const lastLevelOf = (pin: string) => `last ${pin}`;
const hasEdges = ({ rows }: StateTable, input: number) => rows.some(({ inputs }) => /[RF]/.test(inputs[input]));

function variablesOf(storage: Storage): string[] {
  if (storage.kind !== 'statetable') return [storage.nodes[0], ...(storage.kind === 'ff' ? [masterOf(storage)] : [])];
  return [...storage.nodes, ...storage.inputs.filter((_, i) => hasEdges(storage, i)).map(lastLevelOf)];
}

function namesReadBy(storage: Storage): string[] {
  if (storage.kind === 'statetable') return [...storage.inputs];
  return namesIn(storage.clock, storage.data, storage.clear, storage.preset);
}

/** `node` is the one that the output reads, since clear and preset together may give both nodes one level. */
function stepRegister(register: Register, node: number, levels: Levels, state: State): State {
  const holds = (expression?: Expression) => (expression === undefined ? 0 : (evaluate(expression, levels) ?? 0));
  const [name, master] = [register.nodes[0], masterOf(register)];
  const [clear, preset, clock] = [register.clear, register.preset, register.clock].map(holds);
  const [present, taken] = [state.get(name) ?? 0, state.get(master) ?? 0];
  let next = clock ? (register.kind === 'ff' ? taken : holds(register.data)) : present;
  if (clear !== preset) next = preset;
  else if (clear) {
    const level = ['L', 'H'].indexOf(register.underBoth[node] ?? '');
    next = level < 0 ? present : level ^ node;
  }
  const changes = new Map([[name, next]]);
  return register.kind === 'ff' ? changes.set(master, clock ? next : holds(register.data)) : changes;
}

function stepTable(table: StateTable, levels: Levels, state: State): State {
  const matches = (symbol: string, name: string) => {
    const level = levels(name);
    if (symbol === '-' || symbol === 'L' || symbol === 'H') return symbol === '-' || level === Number(symbol === 'H');
    const isEdge = level === Number(symbol.endsWith('R')) && level !== state.get(lastLevelOf(name));
    return isEdge !== symbol.startsWith('~');
  };
  const row = table.rows.find(
    ({ inputs, present }) =>
      inputs.every((symbol, i) => matches(symbol, table.inputs[i])) &&
      present.every((symbol, i) => matches(symbol, table.nodes[i])),
  );
  const changes: State = new Map();
  for (const [i, symbol] of row?.next.entries() ?? []) {
    if (symbol === 'L' || symbol === 'H') changes.set(table.nodes[i], Number(symbol === 'H'));
  }
  for (const [i, name] of table.inputs.entries())
    if (hasEdges(table, i)) changes.set(lastLevelOf(name), levels(name) ?? 0);
  return changes;
}

/** The index of the one pin that clocks the cell's flip-flop or latch, or that its other pins are checked against. */
export function clockPinOf({ inputs, storage }: LibraryCell): number | undefined {
  const checked = inputs.flatMap(({ checks }) => checks.map(({ clock }) => clock));
  const clocking = storage.flatMap((each) => (each.kind === 'statetable' ? [] : namesIn(each.clock)));
  const names = new Set(checked.length > 0 ? checked : clocking);
  const index = inputs.findIndex(({ name }) => names.has(name));
  return names.size === 1 && index >= 0 ? index : undefined;
}

/** What a function reads, directly or through state and other outputs. */
function trace(cell: LibraryCell, output: LibraryPin, logic: Expression) {
  const storage = new Set<Storage>();
  const definitions = new Map<string, Expression>();
  const names = new Set(namesIn(logic));
  for (const name of names) {
    if (cell.inputs.some((pin) => pin.name === name)) continue;
    const owner = cell.storage.find(({ nodes }) => nodes.includes(name));
    const definition = cell.aliases.get(name) ?? cell.outputs.find((pin) => pin.name === name)?.function;
    if (owner) storage.add(owner);
    else if (name === output.name) continue;
    else if (definition !== undefined) definitions.set(name, definition);
    else throw cell.error(`cannot find ${name}, on which ${output.name} of ${cell.name} depends`);
    for (const read of owner ? namesReadBy(owner) : namesIn(definition)) names.add(read);
  }
  return { storage: [...storage], definitions, names };
}

/**
 * One output of a library's cell as a table over all of the cell's inputs. With `logic`, it is that function of the
 * cell instead of the output's own.
 */
export function behaviourOf(cell: LibraryCell, output: LibraryPin, logic = output.function): Behaviour {
  const refuse = (cause: string) =>
    cell.error(`cannot simulate ${cell.name} from its library because ${cause}`, 'add a Verilog model of it');
  if (cell.hasBuses) throw refuse('it has buses or bundles');
  if (logic === undefined) throw refuse(`its output ${output.name} has no function`);
  const { storage, definitions, names } = trace(cell, output, logic);
  const pins = cell.inputs.map(({ name }) => name);
  const variables = storage.flatMap(variablesOf);
  const inverses = new Map(storage.flatMap(({ kind, nodes }) => (kind === 'statetable' ? [] : [[nodes[1], nodes[0]]])));

  // An output that is a node, or its inverse, shares that node's bit. An inverse stores every bit inverted, so that
  // all ones stands for the output high, as it does in the built-in cells.
  const isNegation = typeof logic === 'object' && logic.operator === '!';
  const plain = isNegation ? logic.of : logic;
  const shared = typeof plain === 'string' ? (inverses.get(plain) ?? plain) : '';
  const isShared = variables.includes(shared);
  const bits = isShared ? [shared, ...variables.filter((name) => name !== shared)] : [output.name, ...variables];
  if (bits.length > MAX_STATE_BITS || pins.length + bits.length > MAX_TABLE_BITS) {
    throw refuse(`its inputs and bits of state number over ${MAX_TABLE_BITS}`);
  }
  const inversion = isShared && isNegation !== (shared !== plain) ? 2 ** bits.length - 1 : 0;

  const next = (inputs: number, word: number) => {
    const state: State = new Map(bits.map((name, bit) => [name, ((word ^ inversion) >> bit) & 1]));
    const open = new Set<string>();
    const levels: Levels = (name) => {
      if (pins.includes(name)) return (inputs >> pins.indexOf(name)) & 1;
      const [definition, node] = [definitions.get(name), inverses.get(name)];
      if (node !== undefined) return (state.get(node) ?? 0) ^ 1;
      if (definition === undefined) return state.get(name) ?? (state.get(bits[0]) ?? 0) ^ (inversion & 1);
      if (open.has(name)) throw refuse(`${name} is defined by itself`);
      open.add(name);
      const level = evaluate(definition, levels);
      open.delete(name);
      return level;
    };
    for (let turn = 0; turn <= 2 * bits.length; turn++) {
      const changes = storage.flatMap((each) => [
        ...(each.kind === 'statetable'
          ? stepTable(each, levels, state)
          : stepRegister(
              each,
              Number(names.has(each.nodes[1]) && !namesIn(logic).includes(each.nodes[0])),
              levels,
              state,
            )),
      ]);
      if (!isShared) changes.push([output.name, evaluate(logic, levels) ?? 0]);
      if (changes.every(([name, level]) => state.get(name) === level)) {
        return bits.reduce((sum, name, bit) => sum | ((state.get(name) ?? 0) << bit), 0) ^ inversion;
      }
      for (const [name, level] of changes) state.set(name, level);
    }
    throw refuse('its state does not settle while its inputs stand still');
  };
  const clockPin = storage.length > 0 ? clockPinOf(cell) : undefined;
  const made = defineCell(cell.name, pins, next, { stateBits: bits.length, clockPin });
  return { cell: { ...made, liberty: { output: output.name } }, initial: inversion };
}
