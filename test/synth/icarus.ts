import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { toClocked, toNcl } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { Random } from '../../src/support/random.ts';
import { needProgram, scratchFolder } from '../outside.ts';

/** Compiles and runs Verilog in Icarus. */
export function icarus(context, folder, files, ...plusargs) {
  const run = (program, args) => spawnSync(needProgram(context, program), args, { cwd: folder, encoding: 'utf8' });
  const compiled = run('iverilog', ['-g2012', '-o', 'bench', ...files]);
  expect(compiled.status, compiled.stderr).toBe(0);
  return run('vvp', ['bench', ...plusargs]);
}

const portsOf = (link) => link.fields.map(({ name, bits }) => ({ name, width: bits.length }));

/** Random words, with the extremes more often than chance gives them. */
export function stimulus(design, count, seed = 1) {
  const random = new Random(seed, 'stimulus');
  const word = (width) => (random.chance(0.15) ? random.pick([0n, (1n << BigInt(width)) - 1n]) : random.bits(width));
  const token = () => Object.fromEntries(portsOf(design.inputs[0]).map(({ name, width }) => [name, word(width)]));
  return Array.from({ length: count }, token);
}

/** What Icarus shows of the RTL before each edge. An unknown output is left out. The test says what clock and reset are. */
export function rtlInIcarus(context, text, design, tokens, { clock = '', reset = '', negedge = false } = {}) {
  const [inputs, outputs] = [design.inputs[0], design.outputs[0]].map(portsOf);
  const [resetName, active] = [reset.replace('~', ''), Number(!reset.startsWith('~'))];
  const edge = clock && `#1 ${clock} = ~${clock}; #1 ${clock} = ~${clock}; #1;`;
  const names = [clock, resetName, ...[...inputs, ...outputs].map(({ name }) => name)].filter(Boolean);
  const show = `#1 $display("=${outputs.map(() => '%b').join(' ')}", ${outputs.map(({ name }) => name).join(', ')});`;
  const bench = `module reference;
    ${clock && `reg ${clock} = ${Number(negedge)};`} ${reset && `reg ${resetName};`}
    ${inputs.map(({ name, width }) => `reg [${width - 1}:0] ${name};`).join(' ')}
    ${outputs.map(({ name, width }) => `wire [${width - 1}:0] ${name};`).join(' ')}
    ${design.name} dut (${names.map((name) => `.${name}(${name})`).join(', ')});
    initial begin
      #1 ${reset ? `${resetName} = ${active}; repeat (4) begin ${edge} end ${resetName} = ${1 - active};` : ';'}
      ${tokens.map((token) => `${inputs.map(({ name, width }) => `${name} = ${width}'d${token[name]};`).join(' ')} ${show} ${edge}`).join('\n')}
    end
  endmodule`;
  const folder = scratchFolder();
  writeFileSync(join(folder, 'all.v'), `${text}\n${bench}`);
  const lines = icarus(context, folder, ['all.v']).stdout.match(/(?<=^=).*/gm);
  expect(lines).toHaveLength(tokens.length);
  const known = (word, i) => (/^[01]+$/.test(word) ? [[outputs[i].name, BigInt(`0b${word}`)]] : []);
  return lines.map((line) => Object.fromEntries(line.split(' ').flatMap(known)));
}

const HOSTILE = { sourceDelayPs: 3000, sinkDelayPs: 5000, skewPs: 2000 };

/** Holds both styles of a design to the expected tokens, NCL under adversarial delays. */
export function expectTokens(design, tokens, expected, seeds = 2) {
  const ncl = toNcl(design);
  const runs = [
    simulate(toClocked(design)).feed(tokens),
    ...Array.from({ length: seeds }, (_, seed) =>
      simulate(ncl, { delays: 'adversarial', seed }).feed(tokens, seed % 2 ? HOSTILE : {}),
    ),
  ];
  for (const { findings, outputs } of runs) {
    expect(findings.map(({ message }) => message)).toEqual([]);
    expect(outputs).toMatchObject(expected);
  }
}
