import { NO_CELL } from '../../netlist/netlist.ts';
import { excites } from '../circuit/cells.ts';
import { type EventId, type History, NONE } from '../runs/history.ts';
import { EMPTY, PairCache, type SetId, SmallSets } from './small-sets.ts';

const HUBS_BEFORE = 12;
const HUBS_AFTER = 6;
const UNKNOWN = -1;
/** How far the hubs of a late helper are followed. */
const MAX_DEPTH = 400;
/** Events that one question may follow back from its second event. */
const MAX_STEPS_BACK = 500;
/** In `needed`: besides the needed slots, one of the others must come too. */
const NEEDS_ANOTHER = 1 << 15;

/**
 * Which events of a history come in the same order under every choice of gate delays.
 *
 * The test is to withhold the first event and see whether the second is then blocked. That is a search through the
 * rest of a stage, so it is cut short by hubs: the changes of requests and the turns of actors. Each event knows some
 * hubs that it must come before and some that it must come after, and most questions end there. Leaving a hub out
 * only makes for more searching.
 */
export class Order {
  /** Events visited by searches so far. */
  work = 0;

  private readonly isHubNet: Uint8Array;
  /** For a gate's event, the slots without which it cannot happen, as a mask. */
  private readonly needed: Uint16Array;
  private readonly earlier = new SmallSets('highest', HUBS_BEFORE);
  private readonly later = new SmallSets('lowest', HUBS_AFTER);
  private readonly before: Int32Array;
  /** The part of `before` from the last register on. */
  private readonly nearest: Int32Array;
  private readonly after: Int32Array;
  /** The last event that could, through late helpers, have been among an event's causes. */
  private readonly horizon: Int32Array;
  private readonly hubCauses = new Map<EventId, EventId[]>();
  private readonly firstAfter = new Map<SetId, Map<number, EventId>>();
  private readonly linked = new PairCache((after, before) => Number(this.link(after, before)));
  private readonly followed: PairCache = new PairCache((hubs, event) => Number(this.comesAfter(hubs, event)));
  private stepsBack = 0;
  private readonly marks: Int32Array;
  private readonly hubMarks: Int32Array;
  private mark = 0;
  private effects: { start: Int32Array; events: Int32Array } | undefined;

  constructor(private readonly history: History) {
    const { count, netlist, structure } = history;
    this.isHubNet = new Uint8Array(history.latest.length).fill(1, netlist.netCount);
    for (const { request } of structure.registers) this.isHubNet[request] = 1;
    // Behind a mutex a wavefront turns round with no request on the way.
    const grants = history.actors.flatMap(({ kind, drives }) => (kind === 'grant' ? drives : []));
    for (const grant of grants) for (const gate of structure.readersOf(grant)) this.isHubNet[gate] = 1;
    this.needed = new Uint16Array(count);
    this.before = new Int32Array(count).fill(UNKNOWN);
    this.nearest = new Int32Array(count);
    this.horizon = new Int32Array(count);
    this.after = new Int32Array(count);
    this.marks = new Int32Array(count);
    this.hubMarks = new Int32Array(count);
    for (let event = 0; event < count; event++) if (this.isGate(event)) this.needed[event] = this.neededSlots(event);
    for (let event = 0; event < count; event++) this.lookBack(event, 0);
    for (let event = count - 1; event >= 0; event--) this.passHubsBack(event);
  }

  /** Whether `second` waits for `first`, however long that takes. */
  precedes(first: EventId, second: EventId): boolean {
    if (first >= second) return first === second;
    this.stepsBack = MAX_STEPS_BACK;
    const reaches = (event: EventId) => event === second || this.followed.get(this.after[event], second) === 1;
    return reaches(first) || this.withhold(first, this.horizon[second], reaches);
  }

  /** Whether any request or actor waits for the event. */
  isAwaited(event: EventId): boolean {
    const reaches = (blocked: EventId) => this.after[blocked] !== EMPTY;
    return reaches(event) || this.withhold(event, this.history.count, reaches);
  }

  /** The hub test alone, which never says yes in error. */
  plainlyPrecedes(first: EventId, second: EventId): boolean {
    return first < second && this.linked.get(this.after[first], this.before[second]) === 1;
  }

