// Runs the RTL as it was written in nclsim's own Verilog simulator, which shares no code with Yosys.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Field } from '../../design/graph.ts';
import { runFreely } from '../../hdl/free-run.ts';
import { readVerilog } from '../../hdl/verilog/index.ts';
import { simulate } from '../../sim/simulation.ts';
import type { Token } from '../../sim/tokens/tokens.ts';
import { writeOutput } from '../../support/files.ts';
import type { Imported } from '../import.ts';
import type { SourceFiles } from '../sources.ts';
import { type ElaborationOptions, instanceOf } from '../yosys.ts';

const BENCH = 'nclsim_bench';
const TIMESCALE = '`timescale 1ns/1ps';
/** Long enough for any delay that RTL has on its assignments. */
const PAUSE = '#10000';
const SHOWN = new RegExp(`(?<=${BENCH} )[01xz ]+$`, 'gm');
/** Logic has its value from the start, where such a block would wait for a first change. */
const ALWAYS = /\balways *@ *(\*|\( *\* *\))/g;
/** Events, after which the RTL is taken to oscillate. */
const BUDGET = 500_000_000;

/** Each cycle sets the inputs, shows the outputs, and then has its edge. */
function benchText(
  { rtl, clock, risingClock }: Imported,
  tokens: readonly Token[],
  options: ElaborationOptions,
): string {
  const inputs = rtl.inputs.filter(({ name }) => name !== clock);
  const declared = (fields: readonly Field[], kind: string, letter: string) =>
    fields.map(({ bits }, i) => `${kind} [${bits.length - 1}:0] ${letter}${i};`);
  const connected = (fields: readonly Field[], letter: string) =>
    fields.map(({ name }, i) => `.\\${name} (${letter}${i})`);
  const ports = [...connected(inputs, 'i'), ...connected(rtl.outputs, 'o'), ...(clock ? [`.\\${clock} (clock)`] : [])];
  const show = `$display("${BENCH}${' %b'.repeat(rtl.outputs.length)}", ${rtl.outputs.map((_, i) => `o${i}`).join(', ')});`;
  const cycle = (token: Token) =>
    `${inputs.map(({ name, bits }, i) => `i${i} = ${bits.length}'h${token[name].toString(16)};`).join(' ')} cycle;`;
  return [
    TIMESCALE,
    `module ${BENCH};`,
    `reg clock = ${risingClock ? 0 : 1};`,
    ...declared(inputs, 'reg', 'i'),
    ...declared(rtl.outputs, 'wire', 'o'),
    `${instanceOf(rtl.name, options)} (${ports.join(', ')});`,
    `task cycle; begin ${PAUSE} ${show} clock = ~clock; ${PAUSE} clock = ~clock; ${PAUSE}; end endtask`,
    'initial begin',
    ...tokens.map(cycle),
    '$finish; end endmodule',
  ].join('\n');
}

/** For each cycle that ran, each output as a string of 0, 1, x and z. Throws an InputError if the RTL cannot be run. */
export async function simulateRtl(
  imported: Imported,
  sources: SourceFiles,
  tokens: readonly Token[],
  options: ElaborationOptions,
): Promise<string[][]> {
  const folder = mkdtempSync(join(tmpdir(), 'nclsim-rtl-'));
  try {
    const tree = sources.asWritten(`${folder}/`);
    for (const name of Object.keys(tree)) tree[name] = tree[name].replace(ALWAYS, 'always_comb ');
    for (const [name, text] of Object.entries(tree)) writeOutput(join(folder, name), text);
    const files = [
      { name: 'timescale.v', text: TIMESCALE },
      ...sources.given.map((name) => ({ name, text: tree[name] })),
      { name: 'bench.v', text: benchText(imported, tokens, options) },
    ].map(({ name, text }) => ({ name: join(folder, name), text }));
    const { netlist, bench } = await readVerilog(files, {
      top: BENCH,
      defines: { SYNTHESIS: '1', YOSYS: '1', ...options.defines },
      states: 4,
      interpret: 'all',
      specify: false,
      ports: { reset: 'none' },
    });
    const simulation = simulate(netlist);
    const printed: Buffer[] = [];
    const running = bench?.start(simulation, {
      folder,
      dump: false,
      startAtZero: true,
      print: (bytes) => printed.push(bytes),
      warn: () => {},
    });
    await runFreely(simulation, { bench: running, budget: BUDGET });
    running?.finish();
    return (Buffer.concat(printed).toString('latin1').match(SHOWN) ?? []).map((line) => line.split(' '));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
