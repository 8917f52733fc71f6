import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { Classes, KeyTable } from '../../src/circuits/igu/classes.ts';
import { IndexGenerator } from '../../src/circuits/igu/generator.ts';
import { randomKeys } from '../../src/circuits/igu/index.ts';
import { hashValue, leftoverBits } from '../../src/circuits/igu/linear.ts';
import { Unit } from '../../src/circuits/igu/unit.ts';
import { shortestHash } from '../../src/circuits/igu/variables.ts';
import { buildCircuit, circuitStimulus } from '../../src/circuits/index.ts';
import { toNetlist } from '../../src/design/index.ts';
import { Random } from '../../src/support/random.ts';
import { hostileOutputs, outputsOf, STYLES } from './run.ts';

const NAME = 'index-generation-unit';
const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const binary = (text) => text.split(' ').map((word) => BigInt(`0b${word}`));
const everyKey = (width) => upTo(2 ** width).map(BigInt);
const onesIn = (key) => key.toString(2).replaceAll('0', '').length;
const codeWords = (ones, width) => everyKey(width).filter((key) => onesIn(key) === ones);
const indicesIn = (keys, probes) => probes.map((key) => keys.indexOf(key) + 1);
const shortest = (keys, width, degree) => shortestHash(new KeyTable(keys, width), { degree });
const union = (hash) => hash.reduce((a, b) => a | b, 0n);

function unitOf(keys, width, hash, slotBits) {
  const unit = new Unit({ name: 'u', width, addressBits: hash.length, slotBits, indexBits: 0, multiplexers: 0 }, hash);
  for (const [i, key] of keys.entries()) unit.take(key, i + 1);
  return unit;
}

describe("the tutorial's examples", () => {
  const segments = binary('0110000 1101101 1111001 0110011 1011011 1011111 1110000 1111111 1111011 1111110');

  test('5: four keys need three plain bits', () =>
    expect(shortest(binary('1001 1111 0101 1100'), 4, 1)).toHaveLength(3));

  test('6: five segments tell the digits apart', () => expect(union(shortest(segments, 7, 1))).toBe(0b1100111n));

  test('9: imbalances, and four compound variables', () => {
    const table = new KeyTable(segments, 7);
    const imbalances = (hash) => hash.map((mask) => Classes.under(table, [mask]).imbalance);
    const hash = binary('0000100 0101000 1000010 0000101');
    expect(imbalances(leftoverBits([], 7))).toEqual([68, 68, 82, 58, 52, 52, 58]);
    expect(imbalances(hash)).toEqual([52, 50, 52, 50]);
    expect(segments.map((key) => hashValue(hash, key))).toEqual(
      binary('0100 1010 0011 0111 0101 1100 0110 1000 0001 1001'),
    );
    expect(shortest(segments, 7, 2)).toHaveLength(4);
  });

  test('10: 1-out-of-15 falls from 14 bits to 4', () => {
    const keys = upTo(15).map((bit) => 1n << BigInt(bit));
    expect([1, 8].map((degree) => shortest(keys, 15, degree).length)).toEqual([14, 4]);
  });

  test.for(STYLES)('11: 1010 reads the index of 1100, and fails the check: %s', (style) => {
    const keys = binary('0010 0111 1100 1111');
    expect(union(shortest(keys, 4, 1))).toBe(0b1001n);
    const tokens = everyKey(4).map((key) => ({ key }));
    const outputs = outputsOf(NAME, { width: 4, degree: 1, registered: '0b0010, 7,0xc 15' }, style, tokens);
    expect(outputs.map(({ index }) => Number(index))).toEqual(indicesIn(keys, everyKey(4)));
  });

  test('12: 2-out-of-6, with the leftover bits that make the check sound', () => {
    const keys = codeWords(2, 6);
    const hash = binary('110000 011000 001100 000110');
    expect(keys.map((key) => hashValue(hash, key).toString(16)).join('')).toBe('132675cdfa89be4');
    const unit = unitOf(keys, 6, hash, 4);
    expect(everyKey(6).map((key) => unit.lookup(key))).toEqual(indicesIn(keys, everyKey(6)));
    expect([1, 2].map((degree) => shortest(keys, 6, degree).length)).toEqual([5, 4]);
  });

  test('15: two letters tell the DNA patterns apart', () => {
    const keys = 'AAGAGCTA AAGCACGC GAAGATCA CTGGAGGG TAGGGATA TATGCCAG TGACCGCG'
      .split(' ')
      .map((word) => [...word].reduce((key, letter) => 4n * key + BigInt('ACGT'.indexOf(letter)), 0n));
    const distinctUnder = (mask) => new Set(keys.map((key) => key & mask)).size;
    const ours = shortestHash(new KeyTable(keys, 16), { degree: 1, digitBits: 2 });
    // The paper's letters are 4 and 7, and ours 6 and 7.
    expect(union(ours)).toBe(0b00_00_00_00_00_11_11_00n);
    expect([0b00_00_00_11_00_00_11_00n, union(ours)].map(distinctUnder)).toEqual([7, 7]);
    expect(new IndexGenerator(keys, { width: 16, 'digit-bits': 2 }).figures().memoryBits).toBe(144);
  });
});

