import { range } from '../../../support/lists.ts';
import { NEVER_SLOT, SCRATCH_SLOT, TERM_READS } from '../assembly/protocol.ts';
import type { Node, Ram, Source, Stage, Wiring } from '../circuit/wiring.ts';
import { ALWAYS, FIRST_WAVE, NEVER, type Plane } from '../values/operations.ts';
import type { Program } from '../values/program.ts';
import { DATA, type Part, PHASES, type Phase, type Run, type Slot, slotOf, type Term } from './runs.ts';
import type { Zone, Zones } from './zones.ts';

/** Where a node's changes are timed. */
export interface Place {
  readonly zone: Zone;
  readonly part: Part;
  readonly depth: number;
}

export const termOf = (reads: readonly Slot[], when: Plane, unless = NEVER, also = when): Term => ({
  reads,
  when,
  also,
  unless,
  looksAhead: false,
  replays: undefined,
});

/** What the steps of gates, RAMs and ports are all made with. */
export class Steps {
  readonly wiring: Wiring;
  readonly places: Place[] = [];
  slotCount: number;
  /** The rails of a source or of a RAM's reply change at one time, and so share two slots. */
  private readonly shared = new Map<Node, Slot>();
  /** The slots that such rails also have to themselves, for readers that must not see another rail's time. */
  private readonly copies = new Set<Slot>();
  /** What `latest` has made, by the slots that it was given. Two RAMs often have one address. */
  private readonly gathered = new Map<Run, Map<string, Slot[]>>();

  constructor(
    readonly program: Program,
    readonly zones: Zones,
  ) {
    this.wiring = program.wiring;
    this.slotCount = slotOf(this.wiring.drivers.length, DATA);
  }

  newSlot(): Slot {
    return this.slotCount++;
  }

  /** A node's own slot, which holds an earlier wave's time while the node is idle. */
  ownSlot(node: Node, phase: Phase): Slot {
    if (this.shared.has(node) && !this.copies.has(slotOf(node, phase))) this.copy(node, phase);
    return slotOf(node, phase);
  }

  /** The slot to read in waves in which the node switches. */
  slot(node: Node, phase: Phase): Slot {
    return (this.shared.get(node) ?? slotOf(node, DATA)) + phase;
  }

  /** Returns the DATA slot that the driver's rails share. The NULL slot follows. */
  share({ rails }: Ram | Source, zone: Zone, part: Part): Slot {
    const slot = this.newSlot();
    this.newSlot();
    const place = { zone, part, depth: 0 };
    for (const rail of rails) {
      this.shared.set(rail, slot);
      this.places[rail] = place;
    }
    for (const run of part) run.nodes.push(...rails.slice(0, 1));
    return slot;
  }

  isShared(node: Node): boolean {
    return this.shared.has(node);
  }

  moving(nodes: readonly Node[]): readonly Node[] {
    const { planeOf } = this.program;
    return nodes.every((node) => planeOf[node] !== NEVER) ? nodes : nodes.filter((node) => planeOf[node] !== NEVER);
  }

  /** The waves in which a change is left out, because the first wave finds it done. */
  doneBefore(node: Node, phase: Phase): Plane {
    return phase === DATA && node < this.wiring.netlist.netCount && this.wiring.startsAway(node) ? FIRST_WAVE : NEVER;
  }

  depthAfter(nodes: readonly Node[]): number {
    let depth = 1;
    for (let index = 0; index < nodes.length; index++) depth = Math.max(depth, this.places[nodes[index]].depth);
    return depth + 1;
  }

  add(run: Run, out: Slot, depth: number, terms: readonly Term[]): void {
    const holding = terms.every(({ when }) => when !== NEVER) ? terms : terms.filter(({ when }) => when !== NEVER);
    if (holding.length > 0) run.steps.push({ out, depth, terms: holding });
  }

  /** Makes a zone answer for the nodes, and returns the part that may then read them. */
  host(zone: Zone, nodes: readonly Node[]): Part {
    const part = zone.part();
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      const place = this.places[node];
      if (place.part === part) continue;
      for (const phase of PHASES) part[phase].need(place.part[phase]);
      if (place.zone === zone || zone.guests.has(node)) continue;
      zone.guests.add(node);
      for (const phase of PHASES) {
        const term = termOf([this.slot(node, phase)], this.program.planeOf[node], this.doneBefore(node, phase));
        this.add(part[phase], SCRATCH_SLOT, 0, [term]);
        part[phase].nodes.push(node);
      }
    }
    return part;
  }

  /** At most `room` slots whose latest is that of the nodes that switch. Any steps for that go before `depth`. */
  latest(
    run: Run,
    depth: number,
    nodes: readonly Node[],
    room: number,
    slotFor: (node: Node) => Slot,
  ): readonly Slot[] {
    if (nodes.length <= room) return nodes.map(slotFor);
    const { operations, planeOf } = this.program;
    let reads = nodes.map((node) => ({ slot: slotFor(node), plane: planeOf[node] }));
    const known = this.gathered.get(run) ?? new Map<string, Slot[]>();
    const key = `${depth} ${room} ${nodes} ${reads.map(({ slot }) => slot)}`;
    const made = known.get(key);
    if (made) return made;
    for (let gap = 0.5; reads.length > room; gap /= 2) {
      reads = range(Math.ceil(reads.length / TERM_READS)).map((index) => {
        const group = reads.slice(TERM_READS * index, TERM_READS * (index + 1));
        if (group.length === 1) return group[0];
        const [slot, plane] = [this.newSlot(), operations.any(group.map((read) => read.plane))];
        const slots = group.map((read) => read.slot);
        this.add(run, slot, depth - gap, [termOf(slots, plane)]);
        return { slot, plane };
      });
    }
    const slots = reads.map(({ slot }) => slot);
    this.gathered.set(run, known.set(key, slots));
    return slots;
  }

  /** The terms of a change that waits for a stage's requests to fall. In a wave in which they do not, it never comes. */
  released(
    { startsBlocked: looksAhead }: Stage,
    requests: readonly Node[],
    reads: readonly Slot[],
    when: Plane,
  ): Term[] {
    const asked = this.program.all(requests);
    const falls = requests.map((request) => this.slot(request, DATA));
    return [
      { reads: [...reads, ...falls], when, also: asked, unless: NEVER, looksAhead },
      { reads: [NEVER_SLOT], when, also: ALWAYS, unless: asked, looksAhead },
    ];
  }

  /** A step for each rail, so that its energy can be told. */
  copyAll(): void {
    for (const node of this.shared.keys()) for (const phase of PHASES) this.ownSlot(node, phase);
  }

  private copy(node: Node, phase: Phase): void {
    this.copies.add(slotOf(node, phase));
    const term = termOf([this.slot(node, phase)], this.program.planeOf[node]);
    this.add(this.places[node].part[phase], slotOf(node, phase), 1, [term]);
  }
}
