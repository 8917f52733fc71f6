import { expect, test } from 'vitest';
import { sramBank } from '../../src/circuits/sram/index.ts';
import { verdictOf } from '../../src/report/model.ts';
import { simulate } from '../../src/sim/index.ts';
import { writeOverNullPs } from '../../src/studies/blocks/sram.ts';
import { runStudy } from '../../src/studies/index.ts';

/** Runs a study, and checks what all have in common. */
async function run(name, tokens) {
  const steps = [];
  const report = await runStudy(name, { tokens, onProgress: (_, done, total) => steps.push([done, total]) });
  expect(steps).toEqual(steps.map((_, i) => [i, steps.length]));
  const blocks = report.sections.flatMap((section) => section.blocks);
  const cells = blocks.flatMap((block) => block.rows?.flat() ?? []).filter((cell) => cell?.paper !== undefined);
  for (const { value, basis } of cells) expect([value > 0, basis !== undefined]).toEqual([true, true]);
  const claims = blocks.flatMap((block) => block.claims ?? []);
  expect(claims.map(verdictOf)).not.toContain('not measured');
  return {
    ids: blocks.map(({ id }) => id),
    rows: (id) => blocks.find((block) => block.id === id).rows,
    claim: (words) => claims.find(({ statement }) => statement.includes(words)),
  };
}

test('hashes', async () => {
  const { ids, claim } = await run('hashes', 24);
  expect(ids).toEqual(expect.arrayContaining(['table-4-1', 'figure-4-5', 'figure-4-7', 'figure-4-8']));
  expect(claim('a fifth of the clocked latency').value).toBeGreaterThan(2);
  expect(claim('times the peak current').value).toBeGreaterThan(1);
  expect(claim('A member always passes').value).toBe(0);
});

test('multiplier', async () => {
  const { claim } = await run('multiplier', 12);
  expect(['halves the cycle time', 'little latency'].map((words) => verdictOf(claim(words)))).toEqual([
    'holds',
    'holds',
  ]);
});

test('completion: only the unguarded CD-CG has a race, and at usual delays it wins it', async () => {
  const { rows } = await run('completion', 4);
  const [unguarded, ...guarded] = rows('feedback-margin');
  expect(unguarded[2]).toBeGreaterThan(unguarded[1]);
  expect(guarded.map((row) => row[2])).toEqual([null, null]);
  const calibrated = rows('table-4-2')
    .flat()
    .filter(({ basis }) => basis === 'calibrated');
  expect(calibrated).toHaveLength(8);
  for (const { value, paper } of calibrated) expect(value / paper).toBeCloseTo(1, 1);
});

test('sram', async () => {
  const { ids, claim } = await run('sram', 8);
  expect(ids).toEqual(expect.arrayContaining(['table-5-2', 'table-5-3', 'table-5-4']));
  expect(claim('Reading Null saves').value).toBeGreaterThan(30);
  expect(claim('no bit costs less').value).toBeGreaterThan(0);
});

test('a write over Null keeps the order of section 5.1.3 under any delays', () => {
  const unit = sramBank({ words: 32, width: 2, nullColumn: true });
  for (let seed = 1; seed <= 20; seed++) {
    const times = writeOverNullPs(simulate(unit, { delays: 'adversarial', seed }));
    expect(times.every((time, i) => time > (times[i - 1] ?? 0))).toBe(true);
  }
});

test('a study ends when it is aborted', async () => {
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('enough'));
  await expect(runStudy('multiplier', { signal: controller.signal, onProgress })).rejects.toThrow('enough');
});
