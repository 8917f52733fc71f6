import { isClockGate } from '../../netlist/cell.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';

/** The gates that a change passes straight through, each after those that feed it. */
export interface LogicOrder {
  readonly gates: readonly Net[];
  /** For each net, the range of `netlist.pins` that it follows: none for a register, and for a clock gate its clock. */
  readonly firstPin: Int32Array;
  readonly endPin: Int32Array;
}

/** The gates in `registers` count as such although they have no clock. A loop is cut where the search meets itself. */
export function logicOrder(netlist: Netlist, registers: Iterable<Net> = []): LogicOrder {
  const { pins, pinStart, cellOf, cells, netCount } = netlist;
  const gatesClock = cells.map(isClockGate);
  const firstPin = Int32Array.from(pinStart.subarray(0, netCount));
  const endPin = Int32Array.from(pinStart.subarray(1, netCount + 1));
  for (let net = 0; net < netCount; net++) {
    const clockPin = cellOf[net] === NO_CELL ? undefined : cells[cellOf[net]].clockPin;
    if (clockPin === undefined) continue;
    firstPin[net] += clockPin;
    endPin[net] = firstPin[net] + Number(gatesClock[cellOf[net]]);
  }
  for (const net of registers) endPin[net] = firstPin[net];

  const nextPin = firstPin.slice();
  const seen = new Uint8Array(netCount);
  const gates: Net[] = [];
  const stack: Net[] = [];
  const visit = (net: Net) => {
    if (!seen[net] && firstPin[net] < endPin[net]) stack.push(net);
    seen[net] = 1;
  };
  for (let root = 0; root < netCount; root++) {
    for (visit(root); stack.length > 0; ) {
      const gate = stack[stack.length - 1];
      if (nextPin[gate] < endPin[gate]) visit(pins[nextPin[gate]++]);
      else gates.push(stack.pop() ?? gate);
    }
  }
  return { gates, firstPin, endPin };
}
