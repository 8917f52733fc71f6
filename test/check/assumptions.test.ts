// What authors take for granted must not come back as a finding, and must not hide a true one.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { describePorts } from '../../src/hdl/ports/describe.ts';
import { simulate } from '../../src/sim/index.ts';
import { filesTarget } from '../../src/target/files.ts';
import { scratchFolder } from '../outside.ts';
import { fromText, kindsOf } from './support.ts';

const check = (netlist, options = {}) => checkNetlist(netlist, { effort: 'quick', ...options });

async function build(text, options = {}, file = 'design.v') {
  const [path, warnings] = [join(scratchFolder(), file), []];
  writeFileSync(path, text);
  const warn = ({ message }) => warnings.push(message);
  return { ...(await filesTarget([path], { variedDelays: true, warn, ...options }).build()), warnings };
}

test('assignments that prepare an always block are part of its gate, and named gates are not', async () => {
  const block = (empty) =>
    fromText(`module c (input a, b, output reg z); initial z = 0; wire #2 full = a & b; ${empty}
        always @(full or empty) if (empty) z <= #1 0; else if (full) z <= #1 1; endmodule
      module m (input a_0, a_1, b_0, b_1, output z_0, z_1);
        c p (a_0, b_0, n0), q (a_0, b_1, n1), r (a_1, b_0, n2), s (a_1, b_1, z_1); OR3 o (z_0, n0, n1, n2); endmodule`);
  expect(check(await block('wire #2 empty = !a & !b;')).verdict).toBe('proved');
  expect(kindsOf(check(await block('nor #2 own (empty, a, b);')))).toEqual(['unstable']);
});

const MERGE = `module m (input a_req, b_req, z_ack, input [1:0] a_data, b_data, output a_ack, b_ack, z_req, output [1:0] z_data);
  assign #1 z_data = a_req | a_ack ? a_data : b_data; or #5 (z_req, a_req, b_req);
  C2 a (a_ack, a_req, z_ack), b (b_ack, b_req, z_ack); endmodule`;

// Its request also steers its data, which is no sign of two phases.
test('the inputs of a merge take turns, unless told not to', async () => {
  const { netlist, topPorts, warnings } = await build(`\`timescale 1ps/1ps\n${MERGE}`);
  expect(warnings).toEqual(['a and b fail when they send together, so they take turns, as at a merge']);
  expect(describePorts(netlist, topPorts).at(-1)).toMatch(/^taking turns +a, b/);
  expect(check(netlist).verdict).toBe('passed');
  const { outputs, findings } = simulate(netlist).feed({ a: [{ a_data: 1 }, { a_data: 2 }], b: [{ b_data: 3 }] });
  expect([outputs.map(({ z_data }) => z_data), findings]).toEqual([[1n, 3n, 2n], []]);
  const forced = await build(`\`timescale 1ps/1ps\n${MERGE}`, { ports: { takeTurns: 'none' } });
  expect(check(forced.netlist).verdict).toBe('failed');
  await expect(build(MERGE, { ports: { takeTurns: 'a,c' } })).rejects.toThrow('--take-turns named c');
});

test('a join that does not wait is not taken for a merge', async () => {
  const { netlist } = await build(`module m (input a_req, b_req, z_ack, output a_ack, b_ack, z_req);
    OR2 o (z_req, a_req, b_req); BUF a (a_ack, z_ack), b (b_ack, z_ack); endmodule`);
  expect([netlist.ports.turns, check(netlist).verdict]).toEqual([undefined, 'failed']);
});

