import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildCircuit, circuitStimulus } from '../../src/circuits/index.ts';
import { design, toNetlist } from '../../src/design/index.ts';
import { exportVerilog, libraryFiles, recordScript, writeFiles } from '../../src/export/index.ts';
import { readVerilog } from '../../src/hdl/verilog/index.ts';
import { lookupScript } from '../../src/lookup/bench-script.ts';
import { LookupJob } from '../../src/lookup/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { cellNames, findCell } from '../../src/netlist/library.ts';
import { generateTable, generateTraffic, generateUpdates } from '../../src/routes/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';
import { Random } from '../../src/support/random.ts';
import { compareTraces } from '../../src/traces/index.ts';
import { offChipCase, tcamCase } from '../design/memories.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';
import { icarus } from '../synth/icarus.ts';

/** Writes an export. `run` gives what Icarus makes of the files as they stand then. */
function exported(context, simulation, options) {
  const folder = scratchFolder();
  const files = exportVerilog(simulation, options);
  writeFiles(folder, files);
  const sources = [...files.keys()].filter((name) => name.endsWith('.v'));
  const edit = (name, change) => writeFileSync(join(folder, name), change(readFileSync(join(folder, name), 'utf8')));
  return { folder, files, sources, edit, run: (...plusargs) => icarus(context, folder, sources, ...plusargs) };
}

function expectPass({ status, stdout }) {
  expect(stdout).toMatch(/^PASS/m);
  expect(status).toBe(0);
  return Number(/every ([\d.]+)/.exec(stdout)?.[1]);
}

function expectFail({ status, stdout }, message) {
  expect(stdout).toMatch(message);
  expect(stdout).not.toContain('PASS');
  expect(status).not.toBe(0);
}

