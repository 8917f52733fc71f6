import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { toNcl } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { findMismatches, readVectors } from '../../src/sim/tokens/vectors.ts';
import { synthesize } from '../../src/synth/index.ts';
import { mended } from '../../src/synth/mend/index.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';

const caseFile = (name) => join(root, 'test/synth/cases', name);
const quickly = (source, options = {}) => synthesize(source, { restructure: false, ...options });
const inModule = (body, before = '') => ({
  name: 'rtl.sv',
  text: `${before}\nmodule t(input [9:0] a, output logic [11:0] y);\n${body}\nendmodule`,
});

test.for([
  ['synth-param-unsigned', { parameters: { LIMIT: 3 } }],
  ['synth-signed-loop', {}],
])('%s gives the values in its vectors', async ([name, options]) => {
  const netlist = toNcl(await quickly(caseFile(`${name}.v`), options));
  const vectors = readVectors(caseFile(`${name}.csv`), netlist.ports);
  expect(vectors.expected.out).toHaveLength(3);
  expect(findMismatches(vectors, simulate(netlist).feed(vectors.inputs).outputsByPort)).toEqual([]);
});

test.for([
  ['synth-string/s.v', { a: 107 }, { y: 1n }],
  ['synth-signed-concat-port.v', { s: 9 }, { z: 6n }],
  ['synth-import.sv', { a: 3 }, { z: 6n }],
  ['synth-return.sv', { a: 3 }, { z: 6n }],
])('%s works', async ([name, input, output]) => {
  const design = await quickly(caseFile(name));
  expect(design.rtl.verification.verdict).toBe('same');
  expect(simulate(toNcl(design)).feed([input]).outputs).toEqual([output]);
});

test.for([
  ['synth-unpacked-port.sv', /port.sv:1: .* unpacked array .*; pack it/],
  ['synth-comb-latch.sv', /latch.sv:1:\d+: cannot synthesise b because it is a latch; give it/],
])('%s is refused with its line and a remedy', async ([name, message]) => {
  await expect(quickly(caseFile(name))).rejects.toThrow(message);
});

test('arrays of structs, imports, early returns and loop variables are read as the simulator reads them', async () => {
  const packages = `package base; localparam Z = 2; endpackage
    package p; import base::*; localparam W = Z + 1, K = 9;
      typedef struct packed { logic signed [W-1:0] x; logic [1:0] y; } in_t;
    endpackage`;
  const body = `import p::*;
    localparam K = 1;
    typedef struct packed { in_t [0:1] v; logic [1:0] h; } out_t;
    out_t s; p::in_t u [2]; in_t [1:0] w; reg [1:0] k; logic [11:0] n;
    function automatic [3:0] first(input [9:0] v);
      for (int i = 0; i < 10; i++) if (v[i]) return i + K;
      return W;
    endfunction
    always_comb begin
      s = a; s.v[a[0]].x = a[3:1]; u[0] = a; u[1] = ~a; u[1].y = a[7:6]; w = a; w[1].y = 1; n = 0;
      for (k = 0; k < 3; k++) n += $signed(a) < k;
    end
    wire [11:0] signs = s.v[a[1]].x + u[a[3]].x + w[a[2]].x;
    assign y = signs + n + first(a) ^ w ^ w[0][3:1];`;
  expect((await quickly(inModule(body, packages))).rtl.verification).toEqual({ verdict: 'same', tokens: 1024 });
});

test('mending leaves comments, strings and lines alone', () => {
  const text = '// always_comb\nmodule m; localparam S = "always_comb"; /* for (i = 0; */ integer i;\nendmodule';
  expect(mended([text])).toEqual([text]);
});

test('a misreading that is not worked round shows its token, and nothing is written', async () => {
  const source = inModule(
    'reg signed [3:0] k; always @* begin y = 0; `EACH if ($signed(a) < k) y = y + 1; end',
    "`define EACH for (k = 4'd0; k < 3; k = k + 4'd1)",
  );
  const difference = /at token 512 \(a = 512\), y should be 3 and would be 0/;
  await expect(quickly(source)).rejects.toThrow(difference);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, source.name), source.text);
  const { status, stdout } = nclsim(['synth', source.name, '-o', 'out.v', '--no-restructure'], { cwd });
  expect([status, stdout, existsSync(join(cwd, 'out.v'))]).toEqual([1, expect.stringMatching(difference), false]);
});

test('where the simulator cannot run the RTL, no match is claimed', async () => {
  const { rtl } = await quickly(inModule('union packed { logic [9:0] p, q; } u; assign u.p = a, y = u.q;'));
  expect(rtl.verification).toEqual({ verdict: 'unchecked', reason: expect.stringContaining('rtl.sv:3') });
});

test('an x allows any level, and a register that nothing resets is compared from 0', async () => {
  const text = `module t(input clk, input [1:0] a, output reg [1:0] y, output reg q, output reg n);
    always @* case (a) 0: y = 3; 1: y = 1; default: y = 'x; endcase
    always @(posedge clk) if (!q) q <= a[0]; else q <= a[1];
    always @* n = ~q;
  endmodule`;
  expect((await quickly({ name: 't.v', text })).rtl.verification.verdict).toBe('same');
});