test('tokens that a multiplexer leaves are no deadlock', async () => {
  const netlist =
    await fromText(`module m (input s_f, s_t, a_f, a_t, b_f, b_t, z_ack, output s_ack, a_ack, b_ack, z_f, z_t);
    C2 p (af, s_f, a_f), q (at, s_f, a_t), r (bf, s_t, b_f), u (bt, s_t, b_t), v (a_ack, ga, z_ack), w (b_ack, gb, z_ack);
    OR2 f (z_f, af, bf), t (z_t, at, bt), g (ga, af, at), h (gb, bf, bt), k (s_ack, a_ack, b_ack); endmodule`);
  const feed = (s) => simulate(netlist).feed({ s, a: [{ a: 1 }], b: [{ b: 0 }] });
  expect(feed([{ s: 0 }])).toMatchObject({ status: 'done', outputs: [{ z: 1n }], untaken: ['b'], findings: [] });
  expect(feed([]).status).toBe('failed');
});

test('the built-in mutex stands in for a model of one, and says so', async () => {
  const text = `module mutex2 (input r1, r2, output g1, g2);
      nand #1 (p, r1, q), (q, r2, p); and #1 (g1, !p, q), (g2, !q, p); endmodule
    module m (input a_req, b_req, output a_ack, b_ack); mutex2 u (a_req, b_req, a_ack, b_ack); endmodule`;
  const { netlist, warnings } = await build(text);
  expect([check(netlist).verdict, warnings]).toEqual(['proved', ['the built-in mutex stands in for mutex2']]);
  expect((await build(text, { cells: { mutex2: 'none' } })).netlist.macros).toEqual([]);
});

test('it stands in for an entity too', async () => {
  const text = `entity mutex is port (r1, r2 : in bit; g1, g2 : out bit); end;
    architecture a of mutex is begin g1 <= r1; g2 <= r2; end;
    entity m is port (a_req, b_req : in bit; a_ack, b_ack : out bit); end;
    architecture a of m is begin u : entity work.mutex port map (a_req, b_req, a_ack, b_ack); end;`;
  const macros = async (cells) => (await build(text, { cells }, 'design.vhd')).netlist.macros.length;
  expect([await macros(undefined), await macros({ mutex: 'none' })]).toEqual([1, 0]);
});

test('a wire called done is not data, and what a module that is never used holds is no error', async () => {
  const { loosePorts } = await build(
    `module spare; semaphore s; endmodule
    module m (input a_req, a_done, input [1:0] a_data, output a_ack); C2 c (a_ack, a_req, a_done); endmodule`,
    { top: 'm' },
  );
  expect(loosePorts.map(({ name }) => name)).toEqual(['a_done']);
});

test("a module may be called mailbox, and SystemVerilog's is refused by name", async () => {
  const { netlist } = await build(`module m (input a, output z); mailbox u (a, z); endmodule
    module mailbox (input a, output z); not (z, a); endmodule`);
  const simulation = simulate(netlist);
  simulation.run();
  expect(simulation.get('z')).toBe(1n);
  await expect(build('module m; mailbox box; endmodule')).rejects.toThrow("SystemVerilog's mailbox");
});

test('an input that must rise after the reset is pointed out', async () => {
  const text = `module m (input rst, go, out_ack, output reg out_req);
    wire #5 click = go & out_ack == out_req;
    always @(posedge click, posedge rst) if (rst) out_req <= #1 0; else out_req <= #5 !out_req; endmodule`;
  const { netlist, loosePorts } = await build(text);
  const held = loosePorts[0].nets;
  const { notes } = check({ ...netlist, initial: netlist.initial.with(held[0], 1) }, { held });
  expect(notes.join()).toContain("give --reset rst --reset '~go'");
  expect(check((await build(text, { ports: { reset: ['rst', '~go'] } })).netlist).verdict).toBe('passed');
});

test("a flip-flop's reset is active at the level that moves it, and sel's data may be called selector", async () => {
  const netlist =
    await fromText(`module m (input rst, insel_req, selector, ina_req, input [1:0] ina_data, output insel_ack, ina_ack);
    XOR2 x (click, insel_req, insel_ack); INV n (next, insel_ack); DFFN f (insel_ack, next, click, rst);
    assign ina_ack = ina_req; endmodule`);
  expect([netlist.reset.activeLevel, check(netlist).verdict]).toEqual([1, 'passed']);
  expect(describePorts(netlist)[0]).toContain('bundled selector');
});

