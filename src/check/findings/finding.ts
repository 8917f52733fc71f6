import { netName, pathOf } from '../../netlist/names.ts';
import { cellAt, type Net, type Netlist } from '../../netlist/netlist.ts';
import { formatPlace } from '../../support/diagnostic.ts';
import type { Scenario } from '../runs/scenario.ts';

/** Causes come before their likely effects. */
export const CHECK_KINDS = [
  'undriven',
  'doubly-driven',
  'combinational-loop',
  'not-reset',
  'interference',
  'input-incomplete',
  'bundling',
  'illegal-code',
  'orphan',
  'unstable',
  'deadlock',
  'race',
  'setup',
  'ram-cycle',
  'hold',
] as const;
export type CheckKind = (typeof CHECK_KINDS)[number];

/** A run that shows a fault, and when it does. */
export interface Witness extends Scenario {
  timePs: number;
}

export interface CheckFinding {
  kind: CheckKind;
  message: string;
  /** The culprit first. */
  nets: readonly Net[];
  /** For `input-incomplete`, the wavefront that is not waited for. */
  toward?: 'DATA' | 'NULL';
  /** Further lines, such as each step of a deadlock's cycle. */
  details?: readonly string[];
  /** Absent for what is found without simulating. */
  witness?: Witness;
}

/** A net and its gate, as scripts read them. */
export function locate(netlist: Netlist, net: Net): { net: string; cell?: string; instance?: string; place?: string } {
  const [instance, place] = [netlist.instanceNames[net], netlist.places[net]];
  return {
    net: netName(netlist, net),
    cell: cellAt(netlist, net)?.name,
    instance: instance === undefined ? undefined : pathOf(netlist, netlist.scopeOf[net], instance),
    place: place && formatPlace(place),
  };
}

export const verbOf = (level: number): string => (level ? 'rise' : 'fall');
