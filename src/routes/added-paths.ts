import type { Path } from './formats/path.ts';
import type { Prefix } from './table.ts';

/** Under add-path (RFC 7911) an update concerns one of a prefix's paths, and the others stand. */
export class AddedPaths {
  private readonly standing = new Map<string, Map<string, Path>>();

  /** Returns the best path that the prefix has after this update, or the withdrawal itself when none is left. */
  apply({ address, length }: Prefix, update: Path): Path {
    const [prefix, id] = [`${address}/${length}`, `${update.peer?.address} ${update.pathId}`];
    const paths = this.standing.get(prefix) ?? new Map<string, Path>();
    if (update.update === 'withdraw') paths.delete(id);
    else paths.set(id, update);
    if (paths.size > 0) this.standing.set(prefix, paths);
    else this.standing.delete(prefix);
    let best: Path | undefined;
    for (const path of paths.values()) if (!best || (path.rank ?? 0) < (best.rank ?? 0)) best = path;
    return best ?? update;
  }
}
