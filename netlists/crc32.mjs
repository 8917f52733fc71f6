// The running CRC-32 of a stream of bytes. The vectors are "123456789", whose CRC is the standard's check value.
//   nclsim run netlists/crc32.mjs --vectors netlists/crc32.csv --vcd waves/crc32.vcd
import { crc32Advance, design } from 'nclsim';

export default design('crc32', (d) => {
  const state = d.loop({ register: 32 }, { initial: { register: 0xffffffff }, name: 'state' });
  const sums = d.input({ byte: 8 }).scan(state, ({ register }, { byte }) => {
    const next = crc32Advance(register, byte);
    return { state: { register: next }, output: { crc: next.not() } };
  });
  d.output(sums);
});