  private isGate(event: EventId): boolean {
    const { netlist, changes } = this.history;
    const net = changes[event] >> 1;
    return net < netlist.netCount && netlist.cellOf[net] !== NO_CELL;
  }

  /** Whether a gate's event can still happen when the events in some of its slots do not. */
  private happensWithout(event: EventId, slots: number): boolean {
    const { netlist, changes, inputs, peakInputs } = this.history;
    const cell = netlist.cells[netlist.cellOf[changes[event] >> 1]];
    const level = changes[event] & 1;
    const late = inputs[event] ^ peakInputs[event];
    return excites(cell, peakInputs[event] ^ slots, level) || excites(cell, inputs[event] ^ (slots & ~late), level);
  }

  private neededSlots(event: EventId): number {
    const { slots, slotStart } = this.history;
    let needed = 0;
    let others = 0;
    for (let slot = slotStart[event], bit = 1; slot < slotStart[event + 1]; slot++, bit <<= 1) {
      if (slots[slot] === NONE) continue;
      if (slots[slot] > event || this.happensWithout(event, bit)) others |= bit;
      else needed |= bit;
    }
    return others && !this.happensWithout(event, others) ? needed | NEEDS_ANOTHER : needed;
  }

  /** Fills in `before`, `nearest` and `horizon`. Late helpers are the only slots that are not done yet. */
  private lookBack(event: EventId, depth: number): void {
    const { before, nearest, horizon, history } = this;
    if (before[event] !== UNKNOWN || depth > MAX_DEPTH) return;
    before[event] = EMPTY;
    horizon[event] = event;
    const { slots, slotStart } = history;
    for (let slot = slotStart[event]; slot < slotStart[event + 1]; slot++) {
      if (slots[slot] === NONE) continue;
      if (slots[slot] > event || depth > 0) this.lookBack(slots[slot], depth + 1);
      horizon[event] = Math.max(horizon[event], horizon[slots[slot]]);
    }
    const net = history.netOf(event);
    if (this.isHubNet[net]) {
      this.addHub(event);
    } else if (!this.isGate(event)) {
      const turn = slots[slotStart[event]];
      if (turn !== NONE) [before[event], nearest[event]] = [before[turn], nearest[turn]];
    } else if (history.structure.requestPins[net] & this.needed[event]) {
      // Hubs would pile up from stage to stage, so a register passes on only those of the stage before it.
      before[event] = this.gather(event, nearest, this.needed[event]);
      nearest[event] = this.gather(event, nearest, this.needed[event] & history.structure.requestPins[net]);
    } else {
      before[event] = this.gather(event, before, this.needed[event]);
      nearest[event] = this.gather(event, nearest, this.needed[event]);
    }
  }

  /** The hubs of a gate's needed slots, and those common to its other slots if it needs one of them. */
  private gather(event: EventId, sets: Int32Array, needed: number): SetId {
    const { slots, slotStart } = this.history;
    let all = EMPTY;
    let common = UNKNOWN;
    for (let slot = slotStart[event], bit = 1; slot < slotStart[event + 1]; slot++, bit <<= 1) {
      if (slots[slot] === NONE) continue;
      const hubs = Math.max(EMPTY, sets[slots[slot]]);
      if (needed & bit) all = this.earlier.union(all, hubs);
      else if (needed & NEEDS_ANOTHER) common = common === UNKNOWN ? hubs : this.earlier.intersection(common, hubs);
    }
    return common === UNKNOWN ? all : this.earlier.union(all, common);
  }

  private addHub(event: EventId): void {
    const { before, earlier, history } = this;
    const causes = new Set([history.previous[event]]);
    const sets = this.isGate(event)
      ? [this.gather(event, before, this.needed[event])]
      : history.slots
          .slice(history.slotStart[event], history.slotStart[event + 1])
          .map((cause) => before[cause] ?? EMPTY);
    for (const set of new Set(sets)) for (const hub of earlier.members[Math.max(EMPTY, set)]) causes.add(hub);
    this.hubCauses.set(event, [...causes]);
    before[event] = this.nearest[event] = earlier.idOf([event]);
  }

