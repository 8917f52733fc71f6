import { headingOf, sensesOf } from '../../../netlist/cell.ts';
import { macroPins } from '../../../netlist/macros.ts';
import { netName } from '../../../netlist/names.ts';
import { inputsOf, type Net, type Netlist, NO_CELL, type Ports } from '../../../netlist/netlist.ts';
import { resetsOf } from '../../../netlist/outside.ts';
import { railsOf } from '../../tokens/words.ts';
import { Refusal } from '../refusal.ts';

export type NclPorts = Ports & { style: 'ncl' };

/** What can change a net: nothing, only the release of reset, or tokens. */
export const [STILL, BY_RESET, BY_TOKENS] = [0, 1, 2];

/** The circuit with no token in it and reset released. */
export interface Rest {
  readonly levels: Uint8Array;
  /** For each net, `STILL`, `BY_RESET` or `BY_TOKENS`. */
  readonly moves: Uint8Array;
  /** The resets and the gates that they alone move, each after the one that it reads. */
  readonly resetTree: readonly Net[];
}

/** The levels of a gate's pins, as a row of its table has them. */
export function pinLevels({ pinStart, pins }: Netlist, gate: Net, levels: Uint8Array): number {
  let word = 0;
  for (let pin = pinStart[gate + 1] - 1; pin >= pinStart[gate]; pin--) word = (word << 1) | levels[pins[pin]];
  return word;
}

export function isExcited(netlist: Netlist, net: Net, levels: Uint8Array): boolean {
  const cell = netlist.cellOf[net];
  if (cell === NO_CELL) return false;
  return headingOf(netlist.cells[cell], pinLevels(netlist, net, levels), levels[net]) !== levels[net];
}

/** For each net, the gates that read it. */
class Readers {
  private readonly first: Int32Array;
  /** By pin: its gate, and the next pin on the same net. */
  private readonly gates: Int32Array;
  private readonly next: Int32Array;

  constructor({ netCount, pinStart, pins }: Netlist) {
    this.first = new Int32Array(netCount).fill(-1);
    this.gates = new Int32Array(pins.length);
    this.next = new Int32Array(pins.length);
    for (let gate = 0; gate < netCount; gate++) {
      for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
        this.gates[pin] = gate;
        this.next[pin] = this.first[pins[pin]];
        this.first[pins[pin]] = pin;
      }
    }
  }

  /** Goes through a list, and appends each reader that `takes` accepts. */
  spread(list: Net[], takes: (gate: Net) => boolean): Net[] {
    for (let index = 0; index < list.length; index++) {
      for (let pin = this.first[list[index]]; pin >= 0; pin = this.next[pin]) {
        if (takes(this.gates[pin])) list.push(this.gates[pin]);
      }
    }
    return list;
  }
}

/** Far more changes than it takes to empty a circuit that comes to rest. */
const MOST_CHANGES_PER_NET = 16;

/** Switches excited gates, in no time, until there is none but those that are pinned. */
function relax(netlist: Netlist, readers: Readers, levels: Uint8Array, pinned?: Uint8Array): void {
  let budget = MOST_CHANGES_PER_NET * netlist.netCount;
  const switches = (gate: Net) => {
    if (pinned?.[gate] || !isExcited(netlist, gate, levels)) return false;
    if (budget-- === 0) throw new Refusal(`${netName(netlist, gate)} keeps switching without a token`);
    levels[gate] ^= 1;
    return true;
  };
  const changed: Net[] = [];
  for (let gate = 0; gate < netlist.netCount; gate++) if (switches(gate)) changed.push(gate);
  readers.spread(changed, switches);
}

/** Gates that may hold a token's rail from reset on: they have hysteresis and a reset, and do not invert. */
function registerGates(netlist: Netlist, moves: Uint8Array, levels: Uint8Array): Net[] {
  const gates: Net[] = [];
  for (let gate = 0; gate < netlist.netCount; gate++) {
    const cell = netlist.cells[netlist.cellOf[gate]];
    if (!levels[gate] || moves[gate] !== BY_TOKENS || !cell?.holdsState) continue;
    const inputs = inputsOf(netlist, gate);
    if (!inputs.some((net) => moves[net] === BY_RESET)) continue;
    const { lowering } = sensesOf(cell);
    if (inputs.every((net, pin) => moves[net] !== BY_TOKENS || !((lowering >> pin) & 1))) gates.push(gate);
  }
  return gates;
}

/** Empties the circuit, from the levels that it has. */
export function findRest(netlist: Netlist, ports: NclPorts, present: Uint8Array): Rest {
  const { macros } = netlist;
  const resets = resetsOf(netlist);
  const readers = new Readers(netlist);
  const moves = new Uint8Array(netlist.netCount);
  const reach = (starts: Net[], how: number) => {
    const marks = (net: Net) => {
      if (moves[net] !== STILL) return false;
      moves[net] = how;
      return true;
    };
    return readers.spread(starts.filter(marks), marks);
  };
  const rails = ports.inputs.flatMap(({ buses }) => railsOf(buses));
  const requests = ports.outputs.flatMap(({ request }) => request ?? []);
  const macroOutputs = macros.flatMap((macro) => macroPins(macro).outputs);
  reach([...rails, ...requests, ...macroOutputs], BY_TOKENS);
  const resetTree = reach(
    resets.map(({ net }) => net),
    BY_RESET,
  );
  const tangled = resetTree.find((net) => inputsOf(netlist, net).filter((pin) => moves[pin] === BY_RESET).length > 1);
  if (tangled !== undefined) throw new Refusal(`${netName(netlist, tangled)} reads reset twice, and may glitch`);

  const levels = present.slice();
  const pinned = new Uint8Array(netlist.netCount);
  const held = railsOf(netlist.buses).filter((rail) => moves[rail] === BY_TOKENS);
  for (const net of [...rails, ...macroOutputs, ...held, ...registerGates(netlist, moves, present)]) {
    levels[net] = 0;
    pinned[net] = 1;
  }
  for (const net of [...requests, ...macros.flatMap((macro) => ('ko' in macro ? macro.ko : []))]) levels[net] = 1;
  for (const { net, activeLevel } of resets) levels[net] = 1 - activeLevel;
  relax(netlist, readers, levels, pinned);
  relax(netlist, readers, levels);
  return { levels, moves, resetTree };
}
