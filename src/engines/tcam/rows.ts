import { NO_ROUTE, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import { longestFirst, NO_ROW, RowIndex } from '../shared/rows.ts';

/**
 * The host's copy of a TCAM. Rows are packed in groups of one length, longest first, and the free rows follow. Order
 * within a group is free, so an update moves at most one row of each group.
 */
export class TcamRows {
  readonly rows: Route[];
  private readonly index: RowIndex;
  /** By length: the row after the group's last. */
  private readonly ends: number[];

  constructor({ width, routes }: RoutingTable) {
    this.rows = longestFirst(routes);
    this.index = new RowIndex(width, this.rows);
    this.ends = Array.from({ length: width + 1 }, () => 0);
    for (const { length } of routes) this.ends[length]++;
    for (let length = width - 1; length >= 0; length--) this.ends[length] += this.ends[length + 1];
  }

  lookup(address: bigint): number {
    const row = this.index.firstMatch(address);
    return row === NO_ROW ? NO_ROUTE : this.rows[row].hop;
  }

  /** Whether the update needs one more row. */
  adds(update: Update): boolean {
    return update.hop !== NO_ROUTE && this.index.rowOf(update) === NO_ROW;
  }

  /** Returns the rows to write, in order. One past the end of `rows` has become free. */
  apply(update: Update): number[] {
    if (this.adds(update)) return this.insert(update);
    const row = this.index.rowOf(update);
    if (row === NO_ROW || this.rows[row].hop === update.hop) return [];
    return update.hop === NO_ROUTE ? this.remove(update, row) : [this.put(update, row)];
  }

  /** Each shorter group moves its first row to its end, which brings the gap up to the route's own group. */
  private insert(route: Route): number[] {
    const { ends, rows } = this;
    const written: number[] = [];
    for (let length = 0; length < route.length; length++) {
      const [first, gap] = [ends[length + 1], ends[length]++];
      if (first < gap) written.push(this.put(rows[first], gap));
    }
    return [...written, this.put(route, ends[route.length]++)];
  }

  /** Each group from the route's own moves its last row into the gap, which takes the gap down to the free rows. */
  private remove(route: Route, row: number): number[] {
    const { ends, rows } = this;
    const written: number[] = [];
    let gap = row;
    this.index.set(route, NO_ROW);
    for (let length = route.length; length >= 0; length--) {
      const last = --ends[length];
      if (last > gap) written.push(this.put(rows[last], gap));
      gap = last;
    }
    rows.pop();
    return [...written, gap];
  }

  private put(route: Route, row: number): number {
    this.rows[row] = route;
    this.index.set(route, row);
    return row;
  }
}
