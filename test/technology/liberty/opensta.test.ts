import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadDesign } from '../../../src/hdl/load.ts';
import { sdfPieces } from '../../../src/hdl/sdf/write.ts';
import { loadTechnology, simulate } from '../../../src/sim/index.ts';
import { reportTiming } from '../../../src/sim/timing/report.ts';
import { tokensFor } from '../../../src/target/tokens.ts';
import { needProgram, root, scratchFolder } from '../../outside.ts';
import { arcsOf, errorsAgainst, runOpenSta, shareWithin } from './opensta.ts';
import { needOsu018 } from './setup.ts';

const RTL = join(root, 'test/technology/liberty/alu.v');

test('a netlist that Yosys maps to osu018 has the delays of OpenSTA and the function of its RTL', async (context) => {
  const [library, folder] = [needOsu018(context), scratchFolder()];
  needProgram(context, 'sta');
  const mapping = `synth -flatten; dfflibmap -liberty ${library}; abc -liberty ${library}; opt_clean -purge`;
  execFileSync(needProgram(context, 'yosys'), ['-q', '-p', `${mapping}; write_verilog -noattr mapped.v`, RTL], {
    cwd: folder,
  });
  const mapped = join(folder, 'mapped.v');
  const technology = await loadTechnology(library);
  const design = await loadDesign([mapped], { technology });

  const theirs = runOpenSta(folder, { libraries: [library], netlist: mapped, top: 'alu' });
  const sdf = [...sdfPieces(design.netlist, { technology })].join('');
  expect(theirs.arcs.size).toBeGreaterThan(900);
  for (const which of ['max', 'typ']) {
    expect(shareWithin(errorsAgainst(theirs.arcs, arcsOf(sdf), which, 'max'), 0.05), which).toBeGreaterThan(0.95);
  }
  expect(reportTiming(design.netlist, { technology }).clocked.periodPs / 1000 / theirs.period).toBeCloseTo(1, 2);

  // The library's functions, the foundry's models under the library's delays, and those models under our SDF.
  writeFileSync(join(folder, 'ours.sdf'), sdf);
  const models = [needOsu018(context, 'v'), mapped];
  const annotated = await loadDesign(models, { top: 'alu', sdf: [{ path: join(folder, 'ours.sdf') }] });
  expect(annotated.sdf[0].cellsWithoutDelays.count).toBe(0);
  const tokens = tokensFor(design, { count: 40 });
  const run = ({ netlist }, options = {}) => simulate(netlist, { clockPeriodPs: 4000, ...options }).feed(tokens);
  const [own, modelled] = [design, await loadDesign(models, { top: 'alu', technology })].map((each) =>
    run(each, { technology }),
  );
  const results = Object.values(tokens)[0].map(({ a, b, op }) => {
    return [a + b, a - b, (a & 15n) * (b & 15n), a < b ? a ^ b : a & ~b][Number(op)] & 255n;
  });
  expect(own.outputs.slice(2).map(({ y }) => y)).toEqual(results.slice(0, -2));
  expect(modelled.outputs.slice(4).map(({ y }) => y)).toEqual(own.outputs.slice(4).map(({ y }) => y));
  expect(
    run(annotated)
      .outputs.slice(4)
      .map(({ y }) => y),
  ).toEqual(own.outputs.slice(4).map(({ y }) => y));
  expect(modelled.energy.totalPj / own.energy.totalPj).toBeCloseTo(1, 1);
});
