import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../../src/support/random.ts';
import { scratchFolder } from '../../outside.ts';
import { crashesOn } from '../mutants.ts';
import { icarus, PS, refusal, run } from '../verilog/harness.ts';

const file = (cells, header = '(DESIGN "core") (DIVIDER /) (TIMESCALE 1ps)') => `(DELAYFILE ${header}\n${cells})`;
const cell = (type, instance, delays, kind = 'ABSOLUTE') =>
  `(CELL (CELLTYPE "${type}") (INSTANCE ${instance}) (DELAY (${kind} ${delays})))\n`;
const withSdf = (text, scope) => ({ sdf: [{ name: 'test.sdf', text, scope }] });

/** z is a ^ b: a rises at 1000, b rises at 2000, a falls at 3000 and b falls at 4000. */
const bench = (inside, instance = 'x g (z, a, b);') => `${PS}
module x (output z, input a, b); ${inside} endmodule
module core (output z, input a, b); ${instance} endmodule
module tb; reg a = 0, b = 0; core dut (z, a, b);
  initial begin #1000 a = 1; #1000 b = 1; #1000 a = 0; #1000 b = 0; end
  always @(z) if ($time >= 1000) $write("%0d ", $time % 1000);
endmodule`;
const specified = (paths) => bench(`xor (z, a, b); specify ${paths} endspecify`);
const PLAIN = specified('(a => z) = 1; (b => z) = 2;');
const CONDITIONAL = specified(
  "if (b == 1'b0) (a => z) = 1; ifnone (a => z) = 2; (posedge b => (z : b)) = 3; (negedge b => (z : b)) = 4;",
);
const BOTH = '(IOPATH a z (10) (20)) (IOPATH b z (30) (40))';
const BUILT_IN = bench('', 'XOR2 g (z, a, b);');

/** z is pulled up, and is a while b is high: it falls when b rises, rises with a, and so on. */
const THREE_STATE = `${PS}module x (output z, input a, b); bufif1 (z, a, b); specify (a => z) = 1; (b => z) = (0, 0, 0, 0, 0, 0); endspecify endmodule
module core (output z, input a, b); x g (z, a, b); endmodule
module tb; reg a = 0, b = 0; tri1 z; core dut (z, a, b);
  initial begin #1000 b = 1; #1000 a = 1; #1000 a = 0; #1000 b = 0; end
  always @(z) if ($time >= 1000) $write("%0d ", $time % 1000);
endmodule`;

const CASES = {
  'an enable with two values': [THREE_STATE, cell('x', 'g', BOTH), '40 10 20 30'],
  'an enable with a turn-off': [THREE_STATE, cell('x', 'g', '(IOPATH b z (3) (4) (5))'), '4 1 1 5'],
  'an enable with six values': [THREE_STATE, cell('x', 'g', '(IOPATH b z () () (5) (6) (7) (8))'), '8 1 1 5'],
  'rise and fall': [PLAIN, cell('x', 'g', BOTH), '10 40 10 40'],
  'an empty value': [PLAIN, cell('x', 'g', '(IOPATH a z () (9)) (IOPATH b z (9) ())'), '1 2 1 2'],
  increments: [PLAIN, cell('x', 'g', BOTH) + cell('x', '*', '(IOPATH a z (-3))', 'INCREMENT'), '7 40 7 40'],
  'a wildcard, overruled later': [PLAIN, cell('x', '*', BOTH) + cell('x', 'g', '(IOPATH b z (5))'), '10 5 10 5'],
  'conditions and edges': [
    CONDITIONAL,
    cell('x', 'g', '(COND "low" !(b) (IOPATH a z (11))) (CONDELSE (IOPATH a z (12))) (IOPATH (10 b) z (14))'),
    '11 3 12 14',
  ],
  'a plain path over conditional ones': [CONDITIONAL, cell('x', 'g', BOTH), '10 40 10 40'],
  wires: [PLAIN, cell('core', '', '(INTERCONNECT a g/a (100) (200)) (INTERCONNECT g/z z (5) (6))'), '106 8 206 8'],
  'a port': [PLAIN, cell('x', 'g', '(PORT b (50))') + cell('core', '', '(PORT g/b (7))', 'INCREMENT'), '1 59 1 59'],
  'escaped names': [bench('xor (z, a, b);', 'x \\u/g[0] (z, a, b);'), cell('x', 'u\\/g\\[0\\]', BOTH), '10 40 10 40'],
  'a module with no specify block': [bench('assign #500 z = a ^ b;'), cell('x', 'g', BOTH), '10 40 10 40'],
  'delays within such a module': [bench('buf #3 (c, a); xor (z, c, b);'), cell('x', 'g', '(DEVICE (9))'), '9 9 9 9'],
  'a primitive': [bench('', 'xor #500 g (z, a, b);'), cell('xor', 'g', '(DEVICE (7) (8))'), '7 8 7 8'],
  'a built-in cell': [
    BUILT_IN,
    cell('XOR2', 'g', `${BOTH} (COND B (IOPATH A Y (15))) (PORT B (100))`),
    '10 140 15 140',
  ],
  'edges of a built-in cell': [BUILT_IN, cell('XOR2', '*', '(IOPATH (posedge A) Z (5)) (IOPATH B Z (8))'), '5 8 8 8'],
};

