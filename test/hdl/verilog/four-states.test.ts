import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog } from '../../../src/hdl/verilog/index.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { nclsim, scratchFolder } from '../../outside.ts';
import { PS, run } from './harness.ts';

const UNRESET = `${PS}module tb; reg a = 1, b = 0; wire open; TH22 #1 g (z, a, b);
  initial begin $dumpvars; #5 $write(z, open); b = 1; #5 $write(z); end endmodule`;

test('a bench sees what nothing has cleared, on both kernels, unless it asks for two states', async () => {
  for (const kernel of ['wasm', 'reference']) {
    const { netlist, bench } = await readVerilog([{ name: 'tb.v', text: UNRESET }]);
    const simulation = simulate(netlist, { kernel });
    let printed = '';
    const running = bench.start(simulation, { dump: false, print: (bytes) => (printed += bytes) });
    simulation.run(3);
    expect(simulation.get('z')).toBe(0n);
    simulation.run();
    running.finish();
    expect(printed).toBe('xz1');
  }
  expect((await run(UNRESET, { states: 2, folder: scratchFolder() })).printed).toBe('001');
});

test('a trace shows x and z, and only then has the second version', async () => {
  const traceOf = async (states) => {
    const folder = scratchFolder();
    await run(UNRESET, { states, folder });
    return readFileSync(join(folder, 'dump.vcd'), 'utf8');
  };
  const four = await traceOf(4);
  const [z, open] = ['z', 'open'].map((name) => new RegExp(`wire 1 (\\S+) ${name} `).exec(four)[1]);
  expect(four.split('\n')).toEqual(
    expect.arrayContaining(['$version nclsim trace 2 $end', `x${z}`, `z${open}`, `1${z}`]),
  );
  expect(await traceOf(2)).toBe(readFileSync(join(import.meta.dirname, 'cases', 'trace-v1.txt'), 'utf8'));
});

test('a design with ports starts from 0, or unknown if asked to', async () => {
  const text = 'module m (input a, b, output z); TH22B g (z, a, b); endmodule';
  const valueWith = async (states) => {
    const { netlist } = await readVerilog([{ name: 'm.v', text }], { states });
    const simulation = simulate(netlist);
    simulation.set('a', 1);
    simulation.run();
    return simulation.kernel.value(netlist.signals.find(({ name }) => name === 'z').nets[0]);
  };
  expect([await valueWith(undefined), await valueWith(4)]).toEqual([0, 2]);
});

test('the command names what a reset leaves unknown, and sends tokens through what it clears', () => {
  const cwd = scratchFolder();
  const stage = (cell, reset) => `module m (input rst, a_0, a_1, ki, output z_0, z_1, ko);
    ${cell} f (z_0, a_0, ki${reset}), t (z_1, a_1, ki${reset}); TH12B d (ko, z_0, z_1); endmodule`;
  const runOf = (text) => {
    writeFileSync(join(cwd, 'm.v'), text);
    return nclsim(['run', 'm.v', '--states', '4', '--tokens', '3', '--json'], { cwd });
  };
  const [cleared, left] = [runOf(stage('TH22N', ', rst')), runOf(stage('TH22', ''))];
  expect([cleared.status, JSON.parse(cleared.stdout)], cleared.stderr).toMatchObject([
    0,
    { received: 3, unknownOutputs: {} },
  ]);
  expect([left.status, left.stderr]).toEqual([
    1,
    expect.stringMatching(/still unknown at the end: the outputs z_0, z_1, ko; the state of z_0, z_1/),
  ]);
});

test.for(['rst', 'wipe'])('a reset that overtakes a wavefront is no finding when it is called %s', async (name) => {
  const text = (glitch) => `${PS}module tb; reg ${name} = 1, a = 0; buf #1 (r, ${name});
    TH22N #10 g (y, a, a, r), h (z, y, y, r);
    initial begin #50 ${name} = 0; #50 a = 1; #5 ${glitch}; end endmodule`;
  expect((await run(text(`${name} = 1`))).simulation.findings).toEqual([]);
  expect((await run(text('a = 0'))).simulation.findings.map(({ kind }) => kind)).toEqual(['unstable']);
});

