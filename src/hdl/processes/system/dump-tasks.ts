import type { SystemTask } from './call-site.ts';

const dumpvars: SystemTask = (site) => {
  const { dump, scheduler, files } = site.world;
  const depth = site.has(0) ? site.number(0) : () => 0;
  const paths = site.args.slice(1).map((_, i) => site.given(i + 1).tracePath());
  const top = site.caller.path[0] ?? '';
  return () => {
    if (!dump.isWanted) return;
    for (const [i, path] of paths.entries()) {
      const message = `${site.given(i + 1).name} is not in the trace, which holds nets and plain variables`;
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
