import { agenda, endRun, firstRun, RUN_BYTES } from './agenda';
import { replayStep } from './arcs';
import {
  EARLIEST_SLOT,
  LATEST_SLOT,
  NEVER_TICKS,
  NO_DRAWS,
  OVERTAKEN,
  SCRATCH_SLOT,
  SMALL_DRAWS,
  STUCK,
} from './protocol';
import { Answer, Run, Task } from './records';
import { delayAt, drawDelay, setTime, timeAt } from './seeds';

let slots: usize = 0;
let slotBytes: u32 = 0;
let hasFourSeeds = false;
let draws = NO_DRAWS;
let hasArcs = false;

export function prepareTimes(firstSlot: usize, bytes: u32, isFour: bool, howDrawn: i32, withArcs: bool): void {
  slots = firstSlot;
  slotBytes = bytes;
  hasFourSeeds = isFour;
  draws = howDrawn;
  hasArcs = withArcs;
}

/** As `NclPort`: a word that is read while its request is low waits for that, and then for the output register. */
function answer<Seeds>(ram: Answer): void {
  const taken = timeAt<Seeds>(ram.taken);
  const read = i32x4.add(taken, delayAt<Seeds>(ram.read));
  const asked = timeAt<Seeds>(ram.request);
  const waits = i32x4.gt_u(i32x4.add(asked, i32x4.splat(ram.isRequestLate)), read);
  setTime<Seeds>(ram.read, read);
  setTime<Seeds>(ram.ready, i32x4.add(taken, delayAt<Seeds>(ram.ready)));
  setTime<Seeds>(ram.reply, v128.bitselect(i32x4.add(asked, delayAt<Seeds>(ram.reply)), read, waits));
}

/** Gives a slot the time that is its delay after `turn`, and returns that. */
function change<Seeds, Delay>(slot: usize, turn: v128): v128 {
  const time = i32x4.add(turn, isFloat<Delay>() ? inline.always(drawDelay<Seeds, Delay>(slot)) : delayAt<Seeds>(slot));
  setTime<Seeds>(slot, time);
  return time;
}

/**
 * Times a run's part of the agenda, from `at` on, and returns how it failed if it did. The types make the compiler write
 * a copy for each case. `Delay` is a float if each transition draws its delay, `Arcs` is one if gates have arcs,
 * and `Rivals` and `Echoes` are floats if the run has any.
 */
function timeRun<Seeds, Delay, Arcs, Rivals, Echoes>(run: Run, at: usize, liveLag: i32): u32 {
  const never = i32x4.splat(NEVER_TICKS);
  const end = run.endAgenda;
  let first = i32x4.splat(-1);
  let last = i32x4.splat(0);
  let rival = first;
  let lastEcho = last;
  do {
    const task = changetype<Task>(load<usize>(at));
    const out = task.out;
    at += 4;
    if (isFloat<Arcs>() && !task.d) {
      const switches = out !== slots + SCRATCH_SLOT * slotBytes;
      replayStep(task.a, task.b, task.c, switches ? out : 0);
      if (!switches) continue;
      first = i32x4.min_u(first, timeAt<Seeds>(out));
      last = i32x4.max_u(last, timeAt<Seeds>(out));
      continue;
    }
    // The loop waits for its loads, so it takes two addresses in one.
    const ab = load<u64>(changetype<usize>(task), offsetof<Task>('a'));
    const cd = load<u64>(changetype<usize>(task), offsetof<Task>('c'));
    const left = i32x4.max_u(timeAt<Seeds>(usize(ab)), timeAt<Seeds>(usize(ab >> 32)));
    const d = usize(cd >> 32);
    let right = timeAt<Seeds>(usize(cd));
    if (!isFloat<Echoes>()) right = i32x4.max_u(right, timeAt<Seeds>(d));
    let turn = i32x4.max_u(left, right);
    if (isFloat<Rivals>()) {
      turn = i32x4.min_u(turn, rival);
      rival = v128.or(turn, v128.load32_splat(changetype<usize>(task), offsetof<Task>('isLast')));
    }
    const time = inline.always(change<Seeds, Delay>(out, turn));
    if (isFloat<Echoes>()) lastEcho = i32x4.max_u(lastEcho, inline.always(change<Seeds, Delay>(d, time)));
    first = i32x4.min_u(first, time);
    last = i32x4.max_u(last, time);
  } while (at < end);
  if (isFloat<Echoes>()) setTime<Seeds>(run.lastEcho, lastEcho);

  let bound = i32x4.splat(0);
  for (let list = run.firstBound; list < run.endBound; list += 4) {
    bound = i32x4.max_u(bound, timeAt<Seeds>(load<usize>(list)));
  }
  const reach = i32x4.min_u(i32x4.add(last, i32x4.splat(run.isLate)), never);
  setTime<Seeds>(run.end, i32x4.max_u(timeAt<Seeds>(run.end), reach));
  const earliest = slots + EARLIEST_SLOT * slotBytes;
  setTime<Seeds>(earliest, i32x4.min_u(timeAt<Seeds>(earliest), first));
  if (run.lag >= liveLag) {
    const latest = slots + LATEST_SLOT * slotBytes;
    setTime<Seeds>(latest, i32x4.max_u(timeAt<Seeds>(latest), last));
    if (v128.any_true(i32x4.ge_u(last, never))) return STUCK;
  }
  return v128.any_true(i32x4.gt_u(bound, first)) ? OVERTAKEN : 0;
}

