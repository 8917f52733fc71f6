import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { netName } from '../../src/netlist/names.ts';
import { findMismatches, readVectors } from '../../src/sim/tokens/vectors.ts';
import { scratchFolder } from '../outside.ts';

const TYPES = 'typedef struct packed { logic rail0, rail1; } dual;';
const load = (header, ports) =>
  readVerilog([{ name: 'm.v', text: `${TYPES} module m (${header}); endmodule` }], { ports });

/** Each channel as `name(field=rail0/rail1 ...)request`. */
async function channelsOf(header, options) {
  const { netlist, loosePorts } = await load(header, options);
  const names = (nets) => nets.flatMap((net) => (net === undefined ? [] : netName(netlist, net))).join(',');
  const show = ({ name, buses, signals, request, valid, ready }) => {
    const fields =
      buses?.map((bus) => `${bus.name}=${names(bus.rail0)}/${names(bus.rail1)}`) ?? signals.map((each) => each.name);
    return `${name}(${fields.join(' ')})${names([request, valid, ready])}`;
  };
  const { inputs = [], outputs = [] } = netlist.ports ?? {};
  return [...[...inputs, ...outputs].map(show), ...loosePorts.map(({ name }) => name)].join(' ');
}

test.for([
  ['input a_0, a_1, ki, output z_0, z_1, ko', 'in(a=a_0/a_1)ko out(z=z_0/z_1)ki'],
  ['input [1:0] a_t, a_f, output f_z, t_z', 'in(a=a_f[0],a_f[1]/a_t[0],a_t[1]) out(z=f_z/t_z)'],
  ['input a0, a1, Ki, mode, output [1:0] z, output Ko', 'in(a=a0/a1)Ko out(z=z[0]/z[1])Ki mode'],
  ['input [0:1] a, output dual z', 'in(a=a[0]/a[1]) out(z=z[1]/z[0])'],
  ['input [1:0][1:0] a, output [1:0] z [1:0]', 'in(a=a[0],a[2]/a[1],a[3]) out(z=z[0][0],z[1][0]/z[0][1],z[1][1])'],
  ['input a_0, a_1, b_0, b_1, output a_ko, ko_b', 'a(a=a_0/a_1)a_ko b(b=b_0/b_1)ko_b'],
  [
    'input clk, in_valid, out_ready, a0, a1, output in_ready, out_valid, z',
    'in(a0 a1)in_valid,in_ready out(z)out_valid,out_ready',
  ],
  ['input a0, a1, cin, output z', 'a0 a1 cin z'],
])('recognises %s', async ([header, channels]) => {
  expect(await channelsOf(header)).toBe(channels);
});

test('options name what the guess misses', async () => {
  const header = 'input an, ap, go, clear, output zn, zp, done';
  expect(await channelsOf(header, { rails: '*n,*p', ki: 'go', ko: 'done', reset: 'clear' })).toBe(
    'in(a=an/ap)done out(z=zn/zp)go',
  );
  expect(await channelsOf('input [3:0] a', { rails: 'interleaved' })).toBe('in(a=a[0],a[2]/a[1],a[3])');
  expect(await channelsOf('input a0, a1, output [1:0] z', { rails: 'none', needsChannels: true })).toBe(
    'in(a0 a1) out(z)',
  );
  await expect(load(header, { ki: 'og' })).rejects.toThrow('did you mean go?');
  await expect(load(header, { rails: 'n,p' })).rejects.toThrow('names of rails');
});

test.for([
  ['rst', undefined, 1],
  ['reset_n', undefined, 0],
  ['init', undefined, 1],
  ['rst', '~rst', 0],
  ['rst', 'none', undefined],
])('the reset %s, given as %s, is active at %s', async ([name, reset, level]) => {
  expect((await load(`input ${name}`, { reset })).netlist.reset?.activeLevel).toBe(level);
});

async function vectorsOf(text, warn) {
  const { netlist } = await load('input clk, input [7:0] a, input [69:0] b, output [7:0] z');
  const path = join(scratchFolder(), 'in.csv');
  writeFileSync(path, text);
  return readVectors(path, netlist.ports, warn);
}

test('vectors come in any order, letter case and radix, under a title', async () => {
  const warnings = [];
  const text = "Adder tests\nB;note;a;z\n0x3f_ffff_ffff_ffff_ffff;x;8'hff;3\n\n0b101;;-2;\n";
  const vectors = await vectorsOf(text, ({ message }) => warnings.push(message));
  expect(vectors.inputs.in).toEqual([
    { a: 255n, b: 2n ** 70n - 1n },
    { a: 254n, b: 5n },
  ]);
  expect(warnings).toEqual([expect.stringContaining('column note')]);
  expect(findMismatches(vectors, { out: [{ z: 4n }, { z: 9n }] })).toEqual([
    { line: 3, field: 'z', expected: 3n, actual: 4n },
  ]);
});

test.for([
  ['', 'empty'],
  ['a,b\n', 'only a header'],
  ['1,2\n3,4\n', ':1: cannot find a column for the input a'],
  ['a,bb\n1,2\n', 'is bb meant to be b?'],
  ['a,a,b\n1,2,3\n', 'two columns named a'],
  ['a,b\n1,2\n256,0\n', ':3: cannot fit 256'],
  ['a,b\n1,1.23E+10\n', 'spreadsheet has rounded'],
  ['a;b\n1;1.000\n', 'without separators'],
  ['a,b\n1,\n', 'value of b'],
  ['a,b\n1,2,3\n', '3 values under 2 names'],
])('refuses the vectors %j', async ([text, cause]) => {
  await expect(vectorsOf(text)).rejects.toThrow(cause);
});
