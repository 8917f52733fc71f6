import { KeyTable } from '../../circuits/igu/classes.ts';
import { hashValue, type LinearHash } from '../../circuits/igu/linear.ts';
import { bitsFor } from '../../design/index.ts';
import { HostRam } from '../shared/host-ram.ts';
import { decompose, Occupancy } from './row-shift.ts';
import { reducedKey } from './transform.ts';

export interface Entry {
  readonly key: bigint;
  readonly index: number;
  /** Kept by the host alone. */
  readonly row: number;
}

export interface Hashes {
  readonly rowHash: LinearHash;
  readonly columnHash: LinearHash;
}

/** The host's copy of one row-shifted unit: a key is at G[H[row] + column], or nowhere. */
export class Unit {
  /** One word. */
  readonly hashes = new HostRam<Hashes>();
  readonly h = new HostRam<number>();
  readonly g = new HostRam<Entry | undefined>();
  /** The most that it has needed so far. */
  readonly room = { rowBits: 0, columnBits: 0, shiftBits: 1, depth: 1 };
  size = 0;
  rebuilds = 0;
  current: Hashes = { rowHash: [], columnHash: [] };
  private readonly taken = new Occupancy();

  constructor(
    readonly width: number,
    indices: ReadonlyMap<bigint, number>,
  ) {
    this.build(indices);
  }

  lookup(key: bigint): number {
    const entry = this.g.words[this.locate(key).position];
    return entry?.key === key ? entry.index : 0;
  }

  /** Index 0 removes a key. A new key whose word is taken moves its row, and one whose hash is taken rebuilds the unit. */
  update(indices: ReadonlyMap<bigint, number>): void {
    const homeless = [...indices].filter(([key, index]) => !this.set(key, index));
    if (homeless.length === 0) return;
    const held = this.g.words.flatMap((entry) => (entry ? [[entry.key, entry.index] as const] : []));
    this.rebuilds++;
    this.build(new Map([...held, ...homeless]));
  }

  private set(key: bigint, index: number): boolean {
    const { row, column, position } = this.locate(key);
    const there = this.g.words[position];
    if (there?.key === key) this.put(position, index > 0 ? { key, index, row } : undefined);
    else if (index === 0) return true;
    else if (there?.row === row) return false;
    else if (there) this.moveRow(column, { key, index, row });
    else this.put(position, { key, index, row });
    return true;
  }

  private moveRow(newColumn: number, added: Entry): void {
    const from = this.h.words[added.row] ?? 0;
    const members = new Map([[newColumn, added]]);
    const columns = Math.min(2 ** this.current.columnHash.length, this.g.words.length - from);
    for (let column = 0; column < columns; column++) {
      const entry = this.g.words[from + column];
      if (entry?.row !== added.row) continue;
      members.set(column, entry);
      this.put(from + column, undefined);
    }
    const shift = this.taken.firstFit([...members.keys()]);
    this.setShift(added.row, shift);
    for (const [column, entry] of members) this.put(shift + column, entry);
  }

  private build(indices: ReadonlyMap<bigint, number>): void {
    const table = new KeyTable([...indices.keys()], this.width);
    const wordBits = this.width + bitsFor(table.count);
    const { rowHash, columnHash, rows, columns, shifts } = decompose(table, reducedKey(table), wordBits);
    for (const [position, entry] of this.g.words.entries()) if (entry) this.put(position, undefined);
    for (const [row, shift] of this.h.words.entries()) if (shift) this.setShift(row, 0);
    this.current = { rowHash, columnHash };
    this.hashes.write(0, this.current);
    this.room.rowBits = Math.max(this.room.rowBits, rowHash.length);
    this.room.columnBits = Math.max(this.room.columnBits, columnHash.length);
    for (const [row, shift] of shifts) this.setShift(row, shift);
    for (const [i, index] of [...indices.values()].entries()) {
      this.put((shifts.get(rows[i]) ?? 0) + columns[i], { key: table.keys[i], index, row: rows[i] });
    }
  }

  private locate(key: bigint) {
    const row = Number(hashValue(this.current.rowHash, key));
    const column = Number(hashValue(this.current.columnHash, key));
    return { row, column, position: (this.h.words[row] ?? 0) + column };
  }

  private setShift(row: number, shift: number): void {
    this.h.write(row, shift);
    this.room.shiftBits = Math.max(this.room.shiftBits, bitsFor(shift));
  }

  private put(position: number, entry: Entry | undefined): void {
    this.size += Number(entry !== undefined) - Number(this.g.words[position] !== undefined);
    this.g.write(position, entry);
    this.taken.set(position, entry !== undefined);
    this.room.depth = Math.max(this.room.depth, position + 1);
  }
}
