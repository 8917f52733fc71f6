import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import { type Rails, swapped } from './rails.ts';
import { isBareConstant, type Tap, type Wire } from './wires.ts';

export function railsAt({ wire, inverted }: Tap): Rails {
  if (!wire.rails) throw new Error(`A wire of kind ${wire.operation} was read before it was placed`);
  return swapped(wire.rails, inverted);
}

function andGates(builder: NetlistBuilder, [first, second]: readonly Tap[]): Rails {
  const [a, b] = (second.waits && !first.waits ? [second, first] : [first, second]).map(railsAt);
  const one = builder.gate('TH22', [a[1], b[1]]);
  if (first.waits && second.waits) return [builder.gate('THAND0', [a[0], b[0], a[1], b[1]]), one];
  if (first.waits || second.waits) return [builder.gate('TH23W2', [a[0], a[1], b[0]]), one];
  return [builder.gate('TH12', [a[0], b[0]]), one];
}

function leaveGate(builder: NetlistBuilder, [condition, inner, otherwise]: readonly Tap[], rail: number): Net {
  const [shut, inside] = [railsAt(condition)[0], railsAt(inner)[rail]];
  if (!isBareConstant(otherwise)) return builder.gate('TH23W2', [inside, shut, railsAt(otherwise)[rail]]);
  return Number(otherwise.inverted) === rail ? builder.gate('TH12', [inside, shut]) : inside;
}

/** Places the threshold gates of one wire, whose operands are placed. */
export function placeWire(builder: NetlistBuilder, { operation, operands, region, rails }: Wire): Rails {
  const both = (place: (rail: number) => Net): Rails => [place(0), place(1)];
  if (operation === 'leave') return both((rail) => leaveGate(builder, operands, rail));
  const [a, b, c, carry] = operands.map(railsAt);
  switch (operation) {
    case 'input':
      if (!rails) throw new Error('An input of a stage has no rails');
      return rails;
    case 'false':
      return [region.parent ? builder.gate('BUF', [a[1]]) : builder.gate('TH12', a), builder.constant(0)];
    case 'copy':
      return both((rail) => builder.gate('BUF', [a[rail]]));
    case 'and':
      return andGates(builder, operands);
    case 'xor':
      // (A + B)(C + D): its two other products would need both rails of one bit.
      return both((rail) => builder.gate('TH24COMP', [a[0], b[1 - rail], a[1], b[rail]]));
    case 'mux':
      return both((rail) => builder.gate('THXOR0', [a[1], b[rail], a[0], c[rail]]));
    case 'majority':
      return both((rail) => builder.gate('TH23', [a[rail], b[rail], c[rail]]));
    case 'sum':
      return both((rail) => builder.gate('TH34W2', [carry[1 - rail], a[rail], b[rail], c[rail]]));
    case 'enter':
      return both((rail) => builder.gate('TH22', [a[rail], b[1]]));
    case 'either':
      return both((rail) => builder.gate('TH12', [b[rail], c[rail]]));
  }
}
