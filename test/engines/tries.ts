import { LookupJob } from '../../src/lookup/index.ts';
import { generateUpdates, tableOf } from '../../src/routes/index.ts';
import { edgeAddresses, randomTable } from './conformance.ts';

/** The example of Jiang and Prasanna's papers. The figure that shows it is not to hand, so P2 and P7 are inferred. */
export const JIANG_EXAMPLE = tableOf(
  8,
  ['0*', '000*', '010*', '01001*', '01011*', '011*', '110*', '111*'].map((prefix, i) => [prefix, `P${i + 1}`]),
);

export const everyAddress = (width) => Array.from({ length: 2 ** width }, (_, address) => BigInt(address));

export const figuresOf = (compiled) =>
  Object.fromEntries(Object.entries(compiled.figures()).map(([key, { value }]) => [key, value]));

/** A random table under updates. Each comes just after a lookup that it changes, and just before another. */
export function updatingJob(engine, parameters, { seed = 1, width = 32, prefixes = 20, count = 12 } = {}) {
  const table = randomTable(seed, prefixes, width);
  const updates = generateUpdates(table, { count, seed });
  const others = edgeAddresses(table, count);
  const addresses = updates.flatMap(({ address }, i) => [others[i % others.length], address, address]);
  // The updates come before the last lookup of each three.
  return new LookupJob(table, addresses, { engine, parameters, updates });
}

/** The mismatches of the model over every address, after each of many updates to a small table. */
export function modelUnderChurn(engine, parameters, seed, width = 8) {
  const table = randomTable(seed, 30, width);
  const updates = generateUpdates(table, { count: 60, seed });
  const addresses = updates.flatMap(() => everyAddress(width));
  return new LookupJob(table, addresses, { engine, parameters, updates }).runModel().mismatches;
}
