import { circuitStimulus, circuits } from '../src/circuits/index.ts';
import { type Design, toNetlist } from '../src/design/index.ts';
import { type ModuleOptions, simulateModules } from '../src/levels/module/index.ts';
import { engines, LookupJob, type TokenSimulator } from '../src/lookup/index.ts';
import { generateTraffic, generateUpdates, type RoutingTable, readTable, sampleTable } from '../src/routes/index.ts';
import { type FeedResult, simulate } from '../src/sim/index.ts';
import { type ParameterValues, resolveParameters } from '../src/support/parameters.ts';
import { Random } from '../src/support/random.ts';
import type { Result } from './measure.ts';

const TOKENS = 600;
/** Engines other than the E-Ctrie get a table that suits those whose gates grow with it. */
const FEW_PREFIXES = 200;

/** A design, and two feeds of it: one to characterise it, and one to compare the levels on. */
interface Trial {
  name: string;
  design: Design;
  learn(simulator: TokenSimulator): Promise<unknown>;
  compare(simulator: TokenSimulator): Promise<FeedResult | undefined>;
}

function engineTrial(table: RoutingTable, engine: string, parameters: ParameterValues = {}, updateCount = 0): Trial {
  const job = (seed: number, kind: 'covered' | 'prefix') => {
    const updates = generateUpdates(table, { count: updateCount });
    return new LookupJob(table, generateTraffic(table, { count: TOKENS, seed, kind }), { engine, parameters, updates });
  };
  const [first, second] = [job(1, 'covered'), job(2, 'prefix')];
  const settings = Object.entries(updateCount > 0 ? { ...parameters, updates: updateCount } : parameters);
  return {
    name: [engine, ...settings.map(([name, value]) => `${name}=${value}`)].join(' '),
    design: second.design,
    // Updates would leave another table behind, so a run with them characterises itself.
    learn: async (simulator) => updateCount === 0 && first.run(simulator),
    async compare(simulator) {
      const { mismatches, feed } = await second.run(simulator);
      return mismatches.length === 0 ? feed : undefined;
    },
  };
}

function circuitTrials(): Trial[] {
  return circuits.flatMap(({ name, parameters, design: describe }) => {
    const design = describe?.(resolveParameters(name, parameters, {}));
    if (design?.inputs.length !== 1) return [];
    const feed = (seed: number) => (simulator: TokenSimulator) => {
      const random = new Random(seed, 'tokens');
      const token = () =>
        Object.fromEntries(design.inputs[0].fields.map(({ name, bits }) => [name, random.bits(bits.length)]));
      return simulator.feedAsync(
        circuitStimulus(name, {}, { count: TOKENS, seed }) ?? Array.from({ length: TOKENS }, token),
      );
    };
    return [{ name, design, learn: feed(1), compare: feed(2) }];
  });
}

/** The module level's errors in mean cycle time, latency and energy, in percent. */
async function errorsOf({ design, learn, compare }: Trial, options: ModuleOptions): Promise<number[]> {
  const [gates, modules] = [simulate(toNetlist(design, options), options), simulateModules(design, options)];
  for (const simulator of [gates, modules]) await learn(simulator);
  modules.freeze();
  const [truth, model] = [await compare(gates), await compare(modules)].map((feed) =>
    feed?.status === 'done' ? [feed.cycleTime.meanPs, feed.latency.meanPs, feed.energy.perTokenPj] : [],
  );
  return [0, 1, 2].map((i) => 100 * (model[i] / truth[i] - 1));
}

export async function accuracy(tablePath: string, only = /./): Promise<Result[]> {
  const table = await readTable(tablePath);
  const few = sampleTable(table, FEW_PREFIXES);
  const variants: ParameterValues[] = [
    {},
    { 'null-column': true },
    { bloom: 'pipelined' },
    { bloom: 'pipelined', 'null-column': true },
    { bloom: 'targeted', entries: 4 },
  ];
  const trials = [
    ...variants.map((parameters) => engineTrial(table, 'ectrie', parameters)),
    engineTrial(few, 'ectrie', { bloom: 'pipelined' }, 20),
    ...engines.filter(({ name }) => name !== 'ectrie').map(({ name }) => engineTrial(few, name)),
    ...circuitTrials(),
  ];
  const results: Result[] = [];
  for (const trial of trials.filter(({ name }) => only.test(name))) {
    for (const style of ['ncl', 'sync'] as const) {
      const errors = await errorsOf(trial, { style, delays: 'normal' });
      const [cycle, latency, energy] = errors.map((error) => error.toFixed(2));
      const note = `cycle ${cycle}, latency ${latency}, energy ${energy}`;
      const value = Math.max(...errors.map(Math.abs));
      results.push({ name: `module error: ${trial.name}, ${style}`, value, unit: '%', atMost: 5, note });
    }
  }
  return results;
}
