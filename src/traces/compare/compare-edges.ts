import { InputError } from '../../support/diagnostic.ts';
import { UNKNOWN } from '../read/decoder.ts';
import type { Header } from '../read/header.ts';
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

export interface EdgeComparison {
  mode: 'edges';
  equal: boolean;
  scopes: { a: string; b: string };
  /** Bits that both traces name; and the count and first few names of those that only one does. */
  bits: number;
  onlyIn: Record<'a' | 'b', { count: number; names: string[] }>;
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
    for (const [index, bit] of signal.bits)
      bits.set(signal.bits.size > 1 || index !== 0 ? `${path}[${index}]` : path, bit);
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
    return this.reader.nextTime * this.scale;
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
    return this.reader.nextTime === Number.POSITIVE_INFINITY && time > this.reader.endTime * this.scale;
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
  if (names.length === 0) {
    throw new InputError(`cannot compare ${a.reader.path} with ${b.reader.path} because they share no signal's name`, {
      remedy: 'give two traces of one netlist, and name its scope in each with --scope-a and --scope-b',
    });
  }
  const only = (named: Map<string, number>, side: Side) => {
    const alone = [...named].filter(([, bit]) => !side.pairsOf[bit]).map(([name]) => name);
    return { count: alone.length, names: alone.slice(0, LISTED) };
  };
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

  const compare = (pair: number, time: number) => {
    if (comparedAt[pair] === time || !a.isKnown[a.bits[pair]] || !b.isKnown[b.bits[pair]]) return;
    const isEdge = comparedAt[pair] >= 0;
    comparedAt[pair] = time;
    comparisons++;
    const [inA, inB] = [first.levels[a.bits[pair]], second.levels[b.bits[pair]]];
    if (inA === inB && !a.isOver(time) && !b.isOver(time)) {
      if (isEdge && first.time * a.scale === time && second.time * b.scale === time) edges++;
    } else if (!differing.has(pair) && differing.add(pair).size <= LISTED) {
      const shown = (side: Side, level: number) => (side.isOver(time) ? 'ended' : '01xz'[level]);
      differences.push({ timePs: (time * unitFs) / 1000, signal: names[pair], a: shown(a, inA), b: shown(b, inB) });
    }
  };

  const [from, to] = [fromPs, toPs].map((ps) => Math.round((ps * 1000) / unitFs));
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
    edges,
    differingBits: differing.size,
    differences,
    endPs: { a: Math.min(endPs(first), toPs), b: Math.min(endPs(second), toPs) },
  };
}
