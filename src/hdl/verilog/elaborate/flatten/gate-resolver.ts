import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import { defineCell } from '../../../../netlist/cell.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import { BOTH_STRONG, PULL, type Strengths, weakened } from '../../../processes/nets/strengths.ts';
import { unsupported } from '../../../sources.ts';
import type { Link, NetTrait } from '../model/body.ts';
import type { Resolver, SwitchInstance } from './resolver.ts';
import { switchCell } from './switch-cell.ts';

/** One of the ways in which a shared net can be pulled. */
interface Driver {
  /** Towards a level: 0 if it cannot pull that way. */
  strength(level: number): number;
  /** Places a net that is high while it does. */
  pull(level: number, output?: Net): Net;
}

interface SharedNet {
  /** Its level while nothing pulls it, which also loses a fight of equals. A floating net reads as 0. */
  idleLevel?: number;
  keepsCharge?: boolean;
  drivers: Driver[];
  links: { other: Net; enable: Net | undefined; link: Link }[];
  drivenLow?: Net;
}

const INSTANT = { riseTicks: 0 };
const MOST_ROUTES = 1024;
const CHARGE = defineCell('trireg', ['UP', 'DOWN'], (pins, held) => (pins & 1 ? 1 : pins & 2 ? 0 : held));

/** Makes each shared net of gates with two states, so that checks and exports can follow it. */
export class GateResolver implements Resolver {
  private readonly nets = new Map<Net, SharedNet>();
  private readonly allDrivers = new Map<Net, Driver[]>();

  constructor(
    private readonly builder: NetlistBuilder,
    shared: Iterable<Net>,
  ) {
    for (const net of shared) this.nets.set(net, { drivers: [], links: [] });
  }

  addDriver(net: Net, source: Net, strengths: Strengths = BOTH_STRONG): void {
    this.nets.get(net)?.drivers.push(this.follower(source, strengths));
  }

  addTrait(net: Net, trait: Exclude<NetTrait, { kind: 'driver' }>): void {
    const shared = this.nets.get(net);
    if (!shared) return;
    if (trait.kind === 'charge') shared.keepsCharge = true;
    else shared.idleLevel = trait.kind === 'pull' ? trait.level : Number(trait.wired === 'wand');
  }

  addSwitch(net: Net, driver: SwitchInstance): void {
    const { passedNet, strengths } = driver;
    // A transistor passes nothing while the net before it floats.
    const source = passedNet === undefined ? undefined : this.nets.get(passedNet);
    const data = (level: number) =>
      passedNet !== undefined && source && level === 0 && source.idleLevel === undefined
        ? this.drivenLow(passedNet, source)
        : undefined;
    this.nets.get(net)?.drivers.push({
      strength: (level) => (driver.canPull(level) ? strengths[level] : 0),
      pull: (level, output) => driver.pull(level, { output, data: data(level) }),
    });
  }

  addLink(ends: readonly Net[], enable: Net | undefined, link: Link): void {
    for (const [i, net] of ends.entries()) this.nets.get(net)?.links.push({ other: ends[1 - i], enable, link });
  }

  build(): void {
    for (const [net, shared] of this.nets) {
      const { idleLevel = 0, keepsCharge } = shared;
      if (keepsCharge && shared.idleLevel === undefined) {
        this.builder.gate(
          CHARGE,
          [1, 0].map((level) => this.any(this.winning(net, level))),
          { ...INSTANT, output: net },
        );
        continue;
      }
      const able = this.driversOf(net).filter((driver) => driver.strength(1 - idleLevel) > 0);
      if (able.length === 1 && !idleLevel && this.strongerThan(able[0].strength(1), net, 0).length === 0)
        able[0].pull(1, net);
      else this.any(this.winning(net, 1 - idleLevel), net, idleLevel);
    }
  }

  private follower(source: Net, strengths: Strengths): Driver {
    return {
      strength: (level) => strengths[level],
      pull: (level, output) => this.builder.gate(level ? 'BUF' : 'INV', [source], { ...INSTANT, output }),
    };
  }

