import { drawFrom } from './factors';
import { gateOf, HAS_PATHS, IN_DOUBT, levelOf, netCount, STAMPED, takeSlowPath } from './gates';
import { allocate, List, setWordAt, wordAt } from './memory';
import { BASE_BITS } from './protocol';
import { headFor, now } from './schedule';

// This file mirrors `pathTicks` in ../paths.ts, and draws from what that gives.

/** A condition is 0 for false, 1 for true, or the address of one of these. */
@unmanaged
class Decision {
  net: u32;
  low: usize;
  high: usize;
}

/** A gate's arcs follow this in memory. */
@unmanaged
class Paths {
  end: usize;
  isSwitched: bool;
  data: u32;
  enable: u32;
}

@unmanaged
class Arc {
  input: u32;
  condition: usize;
  /** The fall and the rise, and then the same for a change that the enable makes. */
  fallTicks: u64;
  riseTicks: u64;
  floatingFallTicks: u64;
  floatingRiseTicks: u64;
}

let pathsOfGates: usize = 0;

/** What paths and arcs keep for a net. */
@unmanaged
export class Account {
  /** The time of its last change, if it is stamped. */
  since: i64;
  /** On the arcs of its gate, and on the edges that it brings to pins. */
  spentFj: f64;
}

export const ACCOUNT_BITS: u32 = 4;
export let accounts: usize = 0;

/** The gates that turned at `turnedAt`. */
export const turned = List.placedAt(memory.data(offsetof<List>()));
let turnedAt: u64 = 0;

export function allocatePaths(): void {
  pathsOfGates = allocate(netCount << 2);
  accounts = allocate(netCount << ACCOUNT_BITS);
}

export function accountOf(net: u32): Account {
  return changetype<Account>(accounts + (net << ACCOUNT_BITS));
}

export function stamp(net: u32): void {
  accountOf(net).since = now;
}

function changeTime(net: u32): u64 {
  return accountOf(net).since;
}

export function addDecision(net: u32, low: usize, high: usize): usize {
  const decision = changetype<Decision>(allocate(offsetof<Decision>(), 4));
  decision.net = net;
  decision.low = low;
  decision.high = high;
  return changetype<usize>(decision);
}

/** Makes room for the arcs that `addArc` then gives. `data` and `enable` are -1 unless the gate is a switch. */
export function addPaths(net: u32, arcs: u32, data: i32, enable: i32): void {
  const address = allocate(offsetof<Paths>() + arcs * offsetof<Arc>(), 8);
  const paths = changetype<Paths>(address);
  paths.end = address + offsetof<Paths>();
  paths.isSwitched = data >= 0;
  paths.data = data;
  paths.enable = enable;
  if (data >= 0) {
    gateOf(data).flags |= STAMPED;
    gateOf(enable).flags |= STAMPED;
  }
  setWordAt(pathsOfGates, net, u32(address));
  gateOf(net).flags |= HAS_PATHS;
  takeSlowPath(net);
}

export function addArc(
  net: u32,
  input: u32,
  condition: usize,
  fall: f64,
  rise: f64,
  floatingFall: f64,
  floatingRise: f64,
): void {
  const paths = changetype<Paths>(wordAt(pathsOfGates, net));
  const arc = changetype<Arc>(paths.end);
  paths.end += offsetof<Arc>();
  arc.input = input;
  arc.condition = condition;
  arc.fallTicks = u64(fall);
  arc.riseTicks = u64(rise);
  arc.floatingFallTicks = u64(floatingFall);
  arc.floatingRiseTicks = u64(floatingRise);
  gateOf(input).flags |= STAMPED;
}

function holds(condition: usize): bool {
  let step = condition;
  while (step > 1) {
    const decision = changetype<Decision>(step);
    step = levelOf(decision.net) ? decision.high : decision.low;
  }
  return step === 1;
}

export function pathTicks(net: u32, level: u32): u64 {
  const address: usize = wordAt(pathsOfGates, net);
  const paths = changetype<Paths>(address);
  const isFloating = paths.isSwitched && changeTime(paths.enable) >= changeTime(paths.data);
  const column = offsetof<Arc>('fallTicks') + (level << 3) + (isFloating ? 16 : 0);
  let latest: i64 = -1;
  let due = now;
  for (let at = address + offsetof<Paths>(); at < paths.end; at += offsetof<Arc>()) {
    const arc = changetype<Arc>(at);
    const since = i64(changeTime(arc.input));
    if (since < latest || !holds(arc.condition)) continue;
    const arrival = u64(since) + load<u64>(at + column);
    due = since > latest ? arrival : min(due, arrival);
    latest = since;
  }
  return due > now ? drawFrom(net, f64(due - now) * f64(1 << BASE_BITS)) : 0;
}

export function noteTurn(net: u32): void {
  turned.push(net);
  turnedAt = now;
}

/** Call it in each round, after nets have changed and before any gate turns. */
export function chooseArcsAgain(): void {
  if (turnedAt !== now) turned.size = 0;
  let kept: u32 = 0;
  for (let index: u32 = 0; index < turned.size; index++) {
    const net = turned.at(index);
    if (!gateOf(net).ticket) continue;
    const level = levelOf(net) ^ 1;
    if (!(gateOf(net).flags & IN_DOUBT)) headFor(net, level, pathTicks(net, level));
    setWordAt(turned.data, kept++, net);
  }
  turned.size = kept;
}
