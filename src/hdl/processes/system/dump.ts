import { InputError } from '../../../support/diagnostic.ts';
import { type Trace, type Traced, writeVcd } from '../../../traces/write/writer.ts';
import { fail, type Position } from '../../sources.ts';
import { NO_BIT } from '../../verilog/elaborate/model/body.ts';
import { nameOf } from '../../verilog/elaborate/names/bind.ts';
import type { CallSite, SystemTask } from './call-site.ts';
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

/** The path of a scope or signal, unless it is one that a trace cannot hold. */
function pathOf(site: CallSite, index: number): string | undefined {
  const expression = site.expression(index);
  const found = site.binder.resolve(expression, true);
  const above = found.owner?.path ?? [];
  if (found.kind === 'found') {
    const { entry } = found;
    if (entry.kind === 'child') return [...above, ...entry.block.path, entry.name].join('.');
    return entry.kind === 'block' && entry.index >= 0 ? [...above, ...entry.path].join('.') : undefined;
  }
  const { source, owner } = found;
  if (source.kind !== 'data' || source.firstBit === NO_BIT) return undefined;
  const block = owner?.body.blocks.find(({ entries }) => entries.get(source.name) === source);
  return [...above, ...(block?.path ?? []), source.shape.unpacked ? `${source.name}[*]` : source.name].join('.');
}

const dumpvars: SystemTask = (site) => {
  const { dump, scheduler, files } = site.world;
  const depth = site.has(0) ? site.number(0) : () => 0;
  const paths = site.args.slice(1).map((_, i) => pathOf(site, i + 1));
  const top = site.binder.instance?.path[0] ?? '';
  return () => {
    if (!dump.isWanted) return;
    for (const [i, path] of paths.entries()) {
      const message = `${nameOf(site.expression(i + 1))} is not in the trace, which holds nets and plain variables`;
      if (path === undefined) files.warn(site.at, message);
    }
    const scopes = (paths.length > 0 ? paths : [top]).flatMap((path) => (path ? [{ path, depth: depth() }] : []));
    if (dump.trace) files.warn(site.at, 'this $dumpvars has no effect because the trace has already begun');
    else if (scopes.length > 0 && dump.add(scopes)) scheduler.atEndOfStep(() => dump.open(site.at));
  };
};

const switchTo =
  (isOff: boolean): SystemTask =>
  ({ world: { dump } }) =>
  () => {
    dump.isOff = isOff;
    dump.trace?.[isOff ? 'pause' : 'resume']();
  };

export const DUMP_TASKS: Record<string, SystemTask> = {
  $dumpfile: (site) => {
    const name = site.text(0);
    return () => {
      site.world.dump.name = name();
    };
  },
  $dumpvars: dumpvars,
  $dumpoff: switchTo(true),
  $dumpon: switchTo(false),
  $dumpall:
    ({ world }) =>
    () =>
      world.dump.trace?.checkpoint(),
  // The trace is streamed, so there is nothing to do.
  $dumpflush: () => () => {},
};
