import type { Carried } from '../../graph.ts';
import { type Bit, FALSE, isConstant, type Logic, type LogicNode, nodeOf, type Region } from '../../logic.ts';

/** The logic that is being copied, and the copy. */
export interface Logics {
  readonly from: Logic;
  readonly to: Logic;
}

/** The old design's bits and regions as one stage of the new design sees them. Each is made when first asked for. */
export class Scope {
  private readonly bits = new Map<number, Bit>();
  private readonly regions = new Map<Region, Region>();

  /** `fetch` gives the old nodes that come from elsewhere. All others are computed here. */
  constructor(
    readonly logics: Logics,
    private readonly fetch: (node: number, scope: Scope) => Bit | undefined,
  ) {}

  bit(old: Bit): Bit {
    if (isConstant(old)) return old;
    const node = nodeOf(old);
    const bit = this.bits.get(node) ?? this.fetch(node, this) ?? this.compute(this.logics.from.nodes[node]);
    this.bits.set(node, bit);
    return bit ^ (old & 1);
  }

  /** As `bit`, for a use in an old region. */
  bitIn(old: Bit, region: Region): Bit {
    return this.logics.to.enter(this.bit(old), this.region(region));
  }

  region(old: Region): Region {
    const { to } = this.logics;
    if (!old.parent) return to.root;
    let region = this.regions.get(old);
    if (!region) {
      const condition = this.bit(old.condition);
      region = to.within(this.region(old.parent), () => to.open(condition));
      this.regions.set(old, region);
    }
    return region;
  }

  /** An old node as a bit that every token has: 0 where the node's region is shut. */
  lifted(node: number): Bit {
    const { from, to } = this.logics;
    let bit = this.bit(2 * node);
    for (let { region } = from.nodes[node]; region.parent; region = region.parent) {
      const [inner, condition] = [bit, this.bit(region.condition)];
      bit = to.within(this.region(region.parent), () => to.leave(condition, inner, FALSE));
    }
    return bit;
  }

  private compute({ operation, operands, region, block, instance }: LogicNode): Bit {
    const { to } = this.logics;
    // A sum makes its own carry, which is its fourth operand.
    const [a, b, c] = operands.slice(0, 3).map((bit) => this.bit(bit));
    const home = this.region(region);
    to.block = block;
    to.instance = instance;
    const bit = to.within(home, () => {
      if (operation === 'false' || operation === 'input') throw new Error('A stage reads a bit of no input');
      return operation === 'enter' ? to.enter(a) : to[operation](a, b, c);
    });
    to.instance = 0;
    return bit;
  }
}

/** A register that the optimiser adds after a scope. It holds only what is taken from it. */
export class Register {
  readonly carried: Carried[] = [];
  private readonly byNext = new Map<number, Carried>();
  private readonly taken = new Map<number, Bit>();

  constructor(private readonly before: Scope) {}

  /** An old node, as a scope after the register sees it. */
  take(node: number, after: Scope): Bit {
    const { from, to } = this.before.logics;
    const bit = this.taken.get(node) ?? this.carry(this.before.lifted(node));
    this.taken.set(node, bit);
    return to.enter(bit, after.region(from.nodes[node].region));
  }

  /** What an old bit became, if it was taken. */
  find(old: Bit): Bit | undefined {
    const bit = this.taken.get(nodeOf(old));
    return bit === undefined ? undefined : bit ^ (old & 1);
  }

  private carry(next: Bit): Bit {
    if (isConstant(next)) return next;
    let carrier = this.byNext.get(nodeOf(next));
    if (!carrier) {
      carrier = { bit: this.before.logics.to.input(), next };
      this.byNext.set(nodeOf(next), carrier);
      this.carried.push(carrier);
    }
    return carrier.bit ^ carrier.next ^ next;
  }
}