test('the exact search finds what trying every set of bits finds', () => {
  for (const seed of upTo(30)) {
    const keys = randomKeys(2 + seed, 8, seed);
    const enough = everyKey(8).filter((mask) => new Set(keys.map((key) => key & mask)).size === keys.length);
    const hash = shortest(keys, 8, 1);
    expect(enough).toContain(union(hash));
    expect(hash).toHaveLength(Math.min(...enough.map(onesIn)));
  }
});

describe("the survey's designs", () => {
  const figuresOf = (count, parameters) =>
    new IndexGenerator(randomKeys(count, parameters.width, 1), parameters).figures();

  test.for([
    [1024, 0.8848],
    [2048, 0.7869],
    [4096, 0.6321],
  ])('a fixed hash of 12 bits holds its share of %i keys', ([count, share]) => {
    const unit = unitOf(randomKeys(count, 32, 1), 32, leftoverBits([], 12), 13);
    expect(Math.abs(unit.slots.size / count - share)).toBeLessThan(0.025);
  });

  test('hybrid', () => expect(figuresOf(100, { width: 48, method: 'hybrid' }).memoryBits).toBe(512 * 7 + 128 * 39));

  test('super hybrid', () => {
    const { stores, held } = figuresOf(1000, { width: 48, method: 'super-hybrid' });
    expect(stores.slice(0, 4).map(({ depth, width }) => `${depth}x${width}`)).toEqual([
      '2048x10',
      '1024x37',
      '512x8',
      '256x49',
    ]);
    expect(held[0]).toBeGreaterThan(790);
    expect(held[0] + held[1] + held[2]).toBe(1000);
  });

  test('each unit of the sieve is sized for the keys that are left', () => {
    const { stores, held } = figuresOf(2000, { width: 32, method: 'sieve' });
    const left = held.map((_, i) => held.slice(i).reduce((a, b) => a + b));
    const depths = stores.filter(({ name }) => name.endsWith('main')).map(({ depth }) => depth);
    expect(depths).toEqual(left.slice(0, -1).map((keys) => 2 ** Math.ceil(Math.log2(keys + 1))));
    expect(held.at(-1)).toBeLessThanOrEqual(8);
  });

  test('cascades and trees', () => {
    expect(figuresOf(15, { width: 10, method: 'cascade' }).memoryBits).toBe(768);
    for (const [method, last] of Object.entries({ cascade: 'cell20_1', tree: 'cell10_1' })) {
      const { stores, memoryBits } = figuresOf(255, { width: 48, method });
      expect([stores.length, stores.at(-1).name, memoryBits]).toEqual([20, last, 160 * 1024]);
    }
  });
});

const VARIANTS = [
  { method: 'single' },
  { method: 'single', hash: 'single-input' },
  { method: 'hybrid', degree: 1 },
  { method: 'super-hybrid', hash: 'double-input' },
  { method: 'sieve', 'pla-rows': 3, 'digit-bits': 2 },
  { method: 'sieve', 'pla-rows': 0, degree: 3 },
  { method: 'cascade' },
  { method: 'tree', 'cell-inputs': 6 },
];

describe.for(VARIANTS)('%j', (variant) => {
  test('the model is right for every key', () => {
    for (const [count, width] of [
      [0, 4],
      [1, 2],
      [4, 2],
      [7, 8],
      [31, 10],
    ]) {
      const keys = randomKeys(count, width, count);
      const generator = new IndexGenerator(keys, { ...variant, width });
      expect(everyKey(width).map((key) => generator.lookup(key))).toEqual(indicesIn(keys, everyKey(width)));
    }
  });

  test.for(STYLES)('gates: %s', (style) => {
    const parameters = { ...variant, keys: 31, width: 14 };
    const tokens = circuitStimulus(NAME, parameters, { count: 60 });
    const keys = randomKeys(31, 14, 1);
    tokens.push(...keys.map((key) => ({ key })));
    const outputs = outputsOf(NAME, parameters, style, tokens);
    expect(outputs.map(({ index }) => Number(index))).toEqual(
      indicesIn(
        keys,
        tokens.map(({ key }) => key),
      ),
    );
  });
});

