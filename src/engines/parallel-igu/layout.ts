import { ProgrammableHash } from '../../circuits/igu/linear.ts';
import { hopCode } from '../engine.ts';
import { noRoom } from '../shared/host-ram.ts';
import { type Stored, stored } from '../shared/stored.ts';
import type { Group } from './group.ts';
import type { Placed } from './grouping.ts';
import type { Hashes } from './unit.ts';

export interface UnitLayout {
  readonly name: string;
  readonly keyBits: number;
  readonly isOffChip: boolean;
  readonly wired: Hashes;
  /** What stands in for the wired hashes where a rebuild may change them. */
  readonly programmable?: {
    readonly row: ProgrammableHash;
    readonly column: ProgrammableHash;
    readonly selects: Stored<{ row: number; column: number }>;
  };
  readonly h: Stored<number>;
  readonly g: Stored<{ key: number; index: number }>;
  /** Where its indices start among the next hops. */
  readonly base: number;
}

export interface Layout {
  /** From the shortest prefixes to the longest, which is their rank. */
  readonly units: readonly UnitLayout[];
  readonly hops: Stored<number>;
}

function programmableOf(name: string, { unit }: Group, { room }: Group['unit']): UnitLayout['programmable'] {
  if (room.rowBits + room.columnBits === 0) return undefined;
  const [row, column] = [room.rowBits, room.columnBits].map((outputs) => new ProgrammableHash(unit.width, outputs, 2));
  const shape = { row: row.settingBits, column: column.settingBits };
  const selects = stored({ name: `${name}_selects`, shape, depth: 1 }, unit.hashes, ({ rowHash, columnHash }) => ({
    row: row.settingOf(rowHash),
    column: column.settingOf(columnHash),
  }));
  return { row, column, selects };
}

/** `host` holds the table, and `grown` shows the room that each of its groups will need. */
export function layoutOf(host: readonly Group[], grown: readonly Placed[], hopBits: number, writable: boolean): Layout {
  const bases = [0];
  for (const [i, { group }] of grown.entries()) bases.push(bases[i] + group.hops.depth);
  const units = grown.map(({ group, isOffChip }, i): UnitLayout => {
    const { unit } = host[i];
    const { rowBits, shiftBits, depth } = group.unit.room;
    const name = `unit${unit.width}`;
    const shape = { key: unit.width, index: group.indexBits };
    return {
      name,
      keyBits: unit.width,
      isOffChip,
      wired: unit.current,
      programmable: writable ? programmableOf(name, host[i], group.unit) : undefined,
      h: stored({ name: `${name}_h`, shape: shiftBits, depth: 2 ** rowBits }, unit.h, (shift) => shift),
      g: stored({ name: `${name}_g`, shape, depth }, unit.g, (entry) => entry ?? 0n),
      base: bases[i],
    };
  });
  const parts = host.map(({ hops }, i) =>
    stored({ name: 'hops', shape: hopBits, depth: bases[i + 1] - bases[i] }, hops, hopCode),
  );
  const hops: Stored<number> = {
    name: 'hops',
    shape: hopBits,
    depth: bases[host.length],
    contents: () => parts.flatMap((part) => Object.assign(new Array<bigint>(part.depth).fill(0n), part.contents())),
    takeWrites: () =>
      parts.flatMap((part, i) => part.takeWrites().map(({ address, data }) => ({ address: bases[i] + address, data }))),
  };
  return { units, hops };
}

/** Only an update that `compile` was not told of can outgrow the circuit. */
export function checkRoom(host: Group, grown: Group): void {
  const [needed, built] = [host.unit.room, grown.unit.room];
  const sizes = ['rowBits', 'columnBits', 'shiftBits', 'depth'] as const;
  if (sizes.some((size) => needed[size] > built[size]) || host.hops.depth > grown.hops.depth) {
    throw noRoom(`the unit for /${host.run.longest}`);
  }
}

export const ramsOf = ({ units, hops }: Layout): Stored[] => [...units.flatMap(({ h, g }) => [h, g]), hops];

/** Everything that a bubble can write. */
export const lanesOf = (layout: Layout): Stored[] => [
  ...layout.units.flatMap(({ programmable }) => programmable?.selects ?? []),
  ...ramsOf(layout),
];
