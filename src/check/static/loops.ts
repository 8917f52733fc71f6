import { describeGate } from '../../netlist/names.ts';
import { cellAt, type Net, type Netlist } from '../../netlist/netlist.ts';
import { listNames } from '../../sim/findings.ts';
import { structureOf } from '../circuit/structure.ts';
import type { CheckFinding } from '../findings/finding.ts';

/** The gates of plain logic that are left once those with no such input, and then no such reader, are taken away. */
function gatesInLoops(netlist: Netlist): Set<Net> {
  const structure = structureOf(netlist);
  const { pins, pinStart } = netlist;
  const left = new Set([...netlist.cellOf.keys()].filter((net) => cellAt(netlist, net)?.holdsState === false));
  const inputsOf = (gate: Net) => pins.subarray(pinStart[gate], pinStart[gate + 1]);
  const stale = [...left];
  for (const gate of stale) {
    const isLeft = (net: Net) => left.has(net);
    if (!left.has(gate) || (inputsOf(gate).some(isLeft) && structure.readersOf(gate).some(isLeft))) continue;
    left.delete(gate);
    for (const net of [...inputsOf(gate), ...structure.readersOf(gate)]) if (left.has(net)) stale.push(net);
  }
  return left;
}

/** The shortest way from a gate back to itself that can invert, if there is one. */
function invertingLoop(netlist: Netlist, start: Net, within: ReadonlySet<Net>): Net[] | undefined {
  const { readerStart, readers, readerPins, senses } = structureOf(netlist);
  // A step is `net << 1 | inverted`, and maps to the step before it.
  const steps = new Map([[start << 1, -1]]);
  for (const step of steps.keys()) {
    for (let i = readerStart[step >> 1]; i < readerStart[(step >> 1) + 1]; i++) {
      if (!within.has(readers[i])) continue;
      const { raising, lowering } = senses[netlist.cellOf[readers[i]]];
      for (const [flip, pins] of [raising, lowering].entries()) {
        const next = (readers[i] << 1) | ((step & 1) ^ flip);
        if ((pins >> readerPins[i]) & 1 && !steps.has(next)) steps.set(next, step);
      }
    }
  }
  if (!steps.has((start << 1) | 1)) return undefined;
  const loop: Net[] = [];
  for (let step = (start << 1) | 1; step !== start << 1; step = steps.get(step) ?? start << 1) loop.unshift(step >> 1);
  return loop;
}

/**
 * Loops of a clocked circuit that can invert, and pass through no register. One that cannot invert holds state, as a
 * latch or a C-element written as logic does, and is no fault.
 */
export function loopFindings(netlist: Netlist): CheckFinding[] {
  const left = gatesInLoops(netlist);
  const findings: CheckFinding[] = [];
  for (const start of left) {
    const nets = invertingLoop(netlist, start, left);
    for (const gate of nets ?? [start]) left.delete(gate);
    if (!nets) continue;
    const message = `a loop passes through no register: ${listNames(nets, (gate) => describeGate(netlist, gate))}`;
    findings.push({ kind: 'combinational-loop', message, nets });
  }
  return findings;
}
