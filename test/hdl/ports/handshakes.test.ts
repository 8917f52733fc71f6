import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../../src/check/index.ts';
import { loadDesign } from '../../../src/hdl/load.ts';
import { describePorts } from '../../../src/hdl/ports/describe.ts';
import { isPlainDualRail } from '../../../src/netlist/channels.ts';
import { simulate } from '../../../src/sim/index.ts';
import { findMismatches, readVectors } from '../../../src/sim/tokens/vectors.ts';
import { compareTraces } from '../../../src/traces/compare/compare.ts';
import { writeVcd } from '../../../src/traces/write/writer.ts';
import { consoleOn, fromText, kindsOf, replay } from '../../check/support.ts';
import { nclsim, scratchFolder } from '../../outside.ts';

const cwd = fileURLToPath(new URL('designs', import.meta.url));
const design = (files, options = {}) =>
  loadDesign(
    [files].flat().map((file) => join(cwd, file)),
    { variedDelays: true, ...options },
  );
const load = async (file, top?, options = {}) => (await design(file, { top, ...options })).netlist;
const check = (netlist, options = {}) => checkNetlist(netlist, { effort: 'quick', ...options });
const WORDS = [3, 0, 15, 9, 9, 6];
const UNEVEN = { sourceDelayPs: 900, sinkDelayPs: 900 };
const tokensOf = (field, words) => words.map((word) => ({ [field]: word }));
const column = (tokens, field) => tokens.map((token) => Number(token[field]));

describe('tokens pass', () => {
  test.for([
    ['ack-per-bit.v', undefined, {}, 'a', 'z', [1, 2, 3, 0], [1, 2, 3, 0]],
    ['ack-per-bit.v', undefined, { ki: '~z_ack', ko: '~a_ack' }, 'a', 'z', [1, 2, 3, 0], [1, 2, 3, 0]],
    ['silent-single-rail.v', undefined, {}, 'a', 'z', [2, 1, 1], [2, 1, 1]],
    ['sleep-logic.v', undefined, {}, 'a', 'z', [0, 1, 1, 0], [0, 1, 1, 0]],
    ['coded.v', 'next3', {}, 'a', 'z', [0, 2, 1, 2], [1, 0, 2, 0]],
    ['coded.v', 'encode', { oneOf: 'q' }, 'q', 'z', [0, 1, 2, 3], [0, 1, 2, 3]],
    ['bundled.v', 'clicks', {}, 'a', 'z', WORDS, WORDS.map((word) => 15 - word)],
    ['bundled.v', 'muller', {}, 'din', 'dout', WORDS, WORDS],
    ['bundled.v', 'mousetrap', {}, 'data_in', 'data_out', WORDS, WORDS],
  ])('%s %s %j, and its trace shows them', async ([file, top, ports, input, output, sent, expected]) => {
    const netlist = await load(file, top, { ports });
    const paths = [{}, UNEVEN].map((pace, i) => {
      const [simulation, path] = [simulate(netlist), join(scratchFolder(), `${i}.vcd`)];
      const trace = writeVcd(simulation, path);
      const { outputs, findings, status } = simulation.feed(tokensOf(input, sent), pace);
      trace.close();
      expect([status, findings, column(outputs, output)]).toEqual(['done', [], expected]);
      return path;
    });
    const text = readFileSync(paths[0], 'utf8');
    const [, id] = new RegExp(`\\$var wire \\d+ (\\S+) ${output}(_value)? `).exec(text);
    const changes = text
      .split('\n')
      .flatMap((line) => (line.endsWith(id) && /^b?([01]+) ?$/.exec(line.slice(0, -id.length))?.[1]) || []);
    expect(changes.map((bits) => Number.parseInt(bits, 2))).toEqual(expected);
    const comparison = await compareTraces(paths[0], paths[1]);
    expect(comparison).toMatchObject({ equal: true });
    expect(JSON.stringify(comparison)).toContain(`:${sent.length}`);
  });

  test('data may answer a request, and tokens may be steered', async () => {
    expect(simulate(await load('bundled.v', 'unit')).feed([{ a: 5, b: 3 }]).outputs).toEqual([{ z: 6n }]);
    const { status, outputsByPort } = simulate(await load('bundled.v', 'steer')).feed(tokensOf('in_data', WORDS));
    expect([status, column(outputsByPort.odd, 'odd_data'), column(outputsByPort.even, 'even_data')]).toEqual([
      'done',
      [3, 15, 9, 9],
      [0, 6],
    ]);
  });

  test('vectors leave empty the output that a token does not go to', async () => {
    const [netlist, path] = [await load('bundled.v', 'steer'), join(scratchFolder(), 'in.csv')];
    writeFileSync(path, 'in_data,odd_data,even_data\n3,3,\n4,,4\n5,7,\n');
    const vectors = readVectors(path, netlist.ports);
    const { outputsByPort } = simulate(netlist).feed(vectors.inputs);
    expect(findMismatches(vectors, outputsByPort)).toEqual([{ line: 4, field: 'odd_data', expected: 7n, actual: 5n }]);
  });

  test('the debugger follows a click stage back to its request', async () => {
    const { say } = consoleOn(await load('bundled.v', 'clicks'));
    expect(say('send a=3; run; why-not out_req')).toMatch(/out gives z=12.*waits for its clock.*has nothing to give/s);
  });

  test('a value that a code has no rail for is refused', async () => {
    const netlist = await load('coded.v', 'next3');
    expect(() => simulate(netlist).feed([{ a: 3 }])).toThrow('no rail for 3');
    const { say } = consoleOn(netlist);
    expect(say('set a 2; run; get a z')).toContain('a = 2\nz = 0');
    expect(() => say('set a 3')).toThrow('no rail for 3');
  });
});

