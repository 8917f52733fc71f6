import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { tableOf } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';
import { resumeSweep, sweep } from '../../src/sweep/index.ts';
import { distributionOf, shareOf, studentT } from '../../src/sweep/intervals.ts';
import { MAX_RUNS, parseSeeds } from '../../src/sweep/plan.ts';
import { readSweepFile } from '../../src/sweep/sweep-file.ts';
import { commandLine, nclsim, needSlurm, root, scratchFolder } from '../outside.ts';

const SMALL = { target: 'mix', seeds: [1, 2, 3], parameters: { width: [4, 8] }, tokens: 10 };
const ALONE = { workers: 1 };
const storedRuns = (folder) =>
  existsSync(join(folder, 'runs')) ? readdirSync(join(folder, 'runs')).filter((name) => name.endsWith('.json')) : [];
const runsCsv = (folder) => readFileSync(join(folder, 'runs.csv'), 'utf8');
const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 10 });
const start = (args, options = {}) =>
  spawn(process.execPath, [...commandLine, 'sweep', ...args], { stdio: 'ignore', ...options });

describe('intervals', () => {
  test.for([
    [1, 12.706],
    [5, 2.571],
    [10, 2.228],
    [30, 2.042],
    [1000, 1.962],
  ])('t for %i degrees of freedom is as tabulated', ([freedom, t]) => {
    expect(studentT(freedom)).toBeCloseTo(t, 2);
  });

  test('a mean and a share have their textbook intervals', () => {
    expect(distributionOf([1, 2, 3, 4, 5]).high).toBeCloseTo(4.963, 3);
    // Newcombe, "Two-sided confidence intervals for the single proportion", 1998.
    expect(shareOf(81, 263)).toMatchObject({ low: expect.closeTo(0.2553, 4), high: expect.closeTo(0.3662, 4) });
    expect(shareOf(0, 20)).toMatchObject({ low: expect.closeTo(0, 9), high: expect.closeTo(0.1611, 4) });
  });
});

