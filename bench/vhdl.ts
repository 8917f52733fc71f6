import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Command,
  type Measurement,
  measure,
  nclsim,
  needProgram,
  needShared,
  type Result,
  seconds,
  sideBySide,
} from './measure.ts';

const STAGES = 16;
const RESET_NS = 5;
const LONG_NS = 20_000;
/** GHDL would take hours over the long run. */
const GHDL_NS = 50;
/** Two runs of one build differ by up to this much. */
const NOISE = 0.95;

/** What sets each threshold gate of the ring. */
const SETS: Record<string, string> = {
  TH12: 'a or b',
  TH22: 'a and b',
  TH23: '(a and b) or (a and c) or (b and c)',
  TH33: 'a and b and c',
  TH44: 'a and b and c and d',
  TH34W2: '(a and (b or c or d)) or (b and c and d)',
  TH22N: 'a and b',
  TH22D: 'a and b',
};

const IEEE = 'library ieee; use ieee.std_logic_1164.all;';

function entity(name: string, pins: string[], body: string): string {
  return `${IEEE}
entity ${name} is
  generic (rise, fall : time);
  port (z : out std_logic := '0'; ${pins.join(', ')} : in std_logic);
end;
architecture behaviour of ${name} is begin
  process (${pins.join(', ')}) begin
    ${body}
    end if;
  end process;
end;`;
}

function cell([name, set]: [string, string]): string {
  const pins = ['a', 'b', 'c', 'd'].slice(0, Number(name[3]));
  const reset = { N: "'0' after fall", D: "'1' after rise" }[name[4]];
  const body = `if (${set}) = '1' then z <= '1' after rise;\n    elsif (${pins.join(' or ')}) = '0' then z <= '0' after fall;`;
  return reset
    ? entity(name, [...pins, 'rst'], `if rst = '1' then z <= ${reset};\n    els${body}`)
    : entity(name, pins, body);
}

/** Writes the Verilog ring again as VHDL, gate for gate. */
function writeVhdl(cwd: string): void {
  const gates = [
    ...readFileSync(join(cwd, 'ring.v'), 'utf8').matchAll(/(\w+) #\((\d+), (\d+)\) (\w+) \((\w+)(.*)\);/g),
  ];
  const inverter = entity('inv', ['a'], "if a = '0' then z <= '1' after rise;\n    else z <= '0' after fall;");
  const ring = [
    `${IEEE} entity ring is port (rst : in std_logic); end; architecture gates of ring is`,
    ...gates.map((gate) => `  signal ${gate[5]} : std_logic;`),
    'begin',
    ...gates.map(
      ([, type, rise, fall, label, output, inputs]) =>
        `  ${label} : entity work.${type === 'not' ? 'inv' : type} generic map (${rise} ps, ${fall} ps) port map (${output}${inputs});`,
    ),
    'end;',
  ];
  const bench = `${IEEE} entity tb is end; architecture bench of tb is signal rst : std_logic := '1';
begin u : entity work.ring port map (rst); process begin wait for ${RESET_NS} ns; rst <= '0'; wait; end process; end;`;
  writeFileSync(join(cwd, 'cells.vhd'), [...Object.entries(SETS).map(cell), inverter].join('\n'));
  writeFileSync(join(cwd, 'ring.vhd'), ring.join('\n'));
  writeFileSync(join(cwd, 'tb.vhd'), bench);
}

export function run(cwd: string): Result[] {
  execFileSync(process.execPath, [needShared('bench/ring.mjs'), cwd, String(STAGES), '1']);
  writeVhdl(cwd);
  const files = ['cells.vhd', 'ring.vhd', 'tb.vhd'];
  execFileSync(needProgram('ghdl'), ['-a', ...files], { cwd });
  const vhdl = (ns: number): Command => ({ argv: nclsim('run', ...files, '--until', `${ns}ns`, '--json'), cwd });
  const reset = ['--set', 'rst=1', '--set', `rst=0@${RESET_NS}ns`];
  const verilog = (ns: number): Command => ({
    argv: nclsim('run', 'cells.v', 'ring.v', ...reset, '--until', `${ns}ns`, '--json'),
    cwd,
  });
  const ghdl = (ns: number): Command => ({ argv: ['ghdl', '-r', 'tb', `--stop-time=${ns}ns`], cwd });
  const runs = sideBySide(
    {
      vhdl: vhdl(LONG_NS),
      vhdlStart: vhdl(RESET_NS),
      verilog: verilog(LONG_NS),
      verilogStart: verilog(RESET_NS),
      ghdl: ghdl(GHDL_NS),
      ghdlStart: ghdl(RESET_NS),
    },
    2,
  );
  const transitionsOf = ({ stdout }: Measurement): number => JSON.parse(stdout).transitions;
  const rateOf = (name: 'vhdl' | 'verilog' | 'ghdl', transitions: number) =>
    transitions / (seconds(runs[name]) - seconds(runs[`${name}Start`]));
  const [ours, fromVerilog] = (['vhdl', 'verilog'] as const).map((name) => rateOf(name, transitionsOf(runs[name])));
  const theirs = rateOf('ghdl', transitionsOf(measure(verilog(GHDL_NS))));
  const against = (rate: number) => [ours, rate].map((each) => `${(each / 1e6).toPrecision(3)} M/s`).join(' against ');
  const starts = `${seconds(runs.verilogStart).toFixed(2)} s from Verilog, ${seconds(runs.ghdlStart).toFixed(2)} s in GHDL`;
  return [
    {
      name: 'ring: transitions against Verilog',
      value: transitionsOf(runs.vhdl) / transitionsOf(runs.verilog),
      unit: 'x',
      atLeast: 1,
      atMost: 1,
    },
    {
      name: 'ring, once loaded: rate against Verilog',
      value: ours / fromVerilog,
      unit: 'x',
      atLeast: NOISE,
      note: against(fromVerilog),
    },
    {
      name: 'ring, once loaded: rate against GHDL',
      value: ours / theirs,
      unit: 'x',
      atLeast: 10,
      note: against(theirs),
    },
    { name: 'ring: time to load', value: seconds(runs.vhdlStart), unit: 's', note: starts },
  ];
}
