import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import {
  checkConformance,
  loadEngine,
  resolveTarget,
  resumeSweep,
  simulate,
  sweep,
  tokensFor,
} from '../../src/index.ts';
import { root, scratchFolder } from '../outside.ts';

/** Writes files into a new folder, and returns a function that gives their paths. */
function project(files) {
  const folder = scratchFolder();
  vi.stubEnv('XDG_CACHE_HOME', folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name) => join(folder, name);
}

const ADDER = {
  'add.ts': `import { design } from 'nclsim';
import { bump } from './lib/bump.js';
export default ({ width = 4, by = 1 }) =>
  design('add', (d) => d.output(d.input({ a: width }).stage(({ a }) => ({ z: bump(a, by) }))));`,
  'lib/bump.ts': `import type { Word } from 'nclsim';
enum Bit { High = 3 }
export const bump = (a: Word, by: number) =>
  a.add(by).slice(0, Bit.High + 1);`,
};
const build = async (path, options) => (await resolveTarget([path])).build(options);

describe('a design module', () => {
  test('takes parameters that it never declares, in both styles', async () => {
    const path = project(ADDER)('add.ts');
    for (const style of ['ncl', 'sync']) {
      const { netlist, files } = await build(path, { style, parameters: { by: '5' } });
      expect(simulate(netlist).feed([{ a: 2 }]).outputs).toEqual([{ z: 7n }]);
      expect(files).toEqual([path, expect.stringMatching(/bump\.ts$/)]);
    }
    await expect(build(path, { parameters: { widht: '5' } })).rejects.toThrow('did you mean width?');
    await expect(build(path, { parameters: { width: '2' } })).rejects.toThrow(/bump\.ts:4:3: cannot take bits/);
  });

  test('may declare its parameters, and bring its own stimulus', async () => {
    const path = project({
      'own.ts': `import { design } from 'nclsim';
export const parameters = { width: { default: 3, max: 8 }, start: 2 };
export function* stimulus({ start }) { for (let a = start; ; a++) yield { a: BigInt(a) }; }
export default async ({ width }) => design('own', (d) => d.output(d.input({ a: width })));`,
    })('own.ts');
    const built = await build(path, { parameters: { start: '4' } });
    expect([built.parameters, tokensFor(built, { count: 2 })]).toEqual([
      { width: 3, start: 4 },
      { in: [{ a: 4n }, { a: 5n }] },
    ]);
    await expect(build(path, { parameters: { width: '9' } })).rejects.toThrow('from 0 to 8');
  });

  test.for([
    ['const a: number = 1;\nconst b = ;', /bad\.ts:2:1: cannot load the design because of ParseError/],
    [
      'type A = 1;\n\nexport default () => missing();',
      /bad\.ts:3:1: cannot build the design because of ReferenceError/,
    ],
    ["\nimport './absent.ts';", /bad\.ts:2:1: cannot find the module \.\/absent\.ts/],
    ['export default () => {};', 'its function returns neither a design nor a netlist'],
    ['export const parameters = { width: [8] };\nexport default () => {};', 'cannot use the parameter width'],
  ])('a fault is bad input at its line: %s', ([text, message]) =>
    expect(build(project({ 'bad.ts': text })('bad.ts'))).rejects.toThrow(message),
  );
});

describe("a sweep of a user's files", () => {
  const ALONE = { workers: 1 };

  test('notices a change in what a module imports, and keeps its runs', async () => {
    const at = project(ADDER);
    const options = { target: at('add.ts'), tokens: 3, seeds: [1], parameters: { width: ['4', '6'] } };
    const half = await sweep(options, at('out'), { ...ALONE, shard: { index: 1, count: 2 } });
    expect([half.runs.length, half.planned]).toEqual([2, 4]);
    writeFileSync(at('lib/bump.ts'), ADDER['lib/bump.ts'].replace('add', 'sub'));
    await expect(sweep(options, at('out'), ALONE)).rejects.toThrow('has changed since the stored runs, in bump.ts');
    await expect(resumeSweep(at('out'), ALONE)).rejects.toThrow(/bump.ts has changed since the sweep began/);
    writeFileSync(at('lib/bump.ts'), ADDER['lib/bump.ts']);
    const { reused, groups } = await resumeSweep(at('out'), ALONE);
    expect([reused, groups.map(({ parameters, style, failed }) => `${parameters.width} ${style} ${failed}`)]).toEqual([
      2,
      ['4 ncl 0', '4 sync 0', '6 ncl 0', '6 sync 0'],
    ]);
  });

  test("varies a Verilog module's parameters, and notices its included file and its macros", async () => {
    const at = project({
      'delay.vh': '`define DELAY 10\n',
      'wire.v': `\`timescale 1ps/1ps\n\`include "delay.vh"
module w #(parameter N = 1) (input a_0, a_1, output z_0, z_1);
  buf #(N * \`DELAY) (z_0, a_0); buf #(N * \`DELAY) (z_1, a_1);
endmodule`,
    });
    const options = { target: [at('wire.v')], tokens: 4, seeds: [1], delays: 'fixed', parameters: { N: [2, 5] } };
    const { runs } = await sweep(options, at('out'), ALONE);
    expect(runs.map(({ style, latencyPs }) => [style, latencyPs])).toEqual([
      ['ncl', 20],
      ['ncl', 50],
    ]);
    await expect(sweep({ ...options, styles: ['sync'] }, at('out'), ALONE)).rejects.toThrow('finished gates');
    await expect(sweep({ ...options, reading: { defines: { X: '1' } } }, at('out'), ALONE)).rejects.toThrow(
      'other options',
    );
    writeFileSync(at('delay.vh'), '`define DELAY 11\n');
    await expect(sweep(options, at('out'), ALONE)).rejects.toThrow('in delay.vh');
    const warn = vi.fn();
    expect((await resumeSweep(at('out'), { ...ALONE, warn })).runs).toEqual(runs);
    expect(warn.mock.calls[0][0].message).toMatch(/out of date because .*delay.vh has changed/);
  });
});

describe("a user's engine", () => {
  const [, ENGINE] = /^```ts\n(.*?)^```/ms.exec(readFileSync(join(root, 'docs/guides/add-an-engine.md'), 'utf8'));
  const failuresWith = async (right, wrong) => {
    const engine = await loadEngine(project({ 'e.ts': ENGINE.replace(right, wrong) })('e.ts'));
    const outcomes = await checkConformance(engine, { lookups: 8, clockGating: false });
    return outcomes.flatMap(({ failure }) => failure ?? []);
  };

  test.for([
    ['a.length - b.length', 'b.length - a.length', /^the model gives hop\d for [\d.]+, and the oracle hop\d$/],
    ['word.hop.any().choose(word.hop, hop)', 'word.hop', /^the clocked circuit under normal delays gives no route for/],
    ['return hopOfCode(best)', 'return BigInt(best)', /lookup returns the bigint 0/],
    ['levels.length,', 'level.length,', /e\.ts:\d+:7: cannot compile the table because of ReferenceError/],
  ])('fails the conformance suite with a fault in %s', async ([right, wrong, failure]) =>
    expect((await failuresWith(right, wrong))[0]).toMatch(failure),
  );
});
