import { PLANE_BYTES, RUN_WORDS } from './protocol';
import { Run, Task, Term } from './records';

// Most terms are idle in any one wave. So each batch lists those that it needs as tasks, with a bit for each task and
// wave, and each wave turns its bits into an agenda of tasks.

const GROUP: u32 = 8;
const TASK_BYTES: u32 = offsetof<Task>();
export const RUN_BYTES: u32 = RUN_WORDS * 4;

export let firstRun: usize = 0;
export let endRun: usize = 0;
export let agenda: usize = 0;
let tasks: usize = 0;
/** Eight rows. Byte `wave >> 3` of a group's plane in row `wave & 7` says which of its tasks the wave needs. */
let rows: usize = 0;
let rowBytes: u32 = 0;
let scratch: usize = 0;
let taskCount: u32 = 0;

/** The planes of the group that is being filled. */
const filling = memory.data(GROUP * PLANE_BYTES, 16);
/** For each byte, the offsets of the tasks whose bits are set. */
const OFFSETS = memory.data(256 * GROUP * 4, 64);

/** Returns the address of the agenda. */
export function prepareAgenda(runs: usize, runCount: u32, termCount: u32, scratchSlot: usize): usize {
  const groups = (2 * termCount) / GROUP + runCount + 1;
  firstRun = runs;
  endRun = runs + runCount * RUN_BYTES;
  scratch = scratchSlot;
  // An odd number of cache lines keeps the rows from sharing sets.
  rowBytes = (((groups * PLANE_BYTES) >> 6) | 1) * 64 + 128;
  rows = heap.alloc(GROUP * rowBytes);
  tasks = heap.alloc(groups * GROUP * TASK_BYTES);
  agenda = heap.alloc((termCount + GROUP) << 2);
  for (let byte: u32 = 0; byte < 256; byte++) {
    let at = OFFSETS + byte * GROUP * 4;
    for (let bits = byte; bits; bits &= bits - 1, at += 4) store<u32>(at, ctz(bits) * TASK_BYTES);
  }
  return agenda;
}

/** One round of the transposition of the 8 by 8 bits that the group's planes hold in each byte. */
function swapBlocks(size: u32, keep: u8): void {
  const mask = i8x16.splat(keep);
  for (let row: u32 = 0; row < GROUP; row = (row + size + 1) & ~size) {
    const low = filling + row * PLANE_BYTES;
    const high = low + size * PLANE_BYTES;
    const differing = v128.and(v128.xor(i16x8.shr_u(v128.load(low), size), v128.load(high)), mask);
    v128.store(low, v128.xor(v128.load(low), i16x8.shl(differing, size)));
    v128.store(high, v128.xor(v128.load(high), differing));
  }
}

function closeGroup(): void {
  inline.always(swapBlocks(4, 0x0f));
  inline.always(swapBlocks(2, 0x33));
  inline.always(swapBlocks(1, 0x55));
  const column = rows + (taskCount / GROUP - 1) * PLANE_BYTES;
  for (let row: u32 = 0; row < GROUP; row++)
    v128.store(column + row * rowBytes, v128.load(filling + row * PLANE_BYTES));
}

function addPlane(waves: v128): void {
  v128.store(filling + (taskCount % GROUP) * PLANE_BYTES, waves);
  if (++taskCount % GROUP === 0) closeGroup();
}

function addTask(term: Term, waves: v128, isLast: bool): void {
  if (!v128.any_true(waves)) return;
  const task = changetype<Task>(tasks + taskCount * TASK_BYTES);
  v128.store(changetype<usize>(task), v128.load(changetype<usize>(term)));
  task.out = isLast ? term.out : scratch;
  task.isLast = isLast ? u32.MAX_VALUE : 0;
  inline.always(addPlane(waves));
}

function wavesOf(term: Term): v128 {
  return v128.andnot(v128.and(v128.load(term.when), v128.load(term.also)), v128.load(term.unless));
}

/** In each wave, the first of the rivals that hold is done last. */
function addRivals(first: usize, end: usize, isLast: bool): void {
  let before = i32x4.splat(0);
  for (let at = first; at < end; at += offsetof<Term>()) {
    const waves = inline.always(wavesOf(changetype<Term>(at)));
    inline.always(addTask(changetype<Term>(at), isLast ? v128.andnot(waves, before) : v128.and(waves, before), isLast));
    before = v128.or(before, waves);
  }
}

/** Starts a batch, whose planes are ready. */
export function listTasks(): void {
  taskCount = 0;
  for (let address = firstRun; address < endRun; address += RUN_BYTES) {
    const run = changetype<Run>(address);
    for (let at = run.firstTerm; at < run.endTerm; ) {
      const rivals = changetype<Term>(at).rivals;
      const end = at + rivals * offsetof<Term>();
      if (rivals > 1) inline.always(addRivals(at, end, false));
      inline.always(addRivals(at, end, true));
      at = end;
    }
    while (taskCount % GROUP) addPlane(i32x4.splat(0));
    run.endGroup = taskCount / GROUP;
  }
}

/** Lists the addresses of a wave's tasks. Returns the end of that list. */
export function listAgenda(wave: u32): usize {
  const row = rows + (wave & 7) * rowBytes + (wave >> 3);
  const step = i32x4.splat(GROUP * TASK_BYTES);
  let first = i32x4.splat(u32(tasks));
  let end = agenda;
  let column = row;
  for (let address = firstRun; address < endRun; address += RUN_BYTES) {
    const run = changetype<Run>(address);
    for (const last = row + run.endGroup * PLANE_BYTES; column < last; column += PLANE_BYTES) {
      const bits: u32 = load<u8>(column);
      v128.store(end, i32x4.add(first, v128.load(bits << 5, OFFSETS)));
      v128.store(end, i32x4.add(first, v128.load(bits << 5, OFFSETS + 16)), 16);
      end += popcnt(bits) << 2;
      first = i32x4.add(first, step);
    }
    run.endAgenda = end;
  }
  return end;
}
