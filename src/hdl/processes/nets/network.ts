import type { Kernel } from '../../../kernel/kernel.ts';
import type { Net } from '../../../netlist/netlist.ts';
import { type NetValue, X, Z } from '../../../netlist/values.ts';
import type { Scheduler } from '../machine/scheduler.ts';
import type { DriverPlan, NetworkPlan, PassPlan, SharedNetPlan } from './plan.ts';
import {
  BOTH_STRONG,
  type Drive,
  driveOf,
  FLOATING,
  isSameDrive,
  resolved,
  SUPPLY,
  switched,
  valueOfDrive,
  weakened,
} from './strengths.ts';

const UNKNOWN = driveOf(X, BOTH_STRONG);

/** A one-way transistor with a delay: what it gives now, and what it is about to. */
interface Delayed {
  drive: Drive;
  heading: Drive;
}

class Node {
  drive = UNKNOWN;
  forced: NetValue | undefined;
  /** The nodes that two-way switches join to this one, itself included. They are worked out together. */
  island: Node[] = [this];
  readonly incoming: PassPlan[] = [];
  readonly links: { pass: PassPlan; other: Node }[] = [];
  /** The nodes that this one feeds through one-way transistors. */
  readonly fed: Node[] = [];
  /** Nothing can outweigh a supply, so it only feeds its switches and joins no island. */
  readonly isSupply: boolean;

  constructor(readonly plan: SharedNetPlan) {
    this.isSupply = plan.drivers.some(({ kind, strengths }) => kind === 'constant' && strengths[0] === SUPPLY);
  }
}

const netsOf = (driver: DriverPlan): (Net | undefined)[] =>
  driver.kind === 'net' ? [driver.net] : driver.kind === 'three-state' ? [driver.low, driver.high] : [];

/** Resolves the drivers of shared nets by strength (IEEE 1364, 7.10), and drives the kernel's nets with the results. */
export class Network {
  private readonly kernel: Kernel;
  private readonly nodes = new Map<Net, Node>();
  private readonly delayed = new Map<PassPlan, Delayed>();

  constructor(
    { nets, passes }: NetworkPlan,
    private readonly scheduler: Scheduler,
  ) {
    this.kernel = scheduler.kernel;
    for (const plan of nets) this.nodes.set(plan.net, new Node(plan));
    for (const pass of passes) this.connect(pass);
    const islands = new Set([...this.nodes.values()].map(({ island }) => island));
    for (const island of islands) this.watch(island);
    this.settle(islands);
  }

  has(net: Net): boolean {
    return this.nodes.has(net);
  }

  /** Any net's value. That of a shared net reaches the kernel only in the next round. */
  value(net: Net): NetValue {
    const node = this.nodes.get(net);
    return node ? valueOfDrive(node.drive) : this.kernel.value(net);
  }

  driveAt(net: Net): Drive {
    return this.nodes.get(net)?.drive ?? driveOf(this.kernel.value(net), BOTH_STRONG);
  }

  /** Sticks a shared net at a value, or without one lets it go. */
  force(net: Net, value: NetValue | undefined): void {
    const node = this.nodes.get(net);
    if (!node || node.forced === value) return;
    node.forced = value;
    this.settle([node.island]);
  }

  private connect(pass: PassPlan): void {
    const [from, to] = [this.nodes.get(pass.from), this.nodes.get(pass.to)];
    if (pass.isTwoWay && to?.isSupply) {
      if (!from?.isSupply) this.connect({ ...pass, from: pass.to, to: pass.from });
    } else if (pass.isTwoWay && from && to && !from.isSupply) {
      from.links.push({ pass, other: to });
      to.links.push({ pass, other: from });
      if (from.island === to.island) return;
      const [smaller, larger] = [from.island, to.island].sort((a, b) => a.length - b.length);
      for (const node of smaller) {
        larger.push(node);
        node.island = larger;
      }
    } else if (to) {
      to.incoming.push(pass);
      from?.fed.push(to);
      if (pass.ticks) this.delayed.set(pass, { drive: UNKNOWN, heading: UNKNOWN });
    }
  }

  private watch(island: Node[]): void {
    const read = island.flatMap(({ plan, incoming, links }) => [
      ...plan.drivers.flatMap(netsOf),
      ...incoming.flatMap(({ from, enable }) => [this.has(from) ? undefined : from, enable?.net]),
      ...links.map(({ pass }) => pass.enable?.net),
    ]);
    const update = () => this.settle([island]);
    this.kernel.watch(
      [...new Set(read)].filter((net) => net !== undefined),
      () => this.scheduler.enter(update),
    );
  }

