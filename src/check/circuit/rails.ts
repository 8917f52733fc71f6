import { railPairs } from '../../kernel/guards.ts';
import { headingOf } from '../../netlist/cell.ts';
import { macroPins } from '../../netlist/macros.ts';
import { netName } from '../../netlist/names.ts';
import { type Bus, cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { portNets } from '../../netlist/outside.ts';
import { NONE } from '../runs/history.ts';
import { structureOf } from './structure.ts';

/** For each net, the other rail of its bit, or NONE. */
export function twinRails(netlist: Netlist): Int32Array {
  const twins = new Int32Array(netlist.netCount).fill(NONE);
  const pairs = railPairs(netlist);
  for (const [i, net] of pairs.entries()) twins[net] = pairs[i ^ 1];
  return twins;
}

/** Whether a gate is an OR or a NOR of two inputs. */
function isEither(netlist: Netlist, gate: Net): boolean {
  const cell = cellAt(netlist, gate);
  if (cell?.pins.length !== 2 || cell.holdsState) return false;
  const [none, ...some] = [0, 1, 2, 3].map((inputs) => headingOf(cell, inputs, 0));
  return some.every((level) => level !== none);
}

/** The nets that lead to a register, a port or a macro other than by way of a request. */
function dataNets(netlist: Netlist): Set<Net> {
  const { registers, isRequest } = structureOf(netlist);
  const ends = [
    ...registers.flatMap(({ gates }) => gates),
    ...portNets(netlist).outputs,
    ...netlist.macros.flatMap((macro) => macroPins(macro).inputs),
  ];
  const nets = new Set(ends.filter((net) => !isRequest[net]));
  for (const net of nets) for (const input of inputsOf(netlist, net)) if (!isRequest[input]) nets.add(input);
  return nets;
}

function bitOf(netlist: Netlist, nets: Iterable<Net>): Bus {
  const [low, high] = [...nets]
    .map((net) => ({ net, name: netName(netlist, net) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const shared = [...low.name].filter((letter, i) => letter === high.name[i]).join('');
  const isPlain = shared.length === low.name.length - 1 && !/_n\d+$/.test(low.name);
  const name = isPlain ? shared.replace(/\[\]|_(?=\[|$)|(?<=^|\.)_/g, '') : 'a bit';
  return { scope: 0, name, rail0: [low.net], rail1: [high.net] };
}

/**
 * Adds the dual-rail bits that no bus declares: two gates of one register that meet in an OR which serves only
 * completion. A gate that meets two others so is left out, since a wrong pair would be a false alarm.
 */
export function withInferredBits(netlist: Netlist): Netlist {
  const structure = structureOf(netlist);
  const twins = twinRails(netlist);
  const loose = structure.registers.map(({ gates }) => new Set(gates.filter((gate) => twins[gate] === NONE)));
  if (loose.every(({ size }) => size === 0)) return netlist;
  const data = dataNets(netlist);
  const bits = loose.flatMap((gates) => {
    const meetings = (rail: Net) =>
      [...structure.readersOf(rail)].filter(
        (gate) =>
          isEither(netlist, gate) &&
          !data.has(gate) &&
          structure.live[gate] &&
          inputsOf(netlist, gate).every((net) => gates.has(net)),
      );
    const ors = new Set([...gates].flatMap(meetings));
    const pairs = [...ors].map((gate) => inputsOf(netlist, gate));
    return pairs
      .filter((rails) => rails.every((rail) => meetings(rail).length === 1))
      .map((rails) => bitOf(netlist, rails));
  });
  return { ...netlist, buses: [...netlist.buses, ...bits] };
}
