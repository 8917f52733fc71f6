// What both sides of the WebAssembly boundary agree on. This file compiles as TypeScript and as AssemblyScript.

/** Why `advance` returned. */
export const END_QUIET = 0;
export const END_TIME = 1;
export const END_ROUND = 2;
export const END_TICK = 3;

/** A notice is `subject << NOTICE_BITS | kind`. */
export const NOTICE_BITS = 3;
export const CANCELLED_PULSE = 0;
export const BOTH_RAILS = 1;
export const WATCH_NULL = 2;
export const WATCH_DATA = 3;
export const TIMER = 4;

/** As the count of a watch: wake on every change, not on wavefronts. */
export const EVERY_CHANGE = -1;

/** The timing wheel's greatest size. */
export const MOST_SLOTS = 16384;
/** In a wheel of up to this size, an empty slot keeps its last chunk of memory. */
export const KEPT_SLOTS = 512;
export const CHUNK_BYTES = 256;

/** The trace is handed over once it holds this many changes. */
export const TRACE_BATCH = 4096;

/** Delays are drawn in fixed point, so that both kernels agree to the tick. */
export const BASE_BITS = 8;
export const FACTOR_BITS = 12;
export const QUANTILE_BITS = 10;

/** The flag `NEEDED` of `CellArcs`. */
export const NEEDED_ARC = 1;

/** A traced change is `net << 1 | level`. Above that stand a value of x or z, and a mark if the level is as before. */
export const UNKNOWN_SHIFT = 28;
export const PLAIN_CHANGE = (1 << UNKNOWN_SHIFT) - 1;
export const SAME_LEVEL = 4 << UNKNOWN_SHIFT;

/** How many delays a RAM port's mailbox starts with. */
export const PORT_TICKS = 4;
