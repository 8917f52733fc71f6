import {
  bitsFor,
  block,
  type Channel,
  constant,
  type DesignBuilder,
  mux,
  pack,
  packerOf,
  type Ram,
  select,
  selectOneHot,
  unpack,
  type Word,
  type Words,
  widthOf,
} from '../../design/index.ts';
import { range } from '../../support/lists.ts';
import { type Lag, type LaneWrite, noWrite, readOrWrite } from '../shared/write-bubbles.ts';
import type { EntryShape, Form, StageRam } from './layout.ts';
import { entryAddress, nextEntry } from './pipeline.ts';
import type { Ports } from './ports.ts';
import { levelAt, levelsOn } from './schedule.ts';
import { type TimeSlot, timeSlots } from './slots.ts';

/**
 * The way from a RAM round to a RAM has two registers, so two copies of the schedule are interleaved to keep it full:
 * each cycle of the schedule is two steps, and a step takes what the stages gave two steps before.
 */
const INTERLEAVED = 2;

/**
 * Every token that a folded circuit can hold. A queue beside it that filled would stop the input between DATA and NULL,
 * with the arbiter held and no empty slots to move the earlier tokens on.
 */
export const foldedLag = (stages: number): Lag => ({ tokens: (INTERLEAVED + 1) * stages + 5 });

export interface FoldedOptions {
  width: number;
  hopBits: number;
  /** What the controllers can run. They all have the same physical stages. */
  forms: readonly Form[];
  /** The form that the mode registers choose. */
  mode: number;
}

const searchShape = (width: number, value: number) => ({
  taken: 1,
  bubble: 1,
  rest: width,
  entry: { isPointer: 1, value },
});
type Search = Words<ReturnType<typeof searchShape>>;

/** The stages that pass lookups to this one. */
function sourcesOf(forms: readonly Form[], stage: number): number[] {
  const before = forms.flatMap(({ schedule }) => levelsOn(schedule, stage).map((level) => schedule.stageOf[level - 1]));
  return [...new Set(before)].filter((source) => source !== undefined);
}

/** A stage's periodic controller. `now` holds the selects for this step, looked up a step ahead. */
function controllerOf(d: DesignBuilder, { forms, mode }: FoldedOptions, stage: number) {
  const sources = sourcesOf(forms, stage);
  const period = Math.max(...forms.map(({ schedule }) => schedule.stageOf.length));
  const selects = { starts: 1, ends: 1, from: sources.map(() => 1), visit: 2 };
  const selectsAt = ({ schedule }: Form, cycle: number) => {
    const level = levelAt(schedule, stage, cycle);
    return {
      starts: level === 0,
      ends: level === schedule.stageOf.length - 1,
      from: sources.map((source) => source === schedule.stageOf[level - 1]),
      visit: levelsOn(schedule, stage).indexOf(level),
    };
  };
  const state = d.loop(
    { mode: bitsFor(forms.length - 1), second: 1, cycle: bitsFor(period - 1), warm: 1, now: selects },
    { initial: { mode, now: selectsAt(forms[mode], 0) }, name: 'controller' },
  );
  const table = forms.map((form) =>
    range(period).map((cycle) => constant(packerOf(selects)(selectsAt(form, cycle)), widthOf(selects))),
  );
  type State = typeof state extends Channel<infer T> ? T : never;
  const step = ({ mode, second, cycle, warm }: State): State => {
    const next = second.choose(cycle.eq(period - 1).choose(0, cycle.add(1)), cycle).resize(cycle.width);
    const rows = table.map((row) => select(next, row));
    return { mode, second: second.not(), cycle: next, warm: warm.or(second), now: unpack(selects, select(mode, rows)) };
  };
  return { sources, state, step };
}

function startSearch({ taken, bubble, address }: TimeSlot): Search {
  return { taken, bubble, rest: address, entry: { isPointer: taken.and(bubble.not()), value: constant(0) } };
}

const eitherWrite = (a: LaneWrite, b: LaneWrite): LaneWrite => ({
  enable: a.enable.or(b.enable),
  address: a.address.or(b.address),
  data: a.data.or(b.data),
});

/** Physical stages that each run several levels on one RAM, in lockstep. Gives the code of each token's hop. */
export function folded(
  d: DesignBuilder,
  ports: Ports,
  stages: readonly StageRam[],
  rams: readonly Ram<EntryShape>[],
  options: FoldedOptions,
): Channel<Word> {
  const { width, hopBits, forms } = options;
  const slots = timeSlots(d, ports.entering, width, INTERLEAVED * stages.length - 1);
  const links = stages.map(({ name, shape }) =>
    d.loop(searchShape(width, Math.max(shape.value, hopBits)), { slots: INTERLEAVED, name: `${name}_link` }),
  );

  const results = stages.map(({ name, parts }, stage) =>
    block(name, () => {
      const { sources, state, step } = controllerOf(d, options, stage);
      let gathered = state.map((control) => ({ control, offers: [] as Search[] }));
      for (const source of sources) {
        gathered = gathered.receive(
          links[source],
          ({ control }) => control.warm,
          ({ control, offers }, search) => ({ control, offers: [...offers, search] }),
        );
      }
      let chosen = gathered.map(({ control, offers }) => ({
        control,
        search: selectOneHot(pack(control.now.from), offers),
        writes: [] as LaneWrite[],
      }));
      if (stage === 0) {
        chosen = chosen.receive(
          slots,
          ({ control }) => control.now.starts,
          (token, slot) => ({ ...token, search: mux(token.control.now.starts, startSearch(slot), token.search) }),
        );
      }
      for (const [visit, lane] of parts.entries()) {
        chosen = ports
          .meet(chosen, {
            lane,
            lag: foldedLag(stages.length),
            isBubble: ({ control, search }) => search.bubble.and(control.now.visit.eq(visit)),
          })
          .map(({ write, ...token }) => ({ ...token, writes: [...token.writes, write] }));
      }
      state.close(chosen.map(({ control }) => step(control)));

      const read = chosen.stage(({ control, search: { taken, bubble, rest, entry }, writes }) => {
        const byMode = forms.map(({ stride }) => ({ at: entryAddress(entry, rest, stride), rest: rest.shl(stride) }));
        const next = select(control.mode, byMode);
        return {
          carried: { taken, bubble, rest: next.rest },
          leaves: taken.and(control.now.ends),
          result: entry.value.resize(hopBits),
          reply: readOrWrite(rams[stage], next.at, entry.isPointer, writes.reduce(eitherWrite, noWrite())),
        };
      }, 'read');
      const done = read.map(({ carried, leaves, result, reply }) => ({
        carried,
        leaves,
        entry: nextEntry(reply, result),
      }));
      links[stage].close(done.map(({ carried, entry }) => ({ ...carried, entry })));
      return done.map(({ leaves, entry }) => ({ leaves, hop: entry.value.resize(hopBits) }));
    }),
  );

  return results
    .filter((_, stage) => forms.some(({ schedule }) => schedule.stageOf.at(-1) === stage))
    .reduce((a, b) => a.join(b, (first, second) => mux(first.leaves, first, second)))
    .filter(({ leaves }) => leaves)
    .map(({ hop }) => hop);
}
