import { InputError } from '../../support/diagnostic.ts';
import { UNKNOWN } from '../read/decoder.ts';
import { type Header, numbered } from '../read/header.ts';
import type { TraceReader } from '../read/reader.ts';
import { CANDIDATE_SCOPES, findScope, scopesOf } from '../write/scopes.ts';

export interface EdgeOptions {
  /** The scope of each trace that holds the netlist. By default, the pair that shares the most names. */
  scopeA?: string;
  scopeB?: string;
  fromPs?: number;
  toPs?: number;
  /** Compare only as far as the shorter trace goes. */
  common?: boolean;
}

interface EdgeDifference {
  timePs: number;
  signal: string;
  /** 0, 1, x or z; or "ended" when that trace is over while the other still changes. */
  a: string;
  b: string;
}

/** How many there are, and the first few names. */
export interface NameList {
  count: number;
  names: string[];
}

export interface EdgeComparison {
  mode: 'edges';
  equal: boolean;
  scopes: { a: string; b: string };
  /** Bits that both traces name; and the count and first few names of those that only one does. */
  bits: number;
  onlyIn: Record<'a' | 'b', NameList>;
  /** Shared bits that were not compared, because one trace or both never has them at 0 or 1. */
  neverKnown: NameList;
  /** Shared bits with edges that were not compared, because the other trace had yet to have them at 0 or 1. */
  knownLate: NameList;
  /** Real, string and event variables, which are not compared. */
  notLogic: NameList;
  /** Changes on which the traces agree. */
  edges: number;
  /** Bits that differ at some time. */
  differingBits: number;
  /** The earliest difference of each of the first few such bits. */
  differences: EdgeDifference[];
  endPs: { a: number; b: number };
}

const LISTED = 10;
const SAMPLED_SIGNALS = 2000;

const listOf = (names: string[]): NameList => ({ count: names.length, names: names.slice(0, LISTED) });

/** A time in other units. Fractions are rounded, so that one moment is one number in both traces. */
const scaled = (time: number, scale: number) =>
  Number.isInteger(time) || !Number.isFinite(time) ? time * scale : Number((time * scale).toPrecision(15));

function* signalsUnder({ signals }: Header, root: string) {
  const prefix = root === '' ? '' : `${root}.`;
  for (const signal of signals) {
    const path = signal.scope === '' ? signal.name : `${signal.scope}.${signal.name}`;
    if (path.startsWith(prefix)) yield { path: path.slice(prefix.length), signal };
  }
}

/** A test bench wraps the netlist in one trace and not in the other, so the same names stand at different depths. */
function matchScopes(a: TraceReader, b: TraceReader, { scopeA, scopeB }: EdgeOptions): [string, string] {
  const candidates = (reader: TraceReader, typed?: string) =>
    (typed === undefined ? scopesOf(reader.header).slice(0, CANDIDATE_SCOPES) : [findScope(reader, typed)]).map(
      (scope) => ({
        scope,
        paths: Array.from(signalsUnder(reader.header, scope), ({ path }) => path),
      }),
    );
  const ofA = candidates(a, scopeA);
  let best = { shared: 0, scopes: ['', ''] as [string, string] };
  for (const inB of candidates(b, scopeB)) {
    const known = new Set(inB.paths);
    for (const { scope, paths } of ofA) {
      const stride = Math.ceil(paths.length / SAMPLED_SIGNALS);
      let shared = 0;
      for (let i = 0; i < paths.length; i += stride) if (known.has(paths[i])) shared += stride;
      // The nameless scope above the tops wins only when nothing else does as well.
      const isBetter = shared > best.shared || (shared === best.shared && best.scopes.includes(''));
      if (shared > 0 && isBetter) best = { shared, scopes: [scope, inB.scope] };
    }
  }
  return best.scopes;
}

