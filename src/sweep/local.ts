import { extname } from 'node:path';
import { InputError } from '../support/diagnostic.ts';
import type { Plan, Point } from './plan.ts';
import { Runner, type RunResult } from './runner.ts';
import type { SweepStore } from './store.ts';
import type runInWorker from './worker.ts';

interface Pool {
  run(point: Point, signal?: AbortSignal): Promise<RunResult>;
  destroy?(): Promise<void>;
}

async function threads(plan: Plan, count: number): Promise<Pool> {
  const { Piscina } = await import('piscina');
  const piscina = new Piscina<Point, Awaited<ReturnType<typeof runInWorker>>>({
    filename: new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href,
    workerData: plan,
    minThreads: count,
    maxThreads: count,
  });
  return {
    async run(point, signal) {
      const answer = await piscina.run(point, { signal });
      if ('severity' in answer) throw new InputError(answer.message, answer);
      return answer;
    },
    destroy: () => piscina.destroy(),
  };
}

/** Runs points on this machine, storing each as it ends. */
export async function runLocally(
  store: SweepStore,
  points: readonly Point[],
  { workers, signal, onRun }: { workers: number; signal?: AbortSignal; onRun: () => void },
): Promise<void> {
  const count = Math.min(workers, points.length);
  const pool: Pool = count > 1 ? await threads(store.plan, count) : new Runner(store.plan.setup, store.plan.table);
  const waiting = points.values();
  const work = async () => {
    for (const point of waiting) {
      // Short runs never reach the event loop, where Ctrl-C is noticed.
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      store.save(await pool.run(point, signal && AbortSignal.any([signal])));
      onRun();
    }
  };
  try {
    await Promise.all(Array.from({ length: count }, work));
  } finally {
    await pool.destroy?.();
  }
}