  /** Whether every way to an event leads back to one of the hubs, though perhaps not all to the same. */
  private comesAfter(hubs: SetId, event: EventId): boolean {
    if (this.linked.get(hubs, this.before[event])) return true;
    if (hubs === EMPTY || event < this.later.members[hubs][0] || !this.isGate(event) || this.stepsBack-- <= 0)
      return false;
    const { slots, slotStart } = this.history;
    let missing = 0;
    this.work++;
    for (let slot = slotStart[event], bit = 1; slot < slotStart[event + 1]; slot++, bit <<= 1) {
      if (slots[slot] !== NONE && this.followed.get(hubs, slots[slot])) missing |= bit;
      if (missing & this.needed[event]) break;
    }
    return missing !== 0 && !this.happensWithout(event, missing);
  }

  private passHubsBack(event: EventId): void {
    const { after, later, history } = this;
    const { slots, slotStart } = history;
    if (this.isHubNet[history.netOf(event)]) after[event] = later.idOf([event]);
    const isGate = this.isGate(event);
    for (let slot = slotStart[event], bit = 1; slot < slotStart[event + 1]; slot++, bit <<= 1) {
      const cause = slots[slot];
      if (cause !== NONE && (!isGate || this.needed[event] & bit))
        after[cause] = later.union(after[cause], after[event]);
    }
  }

  /** Whether one of the first hubs comes before one of the second. */
  private link(after: SetId, before: SetId): boolean {
    const { history } = this;
    const targets = this.later.members[after];
    if (targets.length === 0) return false;
    // What follows one change of a net follows all its later ones, which spares the long way back to an old target.
    let firstAfter = this.firstAfter.get(after);
    if (!firstAfter) {
      firstAfter = new Map(targets.toReversed().map((target) => [history.netOf(target), target]));
      this.firstAfter.set(after, firstAfter);
    }
    const mark = ++this.mark;
    for (const start of this.earlier.members[before].toReversed()) {
      const open = [start];
      for (const hub of open) {
        if (hub < targets[0] || this.hubMarks[hub] === mark) continue;
        this.hubMarks[hub] = mark;
        this.work++;
        if (hub >= (firstAfter.get(history.netOf(hub)) ?? Infinity)) {
          if (hub !== start) firstAfter.set(history.netOf(start), start);
          return true;
        }
        open.push(...(this.hubCauses.get(hub) ?? []));
      }
    }
    return false;
  }

  /** Follows what is blocked without `first`, as far as the event `last`, until `isEnough` accepts a blocked event. */
  private withhold(first: EventId, last: EventId, isEnough: (event: EventId) => boolean): boolean {
    this.effects ??= this.findEffects();
    const { start, events } = this.effects;
    const mark = ++this.mark;
    const blocked = [first];
    this.marks[first] = mark;
    for (const cause of blocked) {
      this.work++;
      for (let i = start[cause]; i < start[cause + 1] && events[i] <= last; i++) {
        const event = events[i];
        if (this.marks[event] === mark || !this.isBlocked(event, cause, mark)) continue;
        if (isEnough(event)) return true;
        this.marks[event] = mark;
        blocked.push(event);
      }
    }
    return false;
  }

  private isBlocked(event: EventId, cause: EventId, mark: number): boolean {
    const { slots, slotStart, previous } = this.history;
    if (previous[event] === cause || !this.isGate(event)) return true;
    let missing = 0;
    for (let slot = slotStart[event], bit = 1; slot < slotStart[event + 1]; slot++, bit <<= 1) {
      if (slots[slot] !== NONE && this.marks[slots[slot]] === mark) missing |= bit;
    }
    return !this.happensWithout(event, missing);
  }

  /** For each event, those that it helps about and the next on its net, in order. */
  private findEffects(): { start: Int32Array; events: Int32Array } {
    const { count, slots, slotStart, previous } = this.history;
    const forEachEdge = (visit: (cause: EventId, event: EventId) => void) => {
      for (let event = 0; event < count; event++) {
        if (previous[event] !== NONE) visit(previous[event], event);
        for (let slot = slotStart[event]; slot < slotStart[event + 1]; slot++) {
          if (slots[slot] !== NONE) visit(slots[slot], event);
        }
      }
    };
    const start = new Int32Array(count + 1);
    forEachEdge((cause) => start[cause + 1]++);
    for (let event = 0; event < count; event++) start[event + 1] += start[event];
    const events = new Int32Array(start[count]);
    const next = start.slice();
    forEachEdge((cause, event) => {
      events[next[cause]++] = event;
    });
    return { start, events };
  }
}