  /** Its own drivers, and each driver that can reach it through two-way switches, once for every route. */
  private driversOf(net: Net): Driver[] {
    const known = this.allDrivers.get(net);
    if (known) return known;
    const drivers: Driver[] = [];
    let routes = 0;
    const follow = (from: Net, route: SharedNet['links'], seen: readonly Net[]) => {
      const shared = this.nets.get(from);
      const own = shared?.drivers ?? [this.follower(from, BOTH_STRONG)];
      const pulled = route.length > 0 && shared?.idleLevel !== undefined ? [this.pullOf(shared.idleLevel)] : [];
      for (const driver of [...own, ...pulled]) drivers.push(route.length > 0 ? this.routed(driver, route) : driver);
      for (const step of shared?.links ?? []) {
        if (++routes > MOST_ROUTES)
          unsupported(
            step.link.at,
            `over ${MOST_ROUTES} routes through two-way switches with two states`,
            'add --states 4',
          );
        if (!seen.includes(step.other)) follow(step.other, [...route, step], [...seen, step.other]);
      }
    };
    follow(net, [], [net]);
    this.allDrivers.set(net, drivers);
    return drivers;
  }

  private pullOf(level: number): Driver {
    return this.follower(this.builder.constant(level ? 1 : 0), level ? [0, PULL] : [PULL, 0]);
  }

  private routed(driver: Driver, route: SharedNet['links']): Driver {
    const conducting = (pulling: Net, { enable, link }: SharedNet['links'][number]) =>
      enable === undefined ? pulling : this.builder.gate(switchCell(link.activeLevel, 1), [pulling, enable], INSTANT);
    return {
      strength: (level) =>
        route.reduce((strength, { link }) => weakened([0, strength], link.isResistive)[1], driver.strength(level)),
      pull: (level, output) => {
        const net = route.reduce(conducting, driver.pull(level));
        return output === undefined ? net : this.any([net], output);
      },
    };
  }

  private strongerThan(strength: number, net: Net, level: number): Driver[] {
    return this.driversOf(net).filter((driver) => driver.strength(level) > strength);
  }

  /** For each driver that can pull towards `level`, a net that is high while it does and nothing stronger opposes it. */
  private winning(net: Net, level: number): Net[] {
    const opposed = new Map<number, Net | undefined>();
    return this.driversOf(net)
      .filter((driver) => driver.strength(level) > 0)
      .map((driver) => {
        const strength = driver.strength(level);
        if (!opposed.has(strength)) {
          const stronger = this.strongerThan(strength, net, 1 - level);
          opposed.set(
            strength,
            stronger.length > 0 ? this.any(stronger.map((each) => each.pull(1 - level))) : undefined,
          );
        }
        const [pulling, isOpposed] = [driver.pull(level), opposed.get(strength)];
        return isOpposed === undefined ? pulling : this.builder.gate(switchCell(0, 1), [pulling, isOpposed], INSTANT);
      });
  }

  /** High while something pulls the net down. */
  private drivenLow(net: Net, shared: SharedNet): Net {
    if (shared.drivenLow === undefined) {
      // The net is made first, since transistors may form a loop.
      shared.drivenLow = this.builder.net();
      const isPulled = this.any(this.strongerThan(0, net, 0).map((driver) => driver.pull(0)));
      // What pulls down may have lost to a stronger driver.
      this.builder.gate(switchCell(0, 1), [isPulled, net], { ...INSTANT, output: shared.drivenLow });
    }
    return shared.drivenLow;
  }

  /** A net that is at `idleLevel` unless one of `nets` is high. */
  private any(nets: Net[], output?: Net, idleLevel = 0): Net {
    const { builder } = this;
    while (nets.length > 4) nets.push(builder.gate('OR4', nets.splice(0, 4), INSTANT));
    const cell =
      [`TIE${idleLevel}`, idleLevel ? 'INV' : 'BUF'][nets.length] ?? `${idleLevel ? 'N' : ''}OR${nets.length}`;
    return builder.gate(cell, nets, { ...INSTANT, output, initial: idleLevel });
  }
}
