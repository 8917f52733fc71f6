import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { simulate } from '../../src/sim/index.ts';
import { MAX_LEAD } from '../../src/traces/compare/compare-tokens.ts';
import { compareTraces, writeVcd } from '../../src/traces/index.ts';
import { MAX_ID_LENGTH, MAX_VARIABLE_BITS } from '../../src/traces/read/header.ts';
import { MAX_LINE_BYTES } from '../../src/traces/read/reader.ts';
import { nclsim, needProgram, scratchFolder } from '../outside.ts';

function file(content) {
  const path = join(scratchFolder(), 'trace.vcd');
  writeFileSync(path, content);
  return path;
}

/** `variables` are "width id name", and `body` has a semicolon for each line break. */
function vcd(variables, body, timescale = '1ps') {
  const declared = variables.map((variable) => `$var wire ${variable} $end\n`).join('');
  return `$timescale ${timescale} $end\n$scope module top $end\n${declared}$upscope $end\n$enddefinitions $end\n${body.replaceAll(';', '\n')}\n`;
}

function record(netlist, work, options = {}) {
  const path = join(scratchFolder(), 'run.vcd');
  const simulation = simulate(netlist, options);
  const trace = writeVcd(simulation, path);
  const result = work(simulation);
  trace.close();
  return { path, result };
}

function icarus(context, source) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'tb.v'), source);
  execFileSync(needProgram(context, 'iverilog'), ['tb.v'], { cwd });
  execFileSync(needProgram(context, 'vvp'), ['a.out'], { cwd });
  return join(cwd, 'dump.vcd');
}

const tokens = Array.from({ length: 10 }, (_, i) => ({ a: BigInt(i + 1), b: 5n }));
const mix = (style, fed = tokens, options = {}) =>
  record(buildCircuit('mix', {}, { style, backPressure: true }), (simulation) => simulation.feed(fed, options), {
    delays: 'normal',
  });

describe('token by token', () => {
  test('an NCL trace equals its clocked twin, and gives the figures of the run', async () => {
    const [ncl, sync] = [mix('ncl'), mix('sync', tokens, { sinkDelayPs: 3000, sourceDelayPs: 3000 })];
    const { equal, a, b, ports } = await compareTraces(ncl.path, sync.path);
    expect(equal).toBe(true);
    expect(ports.map(({ name, direction, tokens }) => `${name} ${direction} ${tokens.a} ${tokens.b}`)).toEqual([
      'a input 10 10',
      'b input 10 10',
      'hash output 10 10',
    ]);
    for (const [figures, { result }] of [
      [a, ncl],
      [b, sync],
    ]) {
      expect(figures.cycleTimePs).toBeCloseTo(result.cycleTime.meanPs);
      expect(figures.latencyPs).toBeCloseTo(result.latency.meanPs);
    }
  });

  test('the command names the first difference, and exits with 1', () => {
    const paths = [mix('ncl').path, mix('sync', tokens.with(6, { a: 7n, b: 6n })).path];
    const { stdout, status } = nclsim(['compare', ...paths]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/first difference is token 7 on b\.\n.* 0x5 +at .*\n.* 0x6 +at /);
    expect(JSON.parse(nclsim(['compare', paths[0], paths[0], '--json']).stdout).equal).toBe(true);
  });

  test('a shorter trace differs, unless only the common part is wanted', async () => {
    const [long, short] = [mix('ncl').path, mix('sync', tokens.slice(0, 4)).path];
    expect((await compareTraces(long, short)).firstDifference).toMatchObject({
      token: 5,
      a: { value: '0x5' },
      b: null,
    });
    expect((await compareTraces(long, short, { common: true })).equal).toBe(true);
    const empty = mix('ncl', []).path;
    expect((await compareTraces(long, empty, { common: true })).equal).toBe(false);
    await expect(compareTraces(empty, empty)).rejects.toThrow('none reaches an output');
  });

  test("ports are found by name in Icarus's trace of a clocked model", async (context) => {
    const model = (rotation) =>
      icarus(
        context,
        `\`timescale 1ns/100ps
      module tb; reg clk = 0, rst_n = 0, in_valid = 0, out_valid = 0; reg [31:0] a = 0, b = 5, hash; real unused = 1.5;
        always #1 clk = !clk;
        always @(posedge clk) begin
          rst_n <= 1; in_valid <= a < 10; a <= a + 1; out_valid <= in_valid; hash <= (a + b) ^ (b << ${rotation});
        end
        initial begin $dumpvars; #60 $finish; end
      endmodule`,
      );
    const ours = mix('ncl').path;
    expect(await compareTraces(ours, model(7))).toMatchObject({
      equal: true,
      b: { style: 'sync', tokens: 10, latencyPs: 2000, cycleTimePs: 2000 },
    });
    const wrong = model(8);
    expect((await compareTraces(ours, wrong)).firstDifference).toMatchObject({ port: 'hash', token: 1 });
    await expect(compareTraces(wrong, wrong)).rejects.toThrow('cannot tell whether');
    await expect(compareTraces(ours, wrong, { outputs: ['hsah'] })).rejects.toThrow('did you mean hash?');
  });

  const RAILS = '#0;0a;0b;#1;1b;#2;0b;#3;1a;#4;0a';
  test.for([
    ['z_0', 'z_1'],
    ['z_f', 'z_t'],
    ['f_z', 't_z'],
    ['z0', 'z1'],
    ['z [0]', 'z [1]'],
  ])('rails called %s and %s meet a word that has no valid signal', async ([low, high]) => {
    const ncl = file(vcd([`1 a ${low}`, `1 b ${high}`], RAILS));
    const sync = file(vcd(['1 c clk', '1 z z'], '#0;0c;0z;#1;1c;1z;#2;0c;#3;1c;0z;#4;0c;#5;1c;#6;0c;#7;1c'));
    expect((await compareTraces(ncl, sync)).equal).toBe(false);
    expect(await compareTraces(ncl, sync, { skip: 1 })).toMatchObject({ equal: true, a: { tokens: 2 } });
  });

  test('an illegal code equals nothing, not even itself', async () => {
    const path = file(vcd(['1 a z_0', '1 b z_1'], '#0;0a;0b;#1;1b;#2;1a'));
    expect((await compareTraces(path, path)).firstDifference).toMatchObject({
      token: 2,
      a: { value: 'illegal', timePs: 2 },
    });
  });

  test('one port may run only so far ahead of its twin', async () => {
    const burst = (id, start) =>
      Array.from({ length: MAX_LEAD + 2 }, (_, i) => `#${start + 2 * i};1${id};#${start + 2 * i + 1};0${id}`).join(';');
    const trace = (first, second) =>
      file(
        vcd(['1 a y_0', '1 b y_1', '1 c z_0', '1 d z_1'], `#0;0a;0b;0c;0d;${burst(first, 1)};${burst(second, 1e6)}`),
      );
    await expect(compareTraces(trace('a', 'c'), trace('c', 'a'))).rejects.toThrow('tokens ahead');
  });
});

