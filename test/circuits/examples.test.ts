import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { expect, test } from 'vitest';
import { parseHeader } from '../../src/traces/read/header.ts';
import { nclsim, root, scratchFolder } from '../outside.ts';

const examples = readdirSync(join(root, 'netlists')).filter((file) => /\.(v|mjs)$/.test(file));
const read = (...path) => readFileSync(join(root, ...path), 'utf8');

/** The signals that a save file shows, without their aliases and ranges. */
const shownIn = (saveFile) =>
  saveFile
    .split('\n')
    .filter((line) => /^[+\w]/.test(line))
    .map((line) => line.replace(/^\+\{.*\} /, '').replace(/\[[\d:]+\]$/, ''));

test.each(examples)('%s runs as its heading says, and its save file fits the trace', (file) => {
  const { name } = parse(file);
  const [, command] = /^\/\/ +nclsim (.*)$/m.exec(read('netlists', file));
  expect(command).toMatch(new RegExp(`^run netlists/${file} .*--vcd waves/${name}.vcd$`));
  const trace = join(scratchFolder(), `${name}.vcd`);
  const { status, stdout, stderr } = nclsim([...command.split(' ').slice(0, -1), trace, '--json'], { cwd: root });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout).transitions).toBeGreaterThan(50);

  const text = readFileSync(trace, 'utf8');
  const { signals } = parseHeader(text.slice(0, text.indexOf('$enddefinitions')), trace);
  const traced = new Set(signals.map((signal) => `${signal.scope}.${signal.name}`));
  const saveFile = read('waves', `${name}.gtkw`);
  expect(saveFile).toContain(`[dumpfile] "./${name}.vcd"`);
  expect(shownIn(saveFile).length).toBeGreaterThan(1);
  expect(shownIn(saveFile).filter((signal) => !traced.has(signal))).toEqual([]);
});

function runModule(text, ...flags) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'mine.mjs'), text);
  return nclsim(['run', 'mine.mjs', ...flags], { cwd });
}

test('a design module runs clocked, from a folder where nothing is installed', () => {
  const flags = ['--style', 'sync', '--vectors', join(root, 'netlists/trie_stage.csv')];
  expect(runModule(read('netlists/trie_stage.mjs'), ...flags).status).toBe(0);
});

test.each([
  [
    "import { design } from 'nclsim';\ndesign('d', (d) => d.input({ a: 2 }).map(({ a }) => a.bit(5)));",
    'mine.mjs:2:55: error: cannot take bits',
  ],
  ['\nmissing();', 'mine.mjs:2:1: error: cannot load the design because of ReferenceError'],
  ['export default {', 'node --check mine.mjs'],
  ['\nconst a = ;', 'mine.mjs:2:11: error: cannot load the design because of SyntaxError'],
  ['export default 3;', 'neither a design nor a netlist'],
])('a faulty module is bad input: %s', (text, message) => {
  const { status, stderr } = runModule(text);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('--completion reaches a built-in circuit, whose own tokens read what they wrote', () => {
  const flags = ['--param', 'words=32', '--completion', 'cd-csg', '--results', '-'];
  const { status, stdout, stderr } = nclsim(['run', 'sram', ...flags]);
  expect(status).toBe(0);
  expect(stdout.match(/^1,\d+$/gm).length).toBeGreaterThan(15);
  const gates = (text) => /([\d,]+) gates/.exec(text)[1];
  expect(gates(stderr)).not.toBe(gates(nclsim(['run', 'sram', ...flags.slice(0, 2)]).stdout));
  expect(nclsim(['run', join(root, 'netlists/ring.v'), ...flags.slice(2, 4)]).stderr).toContain(
    'cannot change the completion',
  );
});
