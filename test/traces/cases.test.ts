import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compareTraces } from '../../src/traces/index.ts';
import { scratchFolder } from '../outside.ts';

const file = (name) => readFileSync(new URL(`cases/vcd-${name}.vcd`, import.meta.url), 'utf8');

function edges(...contents) {
  const folder = scratchFolder();
  const [a, b] = contents.map((content, i) => {
    writeFileSync(join(folder, `${i}.vcd`), content);
    return join(folder, `${i}.vcd`);
  });
  return compareTraces(a, b, { edges: true, warn: ({ message }) => expect.unreachable(message) });
}

const HEAD = '$timescale 100ps $end $scope module tb $end $var wire 1 c clk $end $var reg 2 0! z $end $upscope $end';
const trace = (body) => `${HEAD} $enddefinitions $end\n${body.replaceAll(';', '\n')}\n`;
const PLAIN = trace('#0;0c;b00 0!;#50;1c;b10 0!;#100;0c');

test('a bit that switches in one trace and is unknown throughout the other differs', async () => {
  expect(await edges(file('stuck-x-a'), file('stuck-x-b'))).toMatchObject({
    equal: false,
    differences: [{ signal: 'q', timePs: 25_000, a: '1', b: 'x' }],
  });
});

test('what could not be compared is named', async () => {
  const late = trace('#0;xc;bx0 0!;#100;0c').replace('$upscope', '$var real 64 r level $end $upscope');
  expect(await edges(trace('#0;0c;b00 0!;#50;1c;#100;0c'), late)).toMatchObject({
    neverKnown: { names: ['z[1]'] },
    knownLate: { names: ['clk'] },
    notLogic: { names: ['tb.level'] },
  });
});

test('two variables with one name are both compared', async () => {
  expect(await edges(file('same-name-a'), file('same-name-b'))).toMatchObject({
    equal: false,
    bits: 3,
    differences: [{ signal: 'g.z', timePs: 5000 }],
  });
});

test.each([
  ['0b before a vector', file('0b-prefix'), PLAIN, 3],
  ['fractions of the unit', file('fraction-time'), trace('#0;0c;#25;1c;#50;0c'), 2],
  ['a variable with no width', file('ghdl-empty-var'), file('scalar-space').replaceAll(' !\n', '!\n'), 3],
  ['a blank after a scalar', file('scalar-space'), file('scalar-space').replaceAll(' !\n', '!\n'), 3],
  ['one line', PLAIN.trim().replaceAll('\n', ' '), PLAIN, 3],
  ['one word a line', PLAIN.replaceAll(' ', '\n'), PLAIN, 3],
  ['no $enddefinitions', PLAIN.replace('$enddefinitions $end', ''), PLAIN, 3],
  [
    'an empty vector',
    trace('#0;0c;b e;b00 0!;#50;1c;b10 0!;#100;0c').replace('$upscope', '$var wire 0 e none $end $upscope'),
    PLAIN,
    3,
  ],
])('a trace with %s equals its plain form', async (_, dialect, plain, count) => {
  expect(await edges(dialect, plain)).toMatchObject({ equal: true, edges: count, neverKnown: { count: 0 } });
});

test.each([
  ['FST', Buffer.from('000000000000000149000000', 'hex')],
  ['GHW', 'GHDLwave\n'],
  ['extended VCD', '$var port 1 <0 a $end $enddefinitions $end\n'],
  ['has no bits', '$timescale 1ns $end $var string 0 ! s $end $enddefinitions $end\n'],
  ['no identifier after it', trace('#0;0c;b1')],
])('a trace is refused as %s', (cause, content) => expect(edges(PLAIN, content)).rejects.toThrow(cause));