function namedBits(header: Header, root: string): Map<string, number> {
  const bits = new Map<string, number>();
  for (const { path, signal } of signalsUnder(header, root)) {
    for (const [index, bit] of signal.bits) {
      const name = signal.bits.size > 1 || index !== 0 ? `${path}[${index}]` : path;
      // An escaped name with a dot or a bracket in it may spell the path of another signal.
      let nth = 1;
      while ((bits.get(numbered(name, nth)) ?? bit) !== bit) nth++;
      bits.set(numbered(name, nth), bit);
    }
  }
  return bits;
}

/** One trace's half of the pairs of bits that go by the same name. */
class Side {
  readonly bits: number[] = [];
  readonly pairsOf: number[][] = [];
  /** Whether each bit has been 0 or 1 yet. Until then it is not compared: a two-state simulator has no x to start in. */
  readonly isKnown: Uint8Array;

  constructor(
    readonly reader: TraceReader,
    /** Its unit of time in the finer of the two units. */
    readonly scale: number,
  ) {
    this.isKnown = new Uint8Array(reader.header.bitCount);
  }

  get nextTime(): number {
    return scaled(this.reader.nextTime, this.scale);
  }

  /** Whether its last step was at this time. */
  isAt(time: number): boolean {
    return scaled(this.reader.time, this.scale) === time;
  }

  /** Whether a pair's bit went from 0 to 1 or back at this time. */
  toggled(pair: number, time: number): boolean {
    const { before, levels } = this.reader;
    return this.isAt(time) && before[this.bits[pair]] + levels[this.bits[pair]] === 1;
  }

  add(bit: number): void {
    this.pairsOf[bit] ??= [];
    this.pairsOf[bit].push(this.bits.push(bit) - 1);
  }

  step(touched: number[]): void {
    const { reader } = this;
    reader.step();
    for (const bit of reader.changed) {
      if (reader.levels[bit] < UNKNOWN) this.isKnown[bit] = 1;
      if (reader.levels[bit] !== reader.before[bit]) for (const pair of this.pairsOf[bit] ?? []) touched.push(pair);
    }
  }

  isOver(time: number): boolean {
    return this.reader.nextTime === Number.POSITIVE_INFINITY && time > scaled(this.reader.endTime, this.scale);
  }
}

/** Pairs the bits by name. Two names for one pair of bits, as a port has inside and outside, make one pair. */
function pairBits(a: Side, b: Side, scopes: [string, string]) {
  const [inA, inB] = [namedBits(a.reader.header, scopes[0]), namedBits(b.reader.header, scopes[1])];
  const names: string[] = [];
  for (const [name, bit] of inA) {
    const other = inB.get(name);
    if (other === undefined || a.pairsOf[bit]?.some((pair) => b.bits[pair] === other)) continue;
    names.push(name);
    a.add(bit);
    b.add(other);
  }
  const empty = [a, b].find(({ reader }) => reader.header.bitCount === 0)?.reader.path;
  if (empty)
    throw new InputError(`cannot compare ${empty} because it has no bits; reals, strings and events are not compared`);
  if (names.length === 0) {
    throw new InputError(`cannot compare ${a.reader.path} with ${b.reader.path} because they share no signal's name`, {
      remedy: 'give two traces of one netlist, and name its scope in each with --scope-a and --scope-b',
    });
  }
  const only = (named: Map<string, number>, side: Side) =>
    listOf([...named].filter(([, bit]) => !side.pairsOf[bit]).map(([name]) => name));
  return { names, onlyIn: { a: only(inA, a), b: only(inB, b) } };
}

