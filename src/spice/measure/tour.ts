// Sequences of input changes that take a cell through the moves that are to be measured.
import { after, type Behaviour, type Move, type State, switched, Unfit } from './behaviour.ts';

/** The inputs go to new levels. */
export interface Step {
  readonly inputs: number;
  /** What the outputs must then be, once the cell's state is known. */
  readonly expected?: number;
  /** Present where one input changes from a known state. */
  readonly move?: Move;
}

export const stepOf = (move: Move): Step => ({ inputs: after(move).inputs, expected: after(move).outputs, move });

/** The fewest changes of pins that lead from `start` to a goal, by a search in breadth. */
function search<Place>(
  start: Place,
  neighbours: (place: Place) => readonly Place[],
  isGoal: (place: Place) => boolean,
  keyOf: (place: Place) => unknown = (place) => place,
): { end: Place; pins: number[] } | undefined {
  const routes = new Map([[keyOf(start), { end: start, pins: [] as number[] }]]);
  for (const route of routes.values()) {
    if (isGoal(route.end)) return route;
    for (const [pin, end] of neighbours(route.end).entries()) {
      if (!routes.has(keyOf(end))) routes.set(keyOf(end), { end, pins: [...route.pins, pin] });
    }
  }
  return undefined;
}

/** Steps that bring a cell into one known state, from any state that it can have under these inputs. */
export function synchronise({ name, states }: Behaviour, inputs: number): { steps: Step[]; state: State } {
  const numbers = new Map(states.map((state, i) => [state, i]));
  const route = search(
    states.filter((state) => state.inputs === inputs),
    (possible) => possible[0].next.map((_, pin) => [...new Set(possible.map(({ next }) => next[pin]))]),
    (possible) => possible.length === 1,
    (possible) => String(possible.map((state) => numbers.get(state)).sort()),
  );
  if (!route) throw new Unfit(name, 'no inputs bring it into a known state', 'give it a reset');
  let levels = inputs;
  const steps = route.pins.map((pin) => {
    levels ^= 1 << pin;
    return { inputs: levels };
  });
  return { steps, state: route.end[0] };
}

/** The behaviour without the states that a cell has only as it powers up, and that no tour could come back to. */
export function withLastingStates(behaviour: Behaviour): Behaviour {
  const lasting = new Set([synchronise(behaviour, 0).state]);
  for (const { next } of lasting) for (const state of next) lasting.add(state);
  return { ...behaviour, states: behaviour.states.filter((state) => lasting.has(state)) };
}

/** The moves that lead to the nearest state that is a goal, or undefined if none can be reached. */
export function movesTo(start: State, isGoal: (state: State) => boolean): Move[] | undefined {
  let state = start;
  return search(start, ({ next }) => next, isGoal)?.pins.map((pin) => {
    const move = { from: state, pin };
    state = after(move);
    return move;
  });
}

/** Where these pins lead if their order makes no difference and no output stirs on the way. */
function quietEnd(from: State, pins: readonly number[]): State | undefined {
  if (pins.length === 0) return from;
  const ends = pins.map((pin, i) =>
    switched({ from, pin }) ? undefined : quietEnd(from.next[pin], pins.toSpliced(i, 1)),
  );
  return ends.every((end) => end === ends[0]) ? ends[0] : undefined;
}

const MOST_PINS_AT_ONCE = 4;

/** Steps for moves that only prepare another: as many pins as is safe change at once. */
export function hurried(moves: readonly Move[]): Step[] {
  const groups: Move[][] = [];
  for (const move of moves) {
    const group = groups.at(-1);
    const pins = [...(group ?? []), move].map(({ pin }) => pin);
    const joins = group && pins.length <= MOST_PINS_AT_ONCE && quietEnd(group[0].from, pins);
    if (joins) group.push(move);
    else groups.push([move]);
  }
  return groups.map((group) => ({ ...stepOf(group[group.length - 1]), move: undefined }));
}

/** Steps from `start` that make every wanted move, nearest first, and where they end. `travel` makes those between. */
export function tour(
  start: State,
  wanted: readonly Move[],
  travel = (moves: readonly Move[]) => moves.map(stepOf),
): { steps: Step[]; state: State } {
  const left = new Map<State, number[]>();
  for (const { from, pin } of wanted) left.set(from, [...(left.get(from) ?? []), pin]);
  const steps: Step[] = [];
  for (let state = start; ; ) {
    const way = movesTo(state, (each) => Boolean(left.get(each)?.length));
    if (!way) return { steps, state };
    const from = way.length > 0 ? after(way[way.length - 1]) : state;
    const move = { from, pin: left.get(from)?.shift() ?? 0 };
    steps.push(...travel(way), stepOf(move));
    state = after(move);
  }
}
