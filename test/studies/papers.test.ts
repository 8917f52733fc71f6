import { expect, test } from 'vitest';
import { claimsIn, tallyOf, verdictOf } from '../../src/report/model.ts';
import { describeTable, generateTable } from '../../src/routes/index.ts';
import { runStudy } from '../../src/studies/index.ts';
import { Bench } from '../../src/studies/papers/bench.ts';
import { claimsOf } from '../../src/studies/papers/claims.ts';
import { PAPERS } from '../../src/studies/papers/index.ts';
import { pseudoIpv6 } from '../../src/studies/papers/pseudo-ipv6.ts';
import { tableLike } from '../../src/studies/papers/tables.ts';

const named = (name, options) => ({ name, table: generateTable(options) });
const small = named('small', { prefixes: 300 });
const QUICK = ['k-multibit-trie-pipeline', 'index-generation-tutorial'];
const names = PAPERS.map(({ name }) => name).filter((name) => process.env.SOAK || QUICK.includes(name));

test.for(names)('%s has a prediction with a verdict, a cause for each miss, and counts its steps', async (name) => {
  const progress = [];
  const onProgress = (_, done, total) => progress.push([done, total]);
  const { sections } = await runStudy('papers', { only: [name], tables: [small], tokens: 20, onProgress });
  expect(sections.map(({ blocks }) => blocks.find(({ kind }) => kind === 'claims').id)).toEqual([name]);
  expect(progress).toEqual(progress.map((_, done) => [done, progress.length]));
  const claims = claimsIn(sections);
  const { predictions, verdicts } = tallyOf(claims);
  expect([predictions > 0, verdicts['not measured']]).toEqual([true, 0]);
  expect(claims.filter((claim) => !claim.basis || (verdictOf(claim) !== 'holds' && !claim.note))).toEqual([]);
});

test('a paper that is not there, and a study that has no parts', async () => {
  await expect(runStudy('papers', { only: ['opl'] })).rejects.toThrow('cannot find paper opl');
  await expect(runStudy('sram', { only: ['olp'] })).rejects.toThrow('only study papers has parts');
});

test('a wrong answer leaves no figure', () => {
  const bench = new Bench({}, 0);
  const { engine, compiled } = bench.job(small.table, { engine: 'olp', lookups: 1 });
  const faulty = { ...engine, compile: () => ({ ...compiled, lookup: () => -1 }) };
  expect(() => bench.model(bench.job(small.table, { engine: faulty, lookups: 5 }))).toThrow('5 answers are wrong');
});

test('a cause shows only on a miss', () => {
  const claim = { statement: 'Small', measure: 'size', holds: { max: 1 }, note: 'Always.', cause: 'Why.' };
  const { claims } = claimsOf(
    'id',
    '',
    [1, 2].map((value) => ({ ...claim, value })),
  );
  expect(claims.map(({ note }) => note)).toEqual(['Always.', 'Always. Why.']);
});

test('a paper gets the nearest table of its family, cut down to its size and its next hops', () => {
  const given = [small, named('large', { prefixes: 2000 })];
  const nameFor = (wanted) => tableLike(wanted, given, 1).name;
  expect(nameFor({ prefixes: 500 })).toBe('the 300 prefixes of small');
  expect(nameFor({ prefixes: 1000 })).toBe('1,000 prefixes sampled from large');
  expect(nameFor({ prefixes: 50, width: 128 })).toBe('50 synthetic IPv6 prefixes');
  const { routes, hops } = tableLike({ prefixes: 1000, hops: 4 }, given, 1).table;
  expect([routes.length, hops.length]).toEqual([1000, 4]);
});

test('a pseudo-IPv6 table keeps every route and all nesting, with one length in four odd', () => {
  const source = named('source', { prefixes: 2000 });
  const { table } = pseudoIpv6(source);
  const [four, six] = [source.table, table].map(describeTable);
  expect(new Set(table.routes.map(({ address, length }) => `${address}/${length}`)).size).toBe(2000);
  expect(six.nesting).toEqual(four.nesting);
  expect(six.lengths[47] + six.lengths[48]).toBe(four.lengths[24]);
  expect(six.lengths[47] / four.lengths[24]).toBeCloseTo(0.25, 1);
});
