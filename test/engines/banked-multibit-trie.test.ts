import { describe, expect, test } from 'vitest';
import { meanGroupSize } from '../../src/engines/banked-multibit-trie/arbiter.ts';
import { banksAfter, rankStrides } from '../../src/engines/banked-multibit-trie/strides.ts';
import { lengthOf, portOf } from '../../src/engines/banked-multibit-trie/trie.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import {
  generateTraffic,
  generateUpdates,
  NO_ROUTE,
  parseAddress,
  parsePrefix,
  tableOf,
} from '../../src/routes/index.ts';
import { conformance, edgeAddresses, expectRight, expectRightEverywhere, randomTable } from './conformance.ts';

const engine = 'banked-multibit-trie';

conformance(engine, {
  parameters: { strides: '4,4,4,4,4,4,4,4', lanes: 2, macros: 2 },
  realParameters: { lanes: 2, macros: 4 },
  lookups: 16,
  realLookups: 20,
});

const PREFIXES = ['0', '011', '0110111', '01101110', '0110100', '1', '1001', '1001001', '110', '11011'];
const teaching = tableOf(
  8,
  PREFIXES.map((bits, port) => [`${bits}*`, `${port}`]),
);
const TEACHING = { strides: '4,2,2', lanes: 2, macros: 0 };
const route = (bits, hop = NO_ROUTE) => ({ ...parsePrefix(`${bits}*`, 8), hop });
const everyAddress = Array.from({ length: 256 }, (_, address) => BigInt(address));

/** A bank, by the address bits that lead to it, in the thesis's notation. */
function image({ trie }, bits) {
  const show = (entry) => (entry < 0 ? '*' : entry === 0 ? '-' : `${portOf(entry) - 1}/${lengthOf(entry)}`);
  let bank = trie.stages[0].banks[0];
  for (const [number, { start, stride }] of trie.stages.entries()) {
    if (start < bits.length) {
      bank = trie.stages[number + 1].banks[-1 - bank.entries[Number.parseInt(bits.slice(start, start + stride), 2)]];
    }
  }
  return `${Array.from(bank.entries, show).join(' ')} | ${show(bank.register)}`;
}

describe("the thesis's examples", () => {
  const compiled = () => compileTable(teaching, { engine, parameters: TEACHING, updates: [route('1', 5)] });

  test('the banks of Table 3.1', () => {
    const table = compiled();
    expect(['', '0110', '1001', '1101', '011011', '011010', '100100'].map((bits) => image(table, bits))).toEqual([
      '0/1 0/1 0/1 0/1 0/1 0/1 * 1/3 5/1 * 5/1 5/1 8/3 * 5/1 5/1 | -',
      '- - * * | 1/3',
      '* - - - | 6/4',
      '- - 9/1 9/1 | 8/3',
      '- - 3/2 2/1 | -',
      '4/1 4/1 - - | -',
      '- - 7/1 7/1 | -',
    ]);
  });

  test('its lookups, and how many banks they read', () => {
    const { trie } = compiled();
    expect([0b00101001n, 0b01101111n, 0b11010100n, 0b11010010n].map((address) => trie.lookup(address))).toEqual([
      { hop: 0, reads: 1 },
      { hop: 2, reads: 3 },
      { hop: 8, reads: 2 },
      { hop: 8, reads: 2 },
    ]);
  });

  test('removing and adding 011 and 0110100', () => {
    const table = compiled();
    table.update(route('011'));
    expect([image(table, '').slice(24, 29), image(table, '0110')]).toEqual(['* 0/1', '- - * * | 0/1']);
    table.update(route('011', 1));
    table.update(route('0110100'));
    expect([image(table, '0110'), table.trie.stages[2].inUse]).toEqual(['- - - * | 1/3', 2]);
    table.update(route('0110100', 4));
    expect([image(table, '011010'), table.trie.stages[2].inUse]).toEqual(['4/1 4/1 - - | -', 3]);
  });

  test('Table 1.1, with the strides of the FPGA build', () => {
    const table = tableOf(32, [
      ['192.168.0.0/16', '12'],
      ['192.168.5.0/24', '7'],
      ['192.169.0.0/16', '14'],
    ]);
    const fpga = compileTable(table, { engine, parameters: { strides: '16,8,8', banks: '128,32', macros: 0 } });
    expect(table.hops[fpga.lookup(parseAddress('192.168.5.2', 32))]).toBe('7');
    expect(fpga.figures().entries.value).toBe(4 * 65537 + 160 * 257);
  });

  test('a route that longer ones cover is forgotten, unless the route list stands in', async () => {
    const table = tableOf(
      8,
      ['01*', '010*', '011*'].map((prefix) => [prefix, prefix]),
    );
    const job = (forgets) =>
      new LookupJob(table, [0b01000000n], { engine, parameters: { ...TEACHING, forgets }, updates: [route('010')] });
    const raw = job(true);
    expect([...raw.runModel().answers, ...(await raw.run(raw.simulate())).answers]).toEqual([NO_ROUTE, NO_ROUTE]);
    expect([...(await expectRight(job(false))).answers]).toEqual([0]);
  });

  test('lookups a cycle, by formula and by simulation', () => {
    expect(meanGroupSize(16, 8)).toBeCloseTo(7.9987, 4);
    expect([8, 16, 32].map((lanes) => meanGroupSize(9, lanes).toPrecision(3))).toEqual(['7.84', '14.8', '23.8']);
    expect(meanGroupSize(1, 16)).toBe(1.5);
    const table = randomTable(1, 5);
    const addresses = generateTraffic(table, { count: 30_000, kind: 'uniform' });
    const { compiled } = new LookupJob(table, addresses, { engine, parameters: { lanes: 16, macros: 0 } });
    expect(Math.abs(compiled.figures().lookupsPerCycle.value - 14.8)).toBeLessThan(0.2);
  });
});

