import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { sweep } from '../../src/sweep/index.ts';
import { query } from '../../src/sweep/slurm/client.ts';
import { endingOf } from '../../src/sweep/slurm/endings.ts';
import { commandLine, needSlurm, root, SOAK, scratchFolder } from '../outside.ts';

const PLAN = { target: 'mix', seeds: [1, 2], styles: ['ncl'], parameters: { width: 4 }, tokens: 4 };
const FLAGS = ['mix', '--seeds', '2', '--style', 'ncl', '--param', 'width=4', '--tokens', '4', '--executor', 'slurm'];
const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

afterEach(() => vi.unstubAllEnvs());

async function standIns(mode) {
  const mock = scratchFolder();
  await sweep(PLAN, mock, { workers: 1 });
  vi.stubEnv('PATH', `${join(root, 'test/sweep/stand-ins')}${delimiter}${process.env.PATH}`);
  vi.stubEnv('MOCK', mock);
  vi.stubEnv('MODE', mode);
  const lines = (name) =>
    existsSync(join(mock, name)) ? readFileSync(join(mock, name), 'utf8').split('\n').slice(0, -1) : [];
  /** Lets the array start once it has been seen waiting twice. */
  const release = async () => {
    const before = lines('polled').length;
    await until(() => lines('polled').length >= before + 2);
    writeFileSync(join(mock, 'go'), '');
  };
  return { mock, out: join(mock, 'out'), lines, release };
}

describe('with stand-ins for Slurm', () => {
  test.for([
    ['on another cluster', ['--clusters=other'], ''],
    ['whatever SQUEUE_PARTITION says', [], 'short'],
  ])('one array is followed %s', async ([, sbatch, partition]) => {
    const { out, lines, release } = await standIns('slow');
    vi.stubEnv('SQUEUE_PARTITION', partition);
    const [{ runs }] = await Promise.all([sweep(PLAN, out, { slurm: { sbatch }, kernel: 'event' }), release()]);
    expect([runs.length, lines('submitted').length]).toEqual([2, 1]);
    expect(lines('submitted')[0]).toMatch(/ sweep --kernel event$/);
    expect(existsSync(join(out, 'nclsim-job.json'))).toBe(false);
  });

  test('a time limit is named, and not tried again when no run fits in it', async () => {
    const { out, lines } = await standIns('timelimit');
    await expect(sweep(PLAN, out, { slurm: {} })).rejects.toThrow(/reached the time limit; raise it/);
    expect(lines('submitted')).toHaveLength(1);
  });

  test('after a dropped connection the first array is followed', async () => {
    const { out, lines, release } = await standIns('slow');
    const child = spawn(process.execPath, [...commandLine, 'sweep', ...FLAGS, '--out', out], { stdio: 'ignore' });
    await until(() => lines('polled').length > 0);
    child.kill('SIGHUP');
    await once(child, 'exit');
    const warn = vi.fn();
    const [{ runs }] = await Promise.all([sweep(PLAN, out, { slurm: {}, warn }), release()]);
    expect([runs.length, lines('submitted').length]).toEqual([2, 1]);
    expect(warn.mock.calls[0][0].message).toMatch(/^following job 100/);
  });

  test('runs that the shared folder shows late are waited for', async () => {
    const { mock, out, lines } = await standIns('late');
    const late = until(() => lines('polled').length > 0).then(() =>
      setTimeout(() => cpSync(join(mock, 'runs'), join(out, 'runs'), { recursive: true }), 600),
    );
    const [{ runs }] = await Promise.all([sweep(PLAN, out, { slurm: {} }), late]);
    expect([runs.length, lines('submitted').length]).toEqual([2, 1]);
  });

  test('an error cancels the array, on its cluster', async () => {
    const { out, lines } = await standIns('slow');
    const onProgress = () => {
      if (lines('submitted').length > 0) throw new Error('broken');
    };
    await expect(sweep(PLAN, out, { slurm: { sbatch: ['--clusters=other'] }, onProgress })).rejects.toThrow('broken');
    expect(lines('cancelled')).toEqual(['--clusters=other 100']);
  });
});

test("a task's own error is passed on, and its failed circuit is no early end", () => {
  const folder = scratchFolder();
  const logs = { slurm: join(folder, 'slurm.log'), task: join(folder, 'task.log') };
  expect(endingOf('FAILED', logs).remedy).toMatch(/nodes must see this folder/);
  writeFileSync(logs.task, 'nclsim: error: the disk is full\n');
  expect(endingOf('FAILED', logs).remedy).toMatch(/says: .*disk is full/);
  expect(endingOf('OUT_OF_MEMORY', logs).cause).toMatch(/memory limit/);
  writeFileSync(logs.task, '2 of 4 runs are stored. More\n');
  expect(endingOf('FAILED', logs)).toBeUndefined();
});

describe('with a real Slurm', () => {
  test("a held array is seen and cancelled whatever the user's variables say", async (context) => {
    needSlurm(context);
    for (const name of ['SQUEUE_PARTITION', 'SQUEUE_NAMES', 'SCANCEL_PARTITION', 'SBATCH_WAIT'])
      vi.stubEnv(name, 'other');
    const out = scratchFolder();
    const stop = new AbortController();
    let job;
    const warn = ({ message }) => {
      expect(message).toMatch(/JobHeldUser/);
      ({ job } = JSON.parse(readFileSync(join(out, 'nclsim-job.json'), 'utf8')));
      expect(query({ ...job, script: '/another/script' })).toEqual([]);
      stop.abort();
    };
    await sweep(PLAN, out, { slurm: { sbatch: ['--hold', '--quiet'] }, signal: stop.signal, warn });
    expect(query(job)).toMatchObject([{ state: 'CANCELLED' }]);
  });

  test.for(['100%j', 'back\\slash %j'])('its messages reach the log in a folder named %s', async (name, context) => {
    needSlurm(context);
    const out = join(scratchFolder(), name);
    const failure = sweep({ ...PLAN, tokens: 1_000_000 }, out, { slurm: { retries: 0 } }).catch((error) => error);
    await until(() => existsSync(join(out, 'logs/task-1.log')));
    spawnSync('scancel', [JSON.parse(readFileSync(join(out, 'nclsim-job.json'), 'utf8')).job.id]);
    expect((await failure).message).toMatch(/they were cancelled/);
    expect(readFileSync(join(out, 'logs/slurm.log'), 'utf8')).toMatch(/CANCELLED AT/);
  });

  // Slurm's shortest limit is a minute.
  test.runIf(SOAK > 1)('its time limit is named', { timeout: 300_000 }, async (context) => {
    needSlurm(context);
    const slurm = { sbatch: ['--time=1'], tasks: 1, retries: 0 };
    const plan = { target: 'jenkins', seeds: Array.from({ length: 500 }, (_, i) => i + 1), tokens: 1_000_000 };
    await expect(sweep(plan, scratchFolder(), { slurm })).rejects.toThrow(/time limit/);
  });
});
