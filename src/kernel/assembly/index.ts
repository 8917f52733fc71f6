import { arcEnergyFj, blocks, hasEdges, payForEdges } from './arcs';
import { bases, drawTicks, loadBases, transitionsVary } from './delays';
import { firstFarTime, NEVER } from './far';
import {
  FORCED,
  GATE_BITS,
  gateOf,
  HEADING,
  headingOf,
  IN_DOUBT,
  isHuge,
  levelOf,
  listUpset,
  netCount,
  nodeCount,
  notices,
  rowOf,
  setRow,
  takeSlowPath,
  UPSET,
  upsetGates,
} from './gates';
import { allocate, FACTORS, isListed, OCCUPIED, setListed, setWordAt } from './memory';
import { checkWatch, staleWatches, traceChanges, traceSize, traceTimes, wakeWatches, wokenPorts } from './observers';
import { chooseArcsAgain, turned } from './paths';
import { END_QUIET, END_ROUND, END_TICK, END_TIME, TRACE_BATCH } from './protocol';
import { servePorts } from './rams';
import { changes, energyFj, evaluate, fire, flipPins } from './round';
import {
  admitFar,
  drivenChanges,
  duePorts,
  dueTime,
  headFor,
  headForValue,
  IS_TIMER,
  now,
  request,
  setNow,
} from './schedule';
import { chooseArcsInDoubt, evaluateDoubtful, fireUnknowns, followHeading } from './unknowns';
import { doubtful, doubtOf, doubts, dueUnknowns } from './values';
import { slotMask, ticksToOccupied } from './wheel';
import { runWindow, wantsWindow } from './window';
import { arcWork, work } from './work';

export { changeTicks, gatherSpent, loadArcRows, loadArcs, skipArcs } from './arcs';
export { levelOf } from './gates';
export { layOut, loadRecords, loadWires } from './load';
export { rewind } from './memory';
export { addWatch, removeWatch, setTraced, takeTrace, watchNet } from './observers';
export { addArc, addDecision, addPaths, allocatePaths } from './paths';
export { addPort, addPortWatch, clockPort, leaveOpen, setResets, shakeHands, wirePort } from './rams';
export { skipChanges } from './skip';
export { loadUnknowns } from './unknowns';
export { valueOfNet } from './values';
export { allowWindows } from './window';

/** V8 moves to optimised code only between calls, so `advance` returns after this many rounds at most. */
const ROUNDS_PER_CALL = 256;

/** The first round evaluates every gate. */
let isFirstRound = true;
let needsRound = true;
let rounds: u32 = 0;
/** Of the call to `advance`. V8 would convert an argument anew in every round. */
let until: u64 = 0;

function nextRoundTime(): u64 {
  if (needsRound) return now;
  const slot = u32(now) & slotMask;
  const found = i8x16.bitmask(v128.load(slot, OCCUPIED));
  // In a busy circuit this branch is predicted, so the next round starts without waiting for the search.
  if ((found & 3) === 2) return min(now + 1, firstFarTime);
  if (found) return min(now + ctz(found), firstFarTime);
  const ticks = ticksToOccupied(slot, u32(min<u64>(slotMask, firstFarTime - now)));
  return ticks < 0 ? firstFarTime : min(now + u64(ticks), firstFarTime);
}

function listStaleGates(end: usize): usize {
  if (isFirstRound) {
    for (let net: u32 = 0; net < nodeCount; net++) setWordAt(end, net, net << GATE_BITS);
    end += nodeCount << 2;
  } else {
    memory.copy(end, upsetGates.data, upsetGates.size << 2);
    end += upsetGates.size << 2;
  }
  for (let index: u32 = 0; index < upsetGates.size; index++) gateOf(upsetGates.at(index) >> GATE_BITS).flags &= ~UPSET;
  upsetGates.size = 0;
  isFirstRound = false;
  needsRound = false;
  return end;
}

function admitDue(): void {
  admitFar();
  if (dueUnknowns.size) fireUnknowns();
  if (upsetGates.size) needsRound = true;
}

function round<Delay, Arcs, Size>(): void {
  if (firstFarTime === now) admitDue();
  const fired = inline.always(fire<Delay, Arcs, Size>(u32(now) & slotMask));
  let end = inline.always(flipPins<Size>(isFloat<Arcs>() ? arcWork : work, fired));
  if (isFloat<Arcs>() && hasEdges) inline.always(payForEdges(fired));
  if (needsRound) end = listStaleGates(end);
  if (isListed && turned.size) {
    chooseArcsAgain();
    if (doubts) chooseArcsInDoubt();
  }
  inline.always(evaluate<Delay, Arcs, Size>(end));
}

/** Returns whether this round has been done in a window. */
function takesWindow<Delay>(withinTick: bool): bool {
  if (!inline.always(wantsWindow()) || withinTick || needsRound || isListed || rounds) return false;
  return runWindow<Delay>(min(firstFarTime, until) - now);
}

