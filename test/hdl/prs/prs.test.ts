import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkNetlist } from '../../../src/check/check.ts';
import { loadDesign } from '../../../src/hdl/load.ts';
import { readRules } from '../../../src/hdl/prs/index.ts';
import { netName } from '../../../src/netlist/names.ts';
import { simulate } from '../../../src/sim/simulation.ts';
import { Random } from '../../../src/support/random.ts';
import { nclsim, needShared, scratchFolder } from '../../outside.ts';
import { crashesOn } from '../mutants.ts';

const read = (text, options) => readRules([{ name: 'test.prs', text }], options);

/** Applies settings such as `a=1@100`. Returns the changes, such as `z+110`, and the findings. */
function play(netlist, settings, untilPs = 1000) {
  const simulation = simulate(netlist);
  const names = Array.from({ length: netlist.netCount }, (_, net) => netName(netlist, net));
  const changes = [];
  simulation.kernel.trace((batch) => {
    for (let i = 0; i < batch.count; i++)
      changes.push(`${names[batch.changes[i] >> 1]}${'-+'[batch.changes[i] & 1]}${batch.times[i]}`);
  });
  for (const [name, level, ps] of settings.split(' ').map((each) => each.split(/[=@]/)))
    simulation.set(name, Number(level), Number(ps));
  simulation.run(untilPs);
  return { changes, findings: simulation.findings.map(({ kind, timePs }) => `${kind}@${timePs}`) };
}

const WAVES = 'a=1@100 b=1@200 a=0@300 b=0@400';
const CASES = [
  ['after 3 a & b -> z+  after 5 ~(a | b) -> z-', 'z+203 z-405'],
  ['a & b => z-', 'z+10 z-210 z+310'],
  ['[after=7; keeper=0] a & b #> z+', 'z+207 z-407'],
  ['a -> z+ // one\n b -> z+ # two\n /* three */ ~a & ~b & Vdd | GND -> z-', 'z+110 z-410'],
  ['= "u.x[0]" "a"\nconnect z u.out\n"u.x[0]" & ~b => "u.out"+', 'z+110 z-210'],
  ['weak a -> z+\nb -> z-', 'z+120 z-210'],
  ['a -> z+\nb -> z-', 'z+110 z-310', 'interference@200'],
  ['weak a -> z+\nweak b -> z-', 'z+120 z-320', 'interference@200'],
  ['after 150 a & b #> z+', 'z+350 z-550'],
  ['after 150 a & b -> z+  ~a -> z-', '', 'unstable@300'],
  ['unstab after 150 a & b -> z+  ~a -> z-', ''],
];

test.for(CASES)('%s', ([text, expected, ...findings]) => {
  const played = play(read(text).netlist, WAVES);
  expect([played.changes.filter((change) => change[0] === 'z').join(' '), played.findings]).toEqual([
    expected,
    findings,
  ]);
});

test('interference in reset counts only if it outlasts it', () => {
  const { netlist } = read('a -> z+  b -> z-  ~_Reset => y+');
  expect(play(netlist, `${WAVES} _Reset=1@350`).findings).toEqual([]);
  expect(play(netlist, `${WAVES} _Reset=1@250`).findings).toEqual(['interference@250']);
});

test('the reference ring makes the same changes as its Verilog', async (context) => {
  const folder = scratchFolder();
  execFileSync(process.execPath, [needShared(context, 'bench/ring.mjs'), folder, '8', '1', '8']);
  const trace = async (...names) => {
    const { netlist } = await loadDesign(names.map((name) => join(folder, name)));
    const { changes, findings } = play(netlist, 'rst=1@0 rst=0@5000', 40_000);
    return [changes.length, changes.sort().join(), findings];
  };
  const rules = await trace('ring.prs');
  expect(rules).toEqual(await trace('cells.v', 'ring.v'));
  expect(rules[0]).toBeGreaterThan(10_000);
});

