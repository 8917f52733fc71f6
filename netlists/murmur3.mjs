// MurmurHash3 of a 32-bit key. The vectors are published ones.
//   nclsim run netlists/murmur3.mjs --vectors netlists/murmur3.csv --vcd waves/murmur3.vcd
import { design, withHash } from 'nclsim';

export default design('murmur3', (d) => {
  d.output(
    withHash(
      d.input({ key: 32 }),
      'murmur3',
      ({ key }) => key,
      (_, hash) => ({ hash }),
    ),
  );
});
