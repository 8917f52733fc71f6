import {
  bitsFor,
  cat,
  constant,
  countOnes,
  mux,
  type Operand,
  select,
  selectOneHot,
  type Word,
  type Words,
} from '../../design/index.ts';
import type { Layout } from './layout.ts';

/**
 * The update agent is a state machine that makes one access in each phase, by lane 0 of the pipeline.
 * "Own" is the entry at `stage`, `bank` and `offset`. "Child" is the register of the bank `child` in the next stage.
 */
const PHASES = [
  'visit', // Read own: on the way down, or the next entry that the prefix covers.
  'paint', // Write the new value to own.
  'peek', // Read child, since own is a pointer.
  'paintChild',
  'paintRoot', // The default route is the root's register.
  'pop', // Read child, the first free bank, for the next free one.
  'fetch', // Make that the first, and read own again.
  'adopt', // Move own to child.
  'point', // Point own to child.
  'scan', // After a removal, read each entry of the bank until one is in use.
  'climb', // The bank is empty: walk down again to its parent.
  'take', // Read child.
  'restore', // Move it to own, and read the first free bank.
  'release', // Put child in front of that one.
  'done',
  'failed',
] as const;
type Phase = (typeof PHASES)[number];

/** The input port's field `opcode`. */
export const OPCODES = { lookup: 0, add: 1, remove: 2 } as const;

function shapesOf({ stages, width, portBits }: Layout) {
  const widest = (bits: (stage: Layout['stages'][number]) => number) => Math.max(...stages.map(bits));
  const [bank, index] = [widest(({ bankBits }) => bankBits || 1), widest(({ stride }) => stride)];
  const entry = { isPointer: 1, value: widest(({ entry }) => entry.value) };
  // One more than the last stage, for its child, which is no stage.
  const stage = bitsFor(stages.length);
  const value = portBits + bitsFor(index);
  return {
    entry,
    command: { opcode: 2, length: bitsFor(width), value },
    operation: { active: 1, stage, bank, index, writesEntry: 1, writesRegister: 1, data: entry },
    state: {
      ...{ phase: bitsFor(PHASES.length - 1), stage, target: stage, bank, child: bank, offset: index, held: entry },
      ...{ address: width, length: bitsFor(index), value, removes: 1 },
    },
  };
}

type Shapes = ReturnType<typeof shapesOf>;
export type EntryWords = Words<Shapes['entry']>;
export type CommandWords = Words<Shapes['command']>;
export type Operation = Words<Shapes['operation']>;
export type AgentState = Words<Shapes['state']>;

/** What a phase has read: own, the register of the bank that it went to, and the head of the child's free list. */
export interface Readings {
  entry: EntryWords;
  register: EntryWords;
  head: EntryWords;
}

const code = (phase: Phase) => constant(PHASES.indexOf(phase), bitsFor(PHASES.length - 1));
const isIn = ({ phase }: AgentState, ...phases: Phase[]) => cat(...phases.map((one) => phase.eq(code(one)))).any();
const choose = (condition: Word, ifOne: Phase | Word, ifZero: Phase | Word) =>
  condition.choose(
    ...([ifOne, ifZero].map((way) => (typeof way === 'string' ? code(way) : way)) as [Operand, Operand]),
  );

export const isOver = (state: AgentState): Word => isIn(state, 'done', 'failed');
export const hasFailed = (state: AgentState): Word => isIn(state, 'failed');

export class Agent {
  readonly shapes: Shapes;

  constructor(private readonly layout: Layout) {
    this.shapes = shapesOf(layout);
  }

  start(address: Word, { opcode, length, value }: CommandWords): AgentState {
    const { stages } = this.layout;
    const shape = this.shapes.state;
    const isPast = stages.map(({ start, stride }) => length.gt(start + stride));
    const target = countOnes(cat(...isPast)).resize(shape.target);
    const zero = (bits: number) => constant(0, bits);
    return {
      phase: choose(isPast[stages.length - 1], 'failed', choose(length.any(), 'visit', 'paintRoot')),
      ...{ stage: zero(shape.stage), bank: zero(shape.bank), child: zero(shape.child), offset: zero(shape.offset) },
      held: { isPointer: zero(1), value: zero(shape.held.value) },
      length: length.sub(this.at(target, ({ start }) => constant(start))).resize(shape.length),
      ...{ target, address, value, removes: opcode.eq(OPCODES.remove) },
    };
  }

