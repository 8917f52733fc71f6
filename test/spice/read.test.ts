import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDefinitions, spiceNumber } from '../../src/spice/read/definitions.ts';
import { chooseDevices, modelText } from '../../src/spice/read/process.ts';
import { SPICE_LIMITS } from '../../src/spice/read/statements.ts';
import { InputError } from '../../src/support/diagnostic.ts';
import { Random } from '../../src/support/random.ts';
import { root, scratchFolder, soakSeeds } from '../outside.ts';

const sample = (name) => readFileSync(join(root, 'test/spice/cells', name), 'utf8');

/** Writes files, reads the first, and gives all that a deck would get of it. */
function readAll(files, { folder = scratchFolder(), section = '', warn } = {}) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const definitions = readDefinitions([join(folder, Object.keys(files)[0]) + section], warn);
  return { definitions, text: modelText(definitions, [...definitions.subcircuits.values()]) };
}

test('numbers take their scale, and pass over a unit', () => {
  const values = ['0.18u', '1MEG', '2m', '3e-2', '5pF', '1.2.3', 'w'].map(spiceNumber);
  expect(values).toEqual([expect.closeTo(0.18e-6, 12), 1e6, 0.002, 0.03, 5e-12, undefined, undefined]);
});

test('includes and sections are followed, and a bench is passed over with a warning', () => {
  const warnings = [];
  const { definitions, text } = readAll(
    {
      'top.sp': `* top\n.lib 'my kit.lib' TT\n.include "top.sp"\nv1 a 0 1\n.tran 1n 1u\n.end\nanything`,
      'my kit.lib': '.lib tt\n.model n.1 nmos (level = 1)\n.inc p.inc\n.endl\n.lib ff\n.model fast nmos\n.endl ff\n',
      'p.inc': '.model p pmos\n* a comment within\n+ vto = -0.5 ; and one after',
    },
    { warn: (warning) => warnings.push(warning) },
  );
  expect(text).toBe('.model n.1 nmos (level=1)\n.model p pmos vto=-0.5\n');
  expect(chooseDevices(definitions, {}).devices).toMatchObject({ nmos: 'n', pmos: 'p' });
  expect(warnings).toMatchObject([{ message: expect.stringContaining('2 statements'), place: { line: 4 } }]);
});

test('one section of a library is named after a colon', () => {
  const files = { 'kit.lib': '.lib tt\n.model a nmos\n.endl\n.lib ff\n.model b nmos\n.endl\n' };
  expect(readAll(files, { section: ':ff' }).text).toBe('.model b nmos\n');
  expect(() => readAll(files)).toThrow(/all of it is in .lib sections; name one of tt, ff/);
});

test('no comment reaches a deck, since ngspice takes some for commands', () => {
  expect(readAll({ 'a.sp': '* x\n*# echo hello\n.model a nmos $ *# echo\n' }).text).toBe('.model a nmos\n');
});

const MODEL = '.model n nmos\n';
test.each([
  ['.subckt a x y\nr1 x y 1k\n', 2, 'this .subckt has no .ends'],
  ['.ends\n', 2, 'ends no .subckt'],
  ['.subckt a x\n.ends b\n', 3, 'names b, but a is open'],
  ['+ w=1u\n', 2, 'continues no statement'],
  ['.model n nmos\n+ a=1\n+ vth0 = 0.4.1\n', 4, '0.4.1 is not a number'],
  ['.model n nmos\n+ a=1 vth0 =\n', 3, 'vth0= lacks a name or a value'],
  ['.model n nmos\n+ a= b=1\n', 3, 'lacks a name or a value'],
  ['.model n nmos a=1\n+ vth0 0.4\n', 3, 'vth0 is not of the form name=value'],
  ['.model n\n', 2, 'lacks its name or type'],
  ['.param w={2*a\n.param b=1\n', 2, 'a } is missing'],
  ['.subckt a x\nm1 x x 0 n w=1u\n.ends\n', 3, 'm1 lacks a node'],
  [`${MODEL}.subckt a x\nm1 x x 0 0 nn\n.ends\n`, 4, 'there is no model nn'],
  ['.subckt a x\nx1 x b\n.ends\n', 3, 'there is no subcircuit b'],
  ['.subckt a x\nx1 x a\n.ends\n', 3, 'a contains itself'],
  ['.subckt b x y\n.ends\n.subckt a x\nx1 x b\n.ends\n', 5, 'b has 2 pins, and 1 are given'],
  ['.subckt a x\nw=1u l=2u\n.ends\n', 3, 'is no element'],
  ['.subkt a x\n', 2, '.subkt is unknown; did you mean .subckt'],
  ['.include absent.sp\n', 2, 'there is no file'],
  ['.lib tt\n', 2, 'this .lib has no .endl'],
  ['.control\necho hello\n.endc\n', 2, 'a .control block runs commands'],
  [`.param a=${'1'.repeat(SPICE_LIMITS.statementCharacters)}\n`, 2, 'a statement is longer than'],
])('damage %# is refused with its line', (text, line, cause) => {
  expect(() => readAll({ 'bad.sp': `* title\n${text}` })).toThrow(new RegExp(`bad\\.sp:${line}: .*${cause}`));
});

test('an empty file is refused, and a second definition draws a warning', () => {
  expect(() => readAll({ 'empty.sp': '* nothing\n' })).toThrow(/empty\.sp: .*it has no statements/);
  const warnings = [];
  const { text } = readAll(
    { 'a.sp': '.subckt a x\n.ends\n.subckt A y\n.ends\n' },
    { warn: (each) => warnings.push(each) },
  );
  expect(text).toBe('.subckt a x\n.ends\n');
  expect(warnings).toMatchObject([
    { message: expect.stringMatching(/A is defined at .*a\.sp:1 too/), place: { line: 3 } },
  ]);
});

test('includes may nest only so deep', () => {
  const chain = Array.from({ length: SPICE_LIMITS.depth + 2 }, (_, i) => [`${i}.sp`, `.include ${i + 1}.sp\n`]);
  expect(() => readAll(Object.fromEntries(chain))).toThrow(/more than 20 deep/);
});

test.each(soakSeeds(1))('a mangled file is read, or refused with its line (seed %i)', (seed) => {
  const random = new Random(seed, 'spice');
  const whole = sample('models.sp') + sample('cells.sp').replace(/^.*/, '');
  const scraps = [
    '\n',
    '\n+',
    ' ',
    '=',
    '{',
    "'",
    '"',
    '.ends',
    '.subckt ',
    '.lib ',
    '.model ',
    '$',
    ';',
    '(',
    '\u00e9',
    'x',
  ];
  const folder = scratchFolder();
  let refused = 0;
  for (let trial = 0; trial < 400; trial++) {
    let text = whole;
    for (let edits = 1 + random.int(3); edits > 0; edits--) {
      const at = random.int(text.length);
      text =
        text.slice(0, at) +
        (random.chance(0.6) ? random.pick(scraps) : '') +
        text.slice(at + random.pick([0, 1, 9, 999]));
    }
    try {
      expect(readAll({ 'mangled.sp': text }, { folder }).text).not.toMatch(/^\s*(\*|\.control|\.inc|\.lib)/im);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).toMatch(/mangled\.sp:\d+: |it has no statements/);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(100);
  expect(refused).toBeLessThan(400);
});
