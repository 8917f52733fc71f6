import { SCRATCH_SLOT, TERM_READS } from '../assembly/protocol.ts';
import { type Gate, isEither, isPlain, type Node } from '../circuit/wiring.ts';
import { PHASES, type Run, type Slot, slotOf, soleReaders } from './runs.ts';
import { type Steps, termOf } from './steps.ts';

// The gate that ORs the rails of a register's bit switches a delay after whichever of them does. As an echo of the rail's
// step, in the register's run, it costs a fraction of a step of its own.

/** Whether the run's terms have room for an echo, and no two of a step can hold in one wave. */
const hasRoom = ({ steps, phase }: Run) =>
  steps.every(({ terms }) => terms.length <= 1 + phase && terms.every(({ reads }) => reads.length < TERM_READS));

/** Whether the checks of the register's run tell all that the first time of the logic's run would. */
const covers = (register: Run, logic: Run) =>
  register.lag + logic.lag === 0 && [...logic.bounds].every((bound) => register.bounds.has(bound));

/** The gates that OR the rails of a bit, by the part of the register that has those. */
function bitGates({ program, wiring, places }: Steps) {
  const otherRail = new Map<Node, Node>();
  for (const { rail0, rail1 } of program.buses) {
    for (let bit = 0; bit < rail0.length; bit++) otherRail.set(rail0[bit], rail1[bit]).set(rail1[bit], rail0[bit]);
  }
  const isRegister = (node: Node) => wiring.drivers[node]?.kind === 'gate' && (wiring.drivers[node] as Gate).stage;
  const found = new Map<readonly Run[], Node[]>();
  for (const node of wiring.order) {
    const gate = wiring.drivers[node];
    if (gate?.kind !== 'gate' || !isPlain(gate) || !isEither(gate) || !places[node] || wiring.startsAway(node))
      continue;
    const [first, second] = gate.causes;
    const part = places[first]?.part;
    if (otherRail.get(first) !== second || !isRegister(first) || !part || places[second]?.part !== part) continue;
    if (!found.get(part)?.push(node)) found.set(part, [node]);
  }
  return found;
}

/** Turns the steps of such gates into echoes, where only their own run reads them. `runs` have their lags. */
export function makeEchoes(steps: Steps, runs: readonly Run[]): void {
  const readers = soleReaders(runs, steps.slotCount);
  for (const [part, gates] of bitGates(steps)) {
    for (const phase of PHASES) {
      const [register, logic] = [part[phase], steps.places[gates[0]].part[phase]];
      if (!hasRoom(register) || !covers(register, logic)) continue;
      const echoOf = new Map<Slot, Slot>();
      const moved = gates.filter((gate) => {
        const slot = slotOf(gate, phase);
        const rails = (steps.wiring.drivers[gate] as Gate).causes.map((rail) => slotOf(rail, phase));
        if (steps.places[gate].part[phase] !== logic || readers[slot] !== logic) return false;
        if (rails.some((rail) => echoOf.has(rail))) return false;
        for (const rail of rails) echoOf.set(rail, slot);
        return true;
      });
      if (moved.length === 0) continue;
      const echoes = new Set(echoOf.values());
      register.echoes = { echoOf, last: steps.newSlot() };
      logic.steps = logic.steps.filter(({ out }) => !echoes.has(out));
      steps.add(logic, SCRATCH_SLOT, 0, [termOf([register.echoes.last], steps.program.any(moved))]);
    }
  }
}
