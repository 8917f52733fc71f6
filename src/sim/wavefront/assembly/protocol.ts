// What both sides of the WebAssembly boundary agree on. This file compiles as TypeScript and as AssemblyScript.

/** A plane is 16 bytes: for each of 128 waves, whether something happens. */
export const PLANE_BYTES = 16;
export const BATCH = 128;

/** Times are ticks from an origin that moves along. From here up they mean never. */
export const NEVER_TICKS = 1 << 30;

/**
 * The fields of a slot, each with a word for every seed. A change is due after `DELAY` ticks, or after those drawn from
 * `BASE` with `DRAW` if that is later. The last two are there only when transitions vary.
 */
export const TIME = 0;
export const DELAY = 1;
export const BASE = 2;
export const DRAW = 3;

/** The first slots. The others follow in the order in which they are written. */
export const PAST_SLOT = 0;
export const NEVER_SLOT = 1;
export const SCRATCH_SLOT = 2;
export const START_SLOT = 3;
/** The first time of the last wave, and the last time so far. */
export const EARLIEST_SLOT = 4;
export const LATEST_SLOT = 5;
export const RESERVED_SLOTS = 6;

/** The most slots that one term reads. */
export const TERM_READS = 4;

/** How transitions vary: not at all, from bases that are whole ticks and small, or from any. */
export const NO_DRAWS = 0;
export const SMALL_DRAWS = 1;
export const ANY_DRAWS = 2;

/** Sizes of, and places in, the records of assembly/records.ts, planes.ts and arcs.ts, in words. */
export const SHIFT_WORDS = 3;
export const TERM_WORDS = 9;
export const TASK_OUT = 4;
export const BLOCK_WORDS = 10;
export const EDGE_WORDS = 4;
export const ANSWER_WORDS = 6;
export const RUN_WORDS = 14;
export const RUN_IS_LATE = 7;
export const RUN_ALARM = 10;

/** A flag on the pin of an edge. */
export const MAY_WAIT = 128;

/** How a run failed. */
export const OVERTAKEN = 1;
export const STUCK = 2;
