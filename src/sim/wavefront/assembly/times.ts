import { agenda, endRun, firstRun, RUN_BYTES } from './agenda';
import { EARLIEST_SLOT, LATEST_SLOT, NEVER_TICKS, OVERTAKEN, STUCK } from './protocol';
import { Answer, Run, Task } from './records';
import { delayOf, drawDelay, earlier, either, every, ifAfter, isAfter, later, plus } from './seeds';

let slots: usize = 0;
let slotBytes: u32 = 0;
let hasFourSeeds = false;
let transitionsVary = false;

export function prepareTimes(firstSlot: usize, bytes: u32, isFour: bool, varies: bool): void {
  slots = firstSlot;
  slotBytes = bytes;
  hasFourSeeds = isFour;
  transitionsVary = varies;
}

/** As `NclRamModel`: a word that is read while its request is low waits for that, and then for the output register. */
function answer<T>(ram: Answer): void {
  const taken = load<T>(ram.taken);
  const read = plus<T>(taken, delayOf<T>(ram.read));
  const asked = load<T>(ram.request);
  store<T>(ram.read, read);
  store<T>(ram.ready, plus<T>(taken, delayOf<T>(ram.ready)));
  const seen = plus<T>(asked, every<T>(ram.isRequestLate));
  store<T>(ram.reply, ifAfter<T>(seen, read, plus<T>(asked, delayOf<T>(ram.reply))));
}

/** `Delay` makes the compiler write two copies: a float type for the one in which each transition draws its delay. */
function timeRuns<T, Delay>(liveLag: i32): bool {
  const never = every<T>(NEVER_TICKS);
  const none = every<T>(u32.MAX_VALUE);
  let earliest = none;
  let latest = load<T>(slots + LATEST_SLOT * slotBytes);
  let alarms: u32 = 0;
  let at = agenda;
  for (let address = firstRun; address < endRun; address += RUN_BYTES) {
    const run = changetype<Run>(address);
    for (let ram = run.firstAnswer; ram < run.endAnswer; ram += offsetof<Answer>()) {
      inline.always(answer<T>(changetype<Answer>(ram)));
    }
    const end = run.endAgenda;
    if (at === end) continue;

    let first = none;
    let last = every<T>(0);
    let rival = none;
    do {
      const task = changetype<Task>(load<usize>(at));
      const out = task.out;
      const term = later<T>(later<T>(load<T>(task.a), load<T>(task.b)), later<T>(load<T>(task.c), load<T>(task.d)));
      const turn = earlier<T>(term, rival);
      rival = either<T>(turn, every<T>(task.isLast));
      const time = plus<T>(turn, isFloat<Delay>() ? inline.always(drawDelay<T>(out)) : delayOf<T>(out));
      store<T>(out, time);
      first = earlier<T>(first, time);
      last = later<T>(last, time);
      at += 4;
    } while (at < end);

    let bound = every<T>(0);
    for (let list = run.firstBound; list < run.endBound; list += 4) bound = later<T>(bound, load<T>(load<usize>(list)));
    store<T>(run.end, later<T>(load<T>(run.end), earlier<T>(plus<T>(last, every<T>(run.isLate)), never)));
    earliest = earlier<T>(earliest, first);
    let alarm: u32 = isAfter<T>(bound, first) ? OVERTAKEN : 0;
    if (run.lag >= liveLag) {
      latest = later<T>(latest, last);
      if (isAfter<T>(last, every<T>(NEVER_TICKS - 1))) alarm = STUCK;
    }
    run.alarm |= alarm;
    alarms |= alarm;
  }
  store<T>(slots + EARLIEST_SLOT * slotBytes, earliest);
  store<T>(slots + LATEST_SLOT * slotBytes, latest);
  return alarms === 0;
}

/**
 * Gives a time to every change on the agenda. Returns whether each run kept within its bounds. Runs that lag less than
 * `liveLag` are past the last token, and may stop halfway.
 */
export function timeWave(liveLag: i32): bool {
  if (hasFourSeeds) return transitionsVary ? timeRuns<v128, f64>(liveLag) : timeRuns<v128, u32>(liveLag);
  return transitionsVary ? timeRuns<u32, f64>(liveLag) : timeRuns<u32, u32>(liveLag);
}

/** Moves a seed's origin on. Times before it no longer matter, and become zero. */
export function moveOrigin(seed: u32, ticks: u32, slotCount: u32): void {
  for (let slot: u32 = 0; slot < slotCount; slot++) {
    const address = slots + slot * slotBytes + (seed << 2);
    const time = load<u32>(address);
    if (time < u32(NEVER_TICKS)) store<u32>(address, time - min(time, ticks));
  }
}