test('a trireg keeps its charge, and the larger of two wins when they are joined', async () => {
  const { printed } = await run(`module tb; reg d = 1, e = 0, load = 1, join_ = 0;
    trireg (large) big; trireg (small) little; nmos (big, d, load), (little, e, load); tranif1 (big, little, join_);
    initial begin #1 load = 0; #1 $write("%v %v ", big, little); join_ = 1; #1 $write("%v %v", big, little); end endmodule`);
  expect(printed).toBe('La1 Sm0 La1 La1');
});

test('resistive transistors take strength away as the table of the standard says', async () => {
  const { printed } =
    await run(`module tb; supply1 s; reg e; rnmos (a, s, 1), (b, a, 1), (c, b, 1), (d, c, 1), (h, s, e);
    initial #1 $write("%v %v %v %v %v %v", s, a, b, c, d, h); endmodule`);
  expect(printed).toBe('Su1 Pu1 We1 Me1 Sm1 PuH');
});

test('a variable that is released goes back to its procedural assignment', async () => {
  const { printed } = await run(
    'module tb; reg [3:0] a = 1, v; initial begin assign v = a + 1; force v = 9; a = 2; $write(v); release v; $write(v); end endmodule',
  );
  expect(printed).toBe(' 9 3');
});

const TH22_OF_TRANSISTORS = {
  'a weak keeper': 'not (weak0, weak1) (n, z);',
  'a resistive keeper': 'rtranif0 (vdd, n, z); rtranif1 (n, gnd, z);',
  'stored charge': 'trireg n;',
};

test.for(Object.keys(TH22_OF_TRANSISTORS))('two-way switches with %s hold in both modes', async (keeper) => {
  const text = `${PS}module th (output z, input a, b); supply1 vdd; supply0 gnd; ${TH22_OF_TRANSISTORS[keeper]}
      tranif0 (vdd, p, a), (p, n, b); tranif1 (n, m, a), (gnd, m, b); not #5 (z, n); endmodule
    module tb; reg a = 0, b = 0; th g (z, a, b);
      initial repeat (2) begin #20 $write(z); a = !a; #20 $write(z); b = !b; #20 $write(z); end endmodule`;
  for (const states of [2, 4]) expect((await run(text, { states })).printed).toBe('001110');
  expect((await run(text, { top: 'th', gatesOnly: true })).bench).toBeUndefined();
});

const flop = (checks, stimulus) => `${PS}primitive ff (q, ck, d, n); output reg q; input ck, d, n;
    table r 0 ? : ? : 0; r 1 ? : ? : 1; n ? ? : ? : -; ? * ? : ? : -; ? ? * : ? : x; endtable endprimitive
  module flop (output q, input ck, d); reg notifier; ff (q, ck, d, notifier); specify ${checks} endspecify endmodule
  module tb; reg ck = 0, d = 0; flop f (q, ck, d); initial begin #100 ${stimulus} #50 $write(q); end endmodule`;

test.for([
  ['$setup(d, posedge ck, 10, notifier);', 'd = 1; #9 ck = 1;', 'd = 1; #10 ck = 1;'],
  ['$hold(posedge ck, d, 10, notifier);', 'ck = 1; #9 d = 1;', 'ck = 1; #10 d = 1;'],
  ['$setuphold(posedge ck, d, -2, 10, notifier);', 'ck = 1; #3 d = 1;', 'ck = 1; #2 d = 1;'],
  ['$setuphold(posedge ck &&& d, d, 10, 0, notifier);', 'd = 1; #5 ck = 1;', 'd = 1; #20 d = 0; #5 ck = 1;'],
  ['$recrem(negedge d, posedge ck, 10, 5, notifier);', 'd = 1; #20 ck = 1; #4 d = 0;', 'd = 1; #20 ck = 1; #5 d = 0;'],
  ['$width(posedge ck, 10, 0, notifier);', 'ck = 1; #9 ck = 0;', 'ck = 1; #10 ck = 0;'],
  ['$period(posedge ck, 10, notifier);', 'ck = 1; #4 ck = 0; #5 ck = 1;', 'ck = 1; #5 ck = 0; #5 ck = 1;'],
  ['$skew(posedge ck, d, 10, notifier);', 'ck = 1; #11 d = 1;', 'ck = 1; #10 d = 1;'],
])('%s warns and toggles its notifier just inside its limit', async ([check, violating, passing]) => {
  const violated = await run(flop(check, violating));
  expect([violated.printed, violated.warnings]).toEqual([
    'x',
    [expect.stringMatching(/^4: \$\w+ of tb\.f is violated at/)],
  ]);
  for (const kept of [await run(flop(check, passing)), await run(flop(check, violating), { timingChecks: false })]) {
    expect([/^[01]$/.test(kept.printed), kept.warnings]).toEqual([true, []]);
  }
});

