import type { Ports } from '../../netlist/netlist.ts';
import { csvLine } from '../../support/csv.ts';
import { OutputFile } from '../../support/files.ts';
import type { Token } from './tokens.ts';
import {
  type Column,
  collectVectors,
  columnsOf,
  type Mismatch,
  mismatchesOf,
  type TokensByPort,
  type VectorRow,
} from './vectors.ts';

/** Tokens of each port that are kept, to be shown. */
const KEPT_TOKENS = 64;

/** Writes output tokens as they come. A row waits for the slowest port. */
class ResultWriter {
  private readonly columns: Column[];
  private readonly waiting: Map<string, Map<number, Token>>;
  private readonly file: OutputFile;
  private row = 0;

  constructor(path: string, ports: Ports) {
    this.columns = columnsOf(ports.outputs);
    this.waiting = new Map(this.columns.map(({ port }) => [port, new Map()]));
    this.file = new OutputFile(path);
    this.file.write(csvLine(this.columns.map(({ title }) => title)));
  }

  add(token: Token, index: number, port: string): void {
    const own = this.waiting.get(port)?.set(index, token);
    while (own && [...this.waiting.values()].every(({ size }) => size > 0)) this.writeRow();
  }

  finish(isWhole: boolean): void {
    while (isWhole && [...this.waiting.values()].some(({ size }) => size > 0)) this.writeRow();
    if (isWhole) this.file.commit();
    else this.file.discard();
  }

  private writeRow(): void {
    this.file.write(csvLine(this.columns.map(({ port, name }) => this.waiting.get(port)?.get(this.row)?.[name])));
    for (const tokens of this.waiting.values()) tokens.delete(this.row);
    this.row++;
  }
}

/**
 * Compares one port's tokens with their rows. As in `findMismatches`, a port that tokens are steered to answers only the
 * rows that are filled in for it. That shows only at the end, so from the first empty row on, both readings are followed.
 */
class Checker {
  private readonly mismatches: Mismatch[] = [];
  private readonly rest: Iterator<VectorRow, undefined>;
  private steered?: Checker;
  private hasRunOut = false;

  constructor(
    private readonly rows: Iterable<VectorRow>,
    private readonly port: string,
  ) {
    this.rest = rows[Symbol.iterator]();
  }

  check(token: Token | undefined, row = this.rest.next().value): void {
    if (row && !this.isFilled(row) && !this.steered) {
      this.steered = new Checker(this.filledAfter(row.line), this.port);
      for (const mismatch of this.mismatches) this.steered.mismatches.push(mismatch);
    }
    this.steered?.check(token);
    if (row) this.mismatches.push(...mismatchesOf(row.expected[this.port], row.line, token));
    else this.hasRunOut = true;
  }

  finish(isDone: boolean): Mismatch[] {
    const { steered } = this;
    if (steered && !steered.hasRunOut && steered.rest.next().done) return steered.mismatches;
    for (let row = this.rest.next().value; row && isDone; row = this.rest.next().value) this.check(undefined, row);
    return this.mismatches;
  }

  private isFilled({ expected }: VectorRow): boolean {
    return Object.keys(expected[this.port]).length > 0;
  }

  private *filledAfter(line: number): Generator<VectorRow> {
    for (const row of this.rows) if (row.line > line && this.isFilled(row)) yield row;
  }
}

/** Feeds the rows of a long vector file, and checks and writes what comes out, without holding the tokens. */
export class VectorStream {
  /** Give these to `feed`, with `onOutput`. */
  readonly inputs: Record<string, Iterable<Token>>;
  /** The first few tokens of each port. */
  readonly firstInputs: TokensByPort;
  readonly firstOutputs: TokensByPort = {};
  private readonly checkers = new Map<string, Checker>();
  private readonly results?: ResultWriter;

  constructor(rows: Iterable<VectorRow>, ports: Ports, resultsPath?: string) {
    function* tokensOf(port: string) {
      for (const { inputs } of rows) if (Object.hasOwn(inputs, port)) yield inputs[port];
    }
    this.inputs = Object.fromEntries(ports.inputs.map(({ name }) => [name, tokensOf(name)]));
    const first: VectorRow[] = [];
    for (const row of rows) if (first.push(row) === KEPT_TOKENS) break;
    this.firstInputs = collectVectors(first, ports).inputs;
    for (const port of Object.keys(first[0].expected)) this.checkers.set(port, new Checker(rows, port));
    if (resultsPath !== undefined) this.results = new ResultWriter(resultsPath, ports);
  }

  readonly onOutput = (token: Token, index: number, port: string): void => {
    if (index < KEPT_TOKENS) this.firstOutputs[port] = [...(this.firstOutputs[port] ?? []), token];
    this.results?.add(token, index, port);
    this.checkers.get(port)?.check(token);
  };

  /** `isWhole` keeps the results. `isDone` says that no more was to come, so what is still expected is a mismatch. */
  finish({ isWhole, isDone }: { isWhole: boolean; isDone: boolean }): Mismatch[] {
    this.results?.finish(isWhole);
    return [...this.checkers.values()].flatMap((checker) => checker.finish(isDone));
  }
}
