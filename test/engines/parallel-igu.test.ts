import { describe, expect, test } from 'vitest';
import { KeyTable } from '../../src/circuits/igu/classes.ts';
import { randomKeys } from '../../src/circuits/igu/index.ts';
import { hashValue, positionsOf } from '../../src/circuits/igu/linear.ts';
import { Unit } from '../../src/circuits/igu/unit.ts';
import { Group } from '../../src/engines/parallel-igu/group.ts';
import { Occupancy, shiftRows } from '../../src/engines/parallel-igu/row-shift.ts';
import { boundVariables, reducedKey } from '../../src/engines/parallel-igu/transform.ts';
import { compileTable, LookupJob } from '../../src/lookup/index.ts';
import { generateUpdates, NO_ROUTE, tableOf } from '../../src/routes/index.ts';
import { Random } from '../../src/support/random.ts';
import { conformance, edgeAddresses, expectRightEverywhere, randomTable } from './conformance.ts';

const engine = 'parallel-igu';
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const binary = (text) => text.split(' ').map((word) => BigInt(`0b${word}`));
const distinctUnder = (hash, keys) => new Set(keys.map((key) => hashValue(hash, key))).size;
const routesOf = (keys, length, width = 32) =>
  keys.map((key, i) => ({ address: key << BigInt(width - length), length, hop: i % 3 }));
const tableWith = (routes, width = 32) => ({ width, routes, hops: ['a', 'b', 'c'] });

conformance(engine, { parameters: { lanes: 1 }, realParameters: {}, lookups: 24, realLookups: 24 });

describe("the paper's examples", () => {
  const oneHot = binary('000001 000010 000100 001000 010000 100000');
  const transform = binary('101000 100100 000010 000001');

  test('3.2 and 3.3: a plain unit of 64 bits', () => {
    const keys = binary('000010 010010 001010 001110 000001 111011 010111');
    const shape = { name: 'u', width: 6, addressBits: 4, slotBits: 3, indexBits: 0, multiplexers: 0 };
    const unit = new Unit(shape, binary('010000 001000 000100 000010'));
    expect(keys.every((key, i) => unit.take(key, i + 1))).toBe(true);
    expect([unit.main, unit.aux].map(({ width, words }) => width * words.length)).toEqual([48, 16]);
    for (const key of upTo(64).map(BigInt)) expect(unit.lookup(key)).toBe(keys.indexOf(key) + 1);
  });

  test('3.4 and 3.5: XORs remove the collision of four plain bits', () => {
    expect(distinctUnder(binary('1000 100 10 1'), oneHot)).toBe(5);
    expect(oneHot.map((key) => hashValue(transform, key))).toEqual(binary('0001 0010 0100 1000 0000 1100'));
  });

  test('3.6: the second row shifts by three', () => {
    const { rows, columns, shifts, depth } = shiftRows(
      new KeyTable(oneHot, 6),
      transform.slice(3),
      transform.slice(0, 3),
    );
    const g = new Array(8).fill(0);
    for (const i of oneHot.keys()) g[shifts.get(rows[i]) + columns[i]] = i + 1;
    expect([shifts.get(0), shifts.get(1), depth]).toEqual([0, 3, 7]);
    expect(g).toEqual([5, 2, 3, 1, 4, 0, 6, 0]);
  });

  test('5.8: three lengths merge into one group of four entries', () => {
    const table = tableOf(4, [
      ['0001*', '1'],
      ['001*', '2'],
      ['00*', '3'],
    ]);
    const byLength = upTo(5).map((length) => table.routes.filter((route) => route.length === length));
    const group = new Group({ shortest: 2, longest: 4 }, 4, byLength);
    expect(upTo(5).map((address) => table.hops[group.lookup(BigInt(address))])).toEqual([
      '3',
      '1',
      '2',
      '2',
      undefined,
    ]);
    expect(compileTable(table, { engine }).figures()).toMatchObject({ units: { value: 1 }, entries4: { value: 4 } });
  });
});

test('the search swaps out a bit that repeats another', () =>
  expect(boundVariables(new KeyTable(binary('000 011 100 111'), 3), 2).toSorted()).toEqual([2n, 4n]));

test('on skewed keys, its XORs tell more apart than any plain bits do', () => {
  const random = new Random(1);
  const keys = [...new Set(upTo(80).map(() => random.bits(10) & random.bits(10)))];
  const choices = upTo(1024)
    .map(BigInt)
    .filter((mask) => positionsOf(mask).length === 5);
  const plain = Math.max(...choices.map((mask) => new Set(keys.map((key) => key & mask)).size));
  expect(distinctUnder(boundVariables(new KeyTable(keys, 10), 5), keys)).toBeGreaterThan(plain);
});