const CHANNEL = `interface channel #(parameter W = 1) (input rst);
    logic [W-1:0] t, f; logic ack; int sent;
    modport source (output t, f, input ack, rst, import send), sink (input t, f, rst, output ack);
    task send (input [W-1:0] word); wait (ack === 0); t = word; f = ~word; wait (ack); t = 0; f = 0; sent++; endtask
  endinterface
  module register (channel.sink in, channel.source out);
    for (genvar i = 0; i < $bits(in.t); i++) TH22N #1 t (out.t[i], in.t[i], !out.ack, in.rst), f (out.f[i], in.f[i], !out.ack, in.rst);
    always @* if (&(out.t | out.f) || !(out.t | out.f)) in.ack <= #1 out.t[0] | out.f[0];
  endmodule
  module two (channel.sink in, interface out);
    channel #(in.W) between (in.rst); register first (in, between), second (.in(between.sink), .out);
  endmodule`;

test('interfaces carry gates, variables, parameters and tasks through ports', async () => {
  const text = `${PS}${CHANNEL}
    module feeder (channel.source out); initial begin {out.t, out.f} = 0; #20 out.send(2); out.send(1); end endmodule
    module tb; reg rst = 1; channel #(2) link [1:0] (rst); feeder u (link[0]); two dut (link[0], link[1]);
      initial begin link[1].ack = 0; #10 rst = 0;
        repeat (2) begin
          wait (&(link[1].t | link[1].f)) $write(link[1].t); link[1].ack = 1; wait (!(link[1].t | link[1].f)) link[1].ack = 0;
        end
        #50 $write(" %0d", link[0].sent);
      end endmodule`;
  for (const interpret of [undefined, 'all']) expect((await run(text, { interpret })).printed).toBe('21 2');
});

test("an interface at the top gives ports by its modport's directions", async () => {
  const text = `interface link; logic t, f, ack; modport sink (input t, f, output ack), source (output t, f, input ack); endinterface
    module stage (input rst, link.sink a, link.source z);
      TH22N t (z.t, a.t, !z.ack, rst), f (z.f, a.f, !z.ack, rst); TH12 d (a.ack, z.t, z.f); endmodule`;
  const { netlist } = await readVerilog([{ name: 'stage.sv', text }]);
  expect(simulate(netlist).feed([{ a: 1n }, { a: 0n }]).outputs).toEqual([{ z: 1n }, { z: 0n }]);
});

test('a type may be a parameter, or be named with its package', async () => {
  const { printed } = await run(`package p; typedef struct packed { logic [2:0] a; logic b; } pair; endpackage
    interface link #(parameter type T = logic); T data; endinterface
    module sink #(type U = int, localparam type V = U) (link in, input p::pair both);
      V own; initial #($bits(in.data)) $write("%0d %0d %0d, ", $bits(in.data), $bits(own), both.a);
    endmodule
    module tb; p::pair value = 11; link plain (); link #(logic signed [7:0]) wide (); link #(.T(p::pair)) paired ();
      sink one (plain, value); sink #(byte) two (wide, value); sink #(.U(p::pair)) three (paired, value);
    endmodule`);
  expect(printed).toBe('1 32 5, 4 4 5, 8 8 5, ');
});
