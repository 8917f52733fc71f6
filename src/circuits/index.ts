import { type StyleOptions, toNetlist } from '../design/index.ts';
import { cannotOptimize, WORKLOAD_SEED } from '../design/optimize/goal.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { Token } from '../sim/index.ts';
import { InputError } from '../support/diagnostic.ts';
import { firstOf } from '../support/lists.ts';
import { type ParameterValues, resolveParameters } from '../support/parameters.ts';
import { Random } from '../support/random.ts';
import { unknownName } from '../support/suggest.ts';
import { koggeStoneAdder, rippleAdder } from './adders.ts';
import { bloom } from './bloom.ts';
import type { Circuit } from './circuit.ts';
import { completionCircuit } from './completion.ts';
import { accumulator, mix } from './first.ts';
import { hashCircuits } from './hashes.ts';
import { indexGenerationUnit } from './igu/index.ts';
import { multiplier } from './multiplier.ts';
import { sgsScheduler } from './sgs/index.ts';
import { sram } from './sram/index.ts';

export type { Circuit } from './circuit.ts';

/** The built-in circuits, which `buildCircuit` takes by name. */
export const circuits: readonly Circuit[] = [
  mix,
  accumulator,
  rippleAdder,
  koggeStoneAdder,
  multiplier,
  ...hashCircuits,
  bloom,
  completionCircuit,
  sram,
  sgsScheduler,
  indexGenerationUnit,
];

function findCircuit(name: string): Circuit {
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
  const values = resolveParameters(name, circuit.parameters, parameters);
  if (circuit.place && options.style !== 'sync') {
    if ((options.optimize ?? 'none') !== 'none') throw cannotOptimize(name);
    return circuit.place(values, options);
  }
  const workload = (count: number) => ({ tokens: circuitStimulus(name, parameters, { count, seed: WORKLOAD_SEED }) });
  if (circuit.design) return toNetlist({ ...circuit.design(values), workload }, options);
  throw new InputError(`cannot build ${name} with a clock because it exists only in NCL`, { remedy: 'use style ncl' });
}

/** The first tokens of a built-in circuit's own stimulus. Undefined for one that random words serve. */
export function circuitStimulus(
  name: string,
  parameters: Partial<ParameterValues>,
  { count, seed = 1 }: { count: number; seed?: number },
): Token[] | undefined {
  const circuit = findCircuit(name);
  const tokens = circuit.stimulus?.(
    resolveParameters(name, circuit.parameters, parameters),
    new Random(seed, 'stimulus'),
  );
  return tokens && [...firstOf(tokens, count)];
}
