import { z } from 'zod';
import { cellNames, thresholdForm } from '../netlist/library.ts';
import type { Warn } from '../support/diagnostic.ts';
import { JsonFile } from '../support/json-file.ts';
import { didYouMean } from '../support/suggest.ts';
import { amount, holdPs, offChip, positive, spread, sram, tcam } from './memory/schema.ts';

const increment = z.strictObject({
  risePs: amount,
  fallPs: amount,
  energyFj: amount,
  areaUm2: amount,
  transistors: amount.int(),
});
const cell = increment.extend({
  loadPs: amount,
  spread,
  clockPinFj: amount.optional(),
  setupPs: amount.optional(),
  holdPs,
});
const corner = z.strictObject({ temperatureC: z.number(), delay: positive.max(1000), energy: positive.max(1000) });

const schema = z.strictObject({
  version: z.literal([1, 2], 'this nclsim reads versions 1 and 2 only'),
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
  sram,
  tcam: tcam.optional(),
  offChip: offChip.optional(),
});

/** Delays, energies and areas. docs/technology.md explains each field. */
export type Technology = z.infer<typeof schema>;
export type CellFigures = z.infer<typeof cell>;
export type Corner = z.infer<typeof corner>;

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

/** Each version prices memories by its own rules, so a field of the other's would have no effect. */
function checkVersionFields(json: JsonFile, { version, sram, tcam, offChip }: Technology): void {
  const fields = [
    { path: ['sram', 'selectPs'], given: sram.selectPs, of: 1 },
    { path: ['sram', 'selectPj'], given: sram.selectPj, of: 1 },
    { path: ['sram', 'scaling'], given: sram.scaling, of: 2 },
    { path: ['tcam'], given: tcam, of: 2, isOptional: true },
    { path: ['offChip'], given: offChip, of: 2, isOptional: true },
  ];
  const stray = fields.find(({ given, of }) => given !== undefined && of !== version);
  if (stray) {
    const message = `cannot use ${stray.path.join('.')} because it belongs to version ${stray.of}, and this file has version ${version}`;
    throw json.error(stray.path, message, 'version 2 has sram.scaling in place of sram.selectPs and sram.selectPj');
  }
  const absent = fields.find(({ given, of, isOptional }) => given === undefined && of === version && !isOptional);
  if (absent) throw json.missing(absent.path);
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
  checkVersionFields(json, parsed);
  const cells = upperCaseCells(json, parsed.cells);
  const baseCells = cellNames().filter((name) => name !== 'CLKGATE' && (thresholdForm(name)?.base ?? name) === name);
  requireNames(json, 'cells', Object.keys(cells), baseCells);
  requireNames(json, 'corners', Object.keys(parsed.corners), ['typical', 'slow']);
  return { ...parsed, cells };
}
