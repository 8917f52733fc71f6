// biome-ignore-all lint/style/useImportType: AssemblyScript has no imports of types alone.
import { COSTS, Cost, costAt, Ram } from './ram';
import {
  allocate,
  BLOCK,
  Input,
  KIND_TABLE_BITS,
  Kind,
  lateDelaysOf,
  MOST_SAMPLES,
  matrixOf,
  Output,
  placeOfKind,
  Sample,
  Stage,
} from './records';

export function newRam(reply: usize, ko: usize, factors: usize, factorCount: u32, acknowledgePs: f64): Ram {
  const ram = changetype<Ram>(allocate(offsetof<Ram>()));
  ram.reply = reply;
  ram.ko = ko;
  ram.costs = allocate(COSTS * offsetof<Cost>());
  ram.factors = factors;
  ram.factorCount = factorCount;
  ram.acknowledgePs = acknowledgePs;
  return ram;
}

export function setCost(ram: Ram, index: u32, latencyPs: f64, cyclePs: f64, nullLatencyPs: f64, energyPj: f64): void {
  const cost = costAt(ram, index);
  cost.latencyPs = latencyPs;
  cost.cyclePs = cyclePs;
  cost.nullLatencyPs = nullLatencyPs;
  cost.energyPj = energyPj;
}

export function setRequests(ram: Ram, asking: u32, writing: u32, nulls: u32): void {
  ram.asking = asking;
  ram.writing = writing;
  ram.nulls = nulls;
}

export function newStage(columns: usize, columnCount: u32, lateCount: u32, outputRows: u32, inputs: u32): Stage {
  const stage = changetype<Stage>(allocate(offsetof<Stage>()));
  stage.columns = columns;
  stage.columnCount = columnCount;
  stage.lateCount = lateCount;
  stage.acknowledgementRow = outputRows;
  stage.blocks = (outputRows + inputs + BLOCK - 1) / BLOCK;
  stage.matrixBytes = (4 * (BLOCK * stage.blocks * columnCount + inputs * lateCount) + 15) & ~15;
  stage.results = allocate(4 * BLOCK * stage.blocks);
  stage.kinds = allocate(4 << KIND_TABLE_BITS);
  return stage;
}

export function setDraws(stage: Stage, conditions: usize, conditionCount: u32, seed: u32): void {
  stage.conditions = conditions;
  stage.conditionCount = conditionCount;
  stage.random = seed;
}

// Each of the next three goes to the front of its list.

export function addInput(stage: Stage, nextRequest: usize, nullRequestPs: f64, dataRequestPs: f64): void {
  const input = changetype<Input>(allocate(offsetof<Input>()));
  input.next = stage.inputs;
  input.nextRequest = nextRequest;
  input.nullRequestPs = nullRequestPs;
  input.dataRequestPs = dataRequestPs;
  stage.inputs = input;
}

export function addOutput(stage: Stage, times: usize, groups: u32, firstRow: u32): Output {
  const output = changetype<Output>(allocate(offsetof<Output>()));
  output.next = stage.outputs;
  output.times = times;
  output.groups = groups;
  output.firstRow = firstRow;
  stage.outputs = output;
  return output;
}

export function addRam(output: Output, ram: Ram): void {
  ram.next = output.rams;
  output.rams = ram;
}

/** Says which stage a sweep visits after this one. */
export function chain(stage: Stage, next: Stage): void {
  stage.next = next;
}

export function newKind(stage: Stage, key: i32): Kind {
  const kind = changetype<Kind>(allocate(offsetof<Kind>() + 4 * MOST_SAMPLES));
  kind.key = key;
  store<usize>(placeOfKind(stage, key), changetype<usize>(kind));
  return kind;
}

/** Makes a sample, and adds it to a kind if one is given. */
export function newSample(stage: Stage, kind: Kind | null): usize {
  const sample = allocate(offsetof<Sample>() + 2 * stage.matrixBytes);
  if (kind !== null) store<usize>(changetype<usize>(kind) + offsetof<Kind>() + 4 * kind.count++, sample);
  return sample;
}

export function allowDraws(kind: Kind, count: u32): void {
  kind.left = count;
}

export function takeUses(sample: Sample): f64 {
  const uses = sample.uses;
  sample.uses = 0;
  return uses as f64;
}

/** Sets a delay of the stage's present sample. */
export function setDelay(stage: Stage, phase: u32, row: u32, column: u32, delayPs: f32): void {
  const columns = stage.columnCount;
  const address =
    column < columns
      ? matrixOf(stage, phase) + 4 * (((row / BLOCK) * columns + column) * BLOCK + (row % BLOCK))
      : lateDelaysOf(stage, phase) + 4 * ((row - stage.acknowledgementRow) * stage.lateCount + column - columns);
  store<f32>(address, delayPs);
}
