import { expect } from 'vitest';
import { LookupJob } from '../../src/lookup/index.ts';
import { parseAddress, prefixOf } from '../../src/routes/index.ts';
import { expectRightEverywhere } from './conformance.ts';

export const ip = (text) => parseAddress(text, 32);

/** The thesis writes prefixes with bits set beyond their length. */
export function route(text, hop) {
  const [address, length] = text.split('/');
  return { ...prefixOf(ip(address), Number(length), 32), hop };
}

/** Table 1.1 of the thesis. A hop is its port's number, and 0 is the default port. */
export const TABLE_1_1 = {
  width: 32,
  routes: [
    route('0.0.0.0/0', 0),
    route('200.156.46.200/8', 3),
    route('132.207.153.197/32', 5),
    route('132.207.123.67/16', 1),
    route('200.103.124.1/24', 4),
  ],
  hops: ['default', '1', '2', '3', '4', '5'],
};

export const QUERY = ip('200.103.124.180');

/** The thesis's query, and one for each other entry. */
export async function expectTable11(engine, parameters = {}) {
  const others = ['132.207.153.197', '132.207.153.196', '200.103.125.1', '201.103.124.180'].map(ip);
  const job = new LookupJob(TABLE_1_1, [QUERY, ...others], { engine, parameters });
  expect([...job.runModel().answers]).toEqual([4, 5, 1, 3, 0]);
  await expectRightEverywhere(job);
}

export const figuresOf = (compiled) =>
  Object.fromEntries(Object.entries(compiled.figures()).map(([key, { value }]) => [key, value]));

/** Neighbouring /24s, as many as a limit needs. */
export const largeTable = (count) => ({
  width: 32,
  routes: Array.from({ length: count }, (_, i) => ({ address: BigInt(256 * i), length: 24, hop: 0 })),
  hops: ['a'],
});