/** The bench passes in both simulators, and from the end of reset on, every net has the same changes. */
async function expectSameTrace({ folder, sources, run }) {
  const cycleTimePs = expectPass(run('+vcd=icarus.vcd'));
  expectPass(nclsim(['run', ...sources, '+vcd=ours.vcd'], { cwd: folder }));
  const fromPs = Number(/^ *#(\d+);$/m.exec(readFileSync(join(folder, sources[2]), 'utf8'))[1]);
  const result = await compareTraces(join(folder, 'icarus.vcd'), join(folder, 'ours.vcd'), { edges: true, fromPs });
  expect(result.differences).toEqual([]);
  expect(result.edges).toBeGreaterThan(1000);
  return cycleTimePs;
}

function circuit(name, parameters, options, count = 4) {
  const simulation = simulate(buildCircuit(name, parameters, options), options);
  const tokens = circuitStimulus(name, parameters, { count }) ?? randomTokens(simulation.netlist.ports, count, 1);
  return [simulation, { script: recordScript(simulation, tokens), flat: options.flat }];
}

function trieJob(parameters = {}) {
  const table = generateTable({ prefixes: 10, seed: 1 });
  return new LookupJob(table, generateTraffic(table, { count: 8, seed: 1 }), { parameters });
}

test('the models in gates/ are current', () => {
  for (const [name, text] of libraryFiles()) {
    expect(readFileSync(join(root, 'gates', name), 'utf8'), 'run nclsim export --library -o gates').toBe(
      [...text].join(''),
    );
  }
});

test('in Icarus every model follows its table, even one that no primitive can hold', (context) => {
  const toggle = defineCell('toggle', ['T'], (t, state) => (t ? (state & 2 ? state : (state ^ 1) | 2) : state & 1), {
    stateBits: 2,
  });
  const builder = new NetlistBuilder('cells');
  const inputs = builder.signal('inputs', builder.nets(9)).nets;
  const cells = [...cellNames().map(findCell), toggle];
  builder.signal(
    'outputs',
    cells.map((cell) => builder.gate(cell, inputs.slice(0, cell.pins.length))),
  );
  const simulation = simulate(builder.build());
  const random = new Random(1);
  // One input changes at a time, as in any circuit that works.
  let word = 0;
  const RESET_PIN = 4;
  const steps = Array.from({ length: 1500 }, (_, i) => {
    word ^= [0, RESET_PIN][i] ?? 1 << random.int(random.pick([3, 5, 9]));
    simulation.set('inputs', word);
    simulation.run();
    if (i === 0) return 'inputs = 0; #999;';
    return `inputs = ${word}; #999 if (outputs !== ${cells.length}'d${simulation.get('outputs')}) $fatal(1, "%b", outputs);`;
  });
  const { folder, sources } = exported(context, simulation);
  const head = `module t; reg [8:0] inputs; wire [${cells.length - 1}:0] outputs; cells dut (inputs, outputs);`;
  writeFileSync(join(folder, 't.v'), `${head} initial begin ${steps.join('\n')} $display("PASS"); end endmodule`);
  expectPass(icarus(context, folder, [...sources, 't.v']));
});

test.for([
  ['crc32', {}, { delays: 'normal' }],
  ['jenkins', {}, { style: 'sync', flat: true, corner: 'slow' }],
  ['murmur3', {}, { style: 'sync' }],
  ['sram', { words: 32, width: 4 }, {}],
])(
  '%s passes its bench, and reads back with the trace that Icarus gives',
  async ([name, parameters, options], context) => {
    await expectSameTrace(exported(context, ...circuit(name, parameters, options)));
  },
);

test.for(['ncl', 'sync'])(
  'the E-Ctrie does so in style %s, at the pace of its own simulation',
  async (style, context) => {
    const job = trieJob({ 'null-column': true });
    const simulation = job.simulate({ style });
    const cycleTimePs = await expectSameTrace(exported(context, simulation, { script: lookupScript(job) }));
    expect(cycleTimePs).toBeCloseTo((await job.run(simulation)).feed.cycleTime.meanPs, 0);
  },
);

test('a bench fails on a wrong gate, a stuck one, a wrong memory word and a missing file', (context) => {
  const hash = () => exported(context, ...circuit('crc32', {}, {}));
  const swapped = hash();
  const swapRails = /(TH24COMP .*? \()(\w+)(,.*\n *TH24COMP .*? \()(\w+)/;
  swapped.edit('crc32.v', (text) => text.replace(swapRails, '$1$4$3$2'));
  expectFail(swapped.run(), /token \d+ on out is \d+, and should be \d+/);
  const stuck = hash();
  stuck.edit('crc32.v', (text) => text.replace(/TH24COMP #/, 'TH44 #'));
  expectFail(stuck.run(), /stuck after/);
  const short = hash();
  short.edit('crc32_out.hex', () => '');
  expectFail(short.run(), /cannot read crc32_out.hex/);

  const job = trieJob();
  const script = lookupScript(job);
  const trie = exported(context, job.simulate({ style: 'sync' }), { script });
  const images = [...trie.files.keys()].filter((name) => name.includes('prefix'));
  for (const name of images) trie.edit(name, (text) => text.replace(/^(?!0+$)[\da-f]+$/gm, '1'));
  expectFail(trie.run(), /hop of token \d+ on out is/);
});

test.for(['ncl', 'sync'])(
  'tokens that overtake are paired by tag, through an arbiter and a RAM with two ports: %s',
  async (style, context) => {
    const ring = design('module', (d) => {
      const ram = d.ram('table', { shape: 4, contents: [9, 8, 7, 6] });
      const again = d.loop({ tag: 2, input: 2, sum: 4 }, { slots: 3 });
      const fresh = d.input({ tag: 2, input: 2 }).stage((token) => ({ ...token, first: ram.read(token.input) }));
      const both = d.arbitrate([again, fresh.map(({ tag, input, first }) => ({ tag, input, sum: first.word }))]);
      const [finished, more] = both.steer(({ input }) => input.eq(0));
      const read = more.stage((token) => ({ ...token, next: ram.read(token.input.sub(1)) }));
      again.close(read.map(({ tag, input, sum, next }) => ({ tag, input: input.sub(1), sum: sum.add(next.word) })));
      d.output(finished.map(({ tag, sum }) => ({ tag, 'a sum': sum })));
    });
    const tokens = [3, 0, 2, 0, 1, 3, 0, 0, 2].map((input, i) => ({ tag: i % 4, input }));
    const expected = tokens.map(({ input }) => ({ 'a sum': [9, 1, 8, 14][input] }));
    const script = { tokens, expected, tag: 'tag', maxInFlight: 3 };
    await expectSameTrace(exported(context, simulate(toNetlist(ring, { style })), { script }));
  },
);

test('an engine with several ports passes its bench, updates included', (context) => {
  const table = generateTable({ prefixes: 6, seed: 1 });
  const updates = generateUpdates(table, { count: 1, seed: 1 });
  const job = new LookupJob(table, generateTraffic(table, { count: 8, seed: 1 }), {
    engine: 'safil-torus',
    parameters: { size: 2, 'partition-bits': 2 },
    updates,
  });
  expect(job.design.inputs.length).toBeGreaterThan(1);
  expectPass(exported(context, job.simulate({ style: 'sync' }), { script: lookupScript(job), flat: true }).run());
});

test('the built-in RAM refuses what only its Verilog model can honour', async () => {
  const text = 'module t(input ki); NCL_RAM #(.IMAGE("words.hex")) ram (.ki(ki)); endmodule';
  await expect(readVerilog([{ name: 't.v', text }])).rejects.toThrow(
    /built-in NCL_RAM the parameter IMAGE; add its model/,
  );
});

test('a tag must fit the table that the bench keeps of them', () => {
  const simulation = simulate(toNetlist(design('t', (d) => d.output(d.input({ tag: 17 })))));
  const script = { tokens: [{ tag: 65_536 }], expected: [{}], tag: 'tag' };
  expect(() => exportVerilog(simulation, { script })).toThrow(/goes past 65535/);
});

test('the command says how to run the bench, and refuses flags that do not apply', () => {
  const cwd = scratchFolder();
  const { stdout } = nclsim(['export', 'mix', '--param', 'width=4', '-o', "it's here"], { cwd });
  expect(stdout).toContain("cd 'it'\\''s here'\n  iverilog -o bench mix_cells.v mix.v mix_bench.v && vvp bench");
  const { status, stderr } = nclsim(['export', 'mix', '--lookups', '5'], { cwd });
  expect([status, existsSync(join(cwd, 'mix_export'))]).toEqual([2, false]);
  expect(stderr).toContain('cannot use --lookups with anything but an engine');
});

test.for([
  ['a TCAM', tcamCase(), {}],
  ['a gated TCAM', tcamCase(), { style: 'sync', clockGating: true }],
  ['off-chip SRAM', offChipCase('sram'), {}],
  ['gated off-chip SRAM', offChipCase('sram'), { style: 'sync', clockGating: true, backPressure: true }],
])('%s passes its bench', ([, { circuit, tokens }, options], context) => {
  const simulation = simulate(toNetlist(circuit, options));
  expectPass(exported(context, simulation, { script: recordScript(simulation, tokens) }).run());
});

test('a gated engine passes its bench, and reads back with the trace that Icarus gives', async (context) => {
  const job = trieJob();
  const simulation = job.simulate({ style: 'sync', clockGating: true });
  const files = exported(context, simulation, { script: lookupScript(job) });
  expect(readFileSync(join(files.folder, files.sources[0]), 'utf8')).toContain('module CLKGATE');
  await expectSameTrace(files);
});
