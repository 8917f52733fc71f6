import { extname } from 'node:path';
import type { FeedResult, SimulationOptions } from '../sim/index.ts';
import { MOST_SEEDS } from '../sim/wavefront/index.ts';
import { InputError } from '../support/diagnostic.ts';
import { keyOf, type Plan, type Point } from './plan.ts';
import { Runner, type Runs } from './runner.ts';
import type { SweepStore } from './store.ts';
import type runInWorker from './worker.ts';

interface Pool {
  run(points: readonly Point[], signal?: AbortSignal): Promise<Runs>;
  destroy?(): Promise<void>;
}

interface LocalOptions extends Pick<SimulationOptions, 'kernel'> {
  workers: number;
  signal?: AbortSignal;
  onRun: (kernel: FeedResult['kernel']) => void;
}

async function threads(plan: Plan, count: number, kernel: LocalOptions['kernel']): Promise<Pool> {
  const { Piscina } = await import('piscina');
  const piscina = new Piscina<readonly Point[], Awaited<ReturnType<typeof runInWorker>>>({
    filename: new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href,
    workerData: { ...plan, kernel },
    minThreads: count,
    maxThreads: count,
  });
  return {
    async run(points, signal) {
      const answer = await piscina.run(points, { signal });
      if ('severity' in answer) throw new InputError(answer.message, answer);
      return answer;
    },
    destroy: () => piscina.destroy(),
  };
}

/** Puts together the neighbours that the wavefront kernel could time side by side. */
function bundlesOf(points: readonly Point[], { setup }: Plan, { workers, kernel }: LocalOptions): Point[][] {
  const size = setup.level === 'gate' && kernel !== 'event' ? Math.min(MOST_SEEDS, points.length / workers) : 1;
  const chipOf = (point: Point) => keyOf({ ...point, seed: 0 });
  const bundles: Point[][] = [];
  for (const point of points) {
    const last = bundles.at(-1);
    if (last && last.length < size && point.style === 'ncl' && chipOf(last[0]) === chipOf(point)) last.push(point);
    else bundles.push([point]);
  }
  return bundles;
}

/** Runs points on this machine, storing each as it ends. */
export async function runLocally(store: SweepStore, points: readonly Point[], options: LocalOptions): Promise<void> {
  const { workers, kernel, signal, onRun } = options;
  const { plan } = store;
  const bundles = bundlesOf(points, plan, options);
  const count = Math.min(workers, bundles.length);
  const pool: Pool = count > 1 ? await threads(plan, count, kernel) : new Runner(plan.setup, plan.table, kernel);
  const waiting = bundles.values();
  const work = async () => {
    for (const bundle of waiting) {
      // Short runs never reach the event loop, where Ctrl-C is noticed.
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      for (const run of await pool.run(bundle, signal && AbortSignal.any([signal]))) {
        store.save(run.result);
        onRun(run.kernel);
      }
    }
  };
  try {
    await Promise.all(Array.from({ length: count }, work));
  } finally {
    await pool.destroy?.();
  }
}
