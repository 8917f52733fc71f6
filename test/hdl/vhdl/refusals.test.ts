import { expect, test } from 'vitest';
import { InputError } from '../../../src/support/diagnostic.ts';
import { Random } from '../../../src/support/random.ts';
import { scratchFolder, soakSeeds } from '../../outside.ts';
import { bench, design, refusal, run } from './harness.ts';

const once = (declarations, statements) => bench('', `process ${declarations} begin ${statements} wait; end process;`);
const ENTITY =
  'entity e is generic (n : integer := 1); port (a : in bit; z : out bit); end; architecture a of e is begin';

test.for([
  [bench('type p is protected end protected;', ''), 'cannot simulate a protected type'],
  [bench('signal s : std_logic;', "s <= s'driving_value;"), "the attribute 'driving_value"],
  [bench('', 'b : block (true) begin end block;'), 'a block with a guard'],
  [bench('signal s : bit;', 's <= << signal .tb.s : bit >>;'), 'an external name'],
  ['package p is generic (n : integer); end;', 'a package with generics'],
  [`use ieee.fixed_pkg.all; ${bench('signal s : ufixed(1 downto 0);', '')}`, /cannot find ufixed.*ieee.fixed_pkg/s],
  [bench('signal ready : bit;', "redy <= '1';"), /cannot find redy.*ready/s],
  [bench('signal s : bit;', 's <= 1;'), 'cannot use an integer where bit is needed'],
  [bench('signal s : bit;', "s <= '1'; s <= '0';"), 'cannot drive s from two places'],
  [bench('signal s : bit;', 's <= s and s or s;'), 'cannot mix and with or'],
  [bench('signal s : bit_vector(1 downto 0);', 's <= "101";'), 'cannot use 3 elements where 2 are needed'],
  [
    bench('signal s : bit;', 'u : entity work.absent port map (s);'),
    'cannot find an entity, a module or a cell named absent',
  ],
  [`${ENTITY} a <= '1'; end;`, 'cannot drive a because it is an input'],
  [
    `${ENTITY} end; ${bench('signal s : bit;', 'u : entity work.e port map (z => s);')}`,
    'cannot leave the input a of e open',
  ],
  [once('variable n : natural;', 'n := n - 1;'), 'cannot use the value -1'],
  [once("variable n : integer := integer'high;", 'n := n + 1;'), 'cannot hold the result of +'],
  [
    once('variable v : bit_vector(1 to 2); variable i : integer := 3;', "v(i) := '1';"),
    'the index 3 because it is outside 1 to 2',
  ],
  [once('file f : std.textio.text open read_mode is "absent.txt";', ''), 'cannot open absent.txt'],
  [once('', 'loop end loop;'), 'loops have turned 10000 times'],
  [bench('signal s : bit;', 'process begin s <= not s; end process;'), 'loops have turned'],
  [
    bench('function f(n : integer) return integer is begin return f(n + 1); end; constant c : integer := f(0);', ''),
    'nested more than 400 deep',
  ],
  [once('procedure p is begin p; end;', 'p;'), 'nested more than 400 deep'],
  [`${ENTITY} u : entity work.e port map (a, z); end;`, 'cannot build e because it contains itself'],
  [`${ENTITY} u : entity work.e generic map (n + 1) port map (a, z); end;`, 'nested more than 200 deep'],
  [bench('', 'g : for i in natural generate end generate;'), 'cannot generate more than'],
  [bench('signal s : bit_vector(natural);', ''), 'cannot make an object of more than'],
  [bench(`constant c : integer := ${'('.repeat(500)}1${')'.repeat(500)};`, ''), 'nested more than 150 deep'],
  [
    'use work.q.all; package p is end; use work.p.all; package q is end; use work.p.all; entity e is end; architecture a of e is begin end;',
    'uses itself',
  ],
])('refusal %#', async ([text, message]) => {
  const told = await refusal(text, { loopTurns: 10_000, folder: scratchFolder() });
  expect(told).toMatch(message);
  expect(told).toMatch(/^test.vhd:\d+:\d+: /);
});

test('a loop of delta cycles is a finding', async () => {
  const { simulation } = await run(bench('signal n : integer := 0;', 'n <= n + 1;'));
  expect(simulation.findings.map(({ kind }) => kind)).toEqual(['zero-delay-loop']);
});

const ODD_WORDS = [
  '0',
  '-1',
  '2147483647',
  '1.0e308',
  '""',
  '"',
  "'",
  '\\',
  '/*',
  'others',
  'open',
  'null',
  '\0',
  'é',
  'constructor',
];

/** Most edits put a word in the place of a near one of its kind, which gets past the parser. */
function mutant(sample, random) {
  const tokens = sample.match(/\s*(?:'.'|\w+|"[^"\n]*"|[<:=/>]=|=>|\S)/g);
  const at = random.int(tokens.length);
  const kindOf = (token) => token.trim()[0].replace(/[a-z]/i, 'a').replace(/\d/, '0');
  const alike = tokens.slice(Math.max(0, at - 60), at + 60).filter((token) => kindOf(token) === kindOf(tokens[at]));
  const edit = random.int(8);
  if (edit === 0) tokens.splice(at, 1 + random.int(4));
  else tokens[at] = ` ${edit < 3 ? ODD_WORDS[random.int(ODD_WORDS.length)] : alike[random.int(alike.length)]}`;
  return tokens.join('');
}

test('damaged VHDL is run or refused, and never crashes the reader', async () => {
  const folder = scratchFolder();
  const samples = ['language', 'timing', 'packages', 'pipeline'].map((name) => design(name).replace(/^ *--.*/gm, ''));
  const [crashes, seeds] = [[], soakSeeds(80)];
  let accepted = 0;
  for (const seed of seeds) {
    try {
      await run(mutant(samples[seed % samples.length], new Random(seed, 'vhdl')), {
        folder,
        loopTurns: 5000,
        untilPs: 100_000,
      });
      accepted++;
    } catch (error) {
      if (!(error instanceof InputError)) crashes.push(`${seed}: ${error.stack ?? String(error)}`);
    }
  }
  expect(crashes).toEqual([]);
  expect(accepted).toBeGreaterThan(seeds.length / 10);
}, 120_000);
