import type { Net } from '../../../../netlist/netlist.ts';
import type { NetworkPlan, SharedNetPlan } from '../../../processes/nets/plan.ts';
import { BOTH_STRONG, type Strengths, SUPPLY } from '../../../processes/nets/strengths.ts';
import type { Link, NetTrait } from '../model/body.ts';
import type { Resolver, SwitchInstance } from './resolver.ts';

/** Leaves shared nets without a gate, and describes their drivers for the process machine. */
export class NetworkResolver implements Resolver {
  readonly plan: NetworkPlan = { nets: [], passes: [] };
  private readonly nets = new Map<Net, SharedNetPlan>();

  /** `shared` gives each net the level of its supply, if it has one. */
  constructor(shared: ReadonlyMap<Net, number | undefined>) {
    for (const [net, level] of shared) {
      this.nets.set(net, {
        net,
        wired: 'wire',
        drivers: level === undefined ? [] : [{ kind: 'constant', level, strengths: [SUPPLY, SUPPLY] }],
      });
    }
  }

  addDriver(net: Net, source: Net, strengths: Strengths = BOTH_STRONG): void {
    this.nets.get(net)?.drivers.push({ kind: 'net', net: source, strengths });
  }

  addTrait(net: Net, trait: Exclude<NetTrait, { kind: 'driver' }>): void {
    const plan = this.nets.get(net);
    if (!plan) return;
    if (trait.kind === 'pull')
      plan.drivers.push({ kind: 'constant', level: trait.level, strengths: [trait.strength, trait.strength] });
    else if (trait.kind === 'wired') plan.wired = trait.wired;
    else plan.charge = trait.strength;
  }

  addSwitch(net: Net, driver: SwitchInstance): void {
    const { pass, strengths } = driver;
    if (pass) this.plan.passes.push({ ...pass, to: net });
    else {
      const [low, high] = [0, 1].map((level) => (driver.canPull(level) ? driver.pull(level) : undefined));
      this.nets.get(net)?.drivers.push({ kind: 'three-state', low, high, strengths });
    }
  }

  addLink([from, to]: readonly Net[], enable: Net | undefined, { at, activeLevel, isResistive }: Link): void {
    this.plan.passes.push({
      at,
      from,
      to,
      isTwoWay: true,
      isResistive,
      enable: enable === undefined ? undefined : { net: enable, activeLevel },
    });
  }

  build(): void {
    this.plan.nets = [...this.nets.values()];
  }
}
