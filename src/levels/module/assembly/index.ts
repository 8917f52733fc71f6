// biome-ignore-all lint/style/useImportType: AssemblyScript has no imports of types alone.
// The arithmetic of the NCL module level: a stage's times are a max-plus product of its inputs' times and a sample.
import { later, Ram, release, take } from './ram';
import { BLOCK, Input, Kind, lateDelaysOf, matrixOf, Output, placeOfKind, Sample, Stage } from './records';

export * from './build';
export { allocate } from './records';

const DATA: u32 = 1;

/** A long run draws from a few samples at a time, which stay in the cache, and moves through them all in turn. */
const SHORT_RUN: u32 = 16384;
const WINDOW: u32 = 8;
const WINDOW_TOKENS: u32 = 128;

let spentPj: f64 = 0;
let transitions: f64 = 0;

export function energyPj(): f64 {
  return spentPj;
}

export function work(): f64 {
  return transitions;
}

function use(stage: Stage, sample: Sample): void {
  stage.sample = changetype<usize>(sample);
  // Every stage has the same sequence, so a token draws samples that were measured together, late bits and all.
  stage.random = stage.random * 1664525 + 1013904223;
  stage.tokens++;
  sample.uses++;
  spentPj += sample.energyPj;
  transitions += sample.transitions as f64;
}

/** Gives the stage a sample with no paths yet, for a token that has just been measured. */
export function renew(stage: Stage, sample: Sample, energyPj: f64, transitions: u32): void {
  sample.energyPj = energyPj;
  sample.transitions = transitions;
  use(stage, sample);
  stage.isNew = true;
  for (let at = matrixOf(stage, 0); at < matrixOf(stage, 2); at += 4) store<f32>(at, -Infinity);
}

/** Gives the stage a sample of the kind, unless the token is to be measured. */
export function draw(stage: Stage, key: i32): bool {
  const address = load<usize>(placeOfKind(stage, key));
  const kind = changetype<Kind>(address);
  if (address === 0 || kind.left === 0) return false;
  kind.left--;
  const offset =
    stage.tokens < SHORT_RUN
      ? stage.random >> 24
      : WINDOW * (stage.tokens / WINDOW_TOKENS) + ((stage.random >> 24) % WINDOW);
  const index = offset & (kind.count - 1);
  use(stage, changetype<Sample>(load<usize>(address + offsetof<Kind>() + 4 * index)));
  stage.isNew = false;
  return true;
}

/** Works out every row from the times of the inputs. */
export function evaluate(stage: Stage, phase: u32): void {
  const first = stage.columns;
  const end = first + 4 * stage.columnCount;
  // The first two columns are a group and its request, and the later of them is when the wavefront arrives.
  const basePs = later(load<f64>(load<usize>(first)), load<f64>(load<usize>(first, 4)));
  let delays = matrixOf(stage, phase);
  for (let block: u32 = 0; block < stage.blocks; block++) {
    let low = f32x4.splat(-Infinity);
    let high = low;
    for (let column = first; column < end; column += 4, delays += 4 * BLOCK) {
      const offset = f32x4.splat((load<f64>(load<usize>(column)) - basePs) as f32);
      low = f32x4.pmax(low, f32x4.add(offset, v128.load(delays)));
      high = f32x4.pmax(high, f32x4.add(offset, v128.load(delays, 16)));
    }
    v128.store(stage.results + 4 * BLOCK * block, low);
    v128.store(stage.results + 4 * BLOCK * block, high, 16);
  }
  stage.basePs = basePs;
}

export function timeOfRow(stage: Stage, row: u32): f64 {
  return stage.basePs + (load<f32>(stage.results + 4 * row) as f64);
}

/** Hands the wavefront to an output that has asked for it, and to the RAMs beside it. */
export function pass(stage: Stage, output: Output, phase: u32, lane: u32): void {
  const request = output.times + 8 * output.groups;
  const requestPs = load<f64>(request, 8);
  store<f64>(request, requestPs);
  let row = output.firstRow;
  for (let at = output.times; at < request; at += 8) store<f64>(at, timeOfRow(stage, row++));
  for (let next = output.rams; next !== null; next = changetype<Ram>(next).next, row++) {
    const ram = changetype<Ram>(next);
    if (((ram.asking >> lane) & 1) === 0) continue;
    const askedPs = timeOfRow(stage, row);
    if (phase === DATA) spentPj += take(ram, lane, askedPs, requestPs);
    else release(ram, lane, askedPs, requestPs);
  }
}

/** Moves each input's next request on. An input that gave no token has no path, and stays as it is. */
export function acknowledge(stage: Stage, phase: u32): void {
  const first = stage.columns + 4 * stage.columnCount;
  const end = first + 4 * stage.lateCount;
  let delays = lateDelaysOf(stage, phase);
  let row = stage.acknowledgementRow;
  for (let next = stage.inputs; next !== null; next = changetype<Input>(next).next) {
    const input = changetype<Input>(next);
    let timePs = timeOfRow(stage, row++);
    for (let column = first; column < end; column += 4, delays += 4) {
      timePs = later(timePs, load<f64>(load<usize>(column)) + (load<f32>(delays) as f64));
    }
    timePs += phase === DATA ? input.dataRequestPs : input.nullRequestPs;
    store<f64>(input.nextRequest, later(timePs, load<f64>(input.nextRequest)));
  }
}

function keyOf(stage: Stage, lane: u32): i32 {
  let key: u32 = 0;
  const end = stage.conditions + 4 * stage.conditionCount;
  for (let plane = stage.conditions; plane < end; plane += 4) key = (key << 1) | ((load<u32>(plane) >> lane) & 1);
  return key;
}

/**
 * Takes one wavefront through a straight design, from `first` on. Stops at a stage that must measure, and returns it;
 * the caller measures and goes on from there, with `isPrepared`.
 */
export function sweep(first: Stage, phase: u32, lane: u32, isPrepared: bool): Stage | null {
  for (let next: Stage | null = first; next !== null; next = changetype<Stage>(next).next, isPrepared = false) {
    const stage = changetype<Stage>(next);
    if (!isPrepared && (phase === DATA ? !draw(stage, keyOf(stage, lane)) : stage.isNew)) return stage;
    evaluate(stage, phase);
    for (let output = stage.outputs; output !== null; output = changetype<Output>(output).next) {
      pass(stage, changetype<Output>(output), phase, lane);
    }
    acknowledge(stage, phase);
  }
  return null;
}
