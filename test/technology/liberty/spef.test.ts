import { expect, test } from 'vitest';
import { loadDesign } from '../../../src/hdl/load.ts';
import { sdfPieces } from '../../../src/hdl/sdf/write.ts';
import { loadTechnology } from '../../../src/sim/index.ts';
import { reportTiming } from '../../../src/sim/timing/report.ts';
import { InputError } from '../../../src/support/diagnostic.ts';
import { SourceFile } from '../../../src/technology/source-file.ts';
import { withSpef } from '../../../src/technology/spef/annotate.ts';
import { needProgram, scratchFolder, soakSeeds } from '../../outside.ts';
import { runOpenSta } from './opensta.ts';
import { damaged, needOsu018, play, read, saved, TINY } from './setup.ts';

const technology = await loadTechnology(TINY);
const TOP =
  'module top (input a, output y, z); wire [1:0] m; inv u (.A(a), .Y(m[1])), \\b/v (.A(m[1]), .Y(y)), w (.A(m[1]), .Y(z)); endmodule';

const HEADER = `*SPEF "IEEE 1481-1999"
*DESIGN "top"
*DATE "today"
*VENDOR "nclsim"
*PROGRAM "test"
*VERSION "1"
*DESIGN_FLOW "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 NS
*C_UNIT 1 PF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
`;

const spefWith = (ohms) => `${HEADER}*NAME_MAP
*1 m[1]
*2 b\\/v
*D_NET *1 0.005 // with a comment
*CONN
*I u:Y O *D inv
*I *2:A I *C 1.0 2.0
*I w:A I
*CAP
1 *1:1 0.001:0.002:0.003
2 other:4 *2:A 0.003
*RES
1 u:Y *1:1 0
2 *1:1 w:A 0
3 *1:1 *2:A ${ohms}
*END
`;

const routed = async (spef, text = TOP, warn?) =>
  withSpef(await read(text, technology), new SourceFile('x.spef', spef), undefined, warn);

test('wires load their drivers, and cost energy', async () => {
  const { changes, energy } = play(await routed(spefWith(0)), { technology }, [[1000, { a: 1 }]], 'y');
  // 15 fF take 40 ps and leave a slew of 80 ps, for which the next takes 26 ps.
  expect(changes).toEqual([[1066, 1]]);
  expect(energy.logicPj * 1000).toBeCloseTo((15 * 2 ** 2) / 2);
});

test("resistance delays the reader behind it by Elmore's time, and shields the driver", async () => {
  const netlist = await routed(spefWith(1000));
  const [far, near] = ['y', 'z'].map((name) => play(netlist, { technology }, [[1000, { a: 1 }]], name).changes[0][0]);
  expect(far - near).toBe(8);
  expect(near).toBeLessThan(1066);
  expect([...sdfPieces(netlist, { technology })].join('')).toMatch(/\(INSTANCE b\\\/v\)\n.*\n *\(PORT A \(0\.0079/);
});

test('the file finds each instance of its design under a bench, and tells of nets that are not there', async () => {
  const warnings = [];
  const bench = `${TOP} module bench (input a, output y); top first (a, x, ), second (x, y, ); endmodule`;
  const netlist = await routed(`${spefWith(0)}*D_NET gone 1\n*END\n`, bench, ({ message }) => warnings.push(message));
  expect([netlist.wires.size, warnings]).toEqual([2, ['the design lacks 1 of the 2 nets in this file, such as gone']]);
});

test('a routed path is within 5% of OpenSTA', async (context) => {
  const library = needOsu018(context);
  needProgram(context, 'sta');
  const stages = ['INVX4', 'BUFX2', 'INVX2', 'BUFX4'];
  const gates = stages.map((type, i) => `wire n${i + 1}; ${type} g${i + 1} (.A(n${i}), .Y(n${i + 1}));`);
  const text = `module top (clk, y); input clk; output y; wire n0; DFFPOSX1 g0 (.CLK(clk), .D(y), .Q(n0));
    ${gates.join('\n')} DFFPOSX1 g5 (.CLK(clk), .D(n4), .Q(y)); endmodule`;
  const wire = (i) => {
    const [from, to] = [`g${i}:${i ? 'Y' : 'Q'}`, `g${i + 1}:${i < 4 ? 'A' : 'D'}`];
    return `*D_NET n${i} 0.1\n*CONN\n*I ${from} O\n*I ${to} I\n*CAP\n1 ${from} 0.02\n2 n${i}:1 0.05\n3 ${to} 0.03
*RES\n1 ${from} n${i}:1 150\n2 n${i}:1 ${to} 250\n*END\n`;
  };
  const [netlist, spef] = [saved('top.v', text), saved('top.spef', HEADER + [0, 1, 2, 3, 4].map(wire).join(''))];
  const technology = await loadTechnology(library);
  const design = await loadDesign([netlist], { technology, spef: [{ path: spef }] });
  const { period } = runOpenSta(scratchFolder(), { libraries: [library], netlist, top: 'top', spef });
  expect(Math.abs(reportTiming(design.netlist, { technology }).clocked.periodPs / 1000 / period - 1)).toBeLessThan(
    0.05,
  );
});

test.each([
  ['*SPEF', '(DELAYFILE', /x.spef:1:1: .* expected \*SPEF/],
  ['1 PF', '1 PINT', /x.spef:12:1: cannot use 1 PINT as a \*C_UNIT/],
  ['*I *2:A', '*I *7:A', /x.spef:21:4: cannot find \*7 in the \*NAME_MAP/],
  ['0.003\n*RES', '-0.003\n*RES', /x.spef:25:\d+: cannot use -0.003 as a capacitance/],
  ['w:A 0', 'w:A O', /x.spef:28:\d+: cannot read O here; expected a resistance/],
  ['*END', '', /expected \*END; it may be cut short/],
  ['*R_UNIT 1 OHM', '', /gives no \*R_UNIT/],
])('damage is placed: %s as %s', async (from, to, message) => {
  await expect(routed(spefWith(0).replace(from, to))).rejects.toThrow(message);
});

test('SPEF needs a library, and its own netlist', async () => {
  const spef = [{ path: saved('x.spef', spefWith(0)) }];
  const other = saved('other.v', 'module other (input p, output q); not (q, p); endmodule');
  await expect(loadDesign([other], { spef })).rejects.toThrow('without Liberty');
  await expect(loadDesign([other], { spef, technology })).rejects.toThrow('cannot find any net of this file in other');
});

test('a damaged file is read, or refused with its place', async () => {
  const netlist = await read(TOP, technology);
  let refused = 0;
  for (const seed of soakSeeds(300)) {
    try {
      const { criticalPathPs } = reportTiming(
        withSpef(netlist, new SourceFile('x.spef', damaged(spefWith(100), seed))),
        { technology },
      );
      expect(criticalPathPs, `seed ${seed}`).toBeGreaterThan(0);
    } catch (error) {
      expect(error, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(error.message, `seed ${seed}`).toMatch(/x\.spef/);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(100);
});
