import type { Waveforms } from './waveforms.ts';

/** Charge is summed on capacitors of this size, so that ngspice's own rule of integration does it. */
export const METER_FF = 1000;

/** A source that drives a node, and a meter of the charge that it gives, at the node `charge_NODE`. */
export function meteredSource(node: string, value: string): string[] {
  return [
    `v${node} ${node} 0 ${value}`,
    `f${node} charge_${node} 0 v${node} 1`,
    `c${node} charge_${node} 0 ${METER_FF}f`,
    `r${node} charge_${node} 0 1e15`,
    `.ic v(charge_${node})=0`,
    `.save v(charge_${node})`,
  ];
}

/** The charge that a `meteredSource` gave between two times. */
export const chargeFc = (waveforms: Waveforms, node: string, fromPs: number, toPs: number): number =>
  METER_FF * (waveforms.at(`charge_${node}`, toPs) - waveforms.at(`charge_${node}`, fromPs));
