import { prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route, type Update } from '../../routes/table.ts';
import type { Band } from '../shared/band.ts';
import type { RowIndex } from '../shared/rows.ts';

/** The one-level push within a band. It is a function of the original routes, whose hops `hops` holds as rows. */
export class OneLevelPush {
  constructor(
    private readonly hops: RowIndex,
    private readonly band: Band,
    private readonly width: number,
  ) {}

  /** What a route becomes: itself, its child that is no route, or nothing if both children are routes. */
  pushed(route: Route): Route[] {
    const children = this.childrenOf(route);
    const free = children.filter((child) => !this.has(child));
    return free.length === children.length ? [route] : free.map((child) => ({ ...child, hop: route.hop }));
  }

  /** The entry, or NO_ROUTE, that each prefix near a changed one now has. */
  around(changed: Prefix): Update[] {
    const parent = this.parentOf(changed);
    const near = [...(parent ? [parent, ...this.childrenOf(parent)] : [changed]), ...this.childrenOf(changed)];
    return near.map((prefix) => ({ ...prefix, hop: this.hopAt(prefix) }));
  }

  private hopAt(prefix: Prefix): number {
    const hasChild = (above: Prefix) => this.childrenOf(above).some((child) => this.has(child));
    if (this.has(prefix)) return hasChild(prefix) ? NO_ROUTE : this.hops.rowOf(prefix);
    const parent = this.parentOf(prefix);
    return parent && hasChild(parent) ? this.hops.rowOf(parent) : NO_ROUTE;
  }

  private has(prefix: Prefix): boolean {
    return this.hops.rowOf(prefix) !== NO_ROUTE;
  }

  private parentOf({ address, length }: Prefix): Prefix | undefined {
    return length > this.band.low ? prefixOf(address, length - 1, this.width) : undefined;
  }

  private childrenOf({ address, length }: Prefix): Prefix[] {
    if (length >= this.band.high) return [];
    return [0n, 1n << BigInt(this.width - length - 1)].map((bit) => ({ address: address | bit, length: length + 1 }));
  }
}
