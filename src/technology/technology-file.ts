import { z } from 'zod';
import { cellNames, thresholdForm } from '../netlist/library.ts';
import type { Warn } from '../support/diagnostic.ts';
import { JsonFile } from '../support/json-file.ts';
import { didYouMean } from '../support/suggest.ts';

const VERSION = 1;

const amount = z.number().min(0).max(1e9);
const positive = z.number().min(1e-6).max(1e9);
const spread = z.number().min(0).max(0.3);

const increment = z.strictObject({
  risePs: amount,
  fallPs: amount,
  energyFj: amount,
  areaUm2: amount,
  transistors: amount.int(),
});
const cell = increment.extend({ loadPs: amount, spread, clockPinFj: amount.optional(), setupPs: amount.optional() });
const corner = z.strictObject({ temperatureC: z.number(), delay: positive.max(1000), energy: positive.max(1000) });
const access = z
  .strictObject({ cyclePs: positive, latencyPs: positive, energyPj: positive })
  .refine(({ cyclePs, latencyPs }) => cyclePs > latencyPs, 'its cyclePs must be longer than its latencyPs');
const accesses = z.strictObject({ read: access, writeNoBits: access, writeRandom: access, writeAllBits: access });

const schema = z.strictObject({
  version: z.literal(VERSION, `this nclsim reads version ${VERSION} only`),
  name: z.string(),
  notes: z.record(z.string(), z.string()).optional(),
  supplyV: positive,
  loadFj: amount,
  currentPulsePs: positive,
  transitionSpread: spread,
  corners: z.record(z.string(), corner),
  cells: z.record(z.string(), cell),
  forms: z.strictObject({ reset: increment, inverting: increment }),
  unknownCell: cell,
  mutex: z.strictObject({
    delayPs: positive,
    windowPs: positive,
    tauPs: amount,
    spread,
    energyFj: amount,
    areaUm2: amount,
    transistors: amount.int(),
  }),
  sram: z.strictObject({
    bankWords: positive.int(),
    bankBits: positive.int().min(2),
    bankAreaUm2: amount,
    oneBitBankAreaUm2: amount,
    nullColumnAreaUm2: amount,
    acknowledgePs: positive,
    setupPs: amount,
    selectPs: amount,
    selectPj: amount,
    spread,
    plain: accesses,
    withNullColumn: accesses.extend({ readNull: access, writeOverNull: access, writeNull: access }),
  }),
});

/** Delays, energies and areas. docs/technology.md explains each field. */
export type Technology = z.infer<typeof schema>;
export type CellFigures = z.infer<typeof cell>;
export type Corner = z.infer<typeof corner>;
export type AccessCost = z.infer<typeof access>;

/** Names in a table are free, so a misspelt one shows only as a required one that is missing. */
function requireNames(json: JsonFile, table: string, given: readonly string[], required: readonly string[]): void {
  const absent = required.filter((name) => !given.includes(name));
  if (absent.length === 0) return;
  for (const name of given.filter((name) => !required.includes(name))) {
    const remedy = didYouMean(name, absent);
    if (remedy) throw json.error([table, name], `cannot use ${table} because a required one is missing`, remedy);
  }
  throw json.missing([table, absent[0]]);
}

function upperCaseCells(json: JsonFile, cells: Technology['cells']): Technology['cells'] {
  const named = new Map<string, CellFigures>();
  for (const [name, figures] of Object.entries(cells)) {
    if (named.has(name.toUpperCase())) {
      throw json.error(['cells', name], `cannot use ${name} because it is given twice`, 'letter case does not count');
    }
    named.set(name.toUpperCase(), figures);
  }
  return Object.fromEntries(named);
}

export function readTechnology(path: string, warn?: Warn): Technology {
  const json = new JsonFile(path, 'the technology', 'gates/fdsoi28.json', warn);
  const parsed = json.parse(schema);
  const cells = upperCaseCells(json, parsed.cells);
  const baseCells = cellNames().filter((name) => name !== 'CLKGATE' && (thresholdForm(name)?.base ?? name) === name);
  requireNames(json, 'cells', Object.keys(cells), baseCells);
  requireNames(json, 'corners', Object.keys(parsed.corners), ['typical', 'slow']);
  return { ...parsed, cells };
}
