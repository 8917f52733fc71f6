// Tells from a cell's behaviour what Liberty would call it, and which pin has which job.
import { range } from '../../support/lists.ts';
import { after, type Behaviour, bit, movesOf, type State, switched } from './behaviour.ts';

export interface PinLevel {
  readonly pin: number;
  readonly level: number;
}

/** A pin that, at its level, sets the first output to `value` whatever the clock does. */
export interface Forcing extends PinLevel {
  readonly value: number;
}

export type Kind =
  /** The inputs decide the outputs. */
  | { readonly name: 'logic' }
  /** The inputs and the first output decide the next outputs, as in a threshold gate. */
  | { readonly name: 'hysteresis' }
  /** The data is taken as the clock goes to its level. A latch closes then, and the others act. */
  | {
      readonly name: 'flip-flop' | 'latch' | 'clock-gate';
      readonly clock: PinLevel;
      readonly forcing: readonly Forcing[];
    }
  | { readonly name: 'other' };

export type ClockedKind = Extract<Kind, { clock: PinLevel }>;

/** Whether states that agree on `key` agree on `value`. */
function decides(states: readonly State[], key: (state: State) => unknown, value: (state: State) => unknown): boolean {
  const seen = new Map(states.map((state) => [key(state), value(state)]));
  return states.every((state) => seen.get(key(state)) === value(state));
}

export const isAt = ({ inputs }: State, { pin, level }: PinLevel): boolean => bit(inputs, pin) === level;
/** Whether none of these pins is at its level. */
export const isFree = (state: State, pins: readonly PinLevel[]): boolean => !pins.some((each) => isAt(state, each));

/** Pins that force the output. One that another overrides, as a clear does a preset, is found once that is set aside. */
function forcingPins(states: readonly State[], candidates: readonly PinLevel[]): Forcing[] {
  for (const candidate of candidates) {
    const values = new Set(states.filter((state) => isAt(state, candidate)).map(({ outputs }) => outputs & 1));
    const others = states.filter((state) => !isAt(state, candidate));
    if (values.size !== 1 || new Set(others.map(({ outputs }) => outputs & 1)).size < 2) continue;
    const rest = candidates.filter(({ pin }) => pin !== candidate.pin);
    return [{ ...candidate, value: [...values][0] }, ...forcingPins(others, rest)];
  }
  return [];
}

function clockedKind(behaviour: Behaviour, clock: PinLevel, levels: readonly PinLevel[]): ClockedKind | undefined {
  const { states } = behaviour;
  const forcing = forcingPins(
    states,
    levels.filter(({ pin }) => pin !== clock.pin),
  );
  const free = states.filter((state) => isFree(state, forcing));
  const turns = movesOf(behaviour).filter(
    (move) => switched(move) && isFree(move.from, forcing) && isFree(after(move), forcing),
  );
  const before = free.filter((state) => !isAt(state, clock));
  const taken = (state: State) => state.next[clock.pin].outputs;
  const keepsTwo = !decides(
    free.filter((state) => isAt(state, clock)),
    ({ inputs }) => inputs,
    ({ outputs }) => outputs,
  );
  if (turns.length === 0 || !keepsTwo || !decides(before, ({ inputs, outputs }) => `${inputs} ${outputs & 1}`, taken))
    return undefined;
  if (turns.every(({ from, pin }) => pin === clock.pin && !isAt(from, clock))) {
    return { name: 'flip-flop', clock, forcing };
  }
  if (
    !decides(
      before,
      ({ inputs }) => inputs,
      ({ outputs }) => outputs,
    )
  )
    return undefined;
  if (turns.every((move) => !isAt(after(move), clock))) return { name: 'latch', clock, forcing };
  const isGate = clock.level === 1 && before.every(({ outputs }) => outputs === 0);
  return isGate && turns.every(({ pin }) => pin === clock.pin) ? { name: 'clock-gate', clock, forcing } : undefined;
}

export function kindOf(behaviour: Behaviour): Kind {
  const { states, inputs } = behaviour;
  const outputsOf = ({ outputs }: State) => outputs;
  if (decides(states, (state) => state.inputs, outputsOf)) return { name: 'logic' };
  const levels = range(2 * inputs.length).map((i) => ({ pin: i >> 1, level: i & 1 }));
  const clocked = levels.map((clock) => clockedKind(behaviour, clock, levels)).find((kind) => kind !== undefined);
  if (clocked) return clocked;
  const steps = movesOf(behaviour).map((move) => ({ ...after(move), was: move.from.outputs & 1 }));
  const seen = new Map(steps.map((step) => [2 * step.inputs + step.was, step.outputs]));
  const isHysteresis = steps.every((step) => seen.get(2 * step.inputs + step.was) === step.outputs);
  return { name: isHysteresis ? 'hysteresis' : 'other' };
}
