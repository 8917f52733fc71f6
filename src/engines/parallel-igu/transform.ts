import { Classes, type Column, type KeyTable } from '../../circuits/igu/classes.ts';
import { type LinearHash, leftoverBits, maskOfBit } from '../../circuits/igu/linear.ts';
import { greedyHash } from '../../circuits/igu/variables.ts';

/** Counts the keys that lose a collision, as one output of a hash is tried with other inputs. */
class Collisions {
  private readonly values: Int32Array;
  /** The trial in which each hash value was last seen. */
  private readonly seen: Int32Array;
  private trial = 0;
  private fewest: number;

  constructor(table: KeyTable, hash: LinearHash) {
    this.values = table.values(hash);
    this.seen = new Int32Array(2 ** hash.length);
    this.fewest = table.count - new Set(this.values).size;
  }

  /** Makes hash bit `bit` the XOR of two columns, if fewer keys collide then. */
  improves(bit: number, first: Column, second: Column): boolean {
    const { values, seen, fewest } = this;
    const trial = ++this.trial;
    const others = ~(1 << bit);
    let count = 0;
    for (let i = 0; i < values.length && count < fewest; i++) {
      const value = (values[i] & others) | ((first[i] ^ second[i]) << bit);
      if (seen[value] === trial) count++;
      seen[value] = trial;
    }
    if (count >= fewest) return false;
    for (let i = 0; i < values.length; i++) values[i] = (values[i] & others) | ((first[i] ^ second[i]) << bit);
    this.fewest = count;
    return true;
  }
}

/** Algorithm 4.1: the best-balanced bits, then each swap with a free bit, then each XOR with one, where it helps. */
export function boundVariables(table: KeyTable, count = Math.ceil(Math.log2((table.count + 1) / 3)) + 1): LinearHash {
  const { columns } = table;
  const zeros = table.column(0n);
  const whole = Classes.under(table);
  const imbalances = columns.map((column) => whole.imbalanceAfter(column, zeros));
  const free = [...columns.keys()].sort((a, b) => imbalances[a] - imbalances[b]);
  const bound = free.splice(0, count);
  const collisions = new Collisions(table, bound.map(maskOfBit).reverse());
  for (const i of bound.keys()) {
    for (const j of free.keys()) {
      if (collisions.improves(i, columns[free[j]], zeros)) [bound[i], free[j]] = [free[j], bound[i]];
    }
  }
  return bound.map((own, i) => {
    const partner = free.filter((other) => collisions.improves(i, columns[own], columns[other])).at(-1);
    return maskOfBit(own) | (partner === undefined ? 0n : maskOfBit(partner));
  });
}

/** The reduced key, in the order of the address. No two keys collide under it, and no XOR has more than two inputs. */
export function reducedKey(table: KeyTable): LinearHash {
  const hash = greedyHash(table, { degree: 2 }, { start: boundVariables(table) });
  if (hash.length === table.width) return leftoverBits([], table.width);
  return hash.toSorted((a, b) => Number(b - a));
}
