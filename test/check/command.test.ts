import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECK_KINDS } from '../../src/check/findings/finding.ts';
import { COMMANDS } from '../../src/debug/commands.ts';
import { root, scratchFolder } from '../outside.ts';
import { shell, withTranscripts } from './manual.ts';
import { circuitFile } from './support.ts';

const pageOf = (name) => readFileSync(join(root, 'docs', name), 'utf8');

test.for(['guides/check.md', 'guides/debug.md', 'reference/ports.md'])(
  'the walks in %s print what the page says',
  (name) => {
    // The technology file may be recalibrated without making the manual wrong.
    const timeless = (text) => text.replace(/ *\+?[\d.]+ ?[pn]s\b| +\d+%/g, ' T');
    expect(timeless(withTranscripts(pageOf(name), scratchFolder()))).toBe(timeless(pageOf(name)));
  },
);

test('the manual has every kind of finding and every command', () => {
  for (const kind of CHECK_KINDS) expect(pageOf('guides/check.md')).toContain(`\`${kind}\``);
  for (const name of COMMANDS.keys()) expect(pageOf('guides/debug.md')).toMatch(new RegExp(`\`${name}[ \`]`));
});

test('a finding comes with its gates, its input, a replay that runs in a shell, and a trace', () => {
  const folder = scratchFolder();
  copyFileSync(circuitFile('blocks.v'), join(folder, "it's $(mine).v"));
  const { status, stdout } = shell(`nclsim check "it's \\$(mine).v" --top xor_orphan --effort=quick --json`, folder);
  expect(status).toBe(1);
  const [finding] = JSON.parse(stdout).findings;
  expect(finding).toMatchObject({ kind: 'orphan', input: [{ port: 'in', token: { a: 0, b: 0 } }] });
  expect(finding.gates[0]).toEqual({ net: 'e', cell: 'TH12', instance: 'either', place: "it's $(mine).v:35:3" });
  expect(readFileSync(join(folder, finding.vcd), 'utf8')).toMatch(/\$var wire 1 \S+ e \$end/);
  const replayed = shell(finding.replay, folder);
  expect([replayed.status, replayed.stdout]).toEqual([1, expect.stringContaining('orphan: TH12 either')]);
});

test('a net with two drivers is a finding, and a bench is refused', () => {
  const folder = scratchFolder();
  const twice = shell(`nclsim check ${circuitFile('blocks.v')} --top doubly_driven --json`, folder);
  expect([twice.status, JSON.parse(twice.stdout).findings[0].kind]).toEqual([1, 'doubly-driven']);
  writeFileSync(join(folder, 'bench.v'), BENCH);
  const refused = shell('nclsim check bench.v', folder);
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--top')]);
});

const BENCH = `\`timescale 1ps/1ps
module bench; reg a = 0, b = 0; wire z; TH22 g (z, a, b); TH22 h (y, z, y);
  initial begin #100 a = 1; #100 b = 1; #500 $display("z is %b", z); $finish; end
endmodule`;

test('a script steps a test bench, and stops at a bad line with its trace written', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'bench.v'), BENCH);
  const script = '# to the first rise\r\nbreak z 1; run\r\nwhy z\r\nrun\r\n\r\nget  zz\r\nget a\r\n';
  const { status, stdout, stderr } = shell('nclsim debug bench.v --vcd out.vcd', folder, script);
  expect(stdout).toMatch(/breakpoint: z = 1\n.*TH22 g.*\n *200 ps {2}rises {2}b, from outside\nz is 1\n.*has ended\n$/);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/:6:1: error: cannot find net zz/)]);
  expect(existsSync(join(folder, 'out.vcd'))).toBe(true);
});
