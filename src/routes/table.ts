/** The addresses whose first `length` bits equal those of `address`. The other bits of `address` are zero. */
export interface Prefix {
  readonly address: bigint;
  readonly length: number;
}

export interface Route extends Prefix {
  /** An index into the table's `hops`. */
  readonly hop: number;
}

/** Routes of one address family, each prefix once. */
export interface RoutingTable {
  /** Bits in an address: 32, 128, or fewer in a paper's example. */
  readonly width: number;
  readonly routes: readonly Route[];
  /** The table's own labels for its next hops. */
  readonly hops: readonly string[];
}

/** The answer to a lookup that no route covers, in place of an index into `hops`. */
export const NO_ROUTE = -1;

/** An announcement, or a withdrawal when `hop` is NO_ROUTE. */
export type Update = Route;
