import {
  type Access,
  block,
  type Channel,
  cat,
  constant,
  type DesignBuilder,
  mux,
  type Ram,
  select,
  selectOneHot,
  type Word,
} from '../../design/index.ts';
import type { EntryWords, Operation } from './agent.ts';
import { entryValues, freeLists, type Layout, type StageLayout } from './layout.ts';
import { DEFAULT, portOf, type Stage } from './trie.ts';

export interface Lane {
  searching: Word;
  address: Word;
  bank: Word;
  /** The last port that was not DEFAULT, from a register or from the entry that ended the search. */
  hop: Word;
}

/** What moves down the pipeline: a group of lookups, or one access of the update agent. */
export interface Row {
  lanes: Lane[];
  /** Whether a batch, or an update, ends with this row. */
  last: Word;
  /** The entry or register that the access reads takes the place of its data. */
  update?: { operation: Operation; register: EntryWords; failed: Word };
}

type EntryShape = StageLayout['entry'];

function macroRams(d: DesignBuilder, layout: Layout, own: StageLayout, stage: Stage) {
  const { portBits } = layout;
  const { links } = freeLists(stage, own);
  const registerOf = (bank: number) => {
    const register = links.get(bank) ?? stage.banks[bank].register;
    // Only updates need more than the port.
    return own.register.isPointer ? entryValues(register, portBits) : { value: Math.max(0, portOf(register)) };
  };
  const entriesOf = (bank: number) =>
    Array.from({ length: 2 ** own.stride }, (_, index) => {
      const entry = stage.banks[bank]?.entries[index] ?? DEFAULT;
      return entry === DEFAULT ? undefined : entryValues(entry, portBits);
    });
  return (held: readonly number[], banks?: number) => ({
    entries: d.ram('entries', { shape: own.entry, contents: held.flatMap(entriesOf), group: 'bankRam', banks }),
    registers: d.ram('registers', { shape: own.register, contents: held.map(registerOf), group: 'defaultRam', banks }),
  });
}

function access(
  ram: Ram<EntryShape>,
  address: Word,
  enable: Word,
  write?: Word,
  data?: EntryWords,
): Access<EntryShape> {
  const fitted = data && {
    isPointer: data.isPointer.resize(ram.shape.isPointer),
    value: data.value.resize(ram.shape.value),
  };
  return ram.access(address, { when: enable, write, data: fitted });
}

/**
 * One stride. The root has a copy for each lane. Deeper macros have one port, which the lanes share through multiplexers;
 * where those are modelled, each lane has a port of one RAM that is priced as its banks.
 */
export function visitStage(d: DesignBuilder, rows: Channel<Row>, layout: Layout, stage: Stage, number: number) {
  const own = layout.stages[number];
  const { stride, macroBits, bankBits } = own;
  const isRoot = number === 0;
  const isByLane = isRoot || layout.modelsCrossbar;
  const macros = isByLane ? new Array<number[]>(layout.lanes).fill(own.macros.flat()) : own.macros;
  const ramsFor = macroRams(d, layout, own, stage);
  const name = `stage${number}`;
  const banked = isByLane && !isRoot ? block(name, () => ramsFor(macros[0], macros[0].length)) : undefined;

  const replies = rows.stage((row) => {
    const operation = row.update?.operation;
    const isHere = operation ? operation.active.and(operation.stage.eq(number)) : constant(0);
    const requests = row.lanes.map(({ searching, address, bank }, lane) => {
      const request = { enable: searching, bank: bank.resize(bankBits), index: address.top(stride) };
      if (!operation || (lane > 0 && !isRoot)) return request;
      const agent = {
        enable: constant(1),
        bank: operation.bank.resize(bankBits),
        index: operation.index.resize(stride),
      };
      return mux(isHere, agent, request);
    });
    const macroOf = requests.map(({ bank }) => bank.slice(0, macroBits));
    const places = requests.map(({ bank, index }) => ({ slot: banked ? bank : bank.slice(macroBits), index }));
    const reads = macros.map((banks, macro) =>
      block(`macro${macro}`, () => {
        if (banks.length === 0) return undefined;
        const { entries, registers } = banked ?? ramsFor(banks);
        const hits = cat(...requests.map(({ enable }, lane) => enable.and(macroOf[lane].eq(macro))).reverse());
        const enable = isByLane ? requests[macro].enable : hits.any();
        const { slot, index } = isByLane ? places[macro] : selectOneHot(hits, places);
        const writer = banked && macro > 0 ? undefined : operation;
        return {
          entry: access(entries, cat(slot, index), enable, writer?.writesEntry, writer?.data),
          register: access(registers, slot, enable, writer?.writesRegister, writer?.data),
        };
      }),
    );
    return { row, isHere, macroOf, macro: Object.fromEntries(reads.entries()) };
  }, name);

  return replies.map(({ row, isHere, macroOf, macro: reads }) =>
    block(name, (): Row => {
      const words = macros.map((_, i) => reads[i] && { entry: reads[i].entry.word, register: reads[i].register.word });
      // No lane goes to a macro that was left out, so any other can stand in its place.
      const [standIn] = words.flatMap((word) => word ?? []);
      const options = words.map((word) => word ?? standIn);
      const seen = macroOf.map((macro, lane) => (isByLane ? options[lane] : select(macro, options)));
      const lanes = row.lanes.map((lane, i) => advance(lane, seen[i], stride, layout.portBits));
      if (!row.update) return { ...row, lanes };
      const { operation, register, failed } = row.update;
      const read = mux(isHere, seen[0], { entry: operation.data, register });
      return {
        ...row,
        lanes,
        update: { operation: { ...operation, data: read.entry }, register: read.register, failed },
      };
    }),
  );
}

function advance(
  lane: Lane,
  read: { entry: EntryWords; register: EntryWords },
  stride: number,
  portBits: number,
): Lane {
  const { searching, address, hop } = lane;
  const { isPointer, value } = read.entry;
  const [port, fallback] = [value, read.register.value].map((word) => word.slice(0, portBits));
  const carried = searching.and(fallback.any()).choose(fallback, hop);
  return {
    searching: searching.and(isPointer),
    address: address.shl(stride),
    bank: value,
    hop: searching.and(isPointer.not()).and(port.any()).choose(port, carried),
  };
}
