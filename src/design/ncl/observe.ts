import type { Tap, Wire } from './wires.ts';

/*
 * A stage may acknowledge only once every gate in it has switched, or a slow gate would be left behind as an orphan.
 * So each wire needs one gate downstream that waits for it. All its other uses may take cheaper gates that fire early.
 */

const NONE: readonly Tap[] = [];

function original(wire: Wire): Wire {
  return wire.operation === 'copy' ? original(wire.operands[0].wire) : wire;
}

/** The operands that an operation's gates wait for in any case. */
function awaited({ operation, operands, gates }: Wire): readonly Tap[] {
  if (gates === 'minterms') return operands;
  switch (operation) {
    case 'leave':
      return [operands[1]];
    case 'either':
      return operands.slice(1);
    case 'sum': {
      // A sum sees some addends only through the carry, so both must read the very same wire.
      const carry = original(operands[3].wire);
      return operands.slice(0, 3).filter(({ wire }) => carry.operands.some((tap) => tap.wire === wire));
    }
    default:
      return NONE;
  }
}

/** Marks the uses that wait whichever gates the mapper chooses. */
export function markAwaited(wires: readonly Wire[]): void {
  for (const wire of wires) {
    // Buffers may have come between a sum and its carry since the last time.
    if (wire.operation === 'sum') for (const tap of wire.operands) tap.waits = false;
    for (const tap of awaited(wire)) tap.waits = true;
  }
}
