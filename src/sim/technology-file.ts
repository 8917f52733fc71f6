import jsonc from 'jsonc-parser';
import { z } from 'zod';
import { cellNames, thresholdForm } from '../netlist/library.ts';
import { InputError, type Place, type Warn } from '../support/diagnostic.ts';
import { didYouMean } from '../support/suggest.ts';
import { inputName, readText } from '../support/text.ts';

const VERSION = 1;
const MAX_BYTES = 2 ** 24;
const MAX_NESTING = 20;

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

type Path = readonly (string | number)[];

/** A parsed file that can say where each of its fields stands. */
class JsonFile {
  readonly root: jsonc.Node;

  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {
    this.refuseDeepNesting();
    const errors: jsonc.ParseError[] = [];
    const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
    if (!root || errors.length > 0) {
      const cause = errors.length > 0 ? jsonc.printParseErrorCode(errors[0].error) : 'ValueExpected';
      throw new InputError(`cannot read the technology as JSON: ${cause.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`, {
        place: this.place(errors[0] ?? { offset: 0, length: 1 }),
        remedy: 'compare it with gates/fdsoi28.json',
      });
    }
    this.root = root;
    this.refuseRepeatedKeys(root);
  }

  node(path: Path): jsonc.Node | undefined {
    return jsonc.findNodeAtLocation(this.root, [...path]);
  }

  /** An error that points at the key of the field, or of the nearest enclosing one that is there. */
  error(path: Path, message: string, remedy?: string): InputError {
    const node = this.node(path);
    if (!node) return this.error(path.slice(0, -1), message, remedy);
    const key = node.parent?.type === 'property' ? node.parent.children?.[0] : undefined;
    return new InputError(message, { place: this.place(key ?? { offset: node.offset, length: 1 }), remedy });
  }

  private place({ offset, length }: { offset: number; length: number }): Place {
    const before = this.text.slice(0, offset).split('\n');
    const column = before[before.length - 1].length + 1;
    return { file: this.file, line: before.length, column, length, text: this.text.split('\n')[before.length - 1] };
  }

  /** The parser recurses, and would overflow the stack. */
  private refuseDeepNesting(): void {
    let depth = 0;
    const enter = (offset: number) => {
      if (++depth <= MAX_NESTING) return;
      const place = this.place({ offset, length: 1 });
      throw new InputError('cannot read the technology because it is nested too deeply', { place });
    };
    const leave = () => depth--;
    jsonc.visit(this.text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });
  }

  private refuseRepeatedKeys(node: jsonc.Node): void {
    const seen = new Set<string>();
    for (const { children: [key, value] = [] } of node.type === 'object' ? (node.children ?? []) : []) {
      if (seen.has(key.value)) {
        throw new InputError(`cannot use ${key.value} because it is given twice`, {
          place: this.place(key),
          remedy: 'remove one of them',
        });
      }
      seen.add(key.value);
      this.refuseRepeatedKeys(value);
    }
  }
}

function fieldsAt(path: Path): string[] {
  let type: unknown = schema;
  for (const key of path) {
    if (type instanceof z.ZodRecord) type = type.valueType;
    else if (type instanceof z.ZodObject) type = type.shape[key];
  }
  return type instanceof z.ZodObject ? Object.keys(type.shape) : [];
}

function explain(json: JsonFile, issues: readonly z.core.$ZodIssue[]): InputError {
  // A misspelt field is also a missing one, and the misspelling is the better clue.
  const issue =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  const path = issue.path.map(String);
  const field = path.join('.') || 'the technology';
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    const known = fieldsAt(path);
    const remedy = didYouMean(key, known) ?? `choose from ${known.join(', ')}`;
    return json.error([...path, key], `cannot use ${key} because ${field} has no such field`, remedy);
  }
  if (!json.node(path)) return missing(json, path);
  return json.error(
    path,
    `cannot use ${field} as it is given`,
    issue.message.replace(/^(Invalid input: )?./, lastLower),
  );
}

const lastLower = (matched: string) => matched.slice(-1).toLowerCase();

function missing(json: JsonFile, path: Path): InputError {
  const message = `cannot use the technology because ${path.join('.')} is missing`;
  return json.error(path, message, 'copy it from gates/fdsoi28.json');
}

/** Names in a table are free, so a misspelt one shows only as a required one that is missing. */
function requireNames(json: JsonFile, table: string, given: readonly string[], required: readonly string[]): void {
  const absent = required.filter((name) => !given.includes(name));
  if (absent.length === 0) return;
  for (const name of given.filter((name) => !required.includes(name))) {
    const remedy = didYouMean(name, absent);
    if (remedy) throw json.error([table, name], `cannot use ${table} because a required one is missing`, remedy);
  }
  throw missing(json, [table, absent[0]]);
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
  const json = new JsonFile(inputName(path), readText(path, { maxBytes: MAX_BYTES, warn }));
  const parsed = schema.safeParse(jsonc.getNodeValue(json.root));
  if (!parsed.success) throw explain(json, parsed.error.issues);
  const cells = upperCaseCells(json, parsed.data.cells);
  const baseCells = cellNames().filter((name) => (thresholdForm(name)?.base ?? name) === name);
  requireNames(json, 'cells', Object.keys(cells), baseCells);
  requireNames(json, 'corners', Object.keys(parsed.data.corners), ['typical', 'slow']);
  return { ...parsed.data, cells };
}
