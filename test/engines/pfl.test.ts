import { expect, test } from 'vitest';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateTable, NO_ROUTE, parsePrefix, tableOf } from '../../src/routes/index.ts';
import { conformance, expectRight, expectRightEverywhere } from './conformance.ts';
import { everyAddress, figuresOf, JIANG_EXAMPLE, modelUnderChurn, updatingJob } from './tries.ts';

const engine = 'pfl';
const figures = (table, parameters) => figuresOf(compileTable(table, { engine, parameters }));

conformance(engine, { parameters: { stride: 4 }, realParameters: {}, lookups: 24, realLookups: 20 });

test.for([
  ['512,128', 459264, 463, 236],
  ['512,256', 524800, 530, 270],
  ['1024,128', 721408, 730, 372],
  ['1024,256', 786944, 797, 406],
])('Tables I and II: slots %s give %i next hops', ([slots, words, kilobits, modifiedKilobits]) => {
  const [full, modified] = [false, true].map((leaves) => figures(tableOf(32, []), { slots, 'leaves-only': leaves }));
  expect([full.nextHopWords, modified.nextHopWords]).toEqual([words, words / 2]);
  expect(Math.abs(full.bitmapBits / 1000 - kilobits)).toBeLessThan(1.1);
  expect(Math.abs(modified.bitmapBits / 1000 - modifiedKilobits)).toBeLessThan(1.1);
});

test.for([
  [16, [256, 64, 256], 393728],
  [32, [1024, 256, 512], 1114624],
])('Table III: IPv6 with %i slots in the minor levels', ([few, many, words]) => {
  const slots = [few, few, ...many, ...new Array(10).fill(few)].join();
  expect(figures(tableOf(128, []), { slots }).nextHopWords).toBe(words);
});

const route = (prefix, hop) => ({ ...parsePrefix(prefix, 16), hop });

test('operations on one subtree follow each other directly, and a freed slot is used again at once', async () => {
  const table = tableOf(16, [
    ['0*', 'a'],
    ['1111000011110*', 'b'],
    ['1*', 'c'],
  ]);
  const burst = [
    route('11110000111111*', 0),
    route('111100001111101*', 1),
    route('111100001111101*', 2),
    route('1111000011111*', NO_ROUTE),
    route('1111000011110*', NO_ROUTE),
    route('11110000111111*', NO_ROUTE),
    route('111100001111101*', NO_ROUTE),
    route('01010000111100*', 1),
    route('01010000111101*', 2),
  ];
  const addresses = [0xf0f0n, 0xf0fan, 0xf0ffn, 0x50f0n, 0x50f4n, 0x50fan];
  for (const length of [3, 6, 9]) {
    // All the updates come between two lookups, so that no lookup separates them.
    const job = new LookupJob(table, addresses, {
      engine,
      parameters: { stride: 4, slots: '1' },
      updates: burst.slice(0, length),
    });
    const { steps, expected, modelAnswers } = job.script;
    steps.sort((a, b) => Number('lookup' in a) - Number('lookup' in b));
    for (const answers of [expected, modelAnswers])
      answers.set(addresses.map((address) => job.compiled.lookup(address)));
    await expectRightEverywhere(job, [1, 2]);
  }
});

test('an Add costs one cycle, as a Search does', async () => {
  const updates = everyAddress(4).map((bits) => ({
    address: bits << 4n,
    length: 4 + Number(bits % 5n),
    hop: Number(bits % 8n),
  }));
  const job = new LookupJob(JIANG_EXAMPLE, everyAddress(8), { engine, parameters: { stride: 4 }, updates });
  const { feed } = await expectRight(job, { style: 'sync' });
  expect([feed.received, feed.cycleTime.maxPs]).toEqual([256 + 16, feed.clockPeriodPs]);
});

test.for([{ stride: 3 }, { stride: 3, 'leaves-only': true }, { stride: 2, 'leaves-only': true }])(
  'variant %o under updates',
  (parameters) => {
    expect(modelUnderChurn(engine, parameters, 1)).toEqual([]);
    return expectRightEverywhere(updatingJob(engine, parameters, { width: 14, count: 40 }));
  },
);

test("the paper's stride under updates", () => expectRightEverywhere(updatingJob(engine, {}, { width: 20, count: 8 })));

test('a full bank is refused by name', () => {
  const table = tableOf(32, [
    ['10.1.1.0/24', 'a'],
    ['10.2.1.0/24', 'a'],
  ]);
  expect(() => figures(table, { slots: '1,0' })).toThrow('level 3 has 1 slots and needs 2; set slots to 2,0');
  expect(() => figures(table, { slots: '2' })).toThrow('each of the 2 associative levels');
  expect(() => figures(table, { slots: '2,x' })).toThrow('cannot set slots to "2,x"');
  const compiled = compileTable(table, { engine, parameters: { slots: '3,0' } });
  compiled.update({ ...parsePrefix('10.3.1.0/24', 32), hop: 0 });
  expect(() => compiled.update({ ...parsePrefix('10.4.1.0/24', 32), hop: 0 })).toThrow(
    'all 3 slots for lengths 17 to 24',
  );
});

test('a circuit with too many tags is refused, and the model still works', () => {
  const table = generateTable({ prefixes: 10 });
  const compiled = compileTable(table, { engine, parameters: { slots: '50000,10', writable: true } });
  expect(() => compiled.design()).toThrow(/bits in registers, and the limit is .*--level model/);
  expect(compiled.lookup(table.routes[0].address)).not.toBe(NO_ROUTE);
});
