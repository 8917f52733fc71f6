// CRC-32 of a key in a shift register: 32 wavefronts go round the loop for each one at the ports.
//   nclsim run netlists/crc32_serial.mjs --tokens 2 --vcd waves/crc32_serial.vcd
import { design, withHash } from 'nclsim';

export default design('crc32_serial', (d) => {
  d.output(
    withHash(
      d.input({ key: 32 }),
      'crc32-serial',
      ({ key }) => key,
      (_, hash) => ({ hash }),
    ),
  );
});
