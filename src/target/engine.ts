import { placeRegisters } from '../design/index.ts';
import type { Engine } from '../engines/engine.ts';
import { lookupScript } from '../lookup/bench-script.ts';
import { LookupJob } from '../lookup/job.ts';
import type { RoutingTable, Update } from '../routes/index.ts';
import type { Token, TokenInput } from '../sim/tokens/tokens.ts';
import { type ParameterValues, resolveParameters } from '../support/parameters.ts';
import { plainGates, type Stimulus, type Target } from './target.ts';

/** What an engine holds, and what goes through it. */
export interface Workload {
  table: RoutingTable;
  addresses: readonly bigint[];
  updates?: readonly Update[];
  /** The files that these came from. */
  files?: readonly string[];
}

/** Compiles a workload into an engine. A mistyped parameter is refused before a large table is read. */
export async function loadJob<W extends Workload>(
  engine: Engine,
  given: Partial<ParameterValues> | undefined,
  load: () => W | Promise<W>,
): Promise<{ job: LookupJob; workload: W; parameters: ParameterValues }> {
  const parameters = resolveParameters(engine.name, engine.parameters, given);
  const workload = await load();
  const { table, addresses, updates } = workload;
  return { job: new LookupJob(table, addresses, { engine, parameters, updates }), workload, parameters };
}

const toToken = (token: TokenInput): Token =>
  Object.fromEntries(
    Object.entries(token).flatMap(([name, value]) => (value === undefined ? [] : [[name, BigInt(value)]])),
  );

function stimulusOf(job: LookupJob): Stimulus {
  const { tokens, maxInFlight } = lookupScript(job);
  const byPort = Symbol.iterator in tokens ? { [job.design.inputs[0].name]: tokens } : tokens;
  const lists = Object.entries(byPort).map(([port, list]) => [port, Array.from(list, toToken)]);
  return { tokens: Object.fromEntries(lists), maxInFlight };
}

export function engineTarget(engine: Engine, load: () => Workload | Promise<Workload>): Target {
  let loaded: Workload | Promise<Workload> | undefined;
  return {
    kind: 'engine',
    name: engine.name,
    parameters: engine.parameters,
    files: engine.files,
    styles: ['ncl', 'sync'],
    async build({ parameters: given, ...style } = {}) {
      const { job, workload, parameters } = await loadJob(engine, given, () => (loaded ??= load()));
      const { design, netlist } = placeRegisters(job.design, style);
      const files = [...(engine.files ?? []), ...(workload.files ?? [])];
      return { ...plainGates(netlist, files), parameters, design, job, stimulus: () => stimulusOf(job) };
    },
  };
}