  operation(state: AgentState): Operation {
    const { stage, bank, child, offset, address, held, value } = state;
    const toChild = isIn(state, 'peek', 'paintChild', 'pop', 'adopt', 'take', 'release');
    const own = this.at(stage, ({ start, stride }) => address.shl(start).top(stride));
    const painted = { isPointer: constant(0), value };
    const kept = mux(isIn(state, 'point'), { isPointer: constant(1), value: child }, held);
    return {
      active: isOver(state).not(),
      stage: stage.add(toChild),
      bank: toChild.choose(child, bank),
      index: own.onlyIf(isIn(state, 'scan').not()).or(offset),
      writesEntry: isIn(state, 'paint', 'point', 'restore'),
      writesRegister: isIn(state, 'paintChild', 'paintRoot', 'adopt', 'release'),
      data: mux(isIn(state, 'paint', 'paintChild', 'paintRoot'), painted, kept),
    };
  }

  /** The access to the heads of the free lists, which are kept by the parent's stage and the group. */
  headAccess(state: AgentState): { address: Word; when: Word; write: Word; data: EntryWords } {
    const { stages, groupBits } = this.layout;
    const group = state.address.top(stages[0].stride).slice(0, groupBits);
    return {
      address: cat(state.stage, group),
      when: isIn(state, 'visit', 'fetch', 'restore', 'release'),
      write: isIn(state, 'fetch', 'release'),
      data: mux(isIn(state, 'release'), { isPointer: constant(1), value: state.child }, state.held),
    };
  }

  next(state: AgentState, readings: Readings): AgentState {
    const ways = this.ways(state, readings);
    const changed = <K extends keyof AgentState>(field: K): AgentState[K] => {
      const setters = PHASES.filter((phase) => ways[phase]?.[field] !== undefined);
      const values = setters.map((phase) => ways[phase]?.[field] as AgentState[K]);
      const selects = cat(...setters.map((phase) => isIn(state, phase)).reverse());
      return mux(selects.any(), selectOneHot(selects, values), state[field]);
    };
    const fields = ['phase', 'stage', 'target', 'bank', 'child', 'offset', 'held'] as const;
    return { ...state, ...Object.fromEntries(fields.map((field) => [field, changed(field)])) };
  }

  /** What each phase changes. */
  private ways(state: AgentState, { entry, register, head }: Readings): Partial<Record<Phase, Partial<AgentState>>> {
    const { stage, target, bank, offset, length, removes } = state;
    const bankIn = ({ value }: EntryWords) => value.resize(bank.width);
    const yields = ({ value }: EntryWords) => value.slice(this.layout.portBits).le(length);
    const go = (phase: Phase) => ({ phase: code(phase), offset });
    const stride = this.at(stage, (layout) => constant(layout.stride));
    const isLastOf = (bits: Word) => cat(...offset.split().map((bit, i) => bit.or(bits.le(i)))).all();
    const hasArrived = stage.eq(target);
    const tidy = choose(removes.and(stage.any()), 'scan', 'done');
    const onward = mux(
      isLastOf(stride.sub(length)),
      { phase: tidy, offset: constant(0) },
      { phase: code('visit'), offset: offset.add(1) },
    );
    const covered = mux(entry.isPointer, go('peek'), mux(yields(entry), go('paint'), onward));
    const missing = choose(removes.or(head.isPointer.not()), 'failed', 'pop');
    const down = (descends: Word) => ({ stage: stage.add(descends), bank: descends.choose(bankIn(entry), bank) });
    const isUsed = entry.isPointer.or(entry.value.any());
    const restart = { stage: constant(0), bank: constant(0), offset: constant(0), target: stage.sub(1) };
    return {
      visit: {
        ...mux(hasArrived, covered, { phase: choose(entry.isPointer, 'visit', missing), offset }),
        ...down(entry.isPointer.and(hasArrived.not())),
        child: bankIn(mux(entry.isPointer, entry, head)),
      },
      paint: onward,
      peek: mux(yields(register), go('paintChild'), onward),
      paintChild: onward,
      paintRoot: { phase: code('done') },
      pop: { phase: code('fetch'), held: register },
      fetch: { phase: code('adopt'), held: entry },
      adopt: { phase: code('point') },
      point: { phase: code('visit') },
      scan: {
        phase: choose(isUsed, 'done', choose(isLastOf(stride), 'climb', 'scan')),
        child: bank,
        ...mux(isLastOf(stride), restart, { stage, bank, offset: offset.add(1), target }),
      },
      climb: { phase: choose(hasArrived, 'take', 'climb'), ...down(hasArrived.not()) },
      take: { phase: code('restore'), held: register },
      restore: { phase: code('release'), held: head },
      release: { phase: tidy },
    };
  }

  private at(stage: Word, valueIn: (layout: Layout['stages'][number]) => Word): Word {
    return select(stage, this.layout.stages.map(valueIn));
  }
}
