// biome-ignore-all lint/style/useImportType: AssemblyScript has no imports of types alone.
import { Ram } from './ram';

export const MOST_SAMPLES = 256;
/** Twice the most kinds, so that a search is short. */
export const KIND_TABLE_BITS = 9;
/** Rows of a matrix are computed this many at a time. */
export const BLOCK = 8;

/**
 * What one token cost in one stage's gates. Two matrices follow it, for NULL and for DATA. Each has the delay from
 * every column to every row, in blocks of rows, and then from every late column to every input's acknowledgement.
 * Where there is no path it holds minus infinity.
 */
@unmanaged
export class Sample {
  energyPj: f64;
  transitions: u32;
  /** Tokens that it has stood for since it was last asked. */
  uses: u32;
}

/** The tokens that open the same regions. The addresses of its samples follow it. */
@unmanaged
export class Kind {
  key: i32;
  /** Tokens that may still draw a sample before one must be measured. */
  left: u32;
  count: u32;
}

@unmanaged
export class Input {
  next: Input | null;
  /** The address of the time of the channel's next request, and the delays to it from the acknowledgement. */
  nextRequest: usize;
  nullRequestPs: f64;
  dataRequestPs: f64;
}

@unmanaged
export class Output {
  next: Output | null;
  /** The address of the channel's times: one for each group, then this request's, then the next one's. */
  times: usize;
  groups: u32;
  /** Its rows are one for each group and then one for each RAM. */
  firstRow: u32;
  rams: Ram | null;
}

@unmanaged
export class Stage {
  next: Stage | null;
  inputs: Input | null;
  outputs: Output | null;
  /** Addresses of times: first those known when the wavefront arrives, then the late ones, found as it passes. */
  columns: usize;
  columnCount: u32;
  lateCount: u32;
  /** The acknowledgements' rows are the last. */
  acknowledgementRow: u32;
  blocks: u32;
  matrixBytes: u32;
  /** The planes of the conditions that make up a key. */
  conditions: usize;
  conditionCount: u32;
  kinds: usize;
  random: u32;
  tokens: u32;
  sample: usize;
  /** Whether the sample still lacks its NULL matrix. */
  isNew: bool;
  /** The rows' times, as 32-bit offsets from a base that is near them. */
  results: usize;
  basePs: f64;
}

/** Memory is never freed, so what is new is zero. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function matrixOf(stage: Stage, phase: u32): usize {
  return stage.sample + offsetof<Sample>() + phase * stage.matrixBytes;
}

export function lateDelaysOf(stage: Stage, phase: u32): usize {
  return matrixOf(stage, phase) + 4 * BLOCK * stage.blocks * stage.columnCount;
}

/** Where the kind with this key is in the stage's table, or would go. */
export function placeOfKind(stage: Stage, key: i32): usize {
  let index = ((key as u32) * 0x9e3779b1) >> (32 - KIND_TABLE_BITS);
  for (let kind = load<usize>(stage.kinds + 4 * index); kind !== 0; kind = load<usize>(stage.kinds + 4 * index)) {
    if (changetype<Kind>(kind).key === key) break;
    index = (index + 1) & ((1 << KIND_TABLE_BITS) - 1);
  }
  return stage.kinds + 4 * index;
}