test('a node with more inputs than a table takes follows its guards, with no glitch from its parts', () => {
  const random = new Random(1, 'wide');
  const names = Array.from({ length: 40 }, (_, i) => `x${i}`);
  const guard = (depth) => {
    if (depth === 0 || random.chance(0.15)) return `${random.chance(0.5) ? '~' : ''}${names[random.int(40)]}`;
    return `(${[0, 1, 2].map(() => guard(depth - 1)).join(depth % 2 ? '&' : '|')})`;
  };
  const [up, down] = [`${names.join('&')}|x0&(${guard(4)}|${guard(3)})`, `~x0&(${guard(4)}|${guard(3)})`];
  const simulation = simulate(read(`${up} -> z+\n${down} -> z-`).netlist);
  const pulls = new Function(...names, `return [${up}, ${down}].map(Number)`.replaceAll('~', '!'));
  let [level, turns] = [0, 0];
  for (let step = 0; step < 400; step++) {
    const levels = names.map(() => random.int(2));
    for (const [i, name] of names.entries()) simulation.set(name, levels[i]);
    simulation.run(100 * (step + 1));
    const [isUp, isDown] = pulls(...levels);
    if (isUp !== isDown && level !== isUp) [level, turns] = [isUp, turns + 1];
    expect(Number(simulation.get('z'))).toBe(level);
  }
  expect(turns).toBeGreaterThan(10);
  expect(simulation.findings.filter(({ kind }) => kind === 'unstable')).toEqual([]);
});

const BUFFER = `${[0, 1].map((r) => `~rst & a_${r} & ki -> z_${r}+\nrst | ~a_${r} & ~ki -> z_${r}-`).join('\n')}
z_0 | z_1 => ko-`;

test('tokens go through rules, and check proves them', () => {
  const { netlist } = read(BUFFER);
  expect(simulate(netlist).feed([{ a: 1n }, { a: 0n }]).outputs).toEqual([{ z: 1n }, { z: 0n }]);
  expect(checkNetlist(netlist).verdict).toBe('proved');
});

test('check finds interference that the written delays hide', () => {
  // b follows a, and c follows it back down. Only the delays keep c from being pulled up while d is still high.
  const ring = '~rst & ~c => a+\nafter 50 a => b+\nafter 1 ~b & ~a => d+\nb -> c+\nd -> c-';
  expect(play(read(ring).netlist, 'rst=1@0 rst=0@100').findings).toEqual([]);
  expect(checkNetlist(read(ring).netlist).findings.map(({ kind }) => kind)).toContain('interference');
});

test('run and debug take rules, and interference fails a run', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'fight.prs'), 'a -> z+\nb -> z-');
  writeFileSync(join(cwd, 'buffer.prs'), BUFFER);
  const { stdout, status } = nclsim('run fight.prs --set a=1 --set b=1@1ns --json'.split(' '), { cwd });
  const message = 'rule driving z (fight.prs:1:1) is pulled up and down at once';
  expect([JSON.parse(stdout).findings, status]).toEqual([[{ kind: 'interference', timePs: 1000, message }], 1]);
  const debugged = nclsim(['debug', 'buffer.prs', '--outputs', 'z_*', '-e', 'send a=1; run; why z_1'], { cwd });
  expect([debugged.stdout.includes('buffer.prs:3'), debugged.status]).toEqual([true, 0]);
});

test('a request that is named, with no outputs for it, says what is lacking', () => {
  const cwd = scratchFolder();
  const rules = ['a_0 & go #> low+', 'a_1 & go #> high+', 'low => z_0+', 'high => z_1+', 'z_0 | z_1 => ko-'];
  writeFileSync(join(cwd, 'hidden.prs'), rules.join('\n'));
  const run = (...more) => nclsim(['run', 'hidden.prs', '--ki', 'go', '--tokens', '2', ...more], { cwd });
  expect(run().stderr).toContain('cannot find the dual-rail outputs that go asks for');
  expect(run('--outputs', 'z_*').status).toBe(0);
});