test.for(Object.keys(CASES))('SDF gives the times worked by hand: %s', async (name) => {
  const [verilog, cells, times] = CASES[name];
  const { printed, sdf } = await run(verilog, withSdf(file(cells)));
  expect([printed.trim(), sdf[0].notAnnotated]).toEqual([times, []]);
});

test('the timescale, the choice among min:typ:max and the scope count', async () => {
  const text = file(cell('x', 'g', '(DEVICE z (.1:0.2: 3e-1))'), '(timescale 100 ps)');
  const times = async (delaySelection) => (await run(PLAIN, { ...withSdf(text, 'dut'), delaySelection })).printed;
  expect([await times('min'), await times(), await times('max')]).toEqual([10, 20, 30].map((ps) => `${ps} `.repeat(4)));
});

test('arcs need no interpreter, and the wire to an output of the top is delayed', async () => {
  const text = file(cell('XOR2', 'g', '(DEVICE (10))') + cell('core', '', '(INTERCONNECT g/Z z (5))'));
  const { simulation, bench } = await run(BUILT_IN, { ...withSdf(text), top: 'core' });
  simulation.set('a', 1);
  simulation.run();
  expect([bench, simulation.nowPs, simulation.get('z')]).toEqual([undefined, 15, 1n]);
});

test('random path delays give the same changes as in Icarus', async (context) => {
  const random = new Random(1, 'sdf');
  const value = () => `(${[1, 2, 3].map((scale) => ((20 * scale + random.int(20)) / 1000).toFixed(3)).join(':')})`;
  const gates = Array.from({ length: 12 }, (_, i) => `x g${i} (n[${i + 1}], n[${i}], s[${i}]);`);
  const cells = gates.map((_, i) =>
    cell('x', `g${i}`, ['a', 'b'].map((pin) => `(IOPATH ${pin} z ${value()} ${value()})`).join(' ')),
  );
  const text = file(cells.join(''), '(SDFVERSION "3.0") (DESIGN "core") (DIVIDER /) (TIMESCALE 1ns)');
  const verilog = `\`timescale 1ns/1ps
    module x (output z, input a, b); xor (z, a, b); specify (a => z) = 0.001; (b => z) = 0.001; endspecify endmodule
    module core (output z, input [11:0] s); wire [12:0] n; assign n[0] = 0, z = n[12]; ${gates.join(' ')} endmodule
    module tb; reg [11:0] s = 0; core dut (z, s);
      initial begin $sdf_annotate("test.sdf", dut); repeat (60) #5 s = s ^ (1 << ({$random} % 12)); end
      always @(z) if ($time >= 5) $display("%.3f %b", $realtime, z);
    endmodule`;
  const folder = scratchFolder();
  writeFileSync(join(folder, 'test.sdf'), text);
  const { printed, warnings } = await run(verilog, withSdf(text));
  expect(printed).toBe(icarus(context, verilog, { folder, flags: ['-gspecify'] }));
  expect([printed.split('\n').length, warnings]).toEqual([61, ['5: $sdf_annotate has no effect']]);
  expect(await refusal(verilog)).toContain('give it with --sdf');
  expect((await run(verilog, { folder })).printed).toBe(printed);
});

test('whatever is not annotated is reported', async () => {
  const text = file(
    cell('x', 'g', '(IOPATH a z (-1)) (IOPATH q z (1)) (COND a (IOPATH b z (1))) (IOPATH b z (1::2))') +
      cell('y', 'g', BOTH) +
      cell('x', 'gone', BOTH) +
      '(CELL (CELLTYPE "x") (INSTANCE g) (TIMINGCHECK (SETUP a (posedge b) (1))))',
  );
  const [report] = (await run(PLAIN.replace('x g', 'x spare (w, a, b); x g'), withSdf(text))).sdf;
  expect(report).toMatchObject({
    paths: 1,
    wires: 0,
    negative: 1,
    cellsWithoutDelays: { count: 1, first: ['dut.spare'] },
  });
  expect(report.notAnnotated.map(({ reason, count, place }) => `${place.line}: ${count} ${reason}`)).toEqual([
    '3: 2 the instance is a x and not a y',
    '4: 2 there is no such instance',
    '2: 1 x has no input q',
    '2: 1 x has no specify path from b to z with this edge and condition',
    '2: 1 there is no typ value; choose another with --min-typ-max',
    '5: 1 timing checks are not checked',
  ]);
});

test.for([
  [file(cell('x', 'g', '(IOPAHT a z (1))')), 'did you mean IOPATH?'],
  [file(cell('x', 'g', '(IOPATH a z (1,5))')), 'cannot read 1,5 as a delay'],
  [file(cell('x', 'g', '(IOPATH a z (2e12))')), 'over a second'],
  [file(cell('x', 'g', BOTH)).slice(0, -1), 'the end of the file'],
  [file(cell('x', 'g', BOTH), '(TIMESCALE 3ns)'), 'as a timescale'],
  [file(cell('x', 'g', BOTH), ''), '--sdf INSTANCE=FILE'],
])('bad SDF is refused: %#', async ([text, cause]) => {
  expect(await refusal(PLAIN, withSdf(text))).toMatch(/^test\.sdf:\d+:\d+: error/);
  expect(await refusal(PLAIN, withSdf(text))).toContain(cause);
});

test('damaged SDF is used or refused, and never crashes the reader', async () => {
  const cases = Object.values(CASES);
  const samples = cases.map(([, cells]) => file(cells));
  expect(await crashesOn(samples, (text, index) => run(cases[index][0], withSdf(text)))).toEqual([]);
});
