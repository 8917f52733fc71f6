import { crc32 as zlibCrc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { crc32, crc32Advance, crc32AdvanceOf, crc32Of, crc32Step, crc32StepOf } from '../../src/circuits/crc32.ts';
import { design } from '../../src/design/index.ts';
import { Random } from '../../src/support/random.ts';
import { inEveryWay } from '../design/harness.ts';

const random = new Random(1, 'crc');
const word = () => random.int(2 ** 32);

test('the software CRC agrees with zlib for any seed', () => {
  for (let i = 0; i < 200; i++) {
    const [key, seed] = [word(), word()];
    expect(crc32Of(key, seed)).toBe(zlibCrc32(Buffer.from(Uint32Array.of(key).buffer), seed));
  }
});

test('logic advances the register by a bit, a byte and a word', () => {
  const circuit = design('advance', (d) => {
    const advanced = d.input({ state: 32, data: 32 }).stage(({ state, data }) => ({
      bit: crc32Step(state, data.bit(0)),
      byte: crc32Advance(state, data.slice(0, 8)),
      word: crc32Advance(state, data),
    }));
    d.output(advanced);
  });
  const tokens = Array.from({ length: 8 }, () => ({ state: word(), data: word() }));
  const expected = tokens.map(({ state, data }) => ({
    bit: BigInt(crc32StepOf(state, data & 1)),
    byte: BigInt(crc32AdvanceOf(state, data, 8)),
    word: BigInt(crc32AdvanceOf(state, data)),
  }));
  inEveryWay(circuit, tokens, ({ outputs }) => expect(outputs).toEqual(expected), { seeds: 1 });
});

test('a key of 72 bits gives the check value of the standard', () => {
  const circuit = design('check', (d) => d.output(d.input({ key: 72 }).stage(({ key }) => ({ hash: crc32(key) }))));
  const key = BigInt(`0x${Buffer.from('123456789').reverse().toString('hex')}`);
  inEveryWay(circuit, [{ key }], ({ outputs }) => expect(outputs).toEqual([{ hash: 0xcbf43926n }]), { seeds: 1 });
});
