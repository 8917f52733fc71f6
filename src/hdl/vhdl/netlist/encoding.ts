import { type NetValue, X, Z } from '../../../netlist/values.ts';
import { LOGIC_OF_NET } from '../lower/tabulate.ts';
import { isWire, LEVELS, Logic, STD_ULOGIC } from '../model/standard.ts';
import type { Type } from '../model/types.ts';

/** The nets of a scalar. A real or a time has none. */
export function widthOf(type: Type): number {
  if (isWire(type)) return 1;
  if (type.base.literals) return Math.max(1, Math.ceil(Math.log2(type.base.literals.length)));
  return type.kind === 'integer' ? 32 : 0;
}

/** What one net of a scalar carries, counted from the least significant. `zIsX` holds at VHDL's own gates. */
export function netValueOf(type: Type, value: number, bit: number, zIsX: boolean): NetValue {
  if (type.base !== STD_ULOGIC) return (value >> bit) & 1;
  if (LEVELS[value] >= 0) return LEVELS[value];
  return (zIsX ? value !== Logic.U : value === Logic.Z) ? Z : X;
}

/** The scalar that nets carry. An x is 'U' from a gate, and 'X' from Verilog. */
export function scalarOfNets(type: Type, values: readonly NetValue[], zIsX: boolean, isForeign: boolean): number {
  if (type.base !== STD_ULOGIC) return values.reduce((word, value, bit) => word | (Number(value === 1) << bit), 0);
  const [value] = values;
  if (value < X || zIsX) return LOGIC_OF_NET[value];
  return value === Z ? Logic.Z : isForeign ? Logic.X : Logic.U;
}