describe('the update agent', () => {
  test.for([TEACHING, { ...TEACHING, lanes: 1, macros: 1 }])('frees banks and takes them again: %o', (parameters) => {
    const gone = ['011', '0110100', '0110111', '01101110', '1001001', '1001'].map((bits) => route(bits));
    const added = [route('0010111', 3), route('', 2), route('11111111', 6), route('011', 1), route('0010001', 4)];
    const addresses = edgeAddresses({ ...teaching, routes: [...gone, ...added] }, 40);
    const updates = [...gone, ...added];
    const job = new LookupJob(teaching, [...addresses, ...addresses], { engine, parameters, updates });
    // Nothing is spare, so the new routes fit only in banks that the circuit has freed.
    expect(job.compiled.figures().entries.value).toBe(parameters.lanes * 17 + 6 * 5);
    return expectRightEverywhere(job, [2]);
  });

  test('random updates leave every address right', async () => {
    const table = randomTable(4, 20, 8);
    const updates = generateUpdates(table, { count: 60, seed: 4 });
    const parameters = { strides: '2,3,1,2', lanes: 3, macros: 2 };
    await expectRight(new LookupJob(table, everyAddress, { engine, parameters, updates }), { style: 'sync' });
  });

  test.for(['ncl', 'sync'])('raises its error when banks run out or the route is not there: %s', (style) => {
    const job = new LookupJob(teaching, [0n], {
      engine,
      parameters: { ...TEACHING, lanes: 1 },
      updates: [route('1', 5)],
    });
    const command = (opcode, address_0, length) => ({ opcode, address_0, length, value: 0b10001, enable_0: 0 });
    const lookup = { ...command(0, 0b00000001, 0), enable_0: 1 };
    const { outputs } = job.simulate({ style }).feed([command(1, 0, 5), command(2, 0, 5), command(1, 0xf0, 4), lookup]);
    expect(outputs.map(({ error }) => error)).toEqual([1n, 1n, 0n, 0n]);
    expect(outputs[3].hop_0).toBe(1n);
  });
});

test('the clocked circuit takes a cycle for each group that the model counts', async () => {
  const addresses = generateTraffic(teaching, { count: 200, kind: 'uniform' });
  const job = new LookupJob(teaching, addresses, { engine, parameters: { ...TEACHING, lanes: 4 } });
  const { feed } = await expectRight(job, { style: 'sync' });
  const perCycle = job.compiled.figures().circuitPerCycle.value;
  expect(perCycle).toBeGreaterThan(2.5);
  expect((4 * feed.clockPeriodPs) / feed.cycleTime.meanPs).toBeCloseTo(perCycle, 1);
});

describe('the stride explorer', () => {
  test('counts the banks that the trie builds', () => {
    expect(banksAfter(teaching)).toEqual([1, 2, 3, 3, 3, 2, 3, 1]);
    const table = randomTable(2, 80);
    const [best, ...others] = rankStrides([table], { lanes: 4, by: 'entries' });
    const { entries } = compileTable(table, { engine, parameters: { strides: 'entries' } }).figures();
    expect(entries.value).toBe(best.entries);
    expect(others.every((choice) => choice.entries >= best.entries)).toBe(true);
  });

  test('sizes for the worst of several tables', () => {
    const entriesOf = (tables) =>
      rankStrides(tables, { lanes: 1 }).find(({ strides }) => `${strides}` === '4,4').entries;
    const other = tableOf(
      8,
      ['00000*', '00010*', '00100*', '00110*'].map((prefix) => [prefix, 'a']),
    );
    expect([entriesOf([teaching]), entriesOf([teaching, other])]).toEqual([4 * 17, 5 * 17]);
  });
});

test('a modelled crossbar gives the answers, updates and RAM costs of one in gates', async () => {
  const table = randomTable(3, 20, 8);
  const updates = generateUpdates(table, { count: 6, seed: 3 });
  const [gates, model] = ['gates', 'model'].map((crossbar) => {
    const parameters = { strides: '4,2,2', lanes: 3, macros: 0, crossbar };
    return new LookupJob(table, edgeAddresses(table, 20), { engine, parameters, updates });
  });
  await expectRightEverywhere(model);
  const costsOf = async (job) => {
    const simulation = job.simulate({ style: 'sync' });
    const { feed } = await job.run(simulation);
    return [simulation.area().ramUm2, feed.energy.ramByGroup.bankRam.energyPj].map((value) => value.toPrecision(8));
  };
  expect(await costsOf(model)).toEqual(await costsOf(gates));
});

test('refusals name the limit', () => {
  const build =
    (parameters, table = teaching) =>
    () =>
      compileTable(table, { engine, parameters }).design();
  expect(build({ strides: '4,2' })).toThrow('cannot set strides to "4,2"');
  expect(build({ ...TEACHING, banks: '3' })).toThrow('cannot set banks to "3"');
  expect(build({ ...TEACHING, banks: '3,2' })).toThrow('stage 2 needs 3 banks and has 2');
  expect(build({ ...TEACHING, banks: '200,200', lanes: 64, crossbar: 'gates' })).toThrow(
    'cannot join 64 lanes to 400 macros',
  );
  const scattered = tableOf(
    32,
    Array.from({ length: 20 }, (_, i) => [`${i}.0.0.0/9`, 'a']),
  );
  expect(build({ strides: '8,24' }, scattered)).toThrow('more than 268435456');
});
