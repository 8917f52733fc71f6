import { type Bit, isConstant, type Logic, nodeOf, type Operation, type Region } from '../logic.ts';
import { evenGroups, MAX_FAN_OUT } from '../placing.ts';
import type { Match } from './matches.ts';
import type { Rails } from './rails.ts';

/** One use of a wire. */
export interface Tap {
  wire: Wire;
  readonly inverted: boolean;
  /** Whether the gate behind this use waits for the wire, both toward DATA and toward NULL. */
  waits: boolean;
  /** Whether that gate is still being chosen. */
  isOpen: boolean;
}

/**
 * One dual-rail bit of one stage. Beside the logic's own operations, `copy` buffers its operand, and `false` is a zero
 * that comes and goes with its operand. `enter` and `false` have their region's condition as a last operand.
 */
export interface Wire {
  readonly operation: Operation | 'copy';
  /** Once it has a match, the operands of that. */
  operands: readonly Tap[];
  readonly region: Region;
  readonly block: string;
  taps: Tap[];
  /** Whether the stage's acknowledgement is known to wait for this wire. */
  observed: boolean;
  /** Undefined where the operation has gates of its own. */
  gates: Match | 'minterms' | undefined;
  /** The matches on the same operands, which differ in what they wait for. */
  variants: readonly Match[] | undefined;
  rails: Rails | undefined;
  /** Whether it has a name in the waves, and so must not vanish inside a gate. */
  isNamed: boolean;
  /** Whether it is an input that its register's completion tree waits for. */
  isRegistered: boolean;
  /** Its place among the wires, while a cover is chosen. */
  position: number;
}

/** All wires have one shape, which keeps the mapper quick. */
function newWire(operation: Wire['operation'], operands: readonly Tap[], region: Region, block: string): Wire {
  return {
    operation,
    operands,
    region,
    block,
    taps: [],
    observed: false,
    gates: undefined,
    variants: undefined,
    rails: undefined,
    isNamed: false,
    isRegistered: false,
    position: 0,
  };
}

export const newTap = (wire: Wire, inverted: boolean, waits: boolean): Tap => ({
  wire,
  inverted,
  waits,
  isOpen: false,
});

/** The dual-rail bits that one stage needs, each after its operands. */
export class Wires {
  all: Wire[] = [];
  readonly byNode = new Map<number, Wire>();
  private readonly zeros = new Map<Region, Wire>();

  /** `pace` is an input bit that every token has: constants follow its wavefronts. */
  constructor(
    logic: Logic,
    roots: readonly Bit[],
    private readonly pace: Bit,
  ) {
    for (const index of logic.cone([...roots, pace])) {
      const { operation, operands, region, block } = logic.nodes[index];
      // A `leave` folds a constant alternative into its gates.
      const taps = operands.map((bit) => (isConstant(bit) ? constantTap(bit, region) : this.tap(bit, region)));
      if (operation === 'enter') taps.push(this.condition(region));
      this.byNode.set(index, this.add(newWire(operation, taps, region, block)));
    }
  }

  find(bit: Bit): Wire | undefined {
    return this.byNode.get(nodeOf(bit));
  }

  /** A new use of a bit of the region. */
  tap(bit: Bit, region: Region, waits = false): Tap {
    const wire = this.find(bit) ?? this.zero(region);
    const tap = newTap(wire, (bit & 1) === 1, waits);
    wire.taps.push(tap);
    return tap;
  }

  /** A new use of the condition that opens a region. */
  condition(region: Region): Tap {
    return this.tap(region.condition, region.parent ?? region);
  }

  /** Gives busy wires copies. A copy buffers both rails, so it is observed like any other wire. */
  bufferFanOuts(): void {
    const all: Wire[] = [];
    const addWithCopies = (wire: Wire) => {
      if (wire.taps.length <= MAX_FAN_OUT) {
        all.push(wire);
        return;
      }
      const copies = evenGroups(wire.taps, MAX_FAN_OUT).map((taps) => {
        const copy = newWire('copy', [newTap(wire, false, true)], wire.region, wire.block);
        copy.taps = taps;
        for (const tap of taps) tap.wire = copy;
        return copy;
      });
      wire.taps = copies.map((copy) => copy.operands[0]);
      addWithCopies(wire);
      for (const copy of copies) all.push(copy);
    };
    this.all.forEach(addWithCopies);
    this.all = all;
  }

  private zero(region: Region): Wire {
    let wire = this.zeros.get(region);
    if (!wire) {
      const operands = [region.parent ? this.condition(region) : this.tap(this.pace, region, true)];
      wire = this.add(newWire('false', operands, region, ''));
      this.zeros.set(region, wire);
    }
    return wire;
  }

  private add(wire: Wire): Wire {
    this.all.push(wire);
    return wire;
  }
}

function constantTap(bit: Bit, region: Region): Tap {
  return newTap(newWire('false', [], region, ''), bit === 1, false);
}

/** Whether a use is of a constant that has no rails. */
export const isBareConstant = ({ wire }: Tap): boolean => wire.operation === 'false' && wire.operands.length === 0;
