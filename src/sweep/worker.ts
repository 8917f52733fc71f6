import { workerData } from 'piscina';
import type { SimulationOptions } from '../sim/index.ts';
import { type Diagnostic, InputError } from '../support/diagnostic.ts';
import type { Plan, Point } from './plan.ts';
import { Runner, type Runs } from './runner.ts';

const { setup, table, kernel } = workerData as Plan & Pick<SimulationOptions, 'kernel'>;
const runner = new Runner(setup, table, kernel);

/** An InputError would lose its class between threads, so it travels as its diagnostic. */
export default async function run(points: readonly Point[]): Promise<Runs | Diagnostic> {
  try {
    return await runner.run(points);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
}
