// A Bloom filter of 256 bits. The vectors ask for three addresses, add two of them, and ask again.
//   nclsim run netlists/bloom.mjs --vectors netlists/bloom.csv --vcd waves/bloom.vcd
import { bloomFilter, design } from 'nclsim';

export default design('bloom', (d) => {
  const requests = d.input({ key: 32, insert: 1 });
  d.output(bloomFilter(requests, { hash: 'crc32', bits: 256, indices: 3, seed: 0 }));
});
