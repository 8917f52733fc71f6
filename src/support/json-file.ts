import jsonc from 'jsonc-parser';
import { z } from 'zod';
import { InputError, type Place, type Warn } from './diagnostic.ts';
import { didYouMean } from './suggest.ts';
import { inputName, readText } from './text.ts';

const MAX_BYTES = 2 ** 24;
const MAX_NESTING = 20;

type Path = readonly (string | number)[];

/** A parsed file that can say where each of its fields stands. */
export class JsonFile {
  private readonly root: jsonc.Node;
  private readonly file: string;
  private readonly text: string;

  /** `what` names the file in messages, as in "the technology". `example` is a sound one to compare it with. */
  constructor(
    path: string,
    private readonly what: string,
    private readonly example: string,
    warn?: Warn,
  ) {
    const text = readText(path, { maxBytes: MAX_BYTES, warn });
    [this.file, this.text] = [inputName(path), text];
    this.refuseDeepNesting();
    const errors: jsonc.ParseError[] = [];
    const root = jsonc.parseTree(text, errors, { allowTrailingComma: true });
    if (!root || errors.length > 0) {
      const cause = errors.length > 0 ? jsonc.printParseErrorCode(errors[0].error) : 'ValueExpected';
      throw new InputError(`cannot read ${what} as JSON: ${cause.replace(/\B[A-Z]/g, ' $&').toLowerCase()}`, {
        place: this.place(errors[0] ?? { offset: 0, length: 1 }),
        remedy: `compare it with ${example}`,
      });
    }
    this.root = root;
    this.refuseRepeatedKeys(root);
  }

  /** The file's value, if it fits the schema. A `value` stands in for it, once what the file leaves out is filled in. */
  parse<T>(schema: z.ZodType<T>, value: unknown = jsonc.getNodeValue(this.root)): T {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    throw this.explain(schema, parsed.error.issues);
  }

  missing(path: Path): InputError {
    return this.error(
      path,
      `cannot use ${this.what} because ${path.join('.')} is missing`,
      `copy it from ${this.example}`,
    );
  }

  private explain(schema: z.ZodType, issues: readonly z.core.$ZodIssue[]): InputError {
    // A misspelt field is also a missing one, and the misspelling is the better clue.
    const issue =
      issues.find(({ path }) => path[0] === 'version') ??
      issues.find(({ code }) => code === 'unrecognized_keys') ??
      issues[0];
    const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)));
    const field = path.join('.') || this.what;
    if (issue.code === 'unrecognized_keys') {
      const [key] = issue.keys;
      const known = fieldsAt(schema, path);
      const remedy = didYouMean(key, known) ?? `choose from ${known.join(', ')}`;
      return this.error([...path, key], `cannot use ${key} because ${field} has no such field`, remedy);
    }
    if (!this.node(path)) return this.missing(path);
    const remedy = issue.message.replace(/^(Invalid input: )?./, (matched) => matched.slice(-1).toLowerCase());
    return this.error(path, `cannot use ${field} as it is given`, remedy);
  }

  private node(path: Path): jsonc.Node | undefined {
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
      throw new InputError(`cannot read ${this.what} because it is nested too deeply`, { place });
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

function fieldsAt(schema: z.ZodType, path: Path): string[] {
  let type: unknown = schema;
  for (const key of path) {
    if (type instanceof z.ZodRecord) type = type.valueType;
    else if (type instanceof z.ZodObject) type = type.shape[key];
    if (type instanceof z.ZodOptional) type = type.unwrap();
  }
  return type instanceof z.ZodObject ? Object.keys(type.shape) : [];
}