/** Does what a round has listed. Returns whether TypeScript has something to do. */
function endRound(): bool {
  if (doubtful.size) evaluateDoubtful();
  if (staleWatches.size) wakeWatches();
  const mustReturn = (wokenPorts.size | duePorts.size) !== 0 && servePorts();
  setListed((turned.size | staleWatches.size) !== 0);
  return mustReturn || notices.size !== 0 || traceSize >= u32(TRACE_BATCH);
}

/** Runs rounds before `untilTicks`, and only of this tick if `withinTick`, until TypeScript has something to do. */
export function advance(untilTicks: f64, withinTick: bool, roundLimit: u32): i32 {
  until = u64(i64(untilTicks));
  notices.size = 0;
  return transitionsVary ? runWithDelays<f64>(withinTick, roundLimit) : runWithDelays<u32>(withinTick, roundLimit);
}

function runWithDelays<Delay>(withinTick: bool, limit: u32): i32 {
  if (isHuge)
    return blocks ? runRounds<Delay, f32, f32>(withinTick, limit) : runRounds<Delay, u32, f32>(withinTick, limit);
  return blocks ? runRounds<Delay, f32, u32>(withinTick, limit) : runRounds<Delay, u32, u32>(withinTick, limit);
}

/** round.ts says what the types are for. */
function runRounds<Delay, Arcs, Size>(withinTick: bool, roundLimit: u32): i32 {
  for (let left = ROUNDS_PER_CALL; left > 0; left--) {
    const time = inline.always(nextRoundTime());
    if (time !== now) {
      if (withinTick) return END_TICK;
      rounds = 0;
      if (time === NEVER) return END_QUIET;
      setNow(min(time, until));
      if (time >= until) return END_TIME;
    }
    if (isFloat<Arcs>() || isFloat<Size>() || !inline.always(takesWindow<Delay>(withinTick))) {
      inline.always(round<Delay, Arcs, Size>());
    }
    rounds++;
    if (isListed && endRound()) break;
    if (rounds >= roundLimit) break;
  }
  return END_ROUND;
}

/** Adds to the rounds of this tick, and returns them. */
export function countRounds(more: u32): u32 {
  rounds += more;
  return rounds;
}

export function startWatch(address: usize): void {
  if (checkWatch(address)) needsRound = true;
}

/** Lets the watches that `skipChanges` has touched wake. */
export function askForRound(): void {
  needsRound = true;
}

export function drive(net: u32, value: u32, ticks: f64): void {
  request((net << 3) | value, u64(ticks));
}

export function startTimer(id: u32, ticks: f64): void {
  request((id << 3) | IS_TIMER, u64(ticks));
}

export function force(net: u32, level: u32): void {
  gateOf(net).flags |= FORCED;
  takeSlowPath(net);
  headForValue(net, level, 0);
}

export function release(net: u32): void {
  const gate = gateOf(net);
  if (!(gate.flags & FORCED)) return;
  gate.flags &= ~FORCED;
  if (gate.flags & IN_DOUBT) {
    followHeading(net);
    return;
  }
  loadBases(net);
  const heading = headingOf(net);
  headFor(net, heading, drawTicks(net, heading));
}

export function upset(net: u32): void {
  const gate = gateOf(net);
  const row = rowOf(net);
  if (gate.flags & IN_DOUBT) {
    const doubt = doubtOf(net);
    doubt.heading = u8(gate.flags & FORCED ? doubt.heading !== 1 : !levelOf(net));
    if (!(gate.flags & FORCED)) headForValue(net, doubt.heading, 0);
  } else if (gate.flags & FORCED) setRow(net, row ^ HEADING);
  else {
    setRow(net, (row & ~HEADING) | (levelOf(net) ? 0 : HEADING));
    headFor(net, levelOf(net) ^ 1, 0);
  }
  listUpset(net);
  needsRound = true;
}

function asTicks(time: u64): f64 {
  return time === NEVER ? Infinity : f64(time);
}

export function nowTicks(): f64 {
  return f64(i64(now));
}

export function nextRoundTicks(): f64 {
  return asTicks(nextRoundTime());
}

export function dueTicks(net: u32): f64 {
  return asTicks(dueTime(net));
}

export function transitions(): f64 {
  return f64(changes - drivenChanges);
}

export function totalEnergyFj(): f64 {
  return energyFj + arcEnergyFj;
}

/** Returns the address of an array of the counts, which holds until the next round. */
export function gatherCounts(): usize {
  for (let net: u32 = 0; net < netCount; net++) setWordAt(work, net, gateOf(net).count);
  return work;
}

export function noticeCount(): u32 {
  return notices.size;
}

export function noticeAt(index: u32): u32 {
  return notices.at(index);
}

export function basesAddress(): usize {
  return bases;
}

export function factorsAddress(): usize {
  return FACTORS;
}

export function traceTimesAddress(): usize {
  return traceTimes;
}

export function traceChangesAddress(): usize {
  return traceChanges;
}

export function traceCount(): u32 {
  return traceSize;
}

export function reserve(bytes: usize, alignment: usize): usize {
  return allocate(bytes, alignment);
}
