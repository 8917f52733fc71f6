import { Outline } from './outline.ts';
import { flattenStructArrays } from './structs.ts';
import { assignReturns, copyImports, plainAlways, qualifyImports } from './syntax.ts';
import { EditedText } from './text.ts';
import { separateConnections, typeLoopVariables, widenPartialWrites } from './values.ts';

/** One way round a fault or a gap of Yosys's. It edits one file, and may look at all. */
interface Mend {
  /** A file that does not match needs no closer look. */
  clue: RegExp;
  edit(file: Outline, all: readonly Outline[]): void;
}

const MENDS: Mend[] = [
  { clue: /\bimport\b/, edit: copyImports },
  { clue: /\bimport\b/, edit: qualifyImports },
  { clue: /\bstruct\b/, edit: flattenStructArrays },
  { clue: /\breturn\b/, edit: assignReturns },
  { clue: /\balways_comb\b/, edit: plainAlways },
  { clue: /\bfor\b/, edit: typeLoopVariables },
  { clue: /\]\s*\[/, edit: widenPartialWrites },
];

/** It adds gates, so it waits until Yosys has stopped for want of it. */
const CONNECTIONS: Mend = { clue: /\(/, edit: separateConnections };

export const outlineOf = (text: string): Outline => new Outline(new EditedText(text));

/** Verilog files as Yosys reads them rightly. Everything stays on its line. */
export function mended(files: readonly string[], { connections = false } = {}): string[] {
  let texts = [...files];
  for (const { clue, edit } of connections ? [...MENDS, CONNECTIONS] : MENDS) {
    if (!texts.some((text) => clue.test(text))) continue;
    const all = texts.map(outlineOf);
    for (const file of all) edit(file, all);
    texts = all.map(({ text }) => text.toString());
  }
  return texts;
}
