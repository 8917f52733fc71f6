import { type Cell, headingOf } from '../../netlist/cell.ts';
import { type Net, NO_CELL } from '../../netlist/netlist.ts';
import { excites, pinsIn } from '../circuit/cells.ts';
import { twinRails } from '../circuit/rails.ts';
import { type EventId, type History, NONE } from '../runs/history.ts';
import { Order } from './order.ts';

/** A change that the circuit may not wait for. It is a fault only once a run with that change slowed shows it. */
export interface Suspect {
  net: Net;
  level: number;
  tick: number;
  /** It can be `withdrawn` before it happens, or its old level can be `stale` at another gate or beside its twin rail. */
  harm: 'withdrawn' | 'stale';
  /** Other changes that must be late too. */
  accomplices: { net: Net; level: number }[];
}

export interface HazardOptions {
  /** The circuit is a bare block: every change must come before the source's next turn. */
  isBlock: boolean;
  /** The run came to rest, so a change that nothing has waited for never will be. */
  cameToRest: boolean;
}

/** Past this many the circuit is plainly broken, and each one more costs a long search. */
const MAX_SUSPECTS = 1000;
/** Bounds the searches, which a broken circuit can make as long as the run, each of them. */
const WORK_PER_EVENT = 100;
const LEAST_WORK = 2_000_000;
/** In wider cells, only one or two pins at a time are taken to be stale. */
const MAX_PINS_FOR_ALL_SUBSETS = 5;

/** The sets of pins whose old levels would make the gate switch, where it should not, when `pin` changes. */
function harmfulSets(cell: Cell, inputs: number, level: number, pin: number): number[] {
  const sets: number[] = [];
  if (headingOf(cell, inputs, level) !== level) return sets;
  for (let stale = 1; stale < 1 << cell.pins.length; stale++) {
    if (stale & (1 << pin) || (cell.pins.length > MAX_PINS_FOR_ALL_SUBSETS && pinsIn(stale).length > 2)) continue;
    const mixed = inputs ^ stale;
    if (excites(cell, mixed, level ^ 1) && !excites(cell, mixed ^ (1 << pin), level ^ 1)) sets.push(stale);
  }
  return sets;
}

/** Walks a history, and asks of each change whether everything that had to come before it does so under any delays. */
class HazardSearch {
  readonly suspects = new Map<number, Suspect>();
  private readonly order: Order;
  private readonly latest: Int32Array;
  private readonly levels: Uint8Array;
  private readonly words: Uint16Array;
  private readonly twins: Int32Array;
  private readonly harmful: (number[] | undefined)[][];

  constructor(
    private readonly history: History,
    private readonly options: HazardOptions,
  ) {
    this.order = new Order(history);
    this.latest = new Int32Array(history.latest.length).fill(NONE);
    this.levels = history.firstLevels.slice();
    this.words = history.firstInputs.slice();
    this.twins = twinRails(history.netlist);
    this.harmful = history.netlist.cells.map((cell) => new Array(32 << cell.pins.length));
  }

  get hasGivenUp(): boolean {
    return this.suspects.size >= MAX_SUSPECTS || this.order.work > LEAST_WORK + WORK_PER_EVENT * this.history.count;
  }

  run(): void {
    const { history, options } = this;
    const { live } = history.structure;
    let wavefrontStart = 0;
    for (let event = 0; event < history.count && !this.hasGivenUp; event++) {
      const actor = history.actorAt(event);
      if (!actor) this.visit(event);
      else {
        for (const net of actor.drives)
          if (live[net] || actor.kind !== 'ram-answer') this.require(this.latest[net], event);
        if (!options.isBlock || actor !== history.actors[0]) continue;
        for (; wavefrontStart < event; wavefrontStart++)
          if (this.matters(wavefrontStart)) this.require(wavefrontStart, event);
      }
    }
    for (const { gate, level, by } of history.withdrawals) {
      if (live[gate]) this.add({ net: gate, level, tick: history.ticks[by], harm: 'withdrawn', accomplices: [] });
    }
    if (options.cameToRest && !options.isBlock) this.findUnawaited();
  }

  /** The last change of a net has no later one to be withdrawn by, though the same token sent again would bring one. */
  private findUnawaited(): void {
    const { history } = this;
    const lastTurn = history.actors.reduce(
      (last, { kind }, index) =>
        kind === 'source' ? Math.max(last, history.latest[history.netlist.netCount + index]) : last,
      NONE,
    );
    for (const event of history.latest) {
      if (event === NONE || event > lastTurn || this.hasGivenUp) continue;
      // The last request for DATA is rightly left for a token that never comes.
      if (history.structure.isRequest[history.netOf(event)]) continue;
      if (this.matters(event) && !this.order.isAwaited(event)) this.suspect(event, 'withdrawn');
    }
  }

  private matters(event: EventId): boolean {
    const { structure, netlist } = this.history;
    const net = this.history.netOf(event);
    return net < netlist.netCount && structure.live[net] === 1 && !structure.still[net];
  }

