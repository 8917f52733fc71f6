import { basename } from 'node:path';
import type { Token } from '../../sim/tokens/tokens.ts';
import { formatPlace, InputError } from '../../support/diagnostic.ts';
import { runCycles } from '../evaluate.ts';
import type { Imported } from '../import.ts';
import type { Reset } from '../reset.ts';
import type { SourceFiles } from '../sources.ts';
import type { ElaborationOptions } from '../yosys.ts';
import { stimulus } from './stimulus.ts';

/** How Yosys's reading of the RTL compares with that of nclsim's own Verilog simulator. */
export type Verification =
  | { verdict: 'same'; tokens: number }
  /** `token` counts from the end of reset. `expected` is the simulator's word, in bits, of which some may be x. */
  | { verdict: 'different'; token: number; inputs: Token; output: string; expected: string; actual: bigint }
  | { verdict: 'unchecked'; reason: string };

const RESET_CYCLES = 4;

const unchecked = (reason: string): Verification => ({ verdict: 'unchecked', reason });

function reasonOf({ diagnostic: { place, message } }: InputError, sources: SourceFiles): string {
  const own = place && sources.placeIn(`${basename(place.file)}:${place.line}`);
  return `the simulator stops${own?.line ? ` at ${formatPlace(own)}` : ''}: ${sources.restoreNames(message)}`;
}

/** An x or a z in the RTL allows any level. */
function agrees(shown: string, word: bigint): boolean {
  const bits = word.toString(2).padStart(shown.length, '0');
  return [...shown].every((level, i) => level === bits[i] || level === 'x' || level === 'z');
}

/** Runs both readings from power-up, through reset, on the same tokens. */
export async function verify(
  imported: Imported,
  reset: Reset | undefined,
  sources: SourceFiles,
  options: ElaborationOptions & { seed?: number },
): Promise<Verification> {
  if (sources.given.some((name) => name.endsWith('.json'))) return unchecked('Yosys JSON has no RTL to simulate');
  const { rtl, clock } = imported;
  const inputs = rtl.inputs.filter(({ name }) => name !== clock && name !== reset?.name);
  const literals = [...sources.literals(), ...Object.values(options.parameters ?? {}).map(String)];
  const tokens = stimulus(inputs, literals, clock !== undefined, options.seed ?? 1);
  const controlled = (token: Token, inReset: boolean): Token => ({
    ...token,
    ...(clock && { [clock]: 0n }),
    ...(reset && { [reset.name]: BigInt(inReset ? reset.activeLevel : 1 - reset.activeLevel) }),
  });
  const opening = tokens.slice(0, reset ? RESET_CYCLES : 0).map((token) => controlled(token, true));
  const cycles = [...opening, ...tokens.map((token) => controlled(token, false))];
  let shown: string[][];
  try {
    const { simulateRtl } = await import('./bench.ts');
    shown = (await simulateRtl(imported, sources, cycles, options)).slice(opening.length);
  } catch (error) {
    if (error instanceof InputError) return unchecked(reasonOf(error, sources));
    throw error;
  }

  const computed = runCycles(rtl, cycles).slice(opening.length);
  for (const [token, words] of shown.slice(0, tokens.length).entries()) {
    for (const [i, { name: output }] of rtl.outputs.entries()) {
      const [expected, actual] = [words[i], computed[token][output]];
      if (agrees(expected, actual)) continue;
      return { verdict: 'different', token, inputs: tokens[token], output, expected, actual };
    }
  }
  if (shown.length < tokens.length) return unchecked(`the RTL ends its simulation after ${shown.length} cycles`);
  // A bit that is never known has not been compared at all.
  const unseen = rtl.outputs.filter(({ bits }, i) =>
    bits.some((_, bit) => shown.every((words) => words[i][bit] === 'x' || words[i][bit] === 'z')),
  );
  if (unseen.length === 0) return { verdict: 'same', tokens: tokens.length };
  return unchecked(`bits of ${unseen.map(({ name }) => name).join(', ')} are x or z throughout; the rest agree`);
}

/** The token on which the readings differ, for a message. */
export function describeDifference(found: Extract<Verification, { verdict: 'different' }>): string {
  const { token, inputs, output, expected, actual } = found;
  const given = Object.entries(inputs).map(([name, word]) => `${name} = ${word}`);
  const wanted = /[xz]/.test(expected) ? `'b${expected}` : BigInt(`0b${expected}`);
  const where = `token ${token}${given.length > 0 ? ` (${given.join(', ')})` : ''}`;
  return `Yosys reads the RTL otherwise than it simulates: at ${where}, ${output} should be ${wanted} and would be ${actual}`;
}

export const DIFFERENCE_REMEDY =
  'spell out the widths and signs in its logic with wires, and look for full_case, an incomplete sensitivity list or a race';
