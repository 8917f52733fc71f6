import { InputError, type Place } from '../../support/diagnostic.ts';
import { type Position, Sources } from '../sources.ts';
import type { InstanceTiming } from '../verilog/elaborate/flatten/annotation.ts';
import type { ParseOptions } from '../verilog/parse/cursor.ts';
import type { SourceInput } from '../verilog/parse/index.ts';
import { InstanceEditor } from './apply.ts';
import { type Cell, type DelayFile, DIVIDER, parseSdf } from './parse.ts';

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

export function readSdf({ name, text, scope }: SdfInput, options: ParseOptions): Sdf {
  const sources = new Sources();
  return { name, scope, sources, ...sources.guard(() => parseSdf(text, sources.add(name, text), options)) };
}

/** Whether an instance lies below another, each given by its names from the top down. */
const isWithin = (path: readonly string[], outer: readonly string[] | undefined) =>
  outer !== undefined && path.length > outer.length && outer.every((name, depth) => name === path[depth]);

function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

const NONE: readonly never[] = [];

/** Finds the instances for the entries of one file. Instances come parents first, so a wire waits for its far end. */
class Matcher {
  readonly bare: SdfReport['cellsWithoutDelays'] = { count: 0, first: [] };
  /** By their type, or by their path below the file's scope. */
  private readonly wildcards = new Map<string, Cell[]>();
  private readonly named = new Map<string, Cell | Cell[]>();
  /** Indices of entries. */
  private readonly waitingWires = new Map<string, number[]>();
  /** For each entry, whether some instance has met it, and for those that had no effect on one, why. */
  private readonly isMet: Uint8Array;
  private readonly obstacles = new Map<number, string>();
  /** How far below the scope the furthest named instance or end of a wire is. */
  private depth = 0;
  private root: readonly string[] | undefined;

  constructor(
    private readonly sdf: Sdf,
    private readonly hasDesign: boolean,
  ) {
    this.isMet = new Uint8Array(sdf.entries.length);
    for (const cell of sdf.cells) {
      const { instance, type } = cell;
      if (instance === undefined) append(this.wildcards, type, cell);
      else {
        const earlier = this.named.get(instance);
        if (Array.isArray(earlier)) earlier.push(cell);
        else this.named.set(instance, earlier ? [earlier, cell] : cell);
        this.depth = Math.max(this.depth, instance.includes(DIVIDER) ? instance.split(DIVIDER).length : 1);
      }
    }
  }

  /** Nothing if the instance is outside the file's scope, and else whether it was given a path's delay. */
  visit(instance: InstanceTiming, editor: InstanceEditor): boolean | undefined {
    const { moduleName, path } = instance;
    if (!isWithin(path, this.root)) {
      if (!this.isRoot(instance)) return undefined;
      this.root = path;
    }
    const depth = path.length - (this.root as readonly string[]).length;
    const wildcards = this.wildcards.size > 0 ? this.wildcards.get(moduleName) : undefined;
    // An unnamed gate can be reached only by its type.
    if (!wildcards && (depth > this.depth || (depth > 0 && path[path.length - 1] === ''))) return false;
    const key = depth === 1 ? path[path.length - 1] : path.slice(path.length - depth).join(DIVIDER);
    const isNamed = depth === 0 || key !== '';
    const here = (this.waitingWires.size > 0 && this.waitingWires.get(key)) || [];
    if (here.length > 0) this.waitingWires.delete(key);
    const named = (isNamed && this.named.get(key)) || NONE;
    for (const cell of Array.isArray(named) ? named : [named as Cell]) this.gather(cell, moduleName, key, depth, here);
    for (const cell of wildcards ?? NONE) this.gather(cell, moduleName, key, depth, here);
    if (here.some((index, i) => index < here[i - 1])) here.sort((a, b) => a - b);
    let hasPath = false;
    for (const index of here) {
      const entry = this.sdf.entries.get(index);
      const obstacle = editor.apply(entry);
      this.note(index, obstacle);
      hasPath ||= entry.kind === 'path' && obstacle === undefined;
    }
    return hasPath;
  }

  /** Lists a cell's entries for the instance in hand, and leaves its wires for the instances at which they end. */
  private gather({ type, first, end }: Cell, moduleName: string, key: string, depth: number, here: number[]): void {
    for (let index = first; index < end; index++) {
      const { kind, to } = this.sdf.entries.subjectOf(index);
      // A design is often renamed after its delays were written, so the scope itself may be of any type.
      if (type !== moduleName && (depth > 0 || kind === 'path')) {
        this.note(index, `the instance is a ${moduleName} and not a ${type}`);
      } else if (kind === 'wire' && to?.instance.length) {
        append(this.waitingWires, (depth > 0 ? key + DIVIDER : '') + to.instance.join(DIVIDER), index);
        this.depth = Math.max(this.depth, depth + to.instance.length);
      } else here.push(index);
    }
  }

  private note(index: number, obstacle: string | undefined): void {
    this.isMet[index] = 1;
    if (obstacle !== undefined && !this.obstacles.has(index)) this.obstacles.set(index, obstacle);
  }

  private isRoot({ path, moduleName }: InstanceTiming): boolean {
    const { scope, design } = this.sdf;
    if (scope !== undefined) return scope === path.join('.') || scope === path.slice(1).join('.');
    return this.hasDesign ? moduleName === design : path.length === 1;
  }

  report(): SdfReport {
    const { name: file, scope, sources, cells, entries, leftOut } = this.sdf;
    if (this.root === undefined) throw new InputError(`cannot find the instance ${scope} to annotate from ${file}`);
    const misses = new Map<string, Position[]>();
    const counts = { paths: 0, wires: 0, negative: 0 };
    const missing = ({ instance, type }: Cell) =>
      instance === undefined ? `there is no instance of ${type}` : 'there is no such instance';
    for (const cell of cells) {
      for (let index = cell.first; index < cell.end; index++) {
        const { at, kind, isIncrement, risePs = 0, fallPs = 0 } = entries.get(index);
        const reason = this.isMet[index] ? this.obstacles.get(index) : missing(cell);
        if (reason !== undefined) append(misses, reason, at);
        else {
          counts[kind === 'path' ? 'paths' : 'wires']++;
          counts.negative += Number(!isIncrement && Math.min(risePs, fallPs) < 0);
        }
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
  private cell: readonly string[] | undefined;

  constructor(files: readonly Sdf[], isInDesign: (moduleName: string) => boolean) {
    this.matchers = files.map((sdf) => new Matcher(sdf, sdf.design !== undefined && isInDesign(sdf.design)));
  }

  annotate(instance: InstanceTiming): void {
    const { path, isCell, inputs, moduleName } = instance;
    const editor = new InstanceEditor(instance);
    const outcomes = this.matchers.map((matcher) => matcher.visit(instance, editor));
    const hasPath = outcomes.includes(true);
    if (isWithin(path, this.cell) || !(hasPath || (isCell && path.length > 1))) return;
    this.cell = path;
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
