import type { Memory } from '../netlist/macros.ts';
import { InputError } from '../support/diagnostic.ts';
import { context, pathTo } from './context.ts';
import type { RamAccess } from './graph.ts';
import { type Bit, FALSE, invert, type Region, TRUE } from './logic.ts';
import { packAs, packerOf, type Shape, unpack, type Values, type Words, widthOf } from './record.ts';
import { bitsFor, type Operand, toWord, Word } from './word.ts';

export interface RamOptions<S extends Shape> {
  /** The fields of a word. */
  shape: S;
  /** The words at reset; the rest are zero. */
  contents?: readonly (Values<S> | undefined)[];
  /** As many words as `contents` has, by default. */
  depth?: number;
  /** Store zero words as Null, which are cheaper to read. */
  nullColumn?: boolean;
  /** What reports add its energy under. Its name by default. */
  group?: string;
  /**
   * Price it as this many equal single-ported RAMs, however many ports it has. The design must keep its ports to
   * different banks, and the multiplexers between ports and banks are neither built nor priced.
   */
  banks?: number;
}

/** What makes a `Ram` the storage of a ternary CAM or of another chip. */
export interface Variety extends Pick<Memory, 'keyWidth' | 'offChip'> {
  addressWidth?: number;
  /** The contents, already packed. */
  rows?: readonly bigint[];
}

/** What an access becomes in the next token. */
export interface Reply<S extends Shape> {
  /** 0 when the access was skipped, wrote, met a Null word or matched no row. Logic under `when(found, ...)` then stays idle. */
  found: Word;
  /** Zero unless `found`. */
  word: Words<S>;
}

export interface AccessOptions<S extends Shape> {
  /** Leave the RAM alone unless this holds. */
  when?: Word;
  /** Write `data` in place of reading when this holds. */
  write?: Word;
  data?: Words<S> | Word;
}

/** A request to a RAM. Return it from a `stage` function as a field. Each one is a port of its own. */
export class Access<S extends Shape> {
  constructor(
    readonly ram: Ram<S>,
    private readonly address: Word,
    private readonly options: AccessOptions<S>,
  ) {}

  /** Makes the port, in the current region. `carry` takes a bit through the register beside it. */
  connect(name: string, carry: (bit: Bit) => Bit): { port: RamAccess; reply: Reply<S> } {
    const { logic } = context();
    const { memory, shape, addressWidth } = this.ram;
    const enable = this.options.when?.asBit() ?? TRUE;
    const region = logic.open(enable);
    const write = this.writeIn(region);
    const address = this.address.resize(addressWidth).bits.map((bit) => logic.enter(bit, region));
    const reads = carry(logic.and(enable, invert(this.options.write?.asBit() ?? FALSE)));
    return logic.within(logic.root, () => {
      const answers = reads !== FALSE;
      const isNull = answers && memory.nullColumn ? logic.input(logic.open(reads)) : undefined;
      const found = isNull === undefined ? reads : logic.leave(reads, invert(isNull), FALSE);
      const data = Array.from({ length: answers ? memory.width : 0 }, () => logic.input(logic.open(found)));
      const word = new Word(data.map((bit) => logic.leave(found, bit, FALSE))).resize(memory.width);
      return {
        port: { name, memory, region, address, write, data, isNull },
        reply: { found: new Word([found]), word: unpack(shape, word) },
      };
    });
  }

  private writeIn(region: Region): RamAccess['write'] {
    const { logic } = context();
    const { write, data } = this.options;
    const enable = logic.enter(write?.asBit() ?? FALSE, region);
    if (enable === FALSE) return undefined;
    const writing = logic.within(region, () => logic.open(enable));
    const { shape, memory } = this.ram;
    // A RAM whose shape has no bits still has one, and its port waits for it.
    const { bits } = packAs(shape, data, `RAM ${memory.name}`).resize(memory.width);
    return { enable, region: writing, data: bits.map((bit) => logic.enter(bit, writing)) };
  }
}

export class Ram<S extends Shape> {
  readonly shape: S;
  readonly memory: Memory;
  readonly addressWidth: number;

  constructor(name: string, options: RamOptions<S>, { addressWidth, rows, ...variety }: Variety = {}) {
    const { shape, contents = [], depth = contents.length, nullColumn, group, banks } = options;
    if (!Number.isSafeInteger(depth) || depth < contents.length) {
      throw new InputError(`cannot put ${contents.length} words into RAM ${name} because its depth is ${depth}`);
    }
    this.shape = shape;
    this.addressWidth = addressWidth ?? Math.max(1, bitsFor(depth - 1));
    const packWord = packerOf(shape, `a word of RAM ${name}`);
    this.memory = {
      name: pathTo(name),
      width: Math.max(1, widthOf(shape)),
      depth: Math.max(1, depth),
      contents: rows ?? Array.from(contents, packWord),
      nullColumn: nullColumn ?? false,
      group: group ?? name,
      ...(banks && { banks }),
      ...variety,
    };
  }

  /** Address bits above `addressWidth` are ignored. */
  access(address: Operand, options: AccessOptions<S> = {}): Access<S> {
    if ((options.write === undefined) !== (options.data === undefined)) {
      throw new InputError(`cannot access RAM ${this.memory.name} because \`write\` and \`data\` go together`);
    }
    return new Access(this, toWord(address), options);
  }

  read(address: Operand, { when }: { when?: Word } = {}): Access<S> {
    return this.access(address, { when });
  }

  write(address: Operand, data: Words<S> | Word, { when }: { when?: Word } = {}): Access<S> {
    return this.access(address, { when, write: toWord(1), data });
  }
}