describe('check', () => {
  test.for([
    ['ack-per-bit.v', undefined, {}],
    ['ack-per-channel.v', undefined, {}],
    ['ack-per-channel.v', undefined, { ki: ['~y_ack', '~z_ack'], ko: ['~a_ack', '~b_ack'] }],
    ['silent-single-rail.v', undefined, {}],
    ['rails-misread.v', undefined, {}],
    ['req-ack.v', undefined, {}],
    ['req-ack.v', undefined, { phases: 2 }],
    ['coded.v', 'next3', {}],
    ['coded.v', 'encode', { oneOf: 'q' }],
  ])('proves %s %s %j', async ([file, top, ports]) => {
    expect(check(await load(file, top, { ports })).verdict).toBe('proved');
  });

  test('finds faults under each kind of handshake, and replays them', async () => {
    const clash = await load('coded.v', 'next3', { parameters: { FAULT: 1 } });
    const [finding] = check(clash).findings;
    expect([finding.kind, replay(clash, finding)]).toEqual(['illegal-code', expect.stringContaining('one-of-3')]);
    expect(check(await load('coded.v', 'crossed')).findings[0].message).toContain('z_ack[1]');
    const eager = await fromText(`module m (input rst, in_req, out_ack, output in_ack, out_req);
      INV n (want, out_ack); TH22N c (out_req, in_req, want, rst); BUF early (in_ack, in_req); endmodule`);
    expect(check(eager).verdict).toBe('failed');
  });

  test('passes sleep logic, unless its neighbours answer too soon', async () => {
    expect(check(await load('sleep-logic.v')).verdict).toBe('passed');
    expect(kindsOf(check(await load('sleep-logic.v', undefined, { ports: { responsePs: 0 } })))).toEqual(['deadlock']);
  });

  // The margins follow from the delays written in bundled.v.
  test.for([
    ['clicks', 120, 'z', 30, []],
    ['clicks', 60, 'z', -30, ['bundling']],
    ['muller', 45, 'port out', 15, []],
    ['mousetrap', undefined, 'data_out', 45, []],
    ['muller', 20, 'port out', -10, ['bundling']],
    ['unit', 60, 'port out', 10, []],
    ['unit', 35, 'port out', -15, ['bundling']],
  ])('%s with a matched delay of %s ps has a margin at %s of %i ps', async ([top, MATCH, bundle, marginPs, kinds]) => {
    const netlist = await load('bundled.v', top, { parameters: MATCH && { MATCH } });
    const report = check(netlist);
    expect(kindsOf(report)).toEqual(kinds);
    expect(report.margins).toContainEqual(expect.objectContaining({ bundle, marginPs }));
    for (const finding of report.findings) expect(replay(netlist, finding)).toContain('bundling: ');
  });

  test.for([
    [5, []],
    [15, ['bundling']],
  ])('a stage with a process that takes %i ps is checked', async ([LAG, kinds]) => {
    const { netlist, bench } = await design('bundled.v', { top: 'sum', parameters: { LAG } });
    expect(kindsOf(check(netlist, { startBench: (simulation) => bench.start(simulation, {}) }))).toEqual(kinds);
  });

  test('a merge that fails with both inputs at once is told so', async () => {
    const merge = await fromText(`module m (input a_req, b_req, z_ack, output a_ack, b_ack, z_req);
      OR2 o (z_req, a_req, b_req); C2 a (a_ack, a_req, z_ack), b (b_ack, b_req, z_ack); endmodule`);
    expect(check(merge).notes.join()).toContain('a merge with no arbiter');
  });

  test('a declared initial state stands in for a reset', async () => {
    const stage = (comment) =>
      fromText(`module m (input ri, ai, output ro, ao); assign #1 n = ~ai, ro = ri & n | ro & (ri | n), ao = ro;
        ${comment}
      endmodule`);
    expect(kindsOf(check(await stage('')))).toEqual(['not-reset']);
    expect(check(await stage('// signal values at the initial state:\n// !ri !ai !ro !ao n')).verdict).toBe('proved');
  });

  test('a reset is active at the level that clears its gates', async () => {
    const netlist = await fromText(`module m (input reset, in_req, out_ack, output in_ack, out_req);
      INV n (want, out_ack), r (rst, reset); TH22N c (out_req, in_req, want, rst); assign in_ack = out_req; endmodule`);
    expect([netlist.reset.activeLevel, check(netlist).verdict]).toEqual([0, 'proved']);
  });

  test('an input that is held at 0 is no deadlock, unless the user held it there', async () => {
    const { netlist, loosePorts } = await design('coded.v', { top: 'gated' });
    const held = loosePorts.flatMap(({ nets }) => nets);
    expect(() => check(netlist, { held, unchosen: held })).toThrow('waits for the input enable');
    expect(kindsOf(check(netlist, { held }))).toContain('deadlock');
  });

  test('a loop that holds state is not a combinational loop', async () => {
    const loop = (gates) => fromText(`module m (input clk, s, r, output y); ${gates} DFF f (y, q, clk); endmodule`);
    expect(kindsOf(check(await loop('NOR2 a (q, r, n), b (n, s, q);')))).not.toContain('combinational-loop');
    expect(kindsOf(check(await loop('NOR2 a (q, r, n); OR2 b (n, s, q);')))).toContain('combinational-loop');
  });

  test('a replay works for a port with a semicolon in its name', async () => {
    const netlist = await load('semi.v');
    expect(replay(netlist, check(netlist).findings[0])).toContain('in takes a;b=');
  });
});

