import { SCRATCH_SLOT, TERM_READS } from '../assembly/protocol.ts';
import type { Gate, Node } from '../circuit/wiring.ts';
import { Refusal } from '../refusal.ts';
import { ALWAYS, LIVE, NEVER } from '../values/operations.ts';
import type { Folds } from './folds.ts';
import { DATA, NULL, PHASES, slotOf } from './runs.ts';
import { type Steps, termOf } from './steps.ts';

/** Makes the steps of gates that have their places. */
export class GateSteps {
  private readonly risingSlot = (cause: Node) => this.steps.slot(cause, DATA);

  constructor(
    private readonly steps: Steps,
    private readonly hasArcs: boolean,
    private readonly folds?: Folds,
  ) {}

  add(node: Node, gate: Gate): void {
    const { steps } = this;
    const { program } = steps;
    const { part, depth } = steps.places[node];
    const { stage, requests } = gate;
    const plane = program.planeOf[node];
    part[DATA].nodes.push(node);
    part[NULL].nodes.push(node);
    if (this.hasArcs && node < steps.wiring.netlist.netCount) {
      this.addReplays(node, gate);
      return;
    }
    if (plane === NEVER || this.folds?.take(node, gate)) return;
    const reset = gate.reset === undefined ? [] : [slotOf(gate.reset, NULL)];
    const room = TERM_READS - reset.length - requests.length;
    if (room < 1) throw new Refusal(`${this.steps.wiring.nameOf(node)} waits on too many requests`);

    const asked = requests.length > 0 ? reset.concat(requests.map((request) => slotOf(request, NULL))) : reset;
    const done = steps.doneBefore(node, DATA);
    const firing = gate.firing.map((term, index) => {
      const { 0: when, 1: also } = program.termsOf[node][index];
      if (when === NEVER) return termOf([], NEVER);
      const causes = steps.latest(part[DATA], depth, term, room, this.risingSlot);
      const reads = asked.length > 0 ? causes.concat(asked) : causes;
      if (!stage?.startsFull) return termOf(reads, when, done, also);
      const lastWave = program.shifted(when);
      return termOf(reads, lastWave, done, also === when ? lastWave : program.shifted(also));
    });
    steps.add(part[DATA], slotOf(node, DATA), depth, firing);

    const back = (causes: readonly Node[], sharing: readonly Node[]) => {
      const slotFor = (cause: Node) => (sharing.includes(cause) ? steps.slot(cause, NULL) : steps.ownSlot(cause, NULL));
      const reads = steps.latest(part[NULL], depth, steps.moving(causes), room, slotFor);
      return reset.length > 0 ? reads.concat(reset) : reads;
    };
    const twins = this.twinsOf(gate);
    const isSure = twins.length === 0 || gate.firing.every((term) => term.some((cause) => twins.includes(cause)));
    const termsOf = (term: readonly Node[]) => {
      if (stage) return steps.released(stage, requests, back(term, isSure ? twins : []), plane);
      if (isSure) return [termOf(back(term, twins), plane)];
      const others = term.filter((cause) => !twins.includes(cause));
      const rose = program.any(twins);
      return [termOf(back(term, twins), plane, NEVER, rose), termOf(back(others, []), plane, rose)];
    };
    const returning = gate.returning.length > 1 ? gate.returning.flatMap(termsOf) : termsOf(gate.returning[0]);
    steps.add(part[NULL], slotOf(node, NULL), depth, returning);
  }

  /** Causes that share one slot. If any of them has risen, the gate returns only after the time in that. */
  private twinsOf({ returning, causes }: Gate): readonly Node[] {
    const { steps } = this;
    const first = returning[0] === causes ? causes.find((cause) => steps.isShared(cause)) : undefined;
    return first === undefined ? [] : causes.filter((cause) => steps.slot(cause, NULL) === steps.slot(first, NULL));
  }

  /** Feedback acts as hysteresis if it moves only after the gate has, and before the gate's pins turn. */
  checkHolds(node: Node, { causes, holds }: Gate): void {
    const { steps } = this;
    const { program, wiring } = steps;
    const { operations, planeOf } = program;
    const awaited = new Set(holds);
    for (const later of awaited) {
      const gate = wiring.drivers[later];
      if (gate?.kind !== 'gate' || gate.stage || gate.returning[0] !== gate.causes) continue;
      for (const cause of gate.causes) if (gate.firing.every((term) => term.includes(cause))) awaited.add(cause);
    }
    if (!awaited.has(node)) {
      throw new Refusal(`the feedback of ${wiring.nameOf(node)} does not wait for it`);
    }
    const { part } = steps.places[node];
    const holding = steps.places[holds[0]]?.part;
    part[NULL].follow(holding?.[DATA]);
    part[DATA].follow(holding?.[NULL], 1);
    const describe = () => `only part of a wavefront reaches ${wiring.nameOf(node)}`;
    program.forbid(operations.and(operations.without(program.any(causes), planeOf[holds[0]]), LIVE), describe);
  }

  /** A gate with arcs pays for its pins' changes, so it has a step also in waves in which it does not switch. */
  private addReplays(node: Node, { causes, stage }: Gate): void {
    const { steps } = this;
    const { program, wiring } = steps;
    const { part, depth } = steps.places[node];
    const moving = steps.moving(causes);
    if (stage?.startsFull && moving.length > 1) throw new Refusal(`${wiring.nameOf(node)} has arcs, logic and a token`);
    const touched = stage?.startsFull ? NEVER : program.any(moving);
    for (const phase of PHASES) {
      const done = steps.doneBefore(node, phase);
      const switches = done === NEVER ? program.planeOf[node] : program.operations.without(program.planeOf[node], done);
      const looks = stage && phase === NULL ? ALWAYS : touched;
      steps.add(part[phase], slotOf(node, phase), depth, [{ ...termOf([], switches), replays: node }]);
      if (looks !== switches)
        steps.add(part[phase], SCRATCH_SLOT, depth, [{ ...termOf([], looks, switches), replays: node }]);
    }
  }
}
