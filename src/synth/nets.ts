import { type Bit, FALSE, invert, Logic, TRUE } from '../design/logic.ts';
import type { YosysBit, YosysCell } from './yosys.ts';

/** How one net follows from others. */
export interface Driver {
  readonly inputs: readonly YosysBit[];
  readonly make: (bits: Bit[]) => Bit;
  readonly cell?: YosysCell;
}

/** The nets of a loop, each feeding the one before it. */
export class CombinationalLoop extends Error {
  constructor(readonly nets: readonly number[]) {
    super('The logic has a combinational loop');
  }
}

type Make = (logic: Logic, bits: Bit[]) => Bit;

/** Yosys's gates: their pins, and what they compute. */
const GATES = new Map<string, [pins: string, make: Make]>([
  ['$_BUF_', ['A', (_, [a]) => a]],
  ['$_NOT_', ['A', (_, [a]) => invert(a)]],
  ['$_AND_', ['AB', (logic, [a, b]) => logic.and(a, b)]],
  ['$_NAND_', ['AB', (logic, [a, b]) => invert(logic.and(a, b))]],
  ['$_OR_', ['AB', (logic, [a, b]) => logic.or(a, b)]],
  ['$_NOR_', ['AB', (logic, [a, b]) => invert(logic.or(a, b))]],
  ['$_XOR_', ['AB', (logic, [a, b]) => logic.xor(a, b)]],
  ['$_XNOR_', ['AB', (logic, [a, b]) => invert(logic.xor(a, b))]],
  ['$_ANDNOT_', ['AB', (logic, [a, b]) => logic.and(a, invert(b))]],
  ['$_ORNOT_', ['AB', (logic, [a, b]) => logic.or(a, invert(b))]],
  ['$_MUX_', ['ABS', (logic, [a, b, s]) => logic.mux(s, b, a)]],
  ['$_NMUX_', ['ABS', (logic, [a, b, s]) => invert(logic.mux(s, b, a))]],
  ['$_AOI3_', ['ABC', (logic, [a, b, c]) => invert(logic.or(logic.and(a, b), c))]],
  ['$_OAI3_', ['ABC', (logic, [a, b, c]) => invert(logic.and(logic.or(a, b), c))]],
  ['$_AOI4_', ['ABCD', (logic, [a, b, c, d]) => invert(logic.or(logic.and(a, b), logic.and(c, d)))]],
  ['$_OAI4_', ['ABCD', (logic, [a, b, c, d]) => invert(logic.and(logic.or(a, b), logic.or(c, d)))]],
]);

export const pinOf = (cell: YosysCell, pin: string): YosysBit[] => cell.connections[pin] ?? [];
export const numberOf = (cell: YosysCell, parameter: string): number =>
  Number.parseInt(cell.parameters[parameter] ?? '0', 2);

/** Yosys's nets as logic, which is made only for those that are asked for. Unknown and undriven bits are 0. */
export class Nets {
  readonly logic = new Logic();
  private readonly drivers = new Map<YosysBit, Driver>();
  private readonly bits = new Map<YosysBit, Bit>([['1', TRUE]]);
  private spare = 0;

  /** A net that Yosys does not have. */
  fresh(): number {
    return --this.spare;
  }

  drive(net: YosysBit | undefined, driver: Driver): void {
    if (typeof net === 'number') this.drivers.set(net, driver);
  }

  driverOf(net: YosysBit): Driver | undefined {
    return this.drivers.get(net);
  }

  /** Makes a net an input node. */
  source(net: YosysBit): Bit {
    const bit = this.logic.input();
    this.drive(net, { inputs: [], make: () => bit });
    return bit;
  }

  /** Takes a cell if it is a gate or an adder. */
  addLogic(cell: YosysCell): boolean {
    const gate = GATES.get(cell.type);
    if (gate) {
      const inputs = [...gate[0]].map((pin) => pinOf(cell, pin)[0] ?? 'x');
      this.drive(pinOf(cell, 'Y')[0], { inputs, make: (bits) => gate[1](this.logic, bits), cell });
    } else if (cell.type === '$fa') {
      for (let i = 0; i < numberOf(cell, 'WIDTH'); i++) {
        const inputs = [...'ABC'].map((pin) => pinOf(cell, pin)[i]);
        this.fullAdder(cell, inputs, pinOf(cell, 'Y')[i], pinOf(cell, 'X')[i]);
      }
    } else if (cell.type === '$alu') this.rippleAdder(cell);
    else return false;
    return true;
  }

  bit(root: YosysBit): Bit {
    const { bits, drivers } = this;
    const path = new Set<YosysBit>();
    for (const stack = [root]; stack.length > 0; ) {
      const net = stack[stack.length - 1];
      const driver = bits.has(net) ? undefined : drivers.get(net);
      const missing = driver?.inputs.find((input) => !bits.has(input) && drivers.has(input));
      path.add(net);
      if (missing === undefined) {
        if (driver) bits.set(net, driver.make(driver.inputs.map((input) => bits.get(input) ?? FALSE)));
        path.delete(net);
        stack.pop();
      } else if (path.has(missing)) throw new CombinationalLoop(stack.slice(stack.indexOf(missing)).map(Number));
      else stack.push(missing);
    }
    return bits.get(root) ?? FALSE;
  }

  word(nets: readonly YosysBit[]): Bit[] {
    return nets.map((net) => this.bit(net));
  }

  private fullAdder(cell: YosysCell, inputs: readonly YosysBit[], sum?: YosysBit, carry?: YosysBit): void {
    this.drive(sum, { inputs, make: ([a, b, c]) => this.logic.sum(a, b, c), cell });
    this.drive(carry, { inputs, make: ([a, b, c]) => this.logic.majority(a, b, c), cell });
  }

  private rippleAdder(cell: YosysCell): void {
    const isSigned = numberOf(cell, 'A_SIGNED') && numberOf(cell, 'B_SIGNED');
    const operand = (pin: string, i: number) => pinOf(cell, pin)[i] ?? ((isSigned && pinOf(cell, pin).at(-1)) || '0');
    const xor = (output: YosysBit | undefined, inputs: YosysBit[]) =>
      this.drive(output, { inputs, make: ([a, b]) => this.logic.xor(a, b), cell });
    let [carry] = pinOf(cell, 'CI');
    for (let i = 0; i < numberOf(cell, 'Y_WIDTH'); i++) {
      const [a, b, carryOut] = [operand('A', i), this.fresh(), pinOf(cell, 'CO')[i] ?? this.fresh()];
      xor(b, [operand('B', i), ...pinOf(cell, 'BI')]);
      xor(pinOf(cell, 'X')[i], [a, b]);
      this.fullAdder(cell, [a, b, carry], pinOf(cell, 'Y')[i], carryOut);
      carry = carryOut;
    }
  }
}
