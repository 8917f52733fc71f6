import { pathOf } from '../../../netlist/names.ts';
import type { Bus, Net } from '../../../netlist/netlist.ts';
import { railsOf } from '../../tokens/words.ts';
import { type Driver, type Gate, type Node, type Ram, requestBuses, type Wiring } from '../circuit/wiring.ts';
import { LIVE, NEVER, Operations, type Pair, type Plane } from './operations.ts';

/** A plane that holds in each wave what another held in the wave before. */
export interface Shift {
  readonly from: Plane;
  readonly to: Plane;
  /** What it holds in the first wave. */
  readonly startsSet: boolean;
}

/** A plane that must stay empty, and what it means if it does not. */
export interface Violation {
  readonly plane: Plane;
  describe(): string;
}

/** Which nodes switch in each wave, as operations on planes. In a delay-insensitive circuit no delay has a say in that. */
export class Program {
  readonly operations = new Operations();
  readonly planeOf: Int32Array;
  /** For each gate, the waves in which each of its firing terms holds. */
  readonly termsOf: (readonly Pair[])[] = [];
  /** In order. Each is served once the planes before `firstReply` are computed. */
  readonly rams: { ram: Ram; firstReply: Plane }[] = [];
  /** The tokens that loops carry from one wave to the next. */
  readonly state: Shift[];
  /** The planes from here on are only looked at, and make no node switch. */
  readonly firstDerived: Plane;
  /** Done last, so no operation may read them. */
  readonly shifts: Shift[] = [];
  readonly violations: Violation[] = [];
  private readonly shiftedPlanes = new Map<Plane, Plane>();

  constructor(readonly wiring: Wiring) {
    const { operations } = this;
    const { drivers, order } = wiring;
    const planeOf = new Int32Array(drivers.length);
    this.planeOf = planeOf;
    for (const node of order) planeOf[node] ||= this.place(node, drivers[node] as Driver);
    const held = wiring.stages.flatMap(({ startsFull, gates }) => (startsFull ? gates : []));
    this.state = held.map((net) => {
      const from = this.firingOf(net, drivers[net] as Gate);
      return { from, to: planeOf[net], startsSet: wiring.startsAway(net) };
    });
    this.firstDerived = operations.planeCount;
    for (const { scope, name, rail0, rail1 } of this.buses) {
      const clashes = operations.sumOfPairs(rail0.map((rail, bit) => [planeOf[rail], planeOf[rail1[bit]]]));
      this.forbid(clashes, () => `both rails of a bit of ${pathOf(wiring.netlist, scope, name)} rise`);
    }
  }

  /** The buses whose rails must never both be high. */
  get buses(): Bus[] {
    const { netlist, ports, rams } = this.wiring;
    const atRams = rams.flatMap(({ port }) => [...requestBuses(port), port.dataIn ?? []].flat());
    return [...new Set([...netlist.buses, ...ports.outputs.flatMap(({ buses }) => buses), ...atRams])];
  }

  forbid(plane: Plane, describe: () => string): void {
    if (plane !== NEVER) this.violations.push({ plane, describe });
  }

  shifted(from: Plane): Plane {
    if (from === NEVER) return NEVER;
    let to = this.shiftedPlanes.get(from);
    if (to === undefined) {
      to = this.operations.external();
      this.shiftedPlanes.set(from, to);
      this.shifts.push({ from, to, startsSet: false });
    }
    return to;
  }

  any(nodes: readonly Node[]): Plane {
    return this.operations.any(nodes.map((node) => this.planeOf[node]));
  }

  all(nodes: readonly Node[]): Plane {
    const { operations, planeOf } = this;
    return operations.and(...operations.pairOf(nodes.map((node) => planeOf[node])));
  }

  /** The waves in which the buses are DATA. Conditional ones count only where there is no other. */
  whole(buses: readonly Bus[], always = buses.filter(({ conditional }) => !conditional)): Plane {
    const { operations } = this;
    const bits = always.flatMap(({ rail0, rail1 }) => rail0.map((rail, bit) => this.any([rail, rail1[bit]])));
    return bits.length > 0 ? operations.and(...operations.pairOf(bits)) : this.any(railsOf(buses));
  }

  private place(node: Node, driver: Driver): Plane {
    const { operations } = this;
    switch (driver.kind) {
      case 'gate':
        return driver.stage?.startsFull ? operations.external() : this.firingOf(node, driver);
      case 'source':
        return operations.external();
      case 'sink':
        return operations.and(this.whole(driver.channel.buses), LIVE);
      case 'ram': {
        const buses = requestBuses(driver.port);
        const asked = this.whole(buses, buses);
        this.rams.push({ ram: driver, firstReply: operations.planeCount });
        for (const rail of driver.rails) this.planeOf[rail] = operations.external();
        return asked;
      }
    }
  }

  private firingOf(net: Net, { firing }: Gate): Plane {
    const { operations, planeOf } = this;
    this.termsOf[net] = firing.map((term) => operations.pairOf(term.map((cause) => planeOf[cause])));
    return operations.sumOfPairs(this.termsOf[net]);
  }
}
