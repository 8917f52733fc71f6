import { inputsOf, type Net } from '../../netlist/netlist.ts';
import type { Check } from '../liberty/model.ts';
import type { Calculation } from './calculate.ts';

/** The setup or hold time of one edge of a gate's pin at the calculated slews, if its library gives one. */
export function checkPs(
  { netlist, bindings, slewPs }: Calculation,
  gate: Net,
  pin: number,
  kind: Check['kind'],
  level: number,
): number | undefined {
  const pins = bindings[gate]?.pins ?? [];
  const nets = inputsOf(netlist, gate);
  let longestPs: number | undefined;
  for (const { kind: own, clock, clockLevel, timePs } of pins[pin]?.checks ?? []) {
    const [table, clockNet] = [timePs[level], nets[pins.findIndex((each) => each?.name === clock)]];
    if (own !== kind || !table || clockNet === undefined) continue;
    const checkPs = table.at(slewPs[2 * clockNet + clockLevel], slewPs[2 * nets[pin] + level]);
    longestPs = Math.max(longestPs ?? checkPs, checkPs);
  }
  return longestPs;
}

/** How much longer a gate's pin waits for its wire than its clock pin does. */
export function wireLagPs(
  { netlist, wirePs }: Calculation,
  gate: Net,
  pin: number,
  clockPin: number,
  level: number,
): number {
  const first = netlist.pinStart[gate];
  return wirePs ? wirePs[2 * (first + pin) + level] - wirePs[2 * (first + clockPin) + 1] : 0;
}