describe('the write port', () => {
  const lookups = (keys) => keys.map((key) => ({ key, write: 0, target: 0, address: 0, data: 0 }));

  test.for([
    { method: 'hybrid' },
    { method: 'sieve', 'pla-rows': 2 },
    { method: 'super-hybrid', hash: 'single-input' },
    { method: 'cascade' },
  ])('keys come and go among lookups: %j', (variant) => {
    const pool = randomKeys(24, 10, 2);
    const random = new Random(1);
    const keys = pool.slice(0, 11);
    const generator = new IndexGenerator(keys, { ...variant, width: 10, writable: true, spare: 4 });
    const described = generator.design();
    const [tokens, expected] = [[], []];
    for (const key of pool.slice(11)) {
      keys[random.int(15)] = random.chance(0.8) ? key : undefined;
      const writes = generator.load(keys);
      expect(pool.map((probe) => generator.lookup(probe))).toEqual(indicesIn(keys, pool));
      if (variant.method === 'hybrid') expect(writes.length).toBeLessThanOrEqual(6);
      const probes = [key, ...random.shuffle([...pool]).slice(0, 6)];
      tokens.push(...writes, ...lookups(probes));
      expected.push(...writes.map(() => 0), ...indicesIn(keys, probes));
    }
    for (const style of STYLES) {
      expect(hostileOutputs(toNetlist(described, { style }), tokens, 2).map(({ index }) => Number(index))).toEqual(
        expected,
      );
    }
  });

  test('a programmable hash takes a table that a wired one cannot', () => {
    const [low, high] = [binary('0 1 10 11'), binary('0 10000 100000 110000')];
    const wired = new IndexGenerator(low, { width: 6, writable: true });
    expect(() => wired.load(high)).toThrow('the circuit has no room');
    expect(low.map((key) => wired.lookup(key))).toEqual([1, 2, 3, 4]);
    const generator = new IndexGenerator(low, { width: 6, writable: true, hash: 'double-input' });
    const netlist = toNetlist(generator.design());
    const tokens = [...generator.load(high), ...lookups(everyKey(6))];
    expect(
      hostileOutputs(netlist, tokens)
        .slice(-64)
        .map(({ index }) => Number(index)),
    ).toEqual(indicesIn(high, everyKey(6)));
  });

  test.for(STYLES)('nclsim check finds nothing: %s', (style) => {
    const parameters = { keys: 6, width: 6, method: 'super-hybrid', hash: 'single-input', writable: true, spare: 1 };
    const tokens = circuitStimulus(NAME, parameters, { count: 12 });
    expect(checkNetlist(buildCircuit(NAME, parameters, { style }), { effort: 'quick', tokens }).findings).toEqual([]);
  });
});

test.for([
  [{ keys: 17, width: 4 }, 'only 16 have 4 bits'],
  [{ registered: '1,2,1' }, 'cannot register key 3 because it equals key 1'],
  [{ registered: '16', width: 4 }, 'a key has 4 bits'],
  [{ registered: '0010' }, 'cannot read "0010" as a key'],
  [{ 'digit-bits': 3 }, 'into digits of 3'],
  [{ method: 'cascade', 'cell-inputs': 7 }, 'each has 7 outputs'],
  [
    {
      registered: upTo(24)
        .map((bit) => 2 ** bit)
        .join(),
      degree: 1,
    },
    'needs 23 address bits, and the limit is 22',
  ],
  [{ method: 'hybrid', keys: 4, width: 128, spare: 1000 }, 'in registers, and the limit is 100000'],
])('refusal %#', ([parameters, message]) => expect(() => buildCircuit(NAME, parameters)).toThrow(message));

test('loading needs a write port, and an index for each key', () => {
  expect(() => new IndexGenerator([1n]).load([2n])).toThrow('no write port');
  expect(() => new IndexGenerator([1n], { method: 'cascade', writable: true }).load([1n, 2n])).toThrow('no room');
});
