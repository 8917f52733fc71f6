import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { loadTechnology, simulate } from '../../src/sim/index.ts';
import { characterize } from '../../src/spice/characterize.ts';
import { nclsim, needProgram, root, SOAK, scratchFolder } from '../outside.ts';
import { openSta } from './opensta.ts';

const sample = (name) => join(root, 'test/spice/cells', name);
const built = () => ({
  models: [sample('models.sp')],
  supplyV: 1.8,
  lengthNm: 180,
  workFolder: scratchFolder(),
  jobs: 1,
});
const users = () => ({ ...built(), subcircuits: [sample('cells.sp')], verilog: [sample('cells.v')] });

/** A copy of a sample with one change. */
function edited(name, from, to) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, readFileSync(sample(name), 'utf8').replace(from, to));
  return [path];
}

test("a user's cells become a library that OpenSTA and we read alike, and a second run repeats nothing", async (context) => {
  needProgram(context, 'ngspice');
  const options = users();
  const { liberty, cells, runs, slewPs, loadFf } = await characterize(options);
  expect(cells.map(({ name, transistors, arcs }) => [name, transistors, arcs])).toEqual([
    ['inv_x1', 2, 2],
    ['celem', 8, 8],
    ['NAND2', 4, 4],
  ]);
  expect(await characterize(options)).toMatchObject({ liberty, runs: 0, reused: runs });

  const printed = openSta(
    context,
    liberty,
    'module top (a, y); input a; output y; inv_x1 g (.A(a), .Y(y)); endmodule',
    [`set_input_transition ${slewPs} a`, `set_load ${loadFf} y`, 'report_checks -unconstrained -rise_to y'],
  );
  expect(printed).not.toMatch(/error|warning/i);
  expect(Number(/(\S+)\s+data arrival time/.exec(printed)[1])).toBeCloseTo(cells[0].risePs, 1);

  const path = join(scratchFolder(), 'cells.lib');
  writeFileSync(path, liberty);
  const technology = await loadTechnology(path);
  const text = 'module top (input a, b, output q, qn); celem g (.A(a), .B(b), .q(q), .qn(qn)); endmodule';
  const simulation = simulate((await readVerilog([{ name: 'top.v', text }], { technology })).netlist, { technology });
  const steps = [
    ['a', 1],
    ['b', 1],
    ['a', 0],
    ['b', 0],
  ].map(([pin, level]) => {
    simulation.set(pin, level);
    simulation.run();
    return `${simulation.get('q')}${simulation.get('qn')}`;
  });
  expect(steps).toEqual(['01', '10', '10', '01']);
});

test('a cell that does not behave as its Verilog says is an error that names the vector', async (context) => {
  needProgram(context, 'ngspice');
  const verilog = edited('cells.v', 'nand (', 'nor (');
  await expect(characterize({ ...users(), verilog, only: ['nand2'] })).rejects.toThrow(
    /NAND2 does not behave as its Verilog says: at A=1 B=0, after A=0 B=0, Y is at 1.80 V and should be 0; .*\.sp$/,
  );
});

test('spread follows the mismatch, and its seed', async (context) => {
  const options = { ...built(), only: ['INV'], monteCarlo: 8 };
  options.models = [join(scratchFolder(), 'bsim.sp')];
  writeFileSync(options.models[0], '.model n nmos level=54 version=4.8\n.model p pmos level=54 version=4.8\n');
  needProgram(context, 'ngspice');
  const spreadAt = async (mismatchMvUm) => (await characterize({ ...options, mismatchMvUm })).cells[0].spread;
  expect(await spreadAt(0)).toBeLessThan(1e-4);
  expect((await spreadAt(10)) / (await spreadAt(5))).toBeCloseTo(2, 0);
});

test.skipIf(SOAK === 1)("a user's flip-flop gets its function, and setup and hold times", async (context) => {
  needProgram(context, 'ngspice');
  const kit = '/usr/share/qflow/tech/osu018/osu018_stdcells';
  const models = edited('models.sp', /\b([np])ch\b/g, '$1fet');
  const { liberty } = await characterize({
    ...built(),
    models,
    subcircuits: [`${kit}.sp`],
    verilog: [`${kit}.v`],
    only: ['DFFNEGX1'],
  });
  expect(liberty).toMatch(/clocked_on : "!CLK";\s+next_state : "D";.*setup_falling.*hold_falling.*falling_edge/s);
});

test.each([
  [
    { subcircuits: ['cells.sp', 'nand2 Y A B', 'nand2 Y A Bb'] },
    /cells\.sp:22: .*its module has no port Bb; did you mean B/,
  ],
  [{ subcircuits: ['cells.sp', 'nand2 Y A B', 'nand2 Y A'] }, /the subcircuit has no pin B/],
  [{ subcircuits: ['cells.sp', /VPWR/g, 'HIGH'] }, /no port HIGH; if it is a supply, name it with --power/],
  [{ verilog: ['cells.v', '~A;', '~A'] }, /cells\.v:\d+/],
])('pins and files that do not fit are refused before ngspice starts: %#', async (edits, message) => {
  const files = Object.entries(edits).map(([key, edit]) => [key, edited(...edit)]);
  await expect(characterize({ ...users(), ...Object.fromEntries(files), ngspice: 'absent' })).rejects.toThrow(message);
});

test.each([
  ['is absent', undefined, /is not installed; install it with `sudo apt install ngspice`/],
  ['fails', 'echo "Error: unknown parameter (x)" >&2; exit 1', /INV because ngspice failed \(Error: unknown parameter/],
  ['says nothing', 'exit 0', /INV because ngspice failed; the deck is/],
  [
    'does not converge',
    'echo "doAnalyses: TRAN:  Timestep too small"',
    /INV because ngspice did not converge.*floating/,
  ],
  ['hangs', 'exec sleep 30', /INV because ngspice did not finish in 0.3 s; raise --timeout/],
])('when ngspice %s, the error has the cell, the deck and a remedy', async (_, script, message) => {
  const ngspice = join(scratchFolder(), 'stand-in');
  if (script) writeFileSync(ngspice, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const timeoutS = script?.includes('sleep') ? 0.3 : 30;
  const error = await characterize({ ...built(), only: ['INV'], ngspice, timeoutS }).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  if (script) expect(readFileSync(/the deck is ([^;]+)/.exec(error.message)[1], 'utf8')).toContain('.subckt INV');
});

test('the command takes any file name as text, and clears its work away', (context) => {
  needProgram(context, 'ngspice');
  const cwd = scratchFolder();
  const [models, out] = ['my "models"; $x.sp', 'a b\'c".lib'];
  copyFileSync(sample('models.sp'), join(cwd, models));
  const flags = ['--models', models, '--supply', '1.8V', '--length', '180', '--only', 'th22', '-o', out, '--json'];
  const { status, stdout, stderr } = nclsim(['characterize', ...flags, '--jobs', '1'], { cwd });
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).cells).toMatchObject([{ name: 'TH22', transistors: 12, arcs: 4 }]);
  expect(readFileSync(join(cwd, out), 'utf8')).toMatch(
    /^library \("a_b_c_"\).*"H H : - : H, L L : - : L, - - : - : N"/s,
  );
  expect(existsSync(join(cwd, `${out}.work`))).toBe(false);
});
