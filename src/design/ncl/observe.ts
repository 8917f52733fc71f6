import type { Tap, Wire } from './wires.ts';

/*
 * A stage may acknowledge only once every gate in it has switched, or a slow gate would be left behind as an orphan.
 * So each wire needs one gate downstream that waits for it. All its other uses may take cheaper gates that fire early.
 */

function original(wire: Wire): Wire {
  return wire.operation === 'copy' ? original(wire.operands[0].wire) : wire;
}

/** The operands that an operation's gates wait for in any case. */
function awaited({ operation, operands }: Wire): readonly Tap[] {
  switch (operation) {
    case 'xor':
      return operands;
    case 'mux':
      return [operands[0]];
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
      return [];
  }
}

/** Marks the wires that registers, RAMs and the plainest gates already wait for. */
export function markObserved(wires: readonly Wire[]): void {
  for (const wire of wires) for (const tap of awaited(wire)) tap.waits = true;
  for (const wire of wires) wire.observed ||= wire.taps.some((tap) => tap.waits);
}

/** Makes AND gates wait for the operands that nothing else does, first where one gate can serve two. */
export function strengthenAnds(wires: readonly Wire[]): void {
  const ands = wires.filter((wire) => wire.operation === 'and');
  for (const wanted of [2, 1]) {
    for (const { operands } of ands) {
      const loose = operands.filter((tap) => !tap.wire.observed);
      if (loose.length < wanted) continue;
      for (const tap of loose) tap.waits = tap.wire.observed = true;
    }
  }
}
