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
/** For each task, the waves that need it. */
let planes: usize = 0;
/** Tasks are listed backwards, from the end of the last group. */
let groupCount: u32 = 0;
let firstGroup: u32 = 0;

/** For each byte, the offsets of the tasks whose bits are set. */
const OFFSETS = memory.data(256 * GROUP * 4, 64);

/** Returns the address of the agenda. */
export function prepareAgenda(runs: usize, runCount: u32, termCount: u32, scratchSlot: usize): usize {
  const groups = (2 * termCount) / GROUP + runCount + 1;
  groupCount = groups;
  firstRun = runs;
  endRun = runs + runCount * RUN_BYTES;
  scratch = scratchSlot;
  // An odd number of cache lines keeps the rows from sharing sets.
  rowBytes = (((groups * PLANE_BYTES) >> 6) | 1) * 64 + 128;
  rows = heap.alloc(GROUP * rowBytes);
  tasks = heap.alloc(groups * GROUP * TASK_BYTES);
  planes = heap.alloc(groups * GROUP * PLANE_BYTES);
  agenda = heap.alloc((termCount + GROUP) << 2);
  for (let byte: u32 = 0; byte < 256; byte++) {
    let at = OFFSETS + byte * GROUP * 4;
    for (let bits = byte; bits; bits &= bits - 1, at += 4) store<u32>(at, ctz(bits) * TASK_BYTES);
  }
  return agenda;
}

/** Where two planes differ once the first is shifted: a round of the transposition of 8 by 8 bits in each byte. */
function crossing(low: v128, high: v128, size: i32, keep: u8): v128 {
  return v128.and(v128.xor(i16x8.shr_u(low, size), high), i8x16.splat(keep));
}

/** Swaps blocks of two bits and then of one among four planes, and stores them in four rows. */
function storeRows(column: usize, a: v128, b: v128, c: v128, d: v128): void {
  const ac = inline.always(crossing(a, c, 2, 0x33));
  const bd = inline.always(crossing(b, d, 2, 0x33));
  a = v128.xor(a, i16x8.shl(ac, 2));
  b = v128.xor(b, i16x8.shl(bd, 2));
  c = v128.xor(c, ac);
  d = v128.xor(d, bd);
  const ab = inline.always(crossing(a, b, 1, 0x55));
  const cd = inline.always(crossing(c, d, 1, 0x55));
  v128.store(column, v128.xor(a, i16x8.shl(ab, 1)));
  v128.store(column + rowBytes, v128.xor(b, ab));
  v128.store(column + 2 * rowBytes, v128.xor(c, i16x8.shl(cd, 1)));
  v128.store(column + 3 * rowBytes, v128.xor(d, cd));
}

function transpose(group: u32): void {
  const first = planes + group * GROUP * PLANE_BYTES;
  for (let low = first; low < first + 4 * PLANE_BYTES; low += PLANE_BYTES) {
    const differing = inline.always(crossing(v128.load(low), v128.load(low, 64), 4, 0x0f));
    v128.store(low, v128.xor(v128.load(low), i16x8.shl(differing, 4)));
    v128.store(low, v128.xor(v128.load(low, 64), differing), 64);
  }
  for (let row: u32 = 0; row < GROUP; row += 4) {
    const at = first + row * PLANE_BYTES;
    const column = rows + row * rowBytes + group * PLANE_BYTES;
    inline.always(storeRows(column, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48)));
  }
}

/** Writes a task before the one at `index`, and returns the index of the first task, which is the same if no wave needs it. */
function addTask(index: u32, term: Term, waves: v128, out: usize, isLast: u32): u32 {
  const task = changetype<Task>(tasks + (index - 1) * TASK_BYTES);
  v128.store(changetype<usize>(task), v128.load(changetype<usize>(term)));
  task.out = out;
  task.isLast = isLast;
  v128.store(planes + (index - 1) * PLANE_BYTES, waves);
  return index - u32(v128.any_true(waves));
}

/** Starts a batch, whose planes are ready. */
export function listTasks(): void {
  let index = groupCount * GROUP;
  for (let address = endRun; address > firstRun; ) {
    address -= RUN_BYTES;
    const run = changetype<Run>(address);
    run.endGroup = index / GROUP;
    run.hasRivals = 0;
    /** The waves in which a rival that comes later holds. */
    let contested = i32x4.splat(0);
    for (let at = run.endTerm, first = run.firstTerm; at > first; ) {
      at -= offsetof<Term>();
      const term = changetype<Term>(at);
      const waves = v128.andnot(v128.and(v128.load(term.when), v128.load(term.also)), v128.load(term.unless));
      contested = v128.and(contested, i32x4.splat(term.hasRival));
      const out = term.out;
      index = inline.always(addTask(index, term, v128.andnot(waves, contested), out, u32.MAX_VALUE));
      const shared = v128.and(waves, contested);
      if (v128.any_true(shared)) {
        index = inline.always(addTask(index, term, shared, scratch, 0));
        run.hasRivals = 1;
      }
      contested = v128.or(contested, waves);
    }
    while (index % GROUP) v128.store(planes + --index * PLANE_BYTES, i32x4.splat(0));
  }
  firstGroup = index / GROUP;
  for (let group = firstGroup; group < groupCount; group++) transpose(group);
}

/** Lists the addresses of a wave's tasks. Returns the end of that list. */
export function listAgenda(wave: u32): usize {
  const row = rows + (wave & 7) * rowBytes + (wave >> 3);
  const step = i32x4.splat(GROUP * TASK_BYTES);
  let first = i32x4.splat(u32(tasks) + firstGroup * GROUP * TASK_BYTES);
  let end = agenda;
  let column = row + firstGroup * PLANE_BYTES;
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
