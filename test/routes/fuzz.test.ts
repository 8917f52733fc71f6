// Mutation fuzzing of the table readers.

import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseAddresses, parseTable, parseUpdates } from '../../src/routes/index.ts';
import { InputError } from '../../src/support/diagnostic.ts';
import { Random } from '../../src/support/random.ts';
import { SOAK } from '../outside.ts';
import { SAMPLES } from './samples.ts';
import * as wire from './wire.ts';

const ROUNDS = 1500 * SOAK;
const SPLICES = [
  '\0',
  '\xff\xff\xff\xff',
  '\0\0\0\0',
  '\n',
  ' ',
  '"',
  ',',
  '/',
  '::',
  '*',
  '>',
  '|',
  '999',
  '\t',
  'default',
  ' via ',
];

function mutate(original, random) {
  let data = Buffer.from(original);
  for (let edits = 1 + random.int(4); edits > 0; edits--) {
    const [at, from, span] = [random.int(data.length), random.int(data.length), 1 + random.int(12)];
    const splice = (piece, removed) => Buffer.concat([data.subarray(0, at), piece, data.subarray(at + removed)]);
    const word = Buffer.from(random.pick(SPLICES), 'latin1');
    data = random.pick([
      () => splice(Buffer.of(data[at] ^ (1 << random.int(8))), 1),
      () => splice(Buffer.of(random.int(256)), 1),
      () => splice(word, word.length),
      () => splice(word, 0),
      () => splice(Buffer.alloc(0), span),
      () => splice(data.subarray(from, from + span), 0),
      () => data.subarray(0, at),
    ])();
  }
  return data;
}

const fits = (address, width) => address >= 0n && address >> BigInt(width) === 0n;

function isSound({ width, routes, hops }, leastHop = 0) {
  return routes.every(
    ({ address, length, hop }) =>
      fits(address, width) &&
      length >= 0 &&
      length <= width &&
      BigInt.asUintN(width - length, address) === 0n &&
      hop >= leastHop &&
      (hop < 0 || hops[hop]),
  );
}

const asTable = (data, options) => {
  const table = parseTable(data, options);
  return isSound(table) && new Set(table.routes.map((r) => `${r.address}/${r.length}`)).size === table.routes.length;
};
const asUpdates = (data, options) => {
  const { updates, hops } = parseUpdates(data, { width: 32, hops: [] }, options);
  return isSound({ width: 32, routes: updates, hops }, -1);
};
const asTraffic = (data, options) => parseAddresses(data, 32, options).every((address) => fits(address, 32));

const packet = wire.ipv4Packet('10.0.0.1');
const frames = ['0800', '8100 0001 0800', '8847 00011140', '8864 1100 0001 0016 0021'].map((types) =>
  wire.ethernet(types, packet),
);
/** "10.0.0.0/8 a" and a line feed. */
const BZIP2 = '425a683931415926535959bc35ea000005590000104001e0402000200021a066a10c08089129878bb9229c28482cde1af500';

test.for([
  ['MRT tables', asTable, [[wire.sampleDump]]],
  ['MRT updates', asUpdates, [[wire.sampleUpdates]]],
  [
    'captures',
    asTraffic,
    [
      [wire.pcap(1, frames)],
      [
        wire.pcapng(
          [1],
          frames.map((frame, i) => [-(i & 1), frame]),
        ),
      ],
    ],
  ],
  ['text tables', asTable, Object.values(SAMPLES)],
  ['text updates', asUpdates, [['announce 10.0.0.0/8 a\nW,10.0.0.0,255.0.0.0\n+1010* "b c"\n']]],
  ['address lists', asTraffic, [['src,dst\n1.1.1.1,10.0.0.1\n::1,0xff\n'], ['10.0.0.1/32\n1010\n']]],
  ['compressed files', asTable, [[gzipSync(SAMPLES.plain[0])], [wire.hex(BZIP2)]]],
])('mutated %s are read soundly or refused', { timeout: 30_000 + 10 * ROUNDS }, ([name, check, corpus]) => {
  const random = new Random(1, name);
  let accepted = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const [original, , options] = random.pick(corpus);
    const data = mutate(original, random);
    const lenient = { allowTruncated: random.chance(0.3), skipBadLines: random.chance(0.3) };
    try {
      if (!check(data, { ...options, ...lenient, warn() {} })) throw new Error('the result is unsound');
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`on ${data.toString('hex')}`, { cause: error });
    }
  }
  expect(accepted).toBeGreaterThan(0);
  expect(accepted).toBeLessThan(ROUNDS);
});
