import type { Bus } from '../../../netlist/netlist.ts';
import { type Gate, isEither, isPlain, type Node } from '../circuit/wiring.ts';
import { DATA, PHASES, type Run, type Slot, slotOf, soleReaders } from './runs.ts';
import { type Steps, termOf } from './steps.ts';

/** A bus whose rails all change at the time in one slot. */
interface Root {
  readonly slot: Slot;
}

/**
 * The gates that tell when a source's bus or a RAM's reply is complete. Its bits come at one time, so unless transitions
 * vary each gate of that tree follows after a fixed time, and only those that something else reads need a step.
 */
export class Folds {
  /** In order, each gate with the folded gates that it waits for. Its step's delay is its own plus their longest. */
  readonly causesOf = new Map<Node, readonly Node[]>();
  private readonly bits = new Map<Node, { root: Root; otherRail: Node }>();
  private readonly roots = new Map<Node, Root>();

  constructor(private readonly steps: Steps) {}

  addBuses(buses: readonly Bus[], slot: Slot): void {
    for (const bus of buses) {
      const root = { slot };
      for (const [bit, rail] of bus.rail0.entries()) {
        this.bits.set(rail, { root, otherRail: bus.rail1[bit] });
        this.bits.set(bus.rail1[bit], { root, otherRail: rail });
      }
    }
  }

  /** Makes the gate's steps if it belongs to such a tree, and returns whether it does. */
  take(node: Node, gate: Gate): boolean {
    const root = this.rootOf(node, gate);
    if (!root) return false;
    const { steps } = this;
    const { part, depth } = steps.places[node];
    this.roots.set(node, root);
    this.causesOf.set(node, this.roots.has(gate.causes[0]) ? gate.causes : []);
    for (const phase of PHASES) {
      steps.add(part[phase], slotOf(node, phase), depth, [termOf([root.slot + phase], steps.program.planeOf[node])]);
    }
    return true;
  }

  /** A step that nothing reads may go where a later gate of its tree stands for it in the run's last time. */
  prune(runs: readonly Run[]): void {
    const readers = soleReaders(runs, this.steps.slotCount);
    const covered = [...this.causesOf.values()].flat().flatMap((cause) => PHASES.map((phase) => slotOf(cause, phase)));
    const unread = new Set(covered.filter((slot) => readers[slot] === undefined));
    for (const run of runs) run.steps = run.steps.filter(({ out }) => !unread.has(out));
  }

  private rootOf(node: Node, gate: Gate): Root | undefined {
    const { steps, roots } = this;
    const { causes, firing } = gate;
    if (!isPlain(gate) || node >= steps.wiring.netlist.netCount || steps.wiring.startsAway(node)) return undefined;
    const bit = this.bits.get(causes[0]);
    if (bit) return isEither(gate) && causes[1] === bit.otherRail ? bit.root : undefined;
    const root = roots.get(causes[0]);
    const run = steps.places[node].part[DATA];
    const isInTree = (cause: Node) => roots.get(cause) === root && steps.places[cause].part[DATA] === run;
    return root && firing[0] === causes && causes.every(isInTree) ? root : undefined;
  }
}
