import type { Memory } from '../netlist/macros.ts';
import { InputError } from '../support/diagnostic.ts';
import { type Access, Ram } from './ram.ts';
import { bitsFor, type Operand, toWord, Word } from './word.ts';

/** A row matches the keys that equal `value` in every bit that is set in `mask`. */
export interface TcamRow {
  value: bigint | number;
  mask: bigint | number;
}

export interface TcamOptions {
  keyWidth: number;
  /** The rows at reset, of which the first that matches wins. One that is undefined is out of use. */
  rows?: readonly (TcamRow | undefined)[];
  /** As many as `rows` has, by default. */
  depth?: number;
  /** Whether rows can be written, which widens every port by a mask. */
  writable?: boolean;
  /** What reports add its energy under. Its name by default. */
  group?: string;
}

export interface TcamWrite {
  /** Write in place of searching when this holds. */
  when: Word;
  row: Operand;
  /** The key is the row's value. */
  mask: Operand;
  /** 0 takes the row out of use. 1 by default. */
  inUse?: Word;
}

type Answer = { row: number };

/** A ternary CAM. Its search is a model, as a RAM's array is: no gates are built for the rows. */
export class Tcam {
  readonly memory: Memory;
  readonly keyWidth: number;
  readonly rowWidth: number;
  readonly #ram: Ram<{ row: number; inUse: number }>;

  constructor(name: string, { keyWidth, rows = [], depth = rows.length, writable, group }: TcamOptions) {
    if (!Number.isInteger(keyWidth) || keyWidth < 1) {
      throw new InputError(`cannot make TCAM ${name} because ${keyWidth} is not a width in bits`);
    }
    if (!Number.isSafeInteger(depth) || depth < rows.length) {
      throw new InputError(`cannot put ${rows.length} rows into TCAM ${name} because its depth is ${depth}`);
    }
    this.keyWidth = keyWidth;
    this.rowWidth = Math.max(1, bitsFor(depth - 1));
    const [keyBits, rowBits] = [BigInt(keyWidth), BigInt(this.rowWidth)];
    const packed = Array.from(rows, (row, index) => {
      if (!row) return 0n;
      const [value, mask] = [BigInt(row.value), BigInt(row.mask)];
      if ((value | mask) >> keyBits !== 0n) {
        throw new InputError(`cannot put row ${index} into TCAM ${name} because it does not fit in ${keyWidth} bits`);
      }
      const pattern = (mask << keyBits) | value;
      return (((pattern << 1n) | 1n) << rowBits) | BigInt(index);
    });
    const shape = { row: this.rowWidth, inUse: 1 };
    const variety = { keyWidth, addressWidth: writable ? 2 * keyWidth : keyWidth, rows: packed };
    this.#ram = new Ram(name, { shape, depth, nullColumn: true, group }, variety);
    this.memory = this.#ram.memory;
  }

  /**
   * A request to return from `stage`, as a RAM's is. In its reply `found` says that a row matched, and `word.row` is
   * the first that did. Nothing is searched unless `when` holds. Each request is a port, and each port is paid for
   * as a copy of the rows.
   *
   * @example
   * keys.stage(({ key }) => ({ hit: cam.search(key) }))
   *   .stage(({ hit }) => ({ hop: hops.read(hit.word.row, { when: hit.found }) }))
   */
  search(key: Operand, { when, write }: { when?: Word; write?: TcamWrite } = {}): Access<Answer> {
    const { keyWidth, rowWidth, memory } = this;
    const fitted = (operand: Operand, width: number) => toWord(operand).resize(width).bits;
    if (!write) return this.#ram.read(new Word(fitted(key, keyWidth)), { when });
    if (this.#ram.addressWidth === keyWidth) {
      throw new InputError(`cannot write to TCAM ${memory.name}`, { remedy: 'make it with `writable: true`' });
    }
    const pattern = new Word([...fitted(key, keyWidth), ...fitted(write.mask, keyWidth)]);
    const data = new Word([...fitted(write.row, rowWidth), ...fitted(write.inUse ?? 1, 1)]);
    return this.#ram.access(pattern, { when, write: write.when, data });
  }
}
