// What a cell should do, as a graph: its states, and where a change of each input leads from each.
import type { Cell } from '../../netlist/cell.ts';
import { cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range } from '../../support/lists.ts';
import { OUTPUT } from '../cells/network.ts';
import { MAX_INPUTS } from '../cells/subcircuit.ts';

/** A cell at rest. Pin i is bit i of `inputs` or `outputs`. */
export interface State {
  readonly inputs: number;
  readonly outputs: number;
  /** For each input, the state after it alone has changed. */
  readonly next: readonly State[];
}

export interface Behaviour {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly states: readonly State[];
}

/** One input changes. */
export interface Move {
  readonly from: State;
  readonly pin: number;
}

export const bit = (word: number, index: number): number => (word >> index) & 1;
export const after = ({ from, pin }: Move): State => from.next[pin];
/** The outputs that a move changes, as a mask. */
export const switched = (move: Move): number => move.from.outputs ^ after(move).outputs;

/** A cell of a kind that cannot be measured. In a whole library it is left out. */
export class Unfit extends InputError {
  constructor(name: string, cause: string, remedy?: string) {
    super(`cannot characterise ${name} because ${cause}`, { remedy });
  }
}

const MAX_STATES = 8192;

/** `settle` gives the memory that inputs lead to from another, or from the start. Equal memories must print alike. */
function explore<Memory>(
  pins: Omit<Behaviour, 'states'>,
  settle: (inputs: number, from?: Memory) => Memory,
  outputsOf: (memory: Memory) => number,
): Behaviour {
  const { name, inputs, outputs } = pins;
  const tooLarge = (cause: string) => new Unfit(name, `it has ${cause}`);
  if (Math.max(inputs.length, outputs.length) > MAX_INPUTS) throw tooLarge(`more than ${MAX_INPUTS} inputs or outputs`);
  const found = new Map<string, { state: State & { next: State[] }; memory: Memory }>();
  const reach = (levels: number, from?: Memory) => {
    const memory = settle(levels, from);
    const key = `${levels} ${memory}`;
    const entry = found.get(key) ?? { state: { inputs: levels, outputs: outputsOf(memory), next: [] }, memory };
    if (found.set(key, entry).size > MAX_STATES) throw tooLarge(`more than ${MAX_STATES} states`);
    return entry.state;
  };
  reach(0);
  for (const { state, memory } of found.values()) {
    state.next.push(...inputs.map((_, pin) => reach(state.inputs ^ (1 << pin), memory)));
  }
  return { name, inputs, outputs, states: [...found.values()].map(({ state }) => state) };
}

export function behaviourOfCell({ name, pins, table, stateBits }: Cell): Behaviour {
  const settle = (inputs: number, state = 0) => table[(inputs << stateBits) | state];
  return explore({ name, inputs: pins, outputs: [OUTPUT] }, settle, (state) => state & 1);
}

/** The behaviour of a small netlist between named nets, with every gate equally fast. */
export function behaviourOfNetlist(
  netlist: Netlist,
  inputs: ReadonlyMap<string, Net>,
  outputs: ReadonlyMap<string, Net>,
): Behaviour {
  const { name, netCount } = netlist;
  const wordOf = (nets: Iterable<Net>, states: Uint8Array) =>
    [...nets].reduce((word, net, i) => word | ((states[net] & 1) << i), 0);
  const settle = (levels: number, from = netlist.initial) => {
    let states = from.slice();
    for (const [pin, net] of [...inputs.values()].entries()) states[net] = bit(levels, pin);
    for (const _ of range(4 * netCount)) {
      const before = states;
      states = before.map((state, net) => {
        const cell = cellAt(netlist, net);
        return cell ? cell.table[(wordOf(inputsOf(netlist, net), before) << cell.stateBits) | state] : state;
      });
      if (Buffer.compare(before, states) === 0) return states;
    }
    const vector = describeLevels([...inputs.keys()], levels);
    throw new InputError(`cannot characterise ${name} because its Verilog never settles at ${vector}`);
  };
  const pins = { name, inputs: [...inputs.keys()], outputs: [...outputs.keys()] };
  return explore(pins, settle, (states) => wordOf(outputs.values(), states));
}

/** Such as "A=1 B=0". */
export const describeLevels = (pins: readonly string[], levels: number): string =>
  pins.map((pin, i) => `${pin}=${bit(levels, i)}`).join(' ');

/** Every move from every state. */
export const movesOf = ({ states }: Behaviour): Move[] =>
  states.flatMap((from) => from.next.map((_, pin) => ({ from, pin })));