describe('edge by edge', () => {
  const edges = (a, b, options = {}) => compareTraces(file(a), file(b), { edges: true, ...options });

  test('a ring equals Icarus at another depth and timescale, and one picosecond shows', async (context) => {
    const theirs = icarus(
      context,
      `\`timescale 1ps/1fs
      module ring(input go); wire p, q, r; nand #7 (p, go, r); not #11 (q, p); not #13 (r, q); endmodule
      module tb; reg go = 0; ring dut(go); initial begin $dumpvars; #100 go = 1; #4900 $finish; end endmodule`,
    );
    const ours = (last) => {
      const builder = new NetlistBuilder('ring');
      const [go, r] = [builder.net('go'), builder.net('r')];
      const p = builder.gate('NAND2', [go, r], { name: 'p', riseTicks: 7 });
      builder.gate('INV', [builder.gate('INV', [p], { name: 'q', riseTicks: 11 })], { output: r, riseTicks: last });
      return record(builder.build(), ({ kernel }) => {
        kernel.drive(go, 1, 100);
        kernel.run(5000);
      }).path;
    };
    const same = await compareTraces(ours(13), theirs, { edges: true });
    expect(same).toMatchObject({ equal: true, bits: 4, scopes: { a: 'ring', b: 'tb.dut' } });
    expect(same.edges).toBeGreaterThan(450);
    expect((await compareTraces(ours(14), theirs, { edges: true })).differences[0]).toEqual({
      timePs: 131,
      signal: 'r',
      a: '1',
      b: '0',
    });
  });

  const WORD = ['3 ! v [2:0]'];
  const PLAIN = vcd(WORD, '#0;b0 !;#10;b101 !;#20;bxx1 !;#5000000000;b10 !');
  test.for([
    ['bit by bit', vcd(['1 a v [0]', '1 b v[1]', '1 c v [2]'], '#0;0a;0b;0c;#10;1a;1c;#20;Xb;xc;#5000000000;0a;1b;0c')],
    ['in another unit', vcd(WORD, '#0;b0 !;#1;b101 !;#2;bx1 !;#500000000;b010 !', '\n 10 ps\n')],
    ['on one line', vcd(WORD, '#0 $dumpvars b0 ! $end #10 b101\t! #20 BUU1 ! #5000000000 bLHL !')],
    [
      'with comments and checkpoints',
      vcd(WORD, '#0;b0 !;$comment;b111 !;$end;#10;$dumpall;b101 !;$end;#20;bx1 !;#5000000000;$dumpon b10 ! $end'),
    ],
    [
      'with a long comment',
      vcd(WORD, `#0;b0 !;#10;b101 !;$comment;${'1!;'.repeat(50_000)}$end;#20;bx1 !;#5000000000;b10 !`),
    ],
    ['with a change that is undone at once', PLAIN.replace('#10\n', '#7\nb1 !\nb0 !\n#10\n')],
    [
      'with reals and strings',
      PLAIN.replace('$upscope', '$var real 1 r f $end $var string 1 s t $end $&').replace('#10\n', '$&r1 r\nsIDLE s\n'),
    ],
    ['from Windows', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
    ['with no last newline', PLAIN.trimEnd()],
    ['gzipped', gzipSync(PLAIN)],
  ])('the same trace %s', async ([, other]) => {
    expect(await edges(PLAIN, other)).toMatchObject({ equal: true, bits: 3, edges: 7 });
    expect((await edges(PLAIN.replace('#5000000000', '#4999999999'), other)).differences[0].timePs).toBe(4999999999);
  });

  test('x is passed over at power-up only', async () => {
    const known = vcd(['1 ! a'], '#0;0!;#20;1!');
    expect((await edges(known, vcd(['1 ! a'], '#0;x!;#5;0!;#20;1!'))).equal).toBe(true);
    expect((await edges(known, vcd(['1 ! a'], '#0;0!;#5;x!;#20;1!'))).equal).toBe(false);
    await expect(edges(known, vcd(['1 ! a'], '#0;x!;#20'))).rejects.toThrow('no shared signal is 0 or 1');
    await expect(edges(known, vcd(['1 ! b'], '#0;0!'))).rejects.toThrow("share no signal's name");
  });

  test('a window, or the common part, leaves differences outside it alone', async () => {
    const [a, b] = [vcd(['1 ! a'], '#0;1!;#5;0!;#20;1!;#30;0!'), vcd(['1 ! a'], '#0;0!;#20;1!;#25')];
    expect((await edges(a, b, { fromPs: 4, toPs: 25 })).differences).toEqual([
      { timePs: 4, signal: 'a', a: '1', b: '0' },
    ]);
    expect((await edges(a, b, { fromPs: 5 })).differences).toEqual([{ timePs: 30, signal: 'a', a: '0', b: 'ended' }]);
    expect((await edges(a, b, { fromPs: 5, toPs: 29 })).equal).toBe(true);
    expect((await edges(a, b, { fromPs: 5, common: true })).equal).toBe(true);
  });

  test('a last line that is cut short is left out with a warning', async () => {
    const warnings = [];
    await edges(PLAIN, `${PLAIN}#50`, { warn: ({ message, place }) => warnings.push(`${place.line}: ${message}`) });
    expect(warnings).toEqual(['14: leaving out the last line because it may be cut short']);
  });

  test('the widest variable is read in full', async () => {
    const wide = (top) => vcd([`${MAX_VARIABLE_BITS} ! v`], `#0;b${top}${'0'.repeat(MAX_VARIABLE_BITS - 1)} !`);
    expect((await edges(wide(0), wide(1))).differences).toMatchObject([{ signal: `v[${MAX_VARIABLE_BITS - 1}]` }]);
  });

  test.for([
    ['it is empty', ''],
    ['it is UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
    ['does not start with a declaration', 'a,b\n1,2\n'],
    ['ends before $enddefinitions', '$date today $end\n'],
    [':1: cannot read the trace because its timescale', vcd(WORD, '', '1 week')],
    [':3: cannot read the trace because a $var needs', vcd(['! v'], '')],
    ['wider than the limit', vcd([`${MAX_VARIABLE_BITS + 1} ! v`], '')],
    ['identifier is longer than the limit', vcd([`1 ${'i'.repeat(MAX_ID_LENGTH + 1)} v`], '')],
    [':8: cannot read the trace because no $var declares the identifier ?', vcd(WORD, '#0;b0 !;1?')],
    [':7: cannot read the trace because time goes back', vcd(WORD, '#5;#4')],
    [':40006: cannot read the trace because this is neither', vcd(WORD, `${'b0 !;'.repeat(40_000)}b12 !`)],
    ['past the limit of 2^53', vcd(WORD, '#9007199254740993')],
    ['line longer than the limit', `$comment ${'a'.repeat(MAX_LINE_BYTES)}`],
    ['gzip data is damaged', gzipSync(PLAIN).subarray(0, 60)],
  ])('a bad trace: %s', async ([message, text]) => {
    await expect(edges(PLAIN, text)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });
});

test('declarations without an end are refused at their limit', async () => {
  const mebibyte = gzipSync(`$comment ${'x'.repeat(1009)} $end\n`.repeat(1024));
  const path = file(Buffer.concat(Array.from({ length: 405 }, () => mebibyte)));
  await expect(compareTraces(path, path)).rejects.toThrow('its declarations pass the limit of 400 MiB');
});