test.for([
  ['a -> z+\nmk_excllo(a, z)', 'test.prs:2:1: cannot arbitrate for a because no rule drives it'],
  ['a -> z+\nmk_exclhi(a, y, z)', 'more than two'],
  ['defproc inv (bool a, z) {}', 'flatten the design with aflat'],
  ['[slow=1] a -> z+', 'cannot use the attribute slow'],
  ['a -> z', 'expected + or -'],
  ['a & -> z+', 'expected a node'],
  ['"a -> z+', 'closing quote'],
  ['after 1000000000001 a -> z+', 'over a second'],
  [`${'~'.repeat(201)}a -> z+`, 'nested more than 200'],
  ['// nothing', 'cannot find a rule'],
])('bad rules are refused: %#', ([text, cause]) => {
  expect(() => read(text)).toThrow(cause);
});

test('what has no effect gets a warning', () => {
  const warnings = [];
  read('exclhi(a, b)\na -> z+\nafter 20 b -> z+', { warn: ({ message }) => warnings.push(message) });
  expect(warnings).toEqual([
    'exclhi is read but not checked',
    'the rules for z+ differ in delay, and all take the longest',
  ]);
});

test('damaged rules are run or refused, and never crash the reader', async () => {
  const samples = [...CASES.map(([text]) => text), BUFFER, 'hazard(z) timing(a+, b-, z+) x[0] & x[1] => z+'];
  expect(await crashesOn(samples, (text) => simulate(read(text).netlist).run(500))).toEqual([]);
});

test('true and false are constants', () => {
  const { netlist } = read('true->"x"+\nfalse->"x"-\n~"x"->"y"+\n"x"->"y"-\na & true | false => z+');
  expect(play(netlist, 'a=1@100').changes.sort()).toEqual(['a+100', 'x+10', 'y+10', 'y-20', 'z+110']);
});

test.for([
  ['r1 => g1+\nr2 => g2+\nmk_exclhi(g1, g2)', 'g1+110 g1-310 g2+320'],
  ['r1 & g2 => g1-\nr2 & g1 => g2-\nmk_excllo(g1, g2)', 'g1-110 g1+310 g2-320'],
])('%j is a mutex', ([text, grants]) => {
  const { changes, findings } = play(read(text).netlist, 'r1=1@100 r2=1@200 r1=0@300');
  expect([changes.filter((change) => /^g\d[-+]\d{3}/.test(change)).join(' '), findings]).toEqual([grants, []]);
  const tie = simulate(read(text).netlist);
  for (const request of ['r1', 'r2']) tie.set(request, 1, 100);
  tie.run();
  expect(tie.get('g1') + tie.get('g2')).toBe(1n);
});

test('an arbiter between two channels is proved', () => {
  const side = (own, other) => `${own}.r & _${other} => _${own}-\n_${own} => ${own}.a-\n`;
  const { netlist } = read(`${side('u', 'v')}${side('v', 'u')}mk_excllo(_u, _v)`);
  expect(netlist.ports.inputs.map(({ name }) => name)).toEqual(['u', 'v']);
  expect(checkNetlist(netlist, { effort: 'quick' })).toMatchObject({ verdict: 'proved' });
});

test('every reset is pulsed', () => {
  const { netlist } = read('Reset | c -> a-\n~Reset & ~c -> a+\na & _Reset -> b-\n~a | ~_Reset -> b+\nb => c-');
  expect(checkNetlist(netlist, { effort: 'quick' }).verdict).toBe('proved');
});

test("ACT's channels are found by their members", () => {
  const rail = (i) => `~Reset & L.d[${i}] & R.e -> R.d[${i}]+\nReset | ~L.d[${i}] & ~R.e -> R.d[${i}]-\n`;
  const { netlist } = read(`${[0, 1, 2].map(rail).join('')}R.d[0] | R.d[1] | R.d[2] => L.e-`);
  expect(simulate(netlist).feed([{ L: 2 }, { L: 0 }]).outputs).toEqual([{ R: 2n }, { R: 0n }]);
  expect(checkNetlist(netlist, { effort: 'quick' }).verdict).toBe('proved');
});
