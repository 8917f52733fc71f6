import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { design, toNetlist } from '../../src/design/index.ts';
import { LookupJob, rigFor } from '../../src/lookup/index.ts';
import { generateTable, generateTraffic } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';

const GATED = { style: 'sync', clockGating: true };

test('a gated register pays for its gate in every cycle, and for its clock pins only when it loads', () => {
  const rare = design('rare', (d) =>
    d.output(
      d
        .input({ x: 16, keep: 1 })
        .filter(({ keep }) => keep)
        .map(({ x }) => ({ x })),
    ),
  );
  const run = (kept) => {
    const tokens = Array.from({ length: 100 }, (_, i) => ({ x: 0, keep: Number(i >= 100 - kept) }));
    return simulate(toNetlist(rare, GATED)).feed(tokens, { expect: kept });
  };
  const [few, many] = [run(1), run(51)];
  // Two edges of the gate's own output and of 16 clock pins.
  expect(many.energy.clockPj - few.energy.clockPj).toBeCloseTo((50 * 2 * (3.306 + 16 * (0.6 + 1))) / 1000, 3);
  // The clock's root, trunk and leaf, and the clock pins of one flip-flop and of the gate.
  const idleFj = 2 * (0.6 + (0.735 + 2 * 0.6) + (0.735 + 0.6 + 1) + 1.1);
  expect((1000 * few.energy.clockPj - 2 * 28.906) / idleFj).toBeCloseTo(101, -0.5);
  expect(() => toNetlist(rare, { clockGating: true })).toThrow('an NCL circuit has none');
});

test('a gated circuit that is stuck is found to be, and a slow one is not', () => {
  const counter = design('counter', (d) => {
    const loop = d.loop({ left: 8 });
    const counting = d.arbitrate([loop, d.input({ left: 8 })]).stage(({ left }) => ({ left: left.sub(1) }));
    loop.close(counting.filter(({ left }) => left.ne(0)));
    d.output(counting.filter(({ left }) => left.eq(0)).stage((token) => token));
  });
  const feed = (expect) => simulate(toNetlist(counter, GATED)).feed([{ left: 200 }], { expect });
  expect(feed(1)).toMatchObject({ outputs: [{ left: 0n }], findings: [] });
  expect(feed(2).findings.map(({ kind }) => kind)).toEqual(['deadlock']);
  expect(checkNetlist(toNetlist(counter, GATED)).findings).toEqual([]);
});

test("gating more than halves the torus's clock energy, at gate and module level alike", async () => {
  const table = generateTable({ prefixes: 100 });
  const job = new LookupJob(table, generateTraffic(table, { count: 40 }), { engine: 'safil-torus' });
  const clockPj = async (options) => {
    const { feed, mismatches } = await job.run((await rigFor(job, options)).simulator);
    expect([...mismatches, ...feed.findings]).toEqual([]);
    return feed.energy.clockPj;
  };
  const gated = await clockPj(GATED);
  expect(gated).toBeLessThan((await clockPj({ style: 'sync' })) / 2);
  expect((await clockPj({ ...GATED, level: 'module' })) / gated).toBeCloseTo(1, 1);
});