  /** Works islands out, and then those that they feed. */
  private settle(islands: Iterable<Node[]>): void {
    const waiting = new Set(islands);
    for (const island of waiting) {
      waiting.delete(island);
      const before = island.map(({ drive }) => drive);
      this.solve(island, before);
      for (const [i, { drive, plan, fed, incoming }] of island.entries()) {
        if (valueOfDrive(drive) !== valueOfDrive(before[i])) this.kernel.driveValue(plan.net, valueOfDrive(drive));
        if (isSameDrive(drive, before[i])) continue;
        if (incoming.length > 0) this.scheduler.countTurn(incoming[0].at);
        for (const node of fed) waiting.add(node.island);
      }
    }
  }

  private solve(island: Node[], before: readonly Drive[]): void {
    const own = island.map((node) => this.ownDrive(node));
    for (const [i, node] of island.entries()) node.drive = own[i];
    if (island.length > 1) this.spread(island);
    const charged = island.filter((node, i) => {
      const { charge, wired } = node.plan;
      if (charge === undefined || node.forced !== undefined || !node.drive.includes(0)) return false;
      node.drive = resolved(node.drive, driveOf(valueOfDrive(before[i]), [charge, charge]), wired);
      return true;
    });
    this.spread(charged);
  }

  /** Passes drives on through two-way switches until nothing changes. */
  private spread(sources: readonly Node[]): void {
    const changed = [...sources];
    for (const node of changed) {
      for (const { pass, other } of node.links) {
        const drive = resolved(other.drive, this.through(pass, node.drive), other.plan.wired);
        if (other.forced !== undefined || isSameDrive(drive, other.drive)) continue;
        other.drive = drive;
        changed.push(other);
      }
    }
  }

  private ownDrive({ plan, incoming, forced }: Node): Drive {
    let drive = FLOATING;
    for (const driver of plan.drivers) drive = resolved(drive, this.driveFrom(driver), plan.wired);
    for (const pass of incoming) drive = resolved(drive, this.outputOf(pass), plan.wired);
    return forced === undefined ? drive : driveOf(forced, BOTH_STRONG);
  }

  private driveFrom(driver: DriverPlan): Drive {
    const { kernel } = this;
    if (driver.kind === 'constant') return driveOf(driver.level, driver.strengths);
    if (driver.kind === 'net') return driveOf(kernel.value(driver.net), driver.strengths);
    const [low, high] = [driver.low, driver.high].map((net, level) =>
      net === undefined ? FLOATING : switched(driveOf(level, driver.strengths), kernel.value(net)),
    );
    return low === FLOATING ? high : high === FLOATING ? low : [low[0], high[1]];
  }

  private through({ enable, isResistive, driver }: PassPlan, drive: Drive): Drive {
    const control = enable ? this.kernel.value(enable.net) : 1;
    const isOn = control < X && enable ? Number(control === enable.activeLevel) : control;
    if (!driver) return switched(weakened(drive, isResistive), isOn);
    const { strengths, inverts, isAssignment } = driver;
    const data = valueOfDrive(drive);
    if (isAssignment && data === Z) return FLOATING;
    if (isAssignment && isOn >= X) return driveOf(X, strengths);
    return switched(driveOf(data < X ? data ^ Number(inverts) : X, strengths), isOn);
  }

  /** What a one-way transistor gives now. If it has a delay, this also starts what it is to give next. */
  private outputOf(pass: PassPlan): Drive {
    const heading = this.through(pass, this.driveAt(pass.from));
    const state = this.delayed.get(pass);
    if (!state || !pass.ticks) return heading;
    if (!isSameDrive(heading, state.heading)) {
      const [fall, rise, off] = pass.ticks;
      // A copy, so that an arrival can tell whether it is still the latest.
      const own: Drive = [...heading];
      state.heading = own;
      const arrive = () => {
        if (state.heading !== own) return;
        state.drive = heading;
        this.settle([this.nodes.get(pass.to)?.island ?? []]);
      };
      this.scheduler.after([fall, rise, Math.min(fall, rise, off), off][valueOfDrive(heading)], arrive, pass.at);
    }
    return state.drive;
  }
}
