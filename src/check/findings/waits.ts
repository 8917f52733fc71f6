import { type Code, digitsIn, railsIn } from '../../netlist/channels.ts';
import { clockingOf } from '../../netlist/clocking.ts';
import { describeGate, netName } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { portNets, resetsOf } from '../../netlist/outside.ts';
import { listNames } from '../../sim/findings.ts';
import { type Actor, actorsOf, driversOf } from '../circuit/actors.ts';
import { excites, missingPins, pinsIn } from '../circuit/cells.ts';
import { twinRails } from '../circuit/rails.ts';
import { type Structure, structureOf } from '../circuit/structure.ts';
import { NONE } from '../runs/history.ts';
import { verbOf } from './finding.ts';

/** One link in a chain of waiting: why a net does not change. */
export interface Wait {
  net: Net;
  /** The level that it does not take. */
  level: number;
  text: string;
  /** The net whose change the chain follows. Absent at a dead end. */
  next?: Net;
}

export interface WaitChain {
  waits: Wait[];
  /** Where the last wait leads back to, if the chain closes. */
  cycleFrom?: number;
}

/** Says what the nets of a circuit that stands still are waiting for. */
export class Waits {
  readonly twins: Int32Array;
  private readonly structure: Structure;
  private readonly actors: readonly Actor[];
  private readonly drivers: Int32Array;
  /** 1 for a net that is high, or would rise if every register let its data through. */
  private readonly viable: Uint8Array;

  /** `excuse` may give a reason of its own for a net, which ends the chain. */
  constructor(
    private readonly netlist: Netlist,
    readonly levels: Uint8Array,
    private readonly excuse: (net: Net) => string | undefined = () => undefined,
  ) {
    this.structure = structureOf(netlist);
    this.actors = actorsOf(netlist);
    this.drivers = driversOf(netlist, this.actors);
    this.twins = twinRails(netlist);
    this.viable = this.findViable();
  }

  chainFrom(start: Net): WaitChain {
    const waits: Wait[] = [];
    const positions = new Map<Net, number>();
    let net: Net | undefined = start;
    while (net !== undefined && !positions.has(net)) {
      positions.set(net, waits.length);
      const wait = this.waitOf(net);
      waits.push(wait);
      net = wait.next;
    }
    return { waits, cycleFrom: net === undefined ? undefined : positions.get(net) };
  }

  /** Whether a rail cannot rise because its bit has the other value. */
  isRuledOut(net: Net): boolean {
    return !this.levels[net] && this.twins[net] !== NONE && this.levels[this.twins[net]] === 1;
  }

  /** The rail that keeps the codes from being all DATA, or all NULL. */
  laggard(codes: readonly Code[], wantsData: boolean): Net | undefined {
    const { levels } = this;
    if (!wantsData) return railsIn(codes).find((rail) => levels[rail]);
    const due = codes.filter((code) => !code.conditional || railsIn([code]).some((rail) => levels[rail]));
    const empty = digitsIn(due).filter((rails) => !rails.some((rail) => levels[rail]));
    const rails = empty.find((pair) => !pair.some((rail) => this.viable[rail])) ?? empty[0];
    return rails?.toSorted((a, b) => this.distance(a) - this.distance(b))[0];
  }

  private waitOf(net: Net): Wait {
    const { netlist } = this;
    const level = this.levels[net] ^ 1;
    const name = netName(netlist, net);
    const excuse = this.excuse(net);
    if (excuse !== undefined) return { net, level, text: `${name} ${excuse}` };
    if (this.isRuledOut(net)) {
      const next = this.twins[net];
      return {
        net,
        level,
        next,
        text: `${name} cannot rise until its other rail, ${netName(netlist, next)}, has fallen`,
      };
    }
    if (netlist.cellOf[net] !== NO_CELL) return this.gateWait(net, level);
    if (this.drivers[net] < 0) {
      const what = this.isReset(net)
        ? 'is the reset'
        : portNets(netlist).inputs.includes(net)
          ? 'is an input'
          : 'has no driver';
      return { net, level, text: `${name} ${what}, and stays ${level ^ 1}` };
    }
    const actor = this.actors[this.drivers[net]];
    const next = this.actorAwaits(actor, net, level);
    const idle = actor.kind === 'source' ? 'has nothing to give' : 'waits for nothing, and has not acted yet';
    const until = next === undefined ? idle : `waits for ${this.changeOf(next)}`;
    return { net, level, next, text: `${name} is to ${verbOf(level)}: ${actor.name} ${until}` };
  }

  private isReset(net: Net): boolean {
    return resetsOf(this.netlist).some((reset) => reset.net === net);
  }

  /** Whether a port or macro could change the net now. */
  private isFree(net: Net): boolean {
    const index = this.drivers[net];
    return index >= 0 && this.actorAwaits(this.actors[index], net, this.levels[net] ^ 1) === undefined;
  }

  private changeOf(net: Net): string {
    return `${netName(this.netlist, net)} to ${verbOf(this.levels[net] ^ 1)}`;
  }