describe('no guess is silent', () => {
  test('the ports are described', async () => {
    const { netlist, topPorts, loosePorts } = await design('silent-single-rail.v');
    expect(describePorts(netlist, topPorts, loosePorts)).toEqual([
      'input a   dual-rail a[2]; a_ack high means taken',
      'output z  dual-rail z[2]; z_ack high means taken',
      'clock     clk is unused, and stays low',
      'reset     rst (active high)',
    ]);
    expect([netlist.ports, (await load('semi.v')).ports].map(isPlainDualRail)).toEqual([false, true]);
  });

  test('another possible top is named, and a sleep gate gets no warning', async () => {
    const warnings = [];
    const warn = ({ message, remedy }) => warnings.push(`${message}: ${remedy}`);
    await design('sleep-gate-warning.v', { warn });
    await design(['wrong-top-a.v', 'wrong-top-b.v'], { warn });
    expect(warnings).toEqual([expect.stringMatching(/spare is taken .* main .*--top/)]);
  });

  test('a setting with a time comes after the reset, and the debugger waits for it', () => {
    const said = (line) => nclsim([...line.split(' '), 'coded.v', '--top', 'gated'], { cwd });
    const { latencyPs } = JSON.parse(said('run --tokens 1 --set enable=1@50ns --json').stdout);
    expect(latencyPs.mean).toBeGreaterThan(40_000);
    expect(said('debug -e send\ta=1;run')).toMatchObject({ status: 0, stdout: expect.stringContaining('at rest') });
  });

  test.for([
    ['run coded.v --top encode --top next3', 'given encode already'],
    ['run coded.v --top encode --tokens 2', 'cannot tell what the input q is for'],
  ])('%s is refused', ([line, cause]) => {
    expect(nclsim(line.split(' '), { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  });
});
