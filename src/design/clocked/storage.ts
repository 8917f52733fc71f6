import type { Link } from '../graph.ts';
import { type Bit, FALSE, invert, TRUE } from '../logic.ts';
import { isStateRegister } from './lockstep.ts';
import type { Machine } from './machine.ts';

/** The flip-flops of a link. `ready` says that its consumers would take a token in this cycle. */
export interface Storage {
  readonly valid: Bit;
  readonly data: readonly Bit[];
  hasRoom(ready: () => Bit): Bit;
  connect(push: Bit, data: readonly Bit[], ready: Bit): void;
}

function pipelineRegister(machine: Machine, link: Link, block: string): Storage {
  const { logic } = machine;
  const full = machine.flipFlop(block, false);
  const bits = link.carried.map(() => machine.flipFlop(block));
  return {
    valid: full.q,
    data: bits.map(({ q }) => q),
    hasRoom: (ready) => logic.or(invert(full.q), ready()),
    connect(push, data, ready) {
      const holds = logic.and(full.q, invert(ready));
      full.d = logic.or(push, holds);
      // A register that must hold, or that sees only some tokens, loads nothing else, so the logic after it rests.
      const isFiltered = link.source?.kind === 'stage' && link.source.region.parent !== undefined;
      const loads = holds === FALSE && !isFiltered && !machine.gatesClocks ? TRUE : push;
      for (const [i, bit] of bits.entries()) machine.load(bit, loads, data[i]);
    },
  };
}

function stateRegister(machine: Machine, link: Link, block: string): Storage {
  const bits = link.carried.map(({ initial }) => machine.flipFlop(block, initial));
  return {
    valid: TRUE,
    data: bits.map(({ q }) => q),
    hasRoom: () => TRUE,
    connect(push, data) {
      for (const [i, bit] of bits.entries()) machine.load(bit, push, data[i]);
    },
  };
}

/**
 * Tokens shift toward slot 0, and a new one goes straight to the first free slot. Room depends on flip-flops alone,
 * which cuts the path of `ready` round a loop; two slots then keep the full rate.
 */
function queue(machine: Machine, link: Link, block: string): Storage {
  const { logic } = machine;
  const slots = Array.from({ length: Math.max(2, link.slots) }, (_, slot) => {
    const startsFull = link.startsFull && slot === 0;
    const bits = link.carried.map(({ initial }) => machine.flipFlop(block, startsFull ? initial : undefined));
    return { full: machine.flipFlop(block, startsFull), bits };
  });
  return {
    valid: slots[0].full.q,
    data: slots[0].bits.map(({ q }) => q),
    hasRoom: () => invert(slots[slots.length - 1].full.q),
    connect(push, data, ready) {
      const pop = logic.and(slots[0].full.q, ready);
      const stays = slots.map(({ full }, slot) => logic.mux(pop, slots[slot + 1]?.full.q ?? FALSE, full.q));
      for (const [slot, { full, bits }] of slots.entries()) {
        const loads = logic.and(push, logic.and(invert(stays[slot]), stays[slot - 1] ?? TRUE));
        full.d = logic.or(stays[slot], loads);
        const behind = slots.at(slot + 1);
        for (const [i, bit] of bits.entries()) {
          if (!behind) machine.load(bit, loads, data[i]);
          else if (machine.gatesClocks) {
            const shifts = logic.and(pop, behind.full.q);
            machine.load(bit, logic.or(loads, shifts), logic.mux(behind.full.q, behind.bits[i].q, data[i]));
          } else bit.d = logic.mux(loads, data[i], logic.mux(pop, behind.bits[i].q, bit.q));
        }
      }
    },
  };
}

export function storageFor(machine: Machine, link: Link): Storage {
  const make = isStateRegister(link) ? stateRegister : link.slots > 0 ? queue : pipelineRegister;
  return make(machine, link, `${link.name}.register`);
}
