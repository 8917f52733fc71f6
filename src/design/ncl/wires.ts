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
  /** Absent where the operation has gates of its own. */
  gates?: Match | 'minterms';
  /** The matches on the same operands, which differ in what they wait for. */
  variants?: readonly Match[];
  rails?: Rails;
}

/** The dual-rail bits that one stage needs, each after its operands. */
export class Wires {
  all: Wire[] = [];
  private readonly byNode = new Map<number, Wire>();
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
      this.byNode.set(index, this.add({ operation, operands: taps, region, block }));
    }
  }

  find(bit: Bit): Wire | undefined {
    return this.byNode.get(nodeOf(bit));
  }

  /** A new use of a bit of the region. */
  tap(bit: Bit, region: Region, waits = false): Tap {
    const wire = this.find(bit) ?? this.zero(region);
    const tap = { wire, inverted: (bit & 1) === 1, waits };
    wire.taps.push(tap);
    return tap;
  }

  /** A new use of the condition that opens a region. */
  condition(region: Region): Tap {
    return this.tap(region.condition, region.parent ?? region);
  }

  /** Gives busy wires copies. A copy buffers both rails, so it is observed like any other wire. */
  bufferFanOuts(): void {
    const withCopies = (wire: Wire): Wire[] => {
      if (wire.taps.length <= MAX_FAN_OUT) return [wire];
      const copies = evenGroups(wire.taps, MAX_FAN_OUT).map((taps) => {
        const operands = [{ wire, inverted: false, waits: true }];
        const copy: Wire = {
          operation: 'copy',
          operands,
          region: wire.region,
          block: wire.block,
          taps,
          observed: false,
        };
        for (const tap of taps) tap.wire = copy;
        return copy;
      });
      wire.taps = copies.map((copy) => copy.operands[0]);
      return [...withCopies(wire), ...copies];
    };
    this.all = this.all.flatMap(withCopies);
  }

  private zero(region: Region): Wire {
    let wire = this.zeros.get(region);
    if (!wire) {
      const operands = [region.parent ? this.condition(region) : this.tap(this.pace, region, true)];
      wire = this.add({ operation: 'false', operands, region, block: '' });
      this.zeros.set(region, wire);
    }
    return wire;
  }

  private add(parts: Omit<Wire, 'taps' | 'observed'>): Wire {
    const wire = { ...parts, taps: [], observed: false };
    this.all.push(wire);
    return wire;
  }
}

function constantTap(bit: Bit, region: Region): Tap {
  const wire: Wire = { operation: 'false', operands: [], region, block: '', taps: [], observed: true };
  return { wire, inverted: bit === 1, waits: false };
}

/** Whether a use is of a constant that has no rails. */
export const isBareConstant = ({ wire }: Tap): boolean => wire.operation === 'false' && wire.operands.length === 0;