  private gateWait(net: Net, level: number): Wait {
    const gate = describeGate(this.netlist, net);
    const cell = cellAt(this.netlist, net);
    const clockPin = cell && cell.stateBits > 1 ? clockingOf(cell)?.pin : undefined;
    if (clockPin !== undefined) {
      const next = inputsOf(this.netlist, net)[clockPin];
      return { net, level, next, text: `${gate} waits for its clock, and so for ${this.changeOf(next)}` };
    }
    const [best, ...others] = this.waysOf(net);
    if (!best) return { net, level, text: `${gate} can never ${verbOf(level)}` };
    if (best.length === 0) return { net, level, text: `${gate} is about to ${verbOf(level)}` };
    const next =
      best.find((input) => !this.levels[input] && !this.viable[input]) ??
      best.find((input) => !this.isFree(input)) ??
      best[0];
    const lacks = (way: Net[]) => way.map((input) => this.changeOf(input)).join(' and ');
    const ways = listNames([best, ...others].slice(0, 3), lacks).replaceAll(', ', ', or ');
    return { net, level, next, text: `${gate} waits for ${ways}` };
  }

  /** The sets of inputs whose change would switch the gate, the most promising first. */
  private waysOf(gate: Net): Net[][] {
    const { netlist, structure, levels } = this;
    const cell = cellAt(netlist, gate);
    if (!cell) return [];
    const [inputs, word] = [inputsOf(netlist, gate), structure.pinsWith(gate, levels)];
    // The reset and constants stand still on purpose; a net with no driver does not.
    const isFixed = (net: Net) => structure.still[net] && (netlist.cellOf[net] !== NO_CELL || this.isReset(net));
    const fixed = inputs.reduce((mask, net, pin) => (isFixed(net) ? mask | (1 << pin) : mask), 0);
    let masks = missingPins(cell, word, levels[gate] ^ 1, fixed);
    if (masks.length === 0) masks = missingPins(cell, word, levels[gate] ^ 1);
    const ways = masks.map((mask) => pinsIn(mask).map((pin) => inputs[pin]));
    const cost = (way: Net[]) => way.reduce((sum, input) => sum + this.distance(input), 0);
    return ways.sort((a, b) => cost(a) - cost(b));
  }

  /** A rough measure of how far a net is from changing. */
  private distance(net: Net): number {
    if (this.levels[net] || this.viable[net] || this.structure.isRequest[net]) return 1;
    // A rail that nothing drives is the likeliest reason for a bit that takes neither value.
    return this.structure.still[net] ? 8 : this.isRuledOut(net) ? 100 : 10;
  }

  private actorAwaits(actor: Actor, net: Net, level: number): Net | undefined {
    const { levels } = this;
    const wantsData = (level === 1) !== (actor.inverted ?? false);
    const [request, otherGrant] = actor.waitsFor;
    const unless = (awaited: Net) => (levels[awaited] === Number(wantsData) ? undefined : awaited);
    switch (actor.kind) {
      case 'grant':
        return unless(request) ?? (wantsData && levels[otherGrant] ? otherGrant : undefined);
      case 'source':
        if (actor.takes.length > 0) return this.laggard(actor.takes, !wantsData);
        return actor.waitsFor.find((answer) => levels[answer] !== Number(wantsData !== actor.asksLow));
      case 'sink':
        return this.laggard(actor.takes, wantsData);
      case 'ram-answer':
        return this.laggard(actor.follows?.takes ?? [], wantsData) ?? unless(request);
      default:
        return (
          this.laggard(actor.follows?.takes ?? [], wantsData) ??
          actor.waitsFor.find((rail) => rail !== net && levels[rail])
        );
    }
  }

  private findViable(): Uint8Array {
    const { netlist, structure, levels } = this;
    const viable = levels.slice();
    for (const { kind, gives } of this.actors) {
      const rails = railsIn(gives);
      // A RAM answers all at once, but a source that is driven by hand may give one bit after another.
      if (kind !== 'source' && rails.some((rail) => levels[rail])) continue;
      for (const rail of rails) if (!this.isRuledOut(rail)) viable[rail] = 1;
    }
    const open = [...viable.keys()].filter((net) => viable[net]);
    for (const net of open) {
      for (const gate of structure.readersOf(net)) {
        if (viable[gate] || this.isRuledOut(gate) || !structure.isMonotone(gate)) continue;
        const word = structure.pinsWith(gate, viable) | structure.requestPins[gate];
        if (!excites(netlist.cells[netlist.cellOf[gate]], word, 1)) continue;
        viable[gate] = 1;
        open.push(gate);
      }
    }
    return viable;
  }
}

/** A chain as numbered lines. */
export function formatChain({ waits, cycleFrom }: WaitChain): string[] {
  const width = String(waits.length).length;
  const lines = waits.map(({ text }, i) => `${String(i + 1).padStart(width)}. ${text}`);
  return cycleFrom === undefined ? lines : [...lines, `${' '.repeat(width)}  which is ${cycleFrom + 1} again`];
}

export function levelsOf(netlist: Netlist, kernel: { level(net: Net): number }): Uint8Array {
  return new Uint8Array(netlist.netCount).map((_, net) => kernel.level(net));
}
