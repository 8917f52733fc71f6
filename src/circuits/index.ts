import { type StyleOptions, toNetlist } from '../design/index.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { type ParameterValues, resolveParameters } from '../support/parameters.ts';
import { unknownName } from '../support/suggest.ts';
import type { Circuit } from './circuit.ts';
import { accumulator, mix } from './first.ts';

export type { Circuit } from './circuit.ts';

export const circuits: readonly Circuit[] = [mix, accumulator];

export function findCircuit(name: string): Circuit {
  const circuit = circuits.find((known) => known.name === name);
  if (circuit) return circuit;
  const names = circuits.map((known) => known.name);
  throw unknownName('circuit', name, names);
}

/** Gates for a built-in circuit. */
export function buildCircuit(
  name: string,
  parameters: Partial<ParameterValues> = {},
  options: StyleOptions = {},
): Netlist {
  const circuit = findCircuit(name);
  return toNetlist(circuit.design(resolveParameters(name, circuit.parameters, parameters)), options);
}
