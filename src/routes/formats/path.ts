import type { WrittenPrefix } from '../prefix.ts';

/** One way to a prefix, as a file gives it. */
export interface Path {
  prefix: WrittenPrefix;
  /** The next hop; absent in a list of bare prefixes. */
  label?: string;
  /** Among paths to one prefix the lowest rank wins. Absent in formats that should name each prefix only once. */
  rank?: number;
  /** Only in dumps of BGP sessions. */
  peer?: Peer;
  originAs?: string;
  /** Only in streams of updates. */
  update?: 'announce' | 'withdraw';
  /** An announcement in a format that writes the entries of a table in the same way. */
  mayBeEntry?: boolean;
  /** Tells apart the paths that one peer has to a prefix (RFC 7911). */
  pathId?: number;
}

export interface Peer {
  address: string;
  as: string;
}

export type PathSink = (path: Path) => void;

const DEFAULT_LOCAL_PREFERENCE = 100;

/** The rank of a path that the router lists and does not use. A prefix that has no other is left out. */
export const NOT_INSTALLED = Number.POSITIVE_INFINITY;

/** BGP's first two rules: the highest local preference, then the shortest AS path. */
export function bgpRank(localPreference: number | undefined, asPathLength: number): number {
  return (DEFAULT_LOCAL_PREFERENCE - (localPreference ?? DEFAULT_LOCAL_PREFERENCE)) * 2 ** 16 + asPathLength;
}

/** The label of a BGP path that has no next hop, such as one of the router's own. */
export const NO_NEXT_HOP = 'local';
