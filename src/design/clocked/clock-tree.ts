import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import type { Bit } from '../logic.ts';
import { evenGroups, fanOutTree, MAX_FAN_OUT } from '../placing.ts';
import type { FlipFlop } from './machine.ts';

const CLOCK_PINS_PER_BUFFER = 16;
/** Fewer flip-flops than this keep their multiplexers, as a gate would save them next to nothing. */
const LEAST_GATED = 3;
const STEADY = { steady: true };

/** One clock gate, and the flip-flops that it drives. */
export interface GatedGroup {
  readonly enable: Bit;
  readonly flipFlops: readonly FlipFlop[];
}

/** Shares out among clock gates the flip-flops of one block that have the same enable. */
export function gatedGroups(flipFlops: readonly FlipFlop[]): GatedGroup[] {
  const registers = new Map<string, { enable: Bit; members: FlipFlop[] }>();
  for (const flipFlop of flipFlops) {
    if (!flipFlop.gated) continue;
    const { enable } = flipFlop.gated;
    const key = `${enable} ${flipFlop.block}`;
    const register = registers.get(key) ?? { enable, members: [] };
    registers.set(key, register);
    register.members.push(flipFlop);
  }
  return [...registers.values()]
    .filter(({ members }) => members.length >= LEAST_GATED)
    .flatMap(({ enable, members }) =>
      evenGroups(members, CLOCK_PINS_PER_BUFFER).map((group) => ({ enable, flipFlops: group })),
    );
}

/** The clock for each pin that is never gated, and for each clock gate. */
export interface ClockTaps {
  readonly free: readonly Net[];
  readonly forGates: readonly Net[];
}

/** A tree of equal depth. A clock gate takes the place of a buffer at its leaves. */
export function placeClockTree(builder: NetlistBuilder, clock: Net, freePins: number, gates: number): ClockTaps {
  return builder.within('clock', () => {
    const trunk = builder.gate('BUF', [clock], STEADY);
    if (gates === 0) return { free: fanOutTree(builder, trunk, freePins, CLOCK_PINS_PER_BUFFER, STEADY), forGates: [] };
    const leaves = evenGroups(new Array<Net>(freePins).fill(trunk), CLOCK_PINS_PER_BUFFER);
    const feeds = fanOutTree(builder, trunk, leaves.length + gates, MAX_FAN_OUT, STEADY);
    const free = leaves.flatMap((pins, i) => pins.fill(builder.gate('BUF', [feeds[i]], STEADY)));
    return { free, forGates: feeds.slice(leaves.length) };
  });
}

/** Returns the gated clock. */
export function placeClockGate(builder: NetlistBuilder, enable: Net, clock: Net): Net {
  return builder.gate('CLKGATE', [enable, clock], STEADY);
}
