import { FACTORS } from './seeds';

export { listAgenda, listTasks, prepareAgenda } from './agenda';
export { catchUpPins, movePinOrigin, prepareArcs, replayStep, strayGate, takeLog } from './arcs';
export { carryOver, count, evaluate, shift } from './planes';
export { moveOrigin, prepareTimes, timeWave } from './times';

export function allocate(bytes: usize): usize {
  return (heap.alloc(bytes + 48) + 63) & ~63;
}

export function factorsAddress(): usize {
  return FACTORS;
}
