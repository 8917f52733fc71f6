import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { FUNCTIONS } from './cuts.ts';
import { type Rails, swapped } from './rails.ts';
import { isBareConstant, type Tap, type Wire } from './wires.ts';

export function railsAt({ wire, inverted }: Tap): Rails {
  if (!wire.rails) throw new Error(`A wire of kind ${wire.operation} was read before it was placed`);
  return swapped(wire.rails, inverted);
}

/** Minterm gates by their inputs, so that a sum and its carry share them. */
const mintermsOf = new WeakMap<NetlistBuilder, Map<string, Net>>();

/** Delay-insensitive minterm synthesis: a C-element for each row of the truth table, and an OR for each rail. */
function mintermGates(builder: NetlistBuilder, { operation, operands }: Wire): Rails {
  const placed = mintermsOf.get(builder) ?? new Map<string, Net>();
  mintermsOf.set(builder, placed);
  const compute = FUNCTIONS[operation] ?? ((a, b, c) => a ^ b ^ c);
  const rows: [Net[], Net[]] = [[], []];
  for (let row = 0; row < 2 ** operands.length; row++) {
    const pins = operands.map((tap, i) => railsAt(tap)[(row >> i) & 1]);
    const key = operation === 'sum' || operation === 'majority' ? pins.join() : `${placed.size}`;
    const minterm = placed.get(key) ?? builder.gate(`TH${pins.length}${pins.length}`, pins);
    placed.set(key, minterm);
    rows[compute(row & 1, (row >> 1) & 1, row >> 2) & 1].push(minterm);
  }
  const or = (nets: Net[]) => (nets.length > 1 ? builder.gate(`TH1${nets.length}`, nets) : nets[0]);
  return [or(rows[0]), or(rows[1])];
}

function leaveGate(builder: NetlistBuilder, [condition, inner, otherwise]: readonly Tap[], rail: number): Net {
  const [shut, inside] = [railsAt(condition)[0], railsAt(inner)[rail]];
  if (!isBareConstant(otherwise)) return builder.gate('TH23W2', [inside, shut, railsAt(otherwise)[rail]]);
  return Number(otherwise.inverted) === rail ? builder.gate('TH12', [inside, shut]) : inside;
}

/** Places the threshold gates of one wire, whose operands are placed. */
export function placeWire(builder: NetlistBuilder, wire: Wire): Rails {
  const { operation, operands, region, gates } = wire;
  const both = (place: (rail: number) => Net): Rails => [place(0), place(1)];
  if (gates === 'minterms') return mintermGates(builder, wire);
  if (gates) {
    const netAt = (pin: number) => railsAt(operands[pin >> 1])[pin & 1];
    return both((rail) => builder.gate(gates.rails[rail].cell, gates.rails[rail].pins.map(netAt)));
  }
  if (operation === 'leave') return both((rail) => leaveGate(builder, operands, rail));
  const [a, b, c, carry] = operands.map(railsAt);
  switch (operation) {
    case 'input':
      throw new Error('An input of a stage has no rails');
    case 'false':
      return [region.parent ? builder.gate('BUF', [a[1]]) : builder.gate('TH12', a), builder.constant(0)];
    case 'copy':
      return both((rail) => builder.gate('BUF', [a[rail]]));
    case 'majority':
      return both((rail) => builder.gate('TH23', [a[rail], b[rail], c[rail]]));
    case 'sum':
      return both((rail) => builder.gate('TH34W2', [carry[1 - rail], a[rail], b[rail], c[rail]]));
    case 'enter':
      return both((rail) => builder.gate('TH22', [a[rail], b[1]]));
    case 'either':
      return both((rail) => builder.gate('TH12', [b[rail], c[rail]]));
    default:
      throw new Error(`A wire of kind ${operation} was placed before it was mapped`);
  }
}
