import type { CompiledTable, WriteToken } from '../engines/engine.ts';
import { Oracle, type RoutingTable, type Update } from '../routes/index.ts';

/** One token for the circuit: a lookup, by its position among the addresses, or a write. */
export type Step = { readonly lookup: number } | WriteToken;

/** A run as the software sees it. Answers are indices into the table's `hops`, or NO_ROUTE. */
export interface Script {
  readonly steps: readonly Step[];
  /** From the oracle, for the table as it stood when each lookup entered. */
  readonly expected: Int32Array;
  readonly modelAnswers: Int32Array;
}

/** Spreads the updates evenly among the lookups, and plays them through the model and the oracle. */
export function writeScript(
  compiled: CompiledTable,
  table: RoutingTable,
  addresses: readonly bigint[],
  updates: readonly Update[],
): Script {
  const oracle = new Oracle(table);
  const steps: Step[] = [];
  const expected = new Int32Array(addresses.length);
  const modelAnswers = new Int32Array(addresses.length);
  let applied = 0;
  for (let lookup = 0; lookup < addresses.length; lookup++) {
    const address = addresses[lookup];
    // The last lookup comes after the last update.
    for (const due = Math.floor(((lookup + 1) * updates.length) / addresses.length); applied < due; applied++) {
      oracle.apply(updates[applied]);
      for (const write of compiled.update?.(updates[applied]) ?? []) steps.push(write);
    }
    steps.push({ lookup });
    expected[lookup] = oracle.lookup(address);
    modelAnswers[lookup] = compiled.lookup(address);
  }
  return { steps, expected, modelAnswers };
}