/** Compares the level that each shared bit has at the end of every moment. */
export async function compareEdges(
  first: TraceReader,
  second: TraceReader,
  options: EdgeOptions,
): Promise<EdgeComparison> {
  const { fromPs = 0, toPs = Number.POSITIVE_INFINITY, common } = options;
  const unitFs = Math.min(first.unitFs, second.unitFs);
  const [a, b] = [first, second].map((reader) => new Side(reader, reader.unitFs / unitFs));
  const scopes = matchScopes(first, second, options);
  const { names, onlyIn } = pairBits(a, b, scopes);
  const differing = new Set<number>();
  const differences: EdgeDifference[] = [];
  const comparedAt = new Float64Array(names.length).fill(-1);
  let [edges, comparisons, opened] = [0, 0, false];
  /** For each pair, the first edge in one trace while the other had yet to be 0 or 1. */
  const passedOver = new Map<number, EdgeDifference>();

  const differenceAt = (pair: number, time: number): EdgeDifference => {
    const shown = (side: Side) => (side.isOver(time) ? 'ended' : '01xz'[side.reader.levels[side.bits[pair]]]);
    return { timePs: (time * unitFs) / 1000, signal: names[pair], a: shown(a), b: shown(b) };
  };

  const compare = (pair: number, time: number) => {
    if (comparedAt[pair] === time) return;
    if (!a.isKnown[a.bits[pair]] || !b.isKnown[b.bits[pair]]) {
      const isEdge = a.toggled(pair, time) || b.toggled(pair, time);
      if (isEdge && !passedOver.has(pair)) passedOver.set(pair, differenceAt(pair, time));
      return;
    }
    const isEdge = comparedAt[pair] >= 0;
    comparedAt[pair] = time;
    comparisons++;
    if (first.levels[a.bits[pair]] === second.levels[b.bits[pair]] && !a.isOver(time) && !b.isOver(time)) {
      if (isEdge && a.isAt(time) && b.isAt(time)) edges++;
    } else if (!differing.has(pair) && differing.add(pair).size <= LISTED) differences.push(differenceAt(pair, time));
  };

  const [from, to] = [fromPs, toPs].map((ps) => Math.round(ps * 1000) / unitFs);
  for (const touched: number[] = []; ; touched.length = 0) {
    if (!first.ready) await first.fill();
    if (!second.ready) await second.fill();
    const time = Math.min(a.nextTime, b.nextTime);
    if (time > from && !opened) {
      opened = true;
      if (!a.isOver(from) && !b.isOver(from)) for (const pair of names.keys()) compare(pair, from);
    }
    if (time === Number.POSITIVE_INFINITY || time > to || (common && (a.isOver(time) || b.isOver(time)))) break;
    for (const side of [a, b]) if (side.nextTime === time) side.step(touched);
    if (opened) for (const pair of touched) compare(pair, time);
  }
  // A bit that switches in one trace and is never known in the other has no start-up to excuse it.
  const stuck = [...passedOver].filter(([pair]) => comparedAt[pair] < 0);
  for (const [pair] of stuck) differing.add(pair);
  differences.push(...stuck.slice(0, LISTED).map(([, difference]) => difference));
  if (comparisons === 0) {
    throw new InputError('cannot compare the traces because no shared signal is 0 or 1 in both at any one time', {
      remedy: 'check that they, and --from and --to, cover the same span of time',
    });
  }
  const endPs = (reader: TraceReader) => (reader.endTime * reader.unitFs) / 1000;
  return {
    mode: 'edges',
    equal: differing.size === 0,
    scopes: { a: scopes[0], b: scopes[1] },
    bits: names.length,
    onlyIn,
    neverKnown: listOf(names.filter((_, pair) => comparedAt[pair] < 0 && !differing.has(pair))),
    knownLate: listOf(names.filter((_, pair) => comparedAt[pair] >= 0 && passedOver.has(pair))),
    notLogic: listOf([...new Set([...first.header.notLogic, ...second.header.notLogic])]),
    edges,
    differingBits: differing.size,
    differences: differences.sort((x, y) => x.timePs - y.timePs).slice(0, LISTED),
    endPs: { a: Math.min(endPs(first), toPs), b: Math.min(endPs(second), toPs) },
  };
}