test('the reduced key tells all keys apart, with at most two inputs to an XOR', () => {
  const keys = randomKeys(500, 40, 1);
  const hash = reducedKey(new KeyTable(keys, 40));
  expect(distinctUnder(hash, keys)).toBe(500);
  expect(hash.length).toBeLessThanOrEqual(15);
  expect(Math.max(...hash.map((mask) => positionsOf(mask).length))).toBe(2);
});

test('first fit finds the shift that trying each in turn finds', () => {
  const random = new Random(1);
  const [occupancy, taken] = [new Occupancy(), new Set()];
  for (const _ of upTo(300)) {
    const columns = [...new Set(upTo(1 + random.int(20)).map(() => random.int(100)))];
    let shift = 0;
    while (columns.some((column) => taken.has(shift + column))) shift++;
    expect(occupancy.firstFit(columns)).toBe(shift);
    for (const column of columns) {
      taken.add(shift + column);
      occupancy.set(shift + column, true);
    }
  }
});

describe('grouping', () => {
  const counts = { 16: 20, 17: 20, 19: 20, 20: 20, 22: 2500, 23: 10, 24: 3000 };
  const table = tableWith(Object.entries(counts).flatMap(([n, count]) => routesOf(randomKeys(count, +n, 1), +n)));
  const compile = (parameters) => compileTable(table, { engine, parameters: { 'merge-blocks': 2, ...parameters } });
  const groupsOf = (parameters) =>
    Object.values(compile(parameters).figures()).flatMap(({ label }) => label.match(/^entries of (.*)/)?.[1] ?? []);

  test('the most populous lengths go off the chip, and sparse neighbours merge', () =>
    expect(groupsOf({})).toEqual(['/16 to /19', '/20', '/22, off chip', '/23', '/24, off chip']));

  test('a length that is too large for the memory off the chip stays on it', () =>
    expect(groupsOf({ 'off-chip-kbit': 1 })).toEqual(['/16 to /19', '/20', '/22', '/23', '/24']));

  test('the baseline has a unit for each length', () =>
    expect(groupsOf({ span: 1, 'off-chip-units': 0 })).toEqual(Object.keys(counts).map((length) => `/${length}`)));

  test('a chip that is too small is named', () =>
    expect(() => compile({ 'on-chip-blocks': 5 })).toThrow('6 blocks of 36 Kbit on the chip, which has 5'));

  test('so is a memory that updates outgrow', () => {
    const full = tableWith(routesOf(upTo(2047).map(BigInt), 24));
    const kbit = Math.ceil(compileTable(full, { engine }).figures().unitBits.value / 1024);
    const parameters = { 'merge-blocks': 2, 'off-chip-kbit': kbit };
    const updates = routesOf([2047n], 24);
    expect(() => compileTable(full, { engine, parameters, updates })).toThrow('the unit for /24 grows to');
  });
});

test('keys that XORs of two bits cannot compress are refused', () => {
  const keys = upTo(72).map((bit) => 1n << BigInt(bit));
  expect(() => compileTable(tableWith(routesOf(keys, 72, 128), 128), { engine })).toThrow('the limit is 44');
});

test.for([{ selector: 'tree' }, { span: 1, 'off-chip-units': 0 }])('two lanes with updates: %j', (parameters) => {
  const table = randomTable(3, 10, 12);
  const updates = generateUpdates(table, { count: 8, seed: 3 });
  const addresses = edgeAddresses({ ...table, routes: [...table.routes, ...updates] }, 30);
  return expectRightEverywhere(new LookupJob(table, addresses, { engine, parameters, updates }));
});

test('a colliding prefix rebuilds its unit through the write path', async () => {
  const table = tableWith(routesOf(binary('0 1 10 11'), 8, 8), 8);
  const updates = routesOf(binary('10000000 1000001 100000 11100011'), 8, 8);
  const all = [...table.routes, ...updates].map(({ address }) => address);
  const job = new LookupJob(table, [...all, ...all, ...all, ...all, ...all], { engine, updates });
  expect(job.compiled.figures().rebuilds.value).toBeGreaterThan(0);
  await expectRightEverywhere(job);
});

test('an update that no room was left for is refused', () => {
  const table = tableWith(routesOf(binary('0 1'), 8));
  const compiled = compileTable(table, { engine, updates: [table.routes[0]] });
  expect(compiled.update({ address: 0n, length: 20, hop: NO_ROUTE })).toEqual([]);
  expect(compiled.update({ ...table.routes[0], hop: 2 })).toHaveLength(1);
  expect(() => compiled.update({ address: 0n, length: 20, hop: 0 })).toThrow('no room for it in a unit for /20');
  expect(() => compiled.update(routesOf([9n], 8)[0])).toThrow('no room for it in the unit for /8');
});
