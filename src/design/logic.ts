import { InputError } from '../support/diagnostic.ts';

/** One bit of logic: twice a node's index, plus one when inverted. Inversion is free, as it is on dual rails. */
export type Bit = number;
export const FALSE: Bit = 0;
export const TRUE: Bit = 1;

export const nodeOf = (bit: Bit): number => bit >> 1;
export const invert = (bit: Bit): Bit => bit ^ 1;
export const isConstant = (bit: Bit): boolean => bit <= TRUE;

/** Logic that sees a wavefront only when `condition`, a bit of the parent region, is 1. The root has no parent. */
export interface Region {
  readonly id: number;
  readonly parent?: Region;
  readonly condition: Bit;
}

/**
 * - `mux`: select, the value for 1, the value for 0.
 * - `sum`: three addends and their majority, which the dense NCL adder reuses.
 * - `enter`: a bit of an outer region, let into the node's region.
 * - `leave`: a condition, a bit of the region that it opens, and the value otherwise.
 * - `either`: as `leave`, but the value otherwise comes from the region of the opposite condition.
 */
export type Operation = 'false' | 'input' | 'and' | 'xor' | 'mux' | 'majority' | 'sum' | 'enter' | 'leave' | 'either';

export interface LogicNode {
  readonly operation: Operation;
  readonly operands: readonly Bit[];
  readonly region: Region;
  /** The dotted path of the block that made it. */
  readonly block: string;
  /** Equal nodes are one node only within an instance. 0 is all logic outside `unshared`. */
  readonly instance: number;
}

/** A graph of bit operations that folds constants and shares equal nodes. A node comes after all that it needs. */
export class Logic {
  readonly root: Region = { id: 0, condition: TRUE };
  readonly nodes: LogicNode[] = [{ operation: 'false', operands: [], region: this.root, block: '', instance: 0 }];
  /** Where new nodes go. */
  region = this.root;
  block = '';
  instance = 0;

  private readonly shared = new Map<string, Bit>();
  private readonly regions = new Map<Bit, Region>();

  input(region = this.root): Bit {
    return 2 * (this.nodes.push({ operation: 'input', operands: [], region, block: this.block, instance: 0 }) - 1);
  }

  and(x: Bit, y: Bit): Bit {
    if (x === FALSE || y === FALSE || x === invert(y)) return FALSE;
    if (x === TRUE || x === y) return y;
    if (y === TRUE) return x;
    const [a, b] = [this.enter(x), this.enter(y)];
    if (a !== x || b !== y) return this.and(a, b);
    return this.node('and', a < b ? [a, b] : [b, a]);
  }

  or(x: Bit, y: Bit): Bit {
    return invert(this.and(invert(x), invert(y)));
  }

  xor(x: Bit, y: Bit): Bit {
    if (isConstant(x) || isConstant(y) || nodeOf(x) === nodeOf(y)) return x ^ y;
    const [a, b] = [this.enter(x), this.enter(y)];
    if (a !== x || b !== y) return this.xor(a, b);
    return this.node('xor', a < b ? [a & ~1, b & ~1] : [b & ~1, a & ~1]) ^ ((a ^ b) & 1);
  }

  mux(select: Bit, one: Bit, zero: Bit): Bit {
    if (select === TRUE || one === zero) return one;
    if (select & 1) return this.mux(invert(select), zero, one);
    if (select === FALSE) return zero;
    if (one === invert(zero)) return this.xor(select, zero);
    if (one === TRUE || one === select) return this.or(select, zero);
    if (one === FALSE || one === invert(select)) return this.and(invert(select), zero);
    if (zero === FALSE || zero === select) return this.and(select, one);
    if (zero === TRUE || zero === invert(select)) return this.or(invert(select), one);
    const [s, a, b] = [this.enter(select), this.enter(one), this.enter(zero)];
    if (s !== select || a !== one || b !== zero) return this.mux(s, a, b);
    return this.node('mux', [s, a ^ (a & 1), b ^ (a & 1)]) ^ (a & 1);
  }

  majority(x: Bit, y: Bit, z: Bit): Bit {
    const [a, b, c] = this.entered([x, y, z]);
    if (a === b || b === c) return b;
    if (a === invert(b)) return c;
    if (b === invert(c)) return a;
    if (isConstant(a)) return a === TRUE ? this.or(b, c) : this.and(b, c);
    return this.node('majority', [a, b, c]);
  }

