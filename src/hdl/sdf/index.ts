import { InputError, type Place } from '../../support/diagnostic.ts';
import { type Position, Sources } from '../sources.ts';
import type { InstanceTiming } from '../verilog/elaborate/flatten/annotation.ts';
import type { ParseOptions } from '../verilog/parse/cursor.ts';
import type { SourceInput } from '../verilog/parse/index.ts';
import { InstanceEditor } from './apply.ts';
import { type DelayFile, type Entry, parseSdf } from './parse.ts';

export interface SdfInput extends SourceInput {
  /** The dotted path of the instance that the file describes. By default each instance of its DESIGN, or the top. */
  scope?: string;
}

/** What came of one SDF file. */
export interface SdfReport {
  file: string;
  /** Entries that took effect: IOPATH and DEVICE, and INTERCONNECT and PORT. */
  paths: number;
  wires: number;
  /** How many of those hold a negative delay, which counts as 0. */
  negative: number;
  /** Entries that did not, by reason, with the place of the first. */
  notAnnotated: { reason: string; count: number; place: Place }[];
  /** Cells in the file's scope to which no file gave a delay, and the names of the first few. */
  cellsWithoutDelays: { count: number; first: string[] };
}

export interface Sdf extends DelayFile {
  name: string;
  scope?: string;
  sources: Sources;
}

const NAMED_CELLS = 5;
/** No name holds this, even an escaped one. */
const DIVIDER = ' ';

export function readSdf({ name, text, scope }: SdfInput, options: ParseOptions): Sdf {
  const sources = new Sources();
  return { name, scope, sources, ...sources.guard(() => parseSdf(text, sources.add(name, text), options)) };
}

const keyOf = (key: string, below: readonly string[]) => [key, ...below].join(DIVIDER);
const isWithin = (key: string, outer: string | undefined) => outer !== undefined && key.startsWith(outer + DIVIDER);

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** Finds the instances for the entries of one file. Instances come parents first, so entries wait for theirs. */
class Matcher {
  readonly bare: SdfReport['cellsWithoutDelays'] = { count: 0, first: [] };
  private readonly wildcards = new Map<string, Entry[]>();
  private readonly waiting = new Map<string, Entry[]>();
  private readonly waitingWires = new Map<string, Entry[]>();
  private readonly outcomes = new Map<Entry, string | undefined>();
  private root: string | undefined;

  constructor(
    private readonly sdf: Sdf,
    private readonly hasDesign: boolean,
  ) {
    for (const entry of sdf.entries) if (!entry.cell.instance) append(this.wildcards, entry.cell.type, entry);
  }

  /** Nothing if the instance is outside the file's scope, and else whether it was given a path's delay. */
  visit(instance: InstanceTiming, key: string, editor: InstanceEditor): boolean | undefined {
    const { moduleName } = instance;
    if (!isWithin(key, this.root)) {
      if (!this.isRoot(instance)) return undefined;
      this.root = key;
      for (const entry of this.sdf.entries) {
        if (entry.cell.instance) append(this.waiting, keyOf(key, entry.cell.instance), entry);
      }
    }
    const here = [...(this.waitingWires.get(key) ?? [])];
    for (const entry of [...(this.waiting.get(key) ?? []), ...(this.wildcards.get(moduleName) ?? [])]) {
      const { cell, kind, to } = entry;
      // A design is often renamed after its delays were written, so the scope itself may be of any type.
      if (cell.type !== moduleName && (key !== this.root || kind === 'path')) {
        this.outcomes.set(entry, `the instance is a ${moduleName} and not a ${cell.type}`);
      } else if (kind === 'wire' && to?.instance.length) append(this.waitingWires, keyOf(key, to.instance), entry);
      else here.push(entry);
    }
    let hasPath = false;
    for (const entry of here.sort((a, b) => a.at - b.at)) {
      const obstacle = editor.apply(entry);
      this.outcomes.set(entry, this.outcomes.get(entry) ?? obstacle);
      hasPath ||= entry.kind === 'path' && obstacle === undefined;
    }
    return hasPath;
  }

  private isRoot({ path, moduleName }: InstanceTiming): boolean {
    const { scope, design } = this.sdf;
    if (scope !== undefined) return scope === path.join('.') || scope === path.slice(1).join('.');
    return this.hasDesign ? moduleName === design : path.length === 1;
  }

  report(): SdfReport {
    const { name: file, scope, sources, entries, leftOut } = this.sdf;
    if (this.root === undefined) throw new InputError(`cannot find the instance ${scope} to annotate from ${file}`);
    const misses = new Map<string, Position[]>();
    const counts = { paths: 0, wires: 0, negative: 0 };
    for (const entry of entries) {
      const { at, cell, kind, isIncrement, risePs = 0, fallPs = 0 } = entry;
      const missing = cell.instance ? 'there is no such instance' : `there is no instance of ${cell.type}`;
      const reason = this.outcomes.has(entry) ? this.outcomes.get(entry) : missing;
      if (reason !== undefined) append(misses, reason, at);
      else {
        counts[`${kind}s`]++;
        counts.negative += Number(!isIncrement && Math.min(risePs, fallPs) < 0);
      }
    }
    for (const { at, reason } of leftOut) append(misses, reason, at);
    const notAnnotated = [...misses]
      .map(([reason, places]) => ({ reason, count: places.length, place: sources.place(places[0]) }))
      .sort((a, b) => b.count - a.count);
    if (counts.paths + counts.wires === 0) {
      const { reason = 'it holds no delay', place } = notAnnotated[0] ?? {};
      const remedy = reason.includes(' instance')
        ? 'say which instance it describes with --sdf INSTANCE=FILE'
        : undefined;
      throw new InputError(`cannot annotate anything from ${file} because ${reason}`, { place, remedy });
    }
    return { file, ...counts, notAnnotated, cellsWithoutDelays: this.bare };
  }
}

/** Lays SDF files, in their order, over one flattening of a design. */
export class SdfAnnotator {
  private readonly matchers: Matcher[];
  /** The last cell. What is within it needs no delay of its own. */
  private cell: string | undefined;

  constructor(files: readonly Sdf[], isInDesign: (moduleName: string) => boolean) {
    this.matchers = files.map((sdf) => new Matcher(sdf, sdf.design !== undefined && isInDesign(sdf.design)));
  }

  annotate(instance: InstanceTiming): void {
    const { path, isCell, inputs, moduleName } = instance;
    const key = path.join(DIVIDER);
    const editor = new InstanceEditor(instance);
    const outcomes = this.matchers.map((matcher) => matcher.visit(instance, key, editor));
    const hasPath = outcomes.includes(true);
    if (isWithin(key, this.cell) || !(hasPath || (isCell && path.length > 1))) return;
    this.cell = key;
    const bare = this.matchers[outcomes.indexOf(false)]?.bare;
    if (hasPath || !bare || inputs.length === 0) return;
    if (bare.count++ < NAMED_CELLS)
      bare.first.push(
        path
          .slice(1)
          .join('.')
          .replace(/(?<=^|\.)$/, () => `(${moduleName})`),
      );
  }

  reports(): SdfReport[] {
    return this.matchers.map((matcher) => matcher.report());
  }
}
