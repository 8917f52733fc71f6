import { workerData } from 'piscina';
import { type Diagnostic, InputError } from '../support/diagnostic.ts';
import type { Plan, Point } from './plan.ts';
import { Runner, type RunResult } from './runner.ts';

const { setup, table } = workerData as Plan;
const runner = new Runner(setup, table);

/** An InputError would lose its class between threads, so it travels as its diagnostic. */
export default async function run(point: Point): Promise<RunResult | Diagnostic> {
  try {
    return await runner.run(point);
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic;
    throw error;
  }
}
