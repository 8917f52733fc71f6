import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describePorts } from '../../../src/hdl/ports/describe.ts';
import { readVerilog } from '../../../src/hdl/verilog/index.ts';
import { netName } from '../../../src/netlist/names.ts';
import { findMismatches, readVectors } from '../../../src/sim/tokens/vectors.ts';
import { scratchFolder } from '../../outside.ts';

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
  ['input [0:1] a, output dual z', 'in(a=a[0]/a[1]) out(z=z.rail0/z.rail1)'],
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

/** The description of a module whose body holds state, without the words that every line has. */
async function understood(header, ports) {
  const text = `module m (${header}); TH22 c (held, 1'b0, 1'b0); endmodule`;
  const { netlist, topPorts, loosePorts } = await readVerilog([{ name: 'm.v', text }], { ports });
  const filler = /dual-rail |four-phase request |bundled | acknowledges|high (means|asks for) |active /g;
  return describePorts(netlist, topPorts, loosePorts).join(' | ').replace(filler, '').replace(/ +/g, ' ');
}

test.for([
  ['input [2:0] i_0r0, i_0r1, input o_0a, output i_0a, o_0r', 'input i_0 i_0[3]; i_0a taken | output o_0 o_0r; o_0a'],
  ['input [1:0] A, input zCOMP, output ACOMP, output [1:0] z', 'input A A; ACOMP taken | output z z; zCOMP taken'],
  ['input aT, aF, ack_in, output zT, zF, ack_out_n', 'input in a; ack_out_n DATA | output out z; ack_in taken'],
  [
    'input a_0, a_1, sleep_n, output z_0, z_1',
    'input in a; no acknowledge; sleep sleep_n (low) | output out z; no acknowledge',
  ],
  ['input [7:0] x_1of4, output ko', 'input in one-of-4 x; ko DATA'],
  ['input x_0a0d, x_0a1d, output x_0r', 'input x_0 x_0; x_0r DATA'],
  ['input ri, ai, output ro, ao', 'input in ri; ao | output out ro; ai'],
  ['input lr, ra, output la, rr', 'input l lr; la | output r rr; ra'],
  ['input req_0, req_1, output ack_0, ack_1', 'input 0 req_0; ack_0 | input 1 req_1; ack_1'],
  ['input req_0, req_1, output ko', 'input in req; ko DATA'],
  ['input i_go, i_ack, output o_req, output [1:0] o_data', 'output out o_data[2]; o_req; i_ack | in no token i_go'],
  [
    'input inA_req, inB_req, input [3:0] inA_data, inB_data, output inA_ack, inB_ack',
    'input inA inA_data[4]; inA_req; inA_ack | input inB inB_data[4]; inB_req; inB_ack',
  ],
  ['input x_0a, input [3:0] x_0d, output x_0r', 'input x_0 x_0d[4]; x_0a; x_0r DATA'],
  ['input reqIn, d, output reqOut, q', 'input in d; reqIn; no acknowledge | output out q; reqOut; no acknowledge'],
  ['input [1:0] req, output ko, output [1:0] req_a', 'input in req; ko DATA | output out req_a; no acknowledge'],
  ['input gp_ack, uv, output gp', 'output gp gp; gp_ack | in no token uv'],
  ['input valid_in, d, output ack_out', 'input in d; valid_in; ack_out'],
  ['input pReset, rst_b, _sReset', 'reset pReset (high), rst_b (low), _sReset (low)'],
  ['input stack, freq, output track', 'in no token stack, freq, track'],
])('understands %s', async ([header, lines]) => {
  expect(await understood(header)).toBe(lines);
});

test('flags tie fields to handshakes', async () => {
  const header = 'input go, a, b, x_0, x_1, y_0, y_1, output done, p, q';
  expect(await understood(header, { req: 'go=a', ack: ['done', 'p=x', '~q=y'] })).toBe(
    'input p x; p taken | input q y; q DATA | input go a; go; done | in no token b',
  );
  expect(await understood('input a_0, a_1, sleep, rst, soft_rst', { held: ['sleep', 'soft_rst'] })).toContain(
    'no token sleep, soft_rst',
  );
  await expect(understood('input a_0, a_1', { phases: 2 })).rejects.toThrow('no port is a request');
  await expect(understood(header, { ack: 'p=xx' })).rejects.toThrow('a field for p');
  await expect(understood(header, { reset: ['a', 'none'] })).rejects.toThrow('--reset none with --reset a');
});

test('rails beside a clock that is used are refused, and not sent random words', async () => {
  const text = 'module m (input clk, a_t, a_f, output z); DFF f (z, a_t, clk); endmodule';
  const read = (ports) => readVerilog([{ name: 'm.v', text }], { ports: { needsChannels: true, ...ports } });
  await expect(read({})).rejects.toThrow('cannot place the rails a_f and a_t');
  expect((await read({ rails: 'none' })).netlist.ports.style).toBe('sync');
  expect((await read({ clock: 'none' })).netlist.ports.style).toBe('ncl');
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
