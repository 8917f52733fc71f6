import { covers } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type Route, type Update } from '../../routes/table.ts';
import { hopOfCode, type WriteToken } from '../engine.ts';
import type { Plan } from '../ip-split-bucket/plan.ts';
import { compareLongestFirst } from '../shared/rows.ts';
import { KIND } from './circuit.ts';
import { answerOf, MainEngine, NO_ANSWER } from './main-engine.ts';

export interface SideOptions {
  /** Entries of the side engine (S). */
  side: number;
  /** Updates that arrive during a rebuild. At most half of `side`. */
  spare: number;
}

const isSame = (a: Prefix | undefined, b: Prefix) => a !== undefined && compareLongestFirst(a, b) === 0;

/**
 * The software that keeps the engines up to date. A prefix belongs to the active main engine if it has a term there,
 * and else to the side engine.
 */
export class Host {
  active: MainEngine;
  /** The switches so far, which is the number of the active engine. */
  generation = 0;
  private readonly side: (Route | undefined)[];
  /** The standby engine while it is being made, and the updates that it has missed. */
  private rebuild: { standby: MainEngine; missed: Update[] } | undefined;

  /** `onSwitch` is told of each new engine before any update has touched it. */
  constructor(
    routes: readonly Route[],
    private readonly plan: Plan,
    private readonly options: SideOptions,
    private readonly onSwitch?: (engine: MainEngine, generation: number) => void,
  ) {
    this.active = new MainEngine(routes, plan);
    this.side = Array.from({ length: options.side }, () => undefined);
  }

  lookup(address: bigint): number {
    let best = this.active.answerAt(this.active.buckets.slotFor(address));
    for (const route of this.side) {
      if (route && route.length >= best.rank && covers(route, address, this.plan.width)) best = answerOf(route);
    }
    return hopOfCode(best.hop);
  }

  isLive(prefix: Prefix): boolean {
    return (this.active.hopOf(prefix) ?? this.side.find((held) => isSame(held, prefix))?.hop ?? NO_ROUTE) !== NO_ROUTE;
  }

  /** The tokens of the update itself, and those of a switch that falls due with it. */
  apply(update: Update): { own: WriteToken[]; switching: WriteToken[] } {
    const own = this.write(update);
    this.rebuild?.missed.push(update);
    this.startRebuildIfDue();
    const { rebuild } = this;
    const switching =
      rebuild && rebuild.missed.length >= this.options.spare ? this.switchTo(rebuild.standby, rebuild.missed) : [];
    this.startRebuildIfDue();
    return { own, switching };
  }

  private write(update: Update): WriteToken[] {
    const { active, side } = this;
    if (active.hopOf(update) !== undefined) {
      return active.apply(update).map((slot) => {
        const { rank, hop } = active.answerAt(slot);
        return { fields: { kind: KIND.main, engine: this.generation, slot, rank, nextHop: hop } };
      });
    }
    const row = side.findIndex((held) => isSame(held, update));
    if ((side[row]?.hop ?? NO_ROUTE) === update.hop) return [];
    return [this.writeSide(row < 0 ? side.indexOf(undefined) : row, update.hop === NO_ROUTE ? undefined : update)];
  }

  private writeSide(row: number, route: Route | undefined): WriteToken {
    this.side[row] = route;
    const { rank, hop } = route ? answerOf(route) : NO_ANSWER;
    return { fields: { kind: KIND.side, slot: row, address: route?.address ?? 0, rank, nextHop: hop } };
  }

  /** An update takes at most one entry, so `spare` free ones last until the switch. */
  private startRebuildIfDue(): void {
    if (this.rebuild) return;
    const added = this.side.filter((route) => route !== undefined);
    if (this.side.length - added.length > this.options.spare) return;
    this.rebuild = { standby: new MainEngine([...this.active.liveRoutes(), ...added], this.plan), missed: [] };
  }

  /** Frees the side entries that the standby has taken over, replays what it missed, and makes it the active one. */
  private switchTo(standby: MainEngine, missed: readonly Update[]): WriteToken[] {
    this.onSwitch?.(standby, this.generation + 1);
    this.generation++;
    this.active = standby;
    this.rebuild = undefined;
    const freed = this.side.flatMap((route, row) =>
      route && standby.hopOf(route) !== undefined ? [this.writeSide(row, undefined)] : [],
    );
    const replayed = missed.flatMap((update) => this.write(update));
    return [...freed, ...replayed, { fields: { kind: KIND.switch, engine: this.generation } }];
  }
}