  private visit(event: EventId): void {
    const { history, latest } = this;
    const { readerStart, readers, readerPins, live, still } = history.structure;
    const net = history.netOf(event);
    this.levels[net] ^= 1;
    if (!still[net]) latest[net] = event;
    const twin = this.twins[net];
    if (this.levels[net] && twin !== NONE && !this.levels[twin] && live[net] && live[twin]) {
      this.require(latest[twin], event, 'stale');
    }
    for (let i = readerStart[net]; i < readerStart[net + 1]; i++) {
      const gate = readers[i];
      this.words[gate] ^= 1 << readerPins[i];
      if (live[gate] && !still[net]) this.visitReader(gate, readerPins[i], event);
    }
  }

  private visitReader(gate: Net, pin: number, event: EventId): void {
    const { cells, cellOf } = this.history.netlist;
    const cell = cells[cellOf[gate]];
    if (cell.stateBits > 1) return;
    const [word, level] = [this.words[gate], this.levels[gate]];
    if (!excites(cell, word, level)) this.require(this.latest[gate], event);
    const known = this.harmful[cellOf[gate]];
    const key = (word << 5) | (level << 4) | pin;
    known[key] ??= harmfulSets(cell, word, level, pin);
    for (const stale of known[key]) if (!this.isPlainlyFresh(gate, stale, event)) this.requireFresh(gate, stale, event);
  }

  private isPlainlyFresh(gate: Net, stale: number, event: EventId): boolean {
    const { pins, pinStart } = this.history.netlist;
    for (let pin = pinStart[gate], rest = stale; rest; pin++, rest >>= 1) {
      const change = this.latest[pins[pin]];
      if (rest & 1 && (change === NONE || this.suspectOf(change) || this.order.plainlyPrecedes(change, event)))
        return true;
    }
    return false;
  }

  /** The mix of old and new levels cannot arise if one of the stale changes comes before one of the others. */
  private requireFresh(gate: Net, stale: number, event: EventId): void {
    const { history, latest, order } = this;
    const { pins, pinStart } = history.netlist;
    const changes = [...pins.subarray(pinStart[gate], pinStart[gate + 1])].map((net) => latest[net]);
    const late = pinsIn(stale).map((pin) => changes[pin]);
    const others = [event, latest[gate], ...changes.filter((change, pin) => !((stale >> pin) & 1) && change !== event)];
    const isOrdered = (test: 'plainlyPrecedes' | 'precedes') =>
      others.some((other) => late.some((change) => order[test](change, other)));
    if (!isOrdered('plainlyPrecedes') && !isOrdered('precedes')) this.suspect(late[0], 'stale', late.slice(1));
  }

  private require(first: EventId, second: EventId, harm: Suspect['harm'] = 'withdrawn'): void {
    if (first === NONE) return;
    const known = this.suspectOf(first);
    if (known?.harm === 'withdrawn' || known?.harm === harm || this.order.plainlyPrecedes(first, second)) return;
    if (!this.order.precedes(first, second)) this.suspect(first, harm);
  }

  private suspectOf(event: EventId): Suspect | undefined {
    return this.suspects.size > 0 ? this.suspects.get(this.history.changes[event]) : undefined;
  }

  private suspect(event: EventId, harm: Suspect['harm'], others: readonly EventId[] = []): void {
    const { history } = this;
    const changeOf = (one: EventId) => ({ net: history.netOf(one), level: history.levelOf(one) });
    this.add({ ...changeOf(event), tick: history.ticks[event], harm, accomplices: others.map(changeOf) });
  }

  private add(suspect: Suspect): void {
    const key = (suspect.net << 1) | suspect.level;
    if (this.suspects.get(key)?.harm !== 'withdrawn') this.suspects.set(key, suspect);
  }
}

/** The changes in a run that other delays could put in the wrong order, at most one for each net and direction, the most telling first. */
export function findSuspects(history: History, options: HazardOptions): { suspects: Suspect[]; isWhole: boolean } {
  const search = new HazardSearch(history, options);
  search.run();
  const { netlist, structure } = history;
  const all = [...search.suspects.values()].sort((a, b) => a.tick - b.tick);
  const withdrawn = all.filter(({ harm }) => harm === 'withdrawn');
  // Of a chain that nothing waits for, the last gate is next to the fault, and the input tells its kind.
  const isLast = ({ net, level }: Suspect) =>
    !structure.readersOf(net).some((gate) => search.suspects.has((gate << 1) | level));
  const inputs = withdrawn.filter(({ net }) => netlist.cellOf[net] === NO_CELL || structure.requestPins[net]);
  const lasts = withdrawn.filter(isLast);
  return {
    suspects: [...new Set([...lasts.slice(0, 2), ...inputs, ...lasts, ...withdrawn, ...all])],
    isWhole: !search.hasGivenUp,
  };
}
