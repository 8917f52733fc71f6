import {
  type Access,
  bitsFor,
  constant,
  pack,
  type Ram,
  type Reply,
  unpack,
  type Values,
  type Word,
  when,
  widthOf,
} from '../../design/index.ts';
import type { TorusNode } from './trie.ts';

export interface FieldBits {
  /** Of the address, after the partition bits. */
  readonly rest: number;
  readonly index: number;
  readonly hop: number;
}

/** `write` is the type bit. `body` is a lookup's fields or a write's. */
export interface Frame {
  write: Word;
  body: Word;
}

const nodeShape = ({ index, hop }: FieldBits) => ({ valid: 1, hop, east: index, south: index });
export type NodeShape = ReturnType<typeof nodeShape>;

export const nodeValues = (node?: TorusNode): Values<NodeShape> | undefined => node && { ...node, valid: node.hop > 0 };

/** The words and frames of the thesis, field for field, at any widths. It holds an element's logic too. */
export class Format {
  readonly node: NodeShape;
  readonly lookup: { hop: number; index: number; rest: number };
  readonly write: { row: number; index: number; data: number };
  readonly bodyBits: number;

  constructor(
    bits: FieldBits,
    size: number,
    readonly hasWritePath: boolean,
  ) {
    const { hop, index, rest } = bits;
    this.node = nodeShape(bits);
    this.write = { row: bitsFor(size - 1), index, data: widthOf(this.node) };
    this.bodyBits = Math.max(hop + index + Math.max(1, rest), hasWritePath ? widthOf(this.write) : 0);
    this.lookup = { hop, index, rest: this.bodyBits - hop - index };
  }

  /** The address stands at the top of its field, and zeros follow it. */
  lookupFrame(rest: Word, root: Word): Frame {
    const { hop, index, rest: restBits } = this.lookup;
    const aligned = rest.reverse().resize(restBits).reverse();
    return { write: constant(0), body: pack([constant(0, hop), root.resize(index), aligned]) };
  }

  writeFrame(row: Word, index: Word, data: Word): Frame {
    return { write: constant(1), body: pack([row, index, data]).resize(this.bodyBits) };
  }

  /** A lookup reads its node. A write uses the RAM only in its own row. */
  access(ram: Ram<NodeShape>, frame: Frame, row: number): Access<NodeShape> {
    const { index } = unpack(this.lookup, frame.body);
    if (!this.hasWritePath) return ram.read(index);
    const written = unpack(this.write, frame.body);
    const lands = this.lands(frame, row);
    return ram.access(frame.write.choose(written.index, index), {
      when: frame.write.not().or(lands),
      write: lands,
      data: written.data,
    });
  }

  /** Where a frame goes from an element, as what, and its result if it goes no further. */
  step(frame: Frame, reply: Reply<NodeShape>, row: number): { ends: Word; goesEast: Word; hop: Word; frame: Frame } {
    const search = () => {
      const { rest, hop: known } = unpack(this.lookup, frame.body);
      const { valid, hop: own, south, east } = reply.word;
      const [hop, index] = [valid.choose(own, known), rest.top().choose(east, south)];
      return { ends: index.any().not(), goesEast: rest.top(), hop, body: pack([hop, index, rest.shl(1)]) };
    };
    const write = this.hasWritePath ? frame.write : constant(0);
    const passing = { ends: this.lands(frame, row), goesEast: constant(0), hop: constant(0), body: frame.body };
    const { body, ...way } = when(write.not(), search, passing);
    return { ...way, frame: { write, body } };
  }

  private lands({ write, body }: Frame, row: number): Word {
    return write.and(body.slice(0, this.write.row).eq(row));
  }
}
