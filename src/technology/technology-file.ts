import { basename, extname } from 'node:path';
import { z } from 'zod';
import { cellNames, thresholdForm } from '../netlist/library.ts';
import type { InputError, Warn } from '../support/diagnostic.ts';
import { JsonFile } from '../support/json-file.ts';
import { didYouMean } from '../support/suggest.ts';
import { amount, holdPs, offChip, positive, spread, sram, tcam } from './memory/schema.ts';
import { estimateFigures, readDefinition, refuseClashes, warnOfEstimates } from './own-gates.ts';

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
  set: z.string().optional(),
});
/** An entry as it is written. Its figures may come from the technology that is extended, or be estimated. */
const entry = cell.partial().extend({ weights: z.array(positive).optional(), threshold: positive.optional() });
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
  extends: z.string().optional(),
});
const outline = z.looseObject({
  version: schema.shape.version.optional(),
  extends: z.string('give the name of a shipped technology, or a file').optional(),
  cells: z.record(z.string(), entry).optional(),
});

/** Delays, energies and areas. docs/reference/technology.md explains each field. */
export type Technology = Omit<z.infer<typeof schema>, 'extends'>;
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

/** What a file extends. Where its cells come from Liberty, the file cannot give their figures. */
export interface Base {
  written: Technology;
  hasLiberty: boolean;
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Objects are merged field by field. Anything else, a list too, replaces what was there. */
function overlaid(under: unknown, over: unknown): unknown {
  if (!isObject(under) || !isObject(over)) return over;
  const merged = Object.entries(over).map(([key, value]) => [key, overlaid(under[key], value)]);
  return { ...under, ...Object.fromEntries(merged) };
}

/** The base's cells with the file's laid over them, under the names that the file uses. */
function completeCells(json: JsonFile, entries: Record<string, z.infer<typeof entry>>, base?: Base, warn?: Warn) {
  const inherited = { ...base?.written.cells };
  const th44 = cell.safeParse({
    ...inherited.TH44,
    ...Object.entries(entries).find(([name]) => /^TH44$/i.test(name))?.[1],
  }).data;
  const seen = new Set<string>();
  const own = Object.entries(entries).map(([name, { weights, threshold, set, ...figures }]) => {
    const key = name.toUpperCase();
    if (seen.has(key)) {
      throw json.error(['cells', name], `cannot use ${name} because it is given twice`, 'letter case does not count');
    }
    seen.add(key);
    const [field] = Object.keys(figures);
    if (base?.hasLiberty && field) {
      const message = `cannot set ${field} because the cells of ${base.written.name} come from Liberty`;
      throw json.error(['cells', name, field], message, 'give a Liberty file for the cell with another --tech');
    }
    const under = inherited[key];
    delete inherited[key];
    if ((weights ?? threshold ?? set) === undefined) {
      const near = !under && figures.transistors === undefined && didYouMean(key, Object.keys(inherited));
      if (near) throw json.error(['cells', name], `cannot find ${name} among the cells, to change it`, near);
      return [name, { ...under, ...figures }];
    }
    const shortest = readDefinition(json, name, { weights, threshold, set });
    const estimates = th44 && estimateFigures(shortest, th44, figures.transistors);
    const lacking = Object.keys(estimates ?? {}).filter((each) => !(each in figures));
    if (!base?.hasLiberty) warnOfEstimates(json, name, lacking, warn);
    return [name, { ...estimates, ...figures, set: shortest }];
  });
  return { ...inherited, ...Object.fromEntries(own) };
}

/** Reads a technology file. `findBase` gives the technology that it extends, and `refuse` an error at that field. */
export function readTechnology(
  path: string,
  warn?: Warn,
  findBase?: (name: string, refuse: (message: string, remedy?: string) => InputError) => Base,
): Technology {
  const json = new JsonFile(path, 'the technology', 'gates/fdsoi28.json', warn);
  const { extends: baseName, cells: entries, ...rest } = json.parse(outline);
  const base =
    baseName === undefined ? undefined : findBase?.(baseName, (...words) => json.error(['extends'], ...words));
  const under = base && { ...base.written, name: basename(path, extname(path)) };
  if (under && (rest.version ?? under.version) !== under.version) {
    const message = `cannot extend ${baseName}, which has version ${under.version}, in a file of version ${rest.version}`;
    throw json.error(['version'], message, 'leave the version out');
  }
  const given = (base || entries) && { cells: completeCells(json, entries ?? {}, base, warn) };
  const parsed = json.parse(schema, { ...(overlaid(under, rest) as object), ...given });
  checkVersionFields(json, parsed);
  const cells = Object.fromEntries(Object.entries(parsed.cells).map(([name, each]) => [name.toUpperCase(), each]));
  const baseCells = cellNames().filter((name) => name !== 'CLKGATE' && (thresholdForm(name)?.base ?? name) === name);
  requireNames(json, 'cells', Object.keys(cells), baseCells);
  requireNames(json, 'corners', Object.keys(parsed.corners), ['typical', 'slow']);
  refuseClashes(json, cells);
  const added =
    base?.hasLiberty && Object.keys(parsed.corners).find((name) => !Object.hasOwn(base.written.corners, name));
  if (added) {
    const message = `cannot add the corner ${added} because ${baseName} has no Liberty for it`;
    throw json.error(['corners', added], message, 'measure its cells with nclsim characterize');
  }
  return { ...parsed, cells };
}