  /** The low bit of x + y + z. */
  sum(x: Bit, y: Bit, z: Bit): Bit {
    const [a, b, c] = this.entered([x, y, z]);
    if (nodeOf(b) === nodeOf(c)) return this.xor(a, this.xor(b, c));
    if (isConstant(a) || nodeOf(a) === nodeOf(b)) return this.xor(this.xor(a, b), c);
    return this.node('sum', [a, b, c, this.majority(a, b, c)]);
  }

  /** The region inside the current one that `condition` opens. */
  open(condition: Bit): Region {
    if (condition === TRUE) return this.region;
    const inside = this.enter(condition);
    if (inside === TRUE) return this.region;
    // A condition belongs to one region, except for FALSE.
    const key = inside === FALSE ? -this.region.id : inside;
    const region = this.regions.get(key) ?? { id: this.regions.size + 1, parent: this.region, condition: inside };
    this.regions.set(key, region);
    return region;
  }

  within<T>(region: Region, build: () => T): T {
    const outer = this.region;
    this.region = region;
    try {
      return build();
    } finally {
      this.region = outer;
    }
  }

  /** A bit as the given region sees it. */
  enter(bit: Bit, region = this.region): Bit {
    const { operation, operands, region: home } = this.nodes[nodeOf(bit)];
    if (isConstant(bit) || home === region) return bit;
    let child = region;
    while (child.parent && child.parent !== home) child = child.parent;
    if (!child.parent) {
      throw new InputError('cannot use a word outside the `when` or `filter` that made it', {
        remedy: 'return it from that function',
      });
    }
    if (nodeOf(bit) === nodeOf(child.condition)) return bit === child.condition ? TRUE : FALSE;
    if ((operation === 'leave' || operation === 'either') && operands[0] === child.condition) {
      return this.enter(operands[1] ^ (bit & 1), region);
    }
    return this.within(region, () => this.node('enter', [bit & ~1])) ^ (bit & 1);
  }

  /** `inner`, as the region that `condition` opens sees it, where the condition holds, and else `otherwise`. */
  leave(condition: Bit, inner: Bit, otherwise: Bit): Bit {
    const select = this.enter(condition);
    if (isConstant(select)) return select === TRUE ? inner : otherwise;
    const one = this.enter(inner, this.open(select));
    if (isConstant(one)) return this.mux(select, one, otherwise);
    return this.node('leave', [select, one, this.enter(otherwise)]);
  }

  /** As `leave`, with `otherwise` from the region that the opposite condition opens. */
  either(condition: Bit, inner: Bit, otherwise: Bit): Bit {
    const select = this.enter(condition);
    if (isConstant(select)) return select === TRUE ? inner : otherwise;
    const one = this.enter(inner, this.open(select));
    const zero = this.enter(otherwise, this.open(invert(select)));
    if (isConstant(zero)) return this.leave(select, one, zero);
    if (isConstant(one)) return this.leave(invert(select), zero, one);
    return this.node('either', [select, one, zero]);
  }

  /** The indices of the nodes that the bits need, in order. */
  cone(roots: Iterable<Bit>): number[] {
    return Array.from(Int32Array.from(this.reach(roots, new Set())).sort());
  }

  /** Adds the nodes that the bits need to `seen`, and returns those that were new. */
  reach(roots: Iterable<Bit>, seen: Set<number>): number[] {
    const found: number[] = [];
    const waiting = [...roots];
    for (let bit = waiting.pop(); bit !== undefined; bit = waiting.pop()) {
      const index = nodeOf(bit);
      if (index === 0 || seen.has(index)) continue;
      seen.add(index);
      found.push(index);
      const node = this.nodes[index];
      for (const operand of node.operands) waiting.push(operand);
      for (let { region } = node; region.parent; region = region.parent) waiting.push(region.condition);
    }
    return found;
  }

  private entered(bits: Bit[]): Bit[] {
    return bits.map((bit) => this.enter(bit)).sort((a, b) => a - b);
  }

  private node(operation: Operation, operands: readonly Bit[]): Bit {
    const instance = operation === 'enter' ? 0 : this.instance;
    const key = `${operation} ${this.region.id} ${instance} ${operands.join()}`;
    let bit = this.shared.get(key);
    if (bit === undefined) {
      bit = 2 * (this.nodes.push({ operation, operands, region: this.region, block: this.block, instance }) - 1);
      this.shared.set(key, bit);
    }
    return bit;
  }
}

/** The bits that must all be 1 for a region to see a wavefront, innermost first. */
export function conditionsOf(region: Region): Bit[] {
  return region.parent ? [region.condition, ...conditionsOf(region.parent)] : [];
}
