// npm run bench -- [TOPIC...] [--cpu]
// Exit status: 0 every target met, 1 a target missed or a topic unable to run, 2 bad usage.
import { rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { scratchFolder, type Topic, Unavailable } from './measure.ts';
import { formatTable, misses } from './table.ts';

const TOPICS: Record<string, () => Promise<{ run: Topic }>> = {
  engines: () => import('./engines.ts'),
  sweep: () => import('./sweep.ts'),
  check: () => import('./check.ts'),
  verilog: () => import('./verilog.ts'),
  load: async () => ({ run: (await import('./verilog.ts')).loadsBesideRelease }),
  vhdl: () => import('./vhdl.ts'),
  liberty: () => import('./liberty.ts'),
  ring: () => import('./ring.ts'),
  release: async () => ({ run: (await import('./ring.ts')).runBesideRelease }),
  view: () => import('./view.ts'),
  export: () => import('./export.ts'),
  synth: () => import('./synth.ts'),
  traces: () => import('./traces.ts'),
  tables: () => import('./tables.ts'),
  thesis: () => import('./thesis.ts'),
  papers: () => import('./papers.ts'),
  optimize: () => import('./optimize.ts'),
  levels: () => import('./levels.ts'),
  wavefront: () => import('./wavefront.ts'),
  seeds: async () => ({ run: (await import('./wavefront.ts')).runSweeps }),
  million: async () => ({ run: (await import('./wavefront.ts')).runMillion }),
  event: async () => ({ run: (await import('./wavefront.ts')).runEventKernel }),
};

async function runTopic(name: string): Promise<boolean> {
  console.log(`\n${name}`);
  const folder = scratchFolder();
  try {
    const results = await (await TOPICS[name]()).run(folder);
    console.log(formatTable(results));
    return !results.some(misses);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.log(`  cannot run because ${error.message}`);
    return false;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const asked = process.argv.slice(2).filter((word) => word !== '--cpu');
const unknown = asked.find((name) => !Object.hasOwn(TOPICS, name));
if (unknown !== undefined) {
  console.error(`cannot find the topic ${unknown}; choose from ${Object.keys(TOPICS).join(', ')}`);
  process.exit(2);
}

const clock = process.argv.includes('--cpu') ? 'CPU' : 'wall';
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node.js ${process.version}, ${clock} time`);
for (const name of asked.length ? asked : Object.keys(TOPICS)) {
  if (!(await runTopic(name))) process.exitCode = 1;
}
