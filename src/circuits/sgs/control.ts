import {
  bitsFor,
  block,
  type Channel,
  cat,
  constant,
  type DesignBuilder,
  mux,
  type Word,
  type Words,
  when,
} from '../../design/index.ts';
import { lineOf, SELECTORS, type SelectorKind } from './selector.ts';

export interface ControlOptions {
  ports: number;
  /** Cells that an input can hold. They are numbered from 1, and pointer 0 is none. */
  cells: number;
  /** Slots that a decision waits in the output memory. */
  wait: number;
  selector: SelectorKind;
}

/** What one input does in a slot: where its arriving cell went, and which cell leaves for which output. 0 is none. */
export type Decision = { stored: Word; output: Word; cell: Word };

/** The queue manager's steps in a slot. Each makes at most one access to each RAM, whose reply the next step has. */
const STEPS = ['arrive', 'append', 'select', 'findNext', 'advance', 'depart', 'findHead', 'release'] as const;
type Steps = Record<(typeof STEPS)[number], Word>;

/** One output's list, oldest first. `next` is its first cell that is not yet scheduled. */
const queueShape = (pointer: number) => ({ head: pointer, next: pointer, tail: pointer });

function stateShape({ ports, cells, wait }: ControlOptions) {
  const pointer = bitsFor(cells);
  return {
    step: bitsFor(STEPS.length - 1),
    /** The outputs that have an unscheduled cell. */
    waiting: ports,
    /** The head of the list of empty cells. */
    free: pointer,
    /** The output that the steps now deal with, from 1. With 0 they do nothing. */
    output: bitsFor(ports),
    /** The last words read from the pointer and link memories. */
    queue: queueShape(pointer),
    link: pointer,
    stored: pointer,
    /** The place in the output memory, which is a ring. */
    place: bitsFor(wait),
  };
}

type State = Words<ReturnType<typeof stateShape>>;
type Queue = State['queue'];

const stepsOf = ({ step }: State) => Object.fromEntries(STEPS.map((name, i) => [name, step.eq(i)])) as Steps;
const anyOf = (...bits: Word[]) => cat(...bits).any();

/** The list after `append`, `advance` or `release`. A list ends where a pointer meets its tail. */
function updatedQueue({ queue: { head, next, tail }, link, free }: State, at: Steps): Queue {
  const after = (cell: Word) => link.onlyIf(cell.ne(tail));
  const orFree = (cell: Word) => cell.any().choose(cell, free);
  return {
    head: at.append.choose(orFree(head), at.release.choose(after(head), head)),
    next: at.append.choose(orFree(next), at.advance.choose(after(next), next)),
    tail: at.append.choose(free, tail),
  };
}

/** The link memory at reset: each cell points to the next, and the last to none. */
function emptyList(cells: number): number[] {
  const links = Array.from({ length: cells + 1 }, (_, cell) => (cell > 0 && cell < cells ? cell + 1 : 0));
  const lastWraps = cells > 1 && Number.isInteger(Math.log2(cells));
  return lastWraps ? links.slice(0, cells) : links;
}

/**
 * The three RAMs, as a function from a state to its accesses. One port each keeps every access in order. Numbers run
 * from 1, so in a RAM of a power of two of words the last one wraps round to word 0.
 */
function memories(d: DesignBuilder, { ports, cells, wait }: ControlOptions) {
  const pointer = bitsFor(cells);
  const pointers = d.ram('pointers', { shape: queueShape(pointer), depth: ports, group: 'pointerRam' });
  const links = d.ram('links', { shape: pointer, contents: emptyList(cells), group: 'linkRam' });
  const decisions = d.ram('decisions', { shape: bitsFor(ports), depth: wait + 1, group: 'outputRam' });
  return (state: State, at: Steps) => {
    const { output, queue, free, place } = state;
    const busy = output.any();
    const linking = anyOf(at.append.and(queue.head.any()), at.release);
    const cell = at.arrive.choose(free, at.append.choose(queue.tail, at.findNext.choose(queue.next, queue.head)));
    return {
      pointers: pointers.access(output, {
        when: busy.and(anyOf(at.findNext, at.findHead).not()),
        write: anyOf(at.append, at.advance, at.release),
        data: updatedQueue(state, at),
      }),
      links: links.access(cell, {
        when: busy.and(anyOf(at.arrive, at.findNext, at.findHead, linking)),
        write: linking,
        data: free,
      }),
      decisions: decisions.access(place, { when: anyOf(at.select, at.advance), write: at.select, data: output }),
    };
  };
}

/** The registers that the step itself sets. */
function stepped(state: State, at: Steps, { ports, wait }: ControlOptions): State {
  const { output, queue, link, free, place, waiting } = state;
  const busy = output.any();
  const emptied = at.advance.and(queue.next.eq(queue.tail));
  const changed = when(anyOf(at.append, emptied), () => lineOf(output, ports));
  return {
    ...state,
    step: state.step.add(1),
    waiting: cat(
      ...changed
        .split()
        .map((bit, i) => bit.choose(at.append, waiting.bit(i)))
        .reverse(),
    ),
    free: at.append.and(busy).choose(link, at.release.and(busy).choose(queue.head, free)),
    stored: at.append.choose(free.onlyIf(busy), state.stored),
    place: at.select.choose(place.add(1).resize(place.width).onlyIf(place.ne(wait)), place),
  };
}

/**
 * One input's control module. In each slot it takes an arrival and the outputs that earlier inputs left free, and gives
 * the outputs that it leaves free and its decision of `wait` slots before.
 */
export function controlModule(
  d: DesignBuilder,
  arrivals: Channel<Word>,
  offers: Channel<Word> | undefined,
  options: ControlOptions,
): { offers: Channel<Word>; decisions: Channel<Decision> } {
  const { ports, selector } = options;
  const accessesOf = memories(d, options);
  const ring = d.loop(stateShape(options), { initial: { free: 1 }, name: 'manager' });
  const arrived = ring.receive(
    arrivals,
    (state) => stepsOf(state).arrive,
    (state, arrival) => ({ state, arrival, offer: constant(0, ports).not() }),
  );
  const offered = offers
    ? arrived.receive(
        offers,
        ({ state }) => stepsOf(state).select,
        (mine, offer) => ({ ...mine, offer }),
      )
    : arrived;
  const chosen = offered.map(({ state, arrival, offer }) => {
    const at = stepsOf(state);
    const choice = when(at.select, () => block('selector', () => SELECTORS[selector](offer.and(state.waiting))));
    const accepted = arrival.onlyIf(state.free.any().and(arrival.le(ports)));
    const output = at.arrive.choose(accepted, at.select.choose(choice.output, state.output));
    return { at, state: { ...state, output }, left: offer.and(choice.grants.not()) };
  });
  ring.close(
    chosen
      .stage(({ at, state }) => ({ state: stepped(state, at, options), ...accessesOf(state, at) }), 'access')
      .map(({ state, pointers, links, decisions }) => ({
        ...state,
        queue: mux(pointers.found, pointers.word, state.queue),
        link: links.word,
        output: decisions.found.choose(decisions.word, state.output),
      })),
  );
  return {
    offers: chosen.filter(({ at }) => at.select).map(({ left }) => left),
    decisions: chosen
      .filter(({ at }) => at.release)
      .map(({ state: { stored, output, queue } }) => ({ stored, output, cell: queue.head.onlyIf(output.any()) })),
  };
}