test('the ports wait until a slow click has ended', async () => {
  const text = `module m (input rst, in_req, out_ack, output in_ack, output reg out_req);
    wire #9 click = in_req != out_req && out_ack == out_req; buf #1 (late, click), (later, late); assign in_ack = out_req;
    always @(posedge later, posedge rst) if (rst) out_req <= #1 0; else out_req <= #1 !out_req; endmodule`;
  expect(check((await build(text)).netlist).verdict).toBe('passed');
  expect(kindsOf(check((await build(text, { ports: { responsePs: 2e12 } })).netlist))).not.toEqual([]);
});

const fromWorkcraft = (ports, body, levels) =>
  fromText(`module m (${ports});\n${body}\n// signal values at the initial state:\n// ${levels}\nendmodule`);

test.for([
  ['NAND3B u (.ON(z), .AN(a), .B(b), .C(c));', (a, b, c) => !(!a && b && c)],
  ['OAI21 u (.ON(z), .A1(a), .A2(b), .B(c));', (a, b, c) => !((a || b) && c)],
  ['AO21 u (.O(z), .A1(a), .A2(b), .B(c));', (a, b, c) => (a && b) || c],
  ['AOI2BB1 u (.ON(z), .A1N(a), .A2N(b), .B(c));', (a, b, c) => !((!a && !b) || c)],
  ['NC2 u (.QN(z), .A(a), .B(b));', (a, b) => !(a && b)],
  ['WAIT0 u (.san(z), .sig(a), .ctrl(b));', (a, b) => !a && b],
])("Workcraft's %s needs no library", async ([instance, rule]) => {
  const netlist = await fromWorkcraft('input a, b, c, output z', instance, instance.startsWith('NC') ? 'z' : '!z');
  for (let row = 0; row < 8; row++) {
    const [simulation, levels] = [simulate(netlist), [row & 1, (row >> 1) & 1, row >> 2]];
    for (const [i, name] of [...'abc'].entries()) simulation.set(name, levels[i]);
    simulation.run();
    expect(simulation.get('z')).toBe(BigInt(rule(...levels)));
  }
});

test("Workcraft's quick inverters are part of the gates that read them", async () => {
  // The gate falls with ri alone, so nothing waits for the inverter.
  const stage = (inverter, gate = 'AO22 g (.O(ro), .A1(ri), .A2(w[1]), .B1(ri), .B2(ro));') =>
    fromWorkcraft(
      'input ri, ai, output ro, ao, x',
      `wire [1:0] w;\n${inverter}\n${gate} assign ao = ai, x = ro;`,
      '!ro w[1]',
    );
  const instance = 'INV n (.ON(w[1]), .I(ai));';
  const commented = await stage(`// This inverter should have a short delay\n${instance}`);
  expect([check(commented).verdict, commented.initial[[...commented.bubbles][0]]]).toEqual(['proved', 1]);
  expect(check(await stage(instance)).verdict).toBe('failed');
  const assigned = await stage('assign w[1] = ~ai;', 'assign #1 ro = ri & (w[1] | ro);');
  expect(check(assigned).verdict).toBe('proved');
});

test('an include is found beside an earlier file, and a branch for Icarus is pointed out', async () => {
  const [folder, warnings] = [scratchFolder(), []];
  mkdirSync(join(folder, 'lib'));
  const files = {
    'lib/cell.v': 'module c (input a, output z); not (z, a); endmodule',
    'top.v': '`include "names.vh"\n`ifdef __ICARUS__\n`endif\nmodule `TOP (input a, output z); c u (a, z); endmodule',
  };
  for (const [name, text] of Object.entries({ ...files, 'lib/names.vh': '`define TOP found' }))
    writeFileSync(join(folder, name), text);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const { netlist } = await filesTarget(paths, { warn: ({ remedy }) => warnings.push(remedy) }).build();
  expect([netlist.name, warnings]).toEqual(['found', [expect.stringContaining('-D __ICARUS__')]]);
});
