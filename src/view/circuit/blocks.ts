import { type Macro, macroPins } from '../../netlist/macros.ts';
import { pathOf } from '../../netlist/names.ts';
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { sum } from '../../support/lists.ts';
import { type Block, NONE, type Role } from '../drawing/data.ts';
import { stagesOf } from './stages.ts';
import { isPlaceholder, type Words } from './words.ts';

/** A netlist of at most this many gates opens on them. */
const MOST_GATES_AT_TOP = 60;
/** More than this on one sheet can be neither read nor laid out quickly. */
const MOST_ON_A_SHEET = 150;
/** A pipeline of more boxes than this opens with those of each stage in one. */
const MOST_BOXES_AT_TOP = 20;
const MOST_GROUPS = 40;
const MOST_PARTS_SHOWN = 5;

/** Something that is to get a place on some sheet. */
interface Item {
  /** The scopes around it, outermost first. */
  path: readonly string[];
  gates: number;
  /** For a box: its kind, and the words of a register. */
  kind?: Block['kind'];
  words?: number[];
  place(parent: number): void;
}

const counted = (count: number, noun: string) => `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

/** The boxes of a netlist, nested so that no sheet is too full. */
export class Blocks {
  readonly list: Block[] = [];
  readonly blockOf: number[];

  constructor(
    private readonly netlist: Netlist,
    roles: readonly Role[],
    private readonly words: Words,
  ) {
    const { name, netCount, gateCount, cellOf, macros } = netlist;
    this.blockOf = new Array(netCount).fill(NONE);
    const top = this.add({ name, kind: 'group', parent: NONE, note: counted(gateCount, 'gate'), words: [] });
    const stages = (): Item[] =>
      stagesOf(netlist, roles).map(({ name, kind, gates, holders }) => ({
        path: name.split('.'),
        gates: gates.length,
        kind,
        words: this.wordsOn(holders),
        place: (parent) => {
          const note = counted(gates.length, 'gate');
          const block = this.add({ name, kind, parent, note, words: this.wordsOn(holders) });
          this.nest(this.gateItems(gates.toSorted((a, b) => a - b)), block);
        },
      }));
    const allGates = () => this.gateItems([...cellOf.keys()].filter((net) => cellOf[net] !== NO_CELL));
    this.nest(
      [...(gateCount > MOST_GATES_AT_TOP ? stages() : allGates()), ...macros.map((macro) => this.macroItem(macro))],
      top,
      gateCount > MOST_GATES_AT_TOP ? MOST_BOXES_AT_TOP : MOST_ON_A_SHEET,
    );
  }

  private add(block: Block): number {
    return this.list.push(block) - 1;
  }

  /** The widest first. */
  private wordsOn(nets: readonly Net[]): number[] {
    const { wordOf, list } = this.words;
    const found = [...new Set(nets.map((net) => wordOf[net]))].filter(
      (word) => word !== NONE && !isPlaceholder(list[word]),
    );
    return found.sort((a, b) => list[b].rails[1].length - list[a].rails[1].length);
  }

  private gateItems(gates: readonly Net[]): Item[] {
    return gates.map((gate) => ({
      path: pathOf(this.netlist, this.netlist.scopeOf[gate]).split('.'),
      gates: 1,
      place: (parent) => {
        this.blockOf[gate] = parent;
      },
    }));
  }

  private macroItem(macro: Macro): Item {
    const { inputs: reads, outputs } = macroPins(macro);
    const isMutex = macro.kind === 'mutex';
    const name = isMutex
      ? pathOf(this.netlist, macro.scope, macro.name)
      : pathOf(this.netlist, macro.scope) || macro.memory.name;
    const note = isMutex ? '2 requests' : `${macro.memory.depth.toLocaleString('en-US')} × ${macro.memory.width}`;
    return {
      path: name.split('.'),
      gates: 0,
      kind: isMutex ? 'mutex' : 'ram',
      place: (parent) => {
        const block = this.add({
          name,
          kind: isMutex ? 'mutex' : 'ram',
          parent,
          note,
          words: this.wordsOn(outputs),
          reads,
        });
        for (const net of outputs) this.blockOf[net] = block;
      },
    };
  }

  /** Places items in a block: directly if they are few, else by the first scope that tells them apart, else in runs. */
  private nest(items: readonly Item[], parent: number, most = MOST_ON_A_SHEET): void {
    if (items.length <= most) {
      for (const item of items) item.place(parent);
      return;
    }
    const shared = items.reduce((least, { path }) => {
      const differing = path.findIndex((name, depth) => name !== items[0].path[depth]);
      return Math.min(least, differing < 0 ? path.length : differing);
    }, Infinity);
    const groups = new Map<string, Item[]>();
    for (const item of items) {
      const scope = item.path.slice(0, shared + 1).join('.');
      const name =
        scope && (parent === 0 || scope !== this.list[parent].name) ? scope : `the rest of ${this.list[parent].name}`;
      if (!groups.get(name)?.push(item)) groups.set(name, [item]);
    }
    if (groups.size === 1 && most < MOST_ON_A_SHEET) {
      this.nest(items, parent);
      return;
    }
    if (groups.size === 1 || groups.size > MOST_ON_A_SHEET) {
      const ordered = [...groups.values()].flat();
      const count = Math.min(MOST_GROUPS, Math.ceil(items.length / MOST_ON_A_SHEET));
      const edge = (run: number) => Math.round((run * items.length) / count);
      groups.clear();
      for (let run = 0; run < count; run++) {
        groups.set(`${this.list[parent].name}, part ${run + 1}`, ordered.slice(edge(run), edge(run + 1)));
      }
    }
    for (const [name, members] of groups) {
      const note = counted(sum(members.map(({ gates }) => gates)), 'gate');
      const words = members.find(({ kind }) => kind === 'register')?.words ?? [];
      const parts = members.flatMap(({ kind }) => kind ?? []).slice(0, MOST_PARTS_SHOWN);
      const add = () => this.add({ name, kind: 'group', parent, note, words, parts });
      this.nest(members, members.length > 1 ? add() : parent);
    }
  }
}
