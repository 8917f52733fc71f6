import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { type Bit, invert, isConstant, type Logic, type LogicNode, nodeOf, TRUE } from '../logic.ts';
import { fanOutTree, inBlock } from '../placing.ts';

interface Choice {
  readonly cell: string;
  readonly pins: readonly Bit[];
  /** Whether the cell gives the inverse of its node. */
  readonly inverts: boolean;
}

/** Maps logic to Boolean cells, picking each cell to suit the polarity that its inputs already have. */
export class CellMapper {
  private readonly choices = new Map<number, Choice>();
  private readonly order: readonly number[];
  private readonly loads = new Map<Bit, number>();
  private readonly nets = new Map<Bit, Net>();
  private readonly taps = new Map<Bit, Net[]>();

  /** `roots` has a bit once for every time that `take` will be asked for it. */
  constructor(
    private readonly builder: NetlistBuilder,
    private readonly logic: Logic,
    roots: readonly Bit[],
  ) {
    const count = (bit: Bit) => {
      // An inverter is one load on the polarity that the cell gives.
      if (!this.isNatural(bit) && !this.loads.has(bit)) count(invert(bit));
      this.loads.set(bit, (this.loads.get(bit) ?? 0) + 1);
    };
    const order: number[] = [];
    const seen = new Set<number>();
    for (const index of logic.cone(roots)) {
      if (logic.nodes[index].operation !== 'input') this.choices.set(index, this.choose(logic.nodes[index]));
    }
    // A sum does not need its carry here, so only what the chosen cells read is placed.
    for (const waiting = [...roots]; waiting.length > 0; ) {
      const bit = waiting.pop() as Bit;
      count(bit);
      const pins = seen.has(nodeOf(bit)) ? undefined : this.choices.get(nodeOf(bit))?.pins;
      seen.add(nodeOf(bit));
      if (pins) {
        order.push(nodeOf(bit));
        waiting.push(...pins);
      }
    }
    this.order = order.sort((a, b) => a - b);
  }

  /** Says which net an input node is. */
  bind(bit: Bit, net: Net): void {
    this.nets.set(bit, net);
  }

  place(): void {
    for (const index of this.order) {
      const { cell, pins, inverts } = this.choices.get(index) as Choice;
      inBlock(this.builder, this.logic.nodes[index].block, () => {
        const inputs = pins.map((bit) => this.take(bit));
        this.nets.set(2 * index + Number(inverts), this.builder.gate(cell, inputs));
      });
    }
  }

  /** The net that carries a bit, if there is one. */
  find(bit: Bit): Net | undefined {
    return this.nets.get(bit);
  }

  /** A net for one more load of a bit. */
  take(bit: Bit): Net {
    const { builder } = this;
    if (isConstant(bit)) return builder.constant(bit === TRUE ? 1 : 0);
    let taps = this.taps.get(bit);
    if (!taps) {
      const net = this.nets.get(bit) ?? builder.gate('INV', [this.take(invert(bit))]);
      this.nets.set(bit, net);
      taps = fanOutTree(builder, net, this.loads.get(bit) ?? 0);
      this.taps.set(bit, taps);
    }
    return taps.pop() as Net;
  }

  private isNatural(bit: Bit): boolean {
    return isConstant(bit) || (bit & 1) === Number(this.choices.get(nodeOf(bit))?.inverts ?? false);
  }

  private choose({ operation, operands }: LogicNode): Choice {
    const pins = operands.slice(0, 3);
    const [a, b, c] = pins;
    const natural = (bit: Bit) => (this.isNatural(bit) ? bit : invert(bit));
    const flipped = pins.filter((bit) => !this.isNatural(bit)).length;
    switch (operation) {
      case 'and':
        if (flipped === 1)
          return { cell: 'ANDN2', pins: (this.isNatural(a) ? [a, b] : [b, a]).map(natural), inverts: false };
        return { cell: flipped ? 'NOR2' : 'NAND2', pins: pins.map(natural), inverts: flipped === 0 };
      case 'xor':
      case 'sum':
        return { cell: `XOR${pins.length}`, pins: pins.map(natural), inverts: flipped % 2 === 1 };
      case 'majority':
        return { cell: 'MAJ3', pins: flipped > 1 ? pins.map(invert) : pins, inverts: flipped > 1 };
      case 'mux': {
        const inverts = !this.isNatural(b) && !this.isNatural(c);
        const data = (this.isNatural(a) ? [c, b] : [b, c]).map((bit) => (inverts ? invert(bit) : bit));
        return { cell: 'MUX2', pins: [...data, natural(a)], inverts };
      }
      default:
        throw new Error(`A machine has no operation ${operation}`);
    }
  }
}
