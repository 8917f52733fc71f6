import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { commands } from '../src/cli/commands/index.ts';
import * as library from '../src/index.ts';
import { nclsim, root, scratchFolder } from './outside.ts';

/*
 * Users' programs rely on every line of the files in test/api/. Lines may be added, with `npx vitest run test/api -u`,
 * but a line that a release has had must stay.
 */
const record = (name, lines) => expect(`${lines.join('\n')}\n`).toMatchFileSnapshot(`api/${name}.txt`);

function typesOf(path) {
  const text = readFileSync(path, 'utf8');
  const listed = [...text.matchAll(/^export type \{([^}]*)\}/gm)].flatMap(([, names]) => names.match(/\w+/g));
  const marked = [...text.matchAll(/\btype (\w+)[,\s]/g)].map(([, name]) => name);
  const whole = [...text.matchAll(/^export \* from '(.*)'/gm)].flatMap(([, from]) => typesOf(join(path, '..', from)));
  return [...listed, ...marked, ...whole];
}

test('the library', async () => {
  const types = typesOf(join(root, 'src/index.ts')).map((name) => `type ${name}`);
  await record('library', [...Object.keys(library).sort(), ...types.sort()]);
});

test('circuits, engines and their parameters', async () => {
  const entries = [...library.circuits, ...library.engines];
  const lines = entries.flatMap(({ name, parameters }) => [
    name,
    ...Object.keys(parameters).map((key) => `${name} ${key}`),
  ]);
  await record('parameters', lines.sort());
});

test('commands and flags, each command with an example', async () => {
  const lines = [];
  const recorded = readFileSync(join(root, 'test/api/commands.txt'), 'utf8').split('\n');
  // Choices that are new go on a line of their own, so that the lines of a release stay as they were.
  const linesOf = (flag, choices) => {
    if (choices.length === 0) return [flag];
    const groups = recorded
      .filter((line) => line.startsWith(`${flag} `))
      .map((line) =>
        line
          .slice(flag.length + 1)
          .split(' ')
          .filter((choice) => choices.includes(choice)),
      );
    groups.push(choices.filter((choice) => !groups.flat().includes(choice)));
    return groups.filter((group) => group.length > 0).map((group) => [flag, ...group].join(' '));
  };
  for (const { name, load } of commands) {
    let help = '';
    const command = new Command(name).configureOutput({ writeOut: (text) => (help += text) });
    (await load()).define(command);
    command.outputHelp();
    expect(help).toMatch(new RegExp(`Examples?:.*nclsim ${name}`, 's'));
    lines.push(...command.options.flatMap(({ flags, argChoices = [] }) => linesOf(`${name} ${flags}`, argChoices)));
  }
  await record('commands', lines.sort());
});

/** Dotted paths, three levels deep. An array shows the keys of its first item. */
function keysOf(value, path, depth = 3) {
  if (Array.isArray(value)) return keysOf(value[0], `${path}[]`, depth);
  if (typeof value !== 'object' || value === null || depth === 0 || path.endsWith('.parameters')) return [path];
  return Object.entries(value).flatMap(([key, item]) => keysOf(item, `${path}.${key}`, depth - 1));
}

test('JSON keys', async () => {
  const cwd = scratchFolder();
  const adder = join(root, 'netlists/full_adder.v');
  const calls = [
    ['run', adder, '--tokens', '4', '--vcd', 'a.vcd'],
    ['compare', 'a.vcd', 'a.vcd'],
    ['check', adder],
    ['lookup', '--prefixes', '10', '--lookups', '4'],
    ['table', '--generate', '10'],
    ['export', 'mix', '--out', 'exported'],
    ['synth', join(root, 'netlists/rtl/counter.v'), '-o', 'counter.v'],
    ['sweep', 'mix', '--seeds', '2', '--tokens', '4', '--workers', '1', '--out', 'swept'],
    ['study', 'completion', '--tokens', '4'],
    ['list'],
  ];
  const lines = calls.flatMap((args) => {
    const { status, stdout, stderr } = nclsim([...args, '--json'], { cwd });
    expect(status, stderr).toBe(0);
    return keysOf(JSON.parse(stdout), args[0]);
  });
  await record('json-keys', lines.sort());
});