function timeRuns<Seeds, Delay, Arcs>(liveLag: i32): bool {
  setTime<Seeds>(slots + EARLIEST_SLOT * slotBytes, i32x4.splat(-1));
  let alarms: u32 = 0;
  let at = agenda;
  for (let address = firstRun; address < endRun; address += RUN_BYTES) {
    const run = changetype<Run>(address);
    for (let ram = run.firstAnswer; ram < run.endAnswer; ram += offsetof<Answer>()) {
      inline.always(answer<Seeds>(changetype<Answer>(ram)));
    }
    if (at === run.endAgenda) continue;
    let alarm: u32;
    if (run.hasRivals) alarm = timeRun<Seeds, Delay, Arcs, f32, u32>(run, at, liveLag);
    else if (!isFloat<Arcs>() && run.lastEcho) alarm = timeRun<Seeds, Delay, u32, u32, f32>(run, at, liveLag);
    else alarm = timeRun<Seeds, Delay, Arcs, u32, u32>(run, at, liveLag);
    run.alarm |= alarm;
    alarms |= alarm;
    at = run.endAgenda;
  }
  return alarms === 0;
}

/**
 * Gives a time to every change on the agenda. Returns whether each run kept within its bounds. Runs that lag less than
 * `liveLag` are past the last token, and may stop halfway.
 */
export function timeWave(liveLag: i32): bool {
  if (hasArcs) return draws === NO_DRAWS ? timeRuns<u32, u32, f32>(liveLag) : timeRuns<u32, f64, f32>(liveLag);
  if (!hasFourSeeds) return draws === NO_DRAWS ? timeRuns<u32, u32, u32>(liveLag) : timeRuns<u32, f64, u32>(liveLag);
  if (draws === NO_DRAWS) return timeRuns<v128, u32, u32>(liveLag);
  return draws === SMALL_DRAWS ? timeRuns<v128, f32, u32>(liveLag) : timeRuns<v128, f64, u32>(liveLag);
}

/** Moves a seed's origin on. Times before it no longer matter, and become zero. */
export function moveOrigin(seed: u32, ticks: u32, slotCount: u32): void {
  for (let slot: u32 = 0; slot < slotCount; slot++) {
    const address = slots + slot * slotBytes + (seed << 2);
    const time = load<u32>(address);
    if (time < u32(NEVER_TICKS)) store<u32>(address, time - min(time, ticks));
  }
}
