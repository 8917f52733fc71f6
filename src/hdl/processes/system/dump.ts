import { InputError } from '../../../support/diagnostic.ts';
import { type Trace, type Traced, writeVcd } from '../../../traces/write/writer.ts';
import { fail, type Position } from '../../sources.ts';
import type { Files } from './files.ts';

type Scopes = { path: string; depth: number }[];

/** The trace that `$dumpfile` and `$dumpvars` ask for. */
export class Dump {
  name = 'dump.vcd';
  trace: Trace | undefined;
  isOff = false;
  private readonly scopes: Scopes = [];

  constructor(
    private readonly simulation: Traced,
    private readonly files: Files,
    readonly isWanted: boolean,
  ) {}

  /** Returns whether these are the first. */
  add(scopes: Scopes): boolean {
    return this.scopes.push(...scopes) === scopes.length;
  }

  open(at: Position): void {
    const path = this.files.locate(this.name, 'write', at);
    try {
      this.trace = writeVcd(this.simulation, path, { scopes: this.scopes, namedOnly: true, saveFile: false });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fail(at, error.diagnostic.message, error.diagnostic.remedy);
    }
    if (this.isOff) this.trace.pause();
  }
}
