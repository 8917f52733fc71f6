import { type Bit, conditionsOf, FALSE, type Logic, type LogicNode, nodeOf, type Region, TRUE } from '../logic.ts';

/** Copies a design's logic into a machine's, where regions become operand isolation and multiplexers. */
export class Datapath {
  private readonly copies = new Map<number, Bit>([[0, FALSE]]);
  private readonly seen = new Set<number>();

  constructor(
    private readonly from: Logic,
    private readonly to: Logic,
  ) {}

  /** Says what an input node of the design is in the machine. */
  bind(input: Bit, bit: Bit): void {
    this.copies.set(nodeOf(input), bit);
  }

  has(bit: Bit): boolean {
    return this.copies.has(nodeOf(bit));
  }

  bit(bit: Bit): Bit {
    if (!this.has(bit)) {
      const { block, instance } = this.to;
      for (const index of this.from.reach([bit], this.seen).sort((a, b) => a - b)) {
        const node = this.from.nodes[index];
        this.to.block = node.block || block;
        this.to.instance = node.instance;
        if (!this.copies.has(index)) this.copies.set(index, this.copy(node));
      }
      this.to.block = block;
      this.to.instance = instance;
    }
    return (this.copies.get(nodeOf(bit)) as Bit) ^ (bit & 1);
  }

  /** A bit on its way into storage or a multiplexer, which needs no isolation. */
  plain(bit: Bit): Bit {
    const { operation, operands } = this.from.nodes[nodeOf(bit)];
    return operation === 'enter' ? this.plain(operands[0] ^ (bit & 1)) : this.bit(bit);
  }

  isOpen(region: Region): Bit {
    return conditionsOf(region).reduceRight((open, condition) => this.to.and(open, this.plain(condition)), TRUE);
  }

  private copy({ operation, operands, region }: LogicNode): Bit {
    const { to } = this;
    const [a, b, c] = operands.map((bit) => this.bit(bit));
    switch (operation) {
      case 'and':
      case 'xor':
        return to[operation](a, b);
      case 'mux':
      case 'majority':
      case 'sum':
        return to[operation](a, b, c);
      case 'enter':
        return to.and(a, this.isOpen(region));
      case 'leave':
      case 'either':
        return to.mux(a, this.plain(operands[1]), operation === 'either' ? this.plain(operands[2]) : c);
      default:
        throw new Error('An input of the design was read before it was bound');
    }
  }
}
