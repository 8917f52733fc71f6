import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { needShared, scratchFolder, soakSeeds } from '../../outside.ts';
import { circuits } from './generate.ts';
import { design, ghdl, messages, run, withoutLibraryPlaces } from './harness.ts';

test.for(['language', 'idioms', 'timing', 'packages'])('%s.vhd prints what it does in GHDL', async (name, context) => {
  const text = design(name);
  const expected = withoutLibraryPlaces(ghdl(context, text, name));
  expect(expected.split('\n').length).toBeGreaterThan(15);
  const { printed } = await run(text, { folder: scratchFolder(), top: name });
  expect(withoutLibraryPlaces(printed)).toBe(expected);
});

test('random circuits have the values that they have in GHDL, delta cycle by delta cycle', async (context) => {
  const seeds = soakSeeds(12);
  const text = circuits(seeds);
  const bySeed = (printed) => {
    const lines = seeds.map(() => []);
    for (const line of messages(printed)) lines[line.split(' ')[1] - 1].push(line);
    return lines;
  };
  const expected = bySeed(ghdl(context, text, 'tb'));
  const asGates = await run(text);
  const interpreted = await run(text, { interpret: 'all' });
  expect(asGates.netlist.gateCount).toBeGreaterThan(6 * seeds.length);
  expect(interpreted.netlist.gateCount).toBe(0);
  for (const { printed, warnings } of [interpreted, asGates]) {
    for (const [i, lines] of bySeed(printed).entries()) expect(lines).toEqual(expected[i]);
    expect(warnings).toEqual([]);
  }
});

test('the case of a record', async (context) => {
  const { printed } = await run(readFileSync(needShared(context, 'cases/designs/vhdl-record.vhd'), 'utf8'));
  expect(printed).toBe('test.vhd:10:69:@3ns:(report note): ok\n');
});