describe('the library', () => {
  test('a run is what simulate gives for its seed', async () => {
    const { runs, groups } = await sweep(SMALL, scratchFolder(), ALONE);
    expect([runs.length, groups.length]).toEqual([12, 4]);
    const netlist = buildCircuit('mix', { width: 8 });
    const direct = simulate(netlist, { delays: 'normal', seed: 2 }).feed(randomTokens(netlist.ports, 10, 1));
    const run = runs.find(({ parameters, style, seed }) => parameters.width === 8 && style === 'ncl' && seed === 2);
    expect(run).toMatchObject({
      cycleTimePs: direct.cycleTime.meanPs,
      latencyPs: direct.latency.meanPs,
      mismatches: 0,
    });
  });

  test('yield counts the chips that keep up, and a failed chip never does', async () => {
    const folder = scratchFolder();
    const plan = { ...SMALL, styles: ['ncl'], parameters: {}, seeds: parseSeeds('5') };
    const periods = (await sweep(plan, folder, ALONE)).runs.map(({ periodPs }) => periodPs).sort((a, b) => a - b);
    const yieldAt = async (periodPs) => (await sweep({ ...plan, periodPs }, folder, ALONE)).groups[0].timingYield.value;
    expect([await yieldAt(periods[0] - 1), await yieldAt(periods[1]), await yieldAt(1e9)]).toEqual([0, 0.4, 1]);
    const file = join(folder, 'runs', storedRuns(folder)[0]);
    writeFileSync(file, readFileSync(file, 'utf8').replace('"mismatches":0', '"mismatches":1'));
    expect(await yieldAt(1e9)).toBe(0.8);
  });

  test('shards, a damaged run and more seeds all add up to the whole', async () => {
    const [whole, folder] = [await sweep(SMALL, scratchFolder(), ALONE), scratchFolder()];
    const fewer = { ...SMALL, seeds: [1, 2] };
    expect((await sweep(fewer, folder, { ...ALONE, shard: { index: 2, count: 3 } })).runs).toHaveLength(3);
    expect(await resumeSweep(folder, ALONE)).toMatchObject({ reused: 3, planned: 8 });
    writeFileSync(join(folder, 'runs', storedRuns(folder)[0]), '{"vers');
    expect(await sweep(SMALL, folder, ALONE)).toMatchObject({ reused: 7, runs: whole.runs });
  });

  test('an engine keeps its table in the folder, and takes no other', async () => {
    const folder = scratchFolder();
    const plan = {
      target: 'ectrie',
      seeds: [1],
      tokens: 10,
      table: tableOf(32, [
        ['10.0.0.0/8', 'a b'],
        ['10.1.0.0/16', '=c'],
      ]),
    };
    const { runs } = await sweep(plan, folder, ALONE);
    expect(runs.map(({ mismatches, finding }) => [mismatches, finding])).toEqual([
      [0, undefined],
      [0, undefined],
    ]);
    rmSync(join(folder, 'runs'), { recursive: true });
    expect((await resumeSweep(folder, ALONE)).runs).toEqual(runs);
    await expect(sweep({ ...plan, table: undefined }, folder, ALONE)).rejects.toThrow('another setting of table');
    await expect(sweep({ ...plan, tokens: 11 }, folder, ALONE)).rejects.toThrow('another setting of tokens');
  });

  test('a folder of version 1 opens whole, and a later version is refused', async () => {
    const folder = scratchFolder();
    cpSync(join(root, 'test/sweep/sweep-v1'), folder, { recursive: true });
    expect(await resumeSweep(folder, ALONE)).toMatchObject({ planned: 2, reused: 2 });
    const file = join(folder, 'nclsim-sweep.json');
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), version: 2 }));
    await expect(resumeSweep(folder, ALONE)).rejects.toThrow('it has version 2');
  });

  test('the command that made a folder of version 1 reuses its runs, though the engine has more parameters now', async () => {
    const folder = scratchFolder();
    cpSync(join(root, 'test/sweep/sweep-v1'), folder, { recursive: true });
    const { table } = (await resumeSweep(folder, ALONE)).plan;
    const again = await sweep({ target: 'ectrie', seeds: [1], tokens: 5, table }, folder, ALONE);
    expect(again).toMatchObject({ planned: 2, reused: 2 });
  });

  test('a sweep that was stored under a version 1 technology goes on under its rules', async () => {
    const folder = scratchFolder();
    cpSync(join(root, 'test/sweep/sweep-v1'), folder, { recursive: true });
    const { plan, runs } = await resumeSweep(folder, ALONE);
    rmSync(join(folder, 'runs'), { recursive: true });
    const { technology: _, ...setup } = plan.setup;
    const again = await sweep({ ...setup, ...plan.axes, table: plan.table }, folder, ALONE);
    expect(again.reused).toBe(0);
    expect(again.runs.map(({ energyPj }) => energyPj)).toEqual(runs.map(({ energyPj }) => expect.closeTo(energyPj, 3)));
    expect(again.runs[0].cycleTimePs).toBe(runs[0].cycleTimePs);
  });

  test('gating and the clock corner reach the clocked runs, and belong to the folder', async () => {
    const options = { target: 'mix', seeds: [1], tokens: 4, delays: 'fixed' };
    const folder = scratchFolder();
    const [ncl, usual] = (await sweep(options, scratchFolder(), ALONE)).runs;
    const { runs } = await sweep({ ...options, clockGating: true, clockCorner: 'typical' }, folder, ALONE);
    expect(runs[0]).toEqual(ncl);
    expect(runs[1].cycleTimePs).toBe(runs[1].periodPs);
    expect(runs[1].energyPj).not.toBeCloseTo(usual.energyPj, 3);
    await expect(sweep(options, folder, ALONE)).rejects.toThrow('another setting of clockGating');
  });

  test.for([
    [{ target: 'mixx' }, 'did you mean mix?'],
    [{ parameters: { widht: 3 } }, 'did you mean width?'],
    [{ parameters: { width: [4, 0] } }, 'cannot set width to 0'],
    [{ corners: ['slw'] }, 'did you mean slow?'],
    [{ level: 'module' }, 'not an engine'],
    [{ tokens: 1 }, 'cannot set tokens to 1'],
    [{ periodPs: -1 }, 'cannot set periodPs to -1'],
    [{ seeds: [1, 1.5] }, 'cannot set seed to 1.5'],
    [{ seeds: parseSeeds(`${MAX_RUNS}`) }, `the limit is ${MAX_RUNS}`],
  ])('mistake %#', async ([change, message]) => {
    const folder = scratchFolder();
    await expect(sweep({ ...SMALL, ...change }, folder, ALONE)).rejects.toThrow(message);
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('sweep files', () => {
  const read = (content) => {
    const path = join(scratchFolder(), 'plan.json');
    writeFileSync(path, content);
    return readSweepFile(path);
  };
  const TEXT = '{\n  "version": 1, // a comment\n  "target": "mix",\n  "seeds": "1..3,9",\n  "period": "2ns",\n}\n';

  test('read the same as Windows saves them', () => {
    expect(read(TEXT)).toMatchObject({ target: 'mix', seeds: [1, 2, 3, 9], periodPs: 2000 });
    expect(read(Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(read(TEXT));
  });

  test('mistakes get their line', () => {
    expect(() => read(TEXT.replace('"seeds"', '"seed"'))).toThrow(/plan.json:4:3: .*did you mean seeds\?/);
    expect(() => read(TEXT.replace('1..3', '3..1'))).toThrow(/plan.json:4:3: cannot read "3..1,9" as seeds/);
  });
});

describe('the command', () => {
  const PLAN = ['mix', '--seeds', '12', '--tokens', '1500'];
  let reference;
  const onOneThread = () => {
    if (reference === undefined) {
      const folder = scratchFolder();
      expect(nclsim(['sweep', ...PLAN, '--out', folder, '--workers', '1']).status).toBe(0);
      reference = runsCsv(folder);
      expect(reference.trim().split('\n')).toHaveLength(1 + 24);
    }
    return reference;
  };

  test('two threads, Ctrl-C, a kill and a full disk lose nothing and count nothing twice', async () => {
    const folder = scratchFolder();
    const args = [...PLAN, '--out', folder, '--workers', '2'];
    for (const [signal, ending] of [
      ['SIGINT', [130, null]],
      ['SIGKILL', [null, 'SIGKILL']],
    ]) {
      const before = storedRuns(folder).length;
      const child = start(args);
      await until(() => storedRuns(folder).length > before);
      child.kill(signal);
      expect(await once(child, 'exit')).toEqual(ending);
    }
    const kept = storedRuns(folder).length;
    // With no room for one more byte, the next run cannot be stored.
    const limited = spawnSync(
      'sh',
      [
        '-c',
        'trap "" XFSZ; ulimit -f 0; exec "$@"',
        'sh',
        process.execPath,
        ...commandLine,
        'sweep',
        '--resume',
        folder,
      ],
      { encoding: 'utf8' },
    );
    expect([limited.status, limited.stderr]).toEqual([2, expect.stringContaining('cannot write')]);
    const { stdout, status } = nclsim(['sweep', ...args, '--json']);
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { planned: 24, stored: 24, reused: kept, failed: 0 }]);
    expect(runsCsv(folder)).toBe(onOneThread());
    expect(readFileSync(join(folder, 'index.html'), 'utf8')).toContain('Timing yield');
  });

  test('Slurm gives the same runs with a task cancelled midway, in a folder with an awkward name', async (context) => {
    needSlurm(context);
    const home = scratchFolder();
    const folder = join(home, `a b'"; touch x; $(touch x) %j`);
    const child = start([...PLAN, '--out', folder, '--executor', 'slurm', '--tasks', '2'], {
      cwd: home,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const [exit, warnings] = [once(child, 'exit'), child.stderr.toArray()];
    await until(() => storedRuns(folder).length > 0);
    const running = spawnSync('squeue', ['--noheader', '--states=R', '--format=%i'], { encoding: 'utf8' });
    expect(spawnSync('scancel', [running.stdout.split('\n')[0]]).status).toBe(0);
    expect(await exit).toEqual([0, null]);
    expect((await warnings).join('')).toMatch(/submitting tasks \d again/);
    expect(runsCsv(folder)).toBe(onOneThread());
    expect(readdirSync(home)).toHaveLength(1);
  });

  test("Slurm's refusal is passed on", (context) => {
    needSlurm(context);
    const { status, stderr } = nclsim([
      'sweep',
      'mix',
      '--out',
      scratchFolder(),
      '--executor',
      'slurm',
      '--sbatch=--partition=absent',
    ]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/sbatch says.*partition/s)]);
  });
});

test('seeds that are timed side by side store the runs of the event kernel', async () => {
  const options = { target: 'mix', seeds: [1, 2, 3, 4, 5], styles: ['ncl'], tokens: 10 };
  const [auto, event] = [
    await sweep(options, scratchFolder(), { workers: 1 }),
    await sweep(options, scratchFolder(), { workers: 1, kernel: 'event' }),
  ];
  expect([auto.kernel, event.kernel]).toEqual(['wavefront', 'event']);
  expect(auto.runs).toEqual(event.runs);
});
