import { prefixOf } from '../../routes/prefix.ts';
import { NO_ROUTE, type Prefix, type RoutingTable, type Update } from '../../routes/table.ts';
import { hopCode, hopOfCode } from '../engine.ts';
import { bitsAt } from '../shared/expansion.ts';

/**
 * An entry or a register. A negative one points to a bank. Any other holds a port, as a hop code, and its prefix's
 * length within the stride.
 */
export type Entry = number;
export const DEFAULT: Entry = 0;
const LENGTHS = 32;

const portEntry = (port: number, length: number): Entry => port * LENGTHS + length;
export const portOf = (entry: Entry): number => Math.floor(entry / LENGTHS);
export const lengthOf = (entry: Entry): number => entry % LENGTHS;
export const pointerTo = (bank: number): Entry => -1 - bank;
export const bankOf = (entry: Entry): number => -1 - entry;

export interface Bank {
  readonly entries: Int32Array;
  /** The entry that the pointer to this bank replaced. */
  register: Entry;
}

/** The banks of one stride. A bank's number, modulo `groups`, equals that of its addresses' first stride. */
export class Stage {
  /** By number. A freed bank stays, with every entry DEFAULT. */
  readonly banks: Bank[] = [];
  /** For each group, the most banks that it has had in use at once. */
  readonly peaks: number[];
  private readonly free: number[][];

  constructor(
    readonly start: number,
    readonly stride: number,
    readonly groups: number,
  ) {
    this.peaks = new Array(groups).fill(0);
    this.free = this.peaks.map(() => []);
  }

  get inUse(): number {
    return this.peaks.reduce((sum, peak, group) => sum + peak - this.free[group].length, 0);
  }

  isInUse(bank: number): boolean {
    return this.banks[bank] !== undefined && !this.free[bank % this.groups].includes(bank);
  }

  allocate(firstStride: number, register: Entry): number {
    const group = firstStride % this.groups;
    const bank = this.free[group].pop() ?? this.peaks[group]++ * this.groups + group;
    this.banks[bank] = { entries: new Int32Array(2 ** this.stride), register };
    return bank;
  }

  release(bank: number): void {
    this.free[bank % this.groups].push(bank);
  }
}

/** What the circuit is told: the prefix, and what to write wherever no longer one stands. */
export interface Command extends Prefix {
  readonly removes: boolean;
  readonly entry: Entry;
}

interface Step {
  readonly bank: number;
  readonly index: number;
}

const keyOf = ({ address, length }: Prefix) => Number(address) * 64 + length;

/** The software model of the banks, and the route list of the control plane. */
export class BankedTrie {
  readonly width: number;
  readonly stages: Stage[];
  /** Entries and registers that updates have read or written. */
  touched = 0;
  private readonly routes = new Map<number, number>();

  /** With `forgets`, a withdrawal looks for its replacement in the bank alone, as in the thesis. */
  constructor(
    { width, routes }: RoutingTable,
    strides: readonly number[],
    groups: number,
    private readonly forgets = false,
  ) {
    this.width = width;
    let start = 0;
    this.stages = strides.map((stride, number) => {
      start += stride;
      return new Stage(start - stride, stride, number === 0 ? 1 : groups);
    });
    this.stages[0].allocate(0, DEFAULT);
    for (const route of routes) this.apply(route);
  }

  firstStride(address: bigint): number {
    return bitsAt(address, this.width, 0, this.stages[0].stride);
  }

  lookup(address: bigint): { hop: number; reads: number } {
    let [port, bank] = [hopCode(NO_ROUTE), 0];
    for (let number = 0; ; number++) {
      const { start, stride, banks } = this.stages[number];
      const entry = banks[bank].entries[bitsAt(address, this.width, start, stride)];
      port = portOf(banks[bank].register) || port;
      if (entry >= 0) return { hop: hopOfCode(portOf(entry) || port), reads: number + 1 };
      bank = bankOf(entry);
    }
  }

  apply(update: Update): Command {
    const { address, length, hop } = update;
    const removes = hop === NO_ROUTE;
    const target = this.stages.findIndex(({ start, stride }) => length <= start + stride);
    if (removes) this.routes.delete(keyOf(update));
    else this.routes.set(keyOf(update), hop);
    const path = this.walk(address, target, removes);
    const own = length - this.stages[target].start;
    const command = { address, length, removes, entry: removes ? DEFAULT : portEntry(hopCode(hop), own) };
    if (length === 0) this.stages[0].banks[0].register = command.entry;
    else if (path) {
      if (removes) command.entry = this.forgets ? this.heirInBank(path, own) : this.heirOnRecord(update, target);
      this.paint(path, own, command.entry);
      if (removes) this.freeEmptyBanks(path);
    }
    return command;
  }

  /** Down to the target stage. A port entry on the way gets a bank, or else ends a removal. */
  private walk(address: bigint, target: number, removes: boolean): Step[] | undefined {
    const path: Step[] = [];
    for (let number = 0, bank = 0; ; number++) {
      const { start, stride, banks } = this.stages[number];
      const index = bitsAt(address, this.width, start, stride);
      path.push({ bank, index });
      if (number === target) return path;
      const { entries } = banks[bank];
      this.touched++;
      if (entries[index] >= 0) {
        if (removes) return undefined;
        entries[index] = pointerTo(this.stages[number + 1].allocate(this.firstStride(address), entries[index]));
        this.touched += 2;
      }
      bank = bankOf(entries[index]);
    }
  }

  private paint(path: readonly Step[], length: number, value: Entry): void {
    const { bank, index: first } = path[path.length - 1];
    const [stage, below] = this.stages.slice(path.length - 1);
    const { entries } = stage.banks[bank];
    const count = 2 ** (stage.stride - length);
    for (let index = first; index < first + count; index++) {
      const child = entries[index] < 0 ? below.banks[bankOf(entries[index])] : undefined;
      if (lengthOf(child?.register ?? entries[index]) > length) continue;
      if (child) child.register = value;
      else entries[index] = value;
    }
    this.touched += count;
  }

  /** The longest route that encloses the victim and ends in the same bank. */
  private heirOnRecord({ address, length }: Prefix, target: number): Entry {
    const { start } = this.stages[target];
    for (let shorter = length - 1; shorter > start; shorter--) {
      const hop = this.routes.get(keyOf(prefixOf(address, shorter, this.width)));
      if (hop !== undefined) return portEntry(hopCode(hop), shorter - start);
    }
    return DEFAULT;
  }

  /** The same, as far as the bank shows it. A route that longer ones cover wholly has left no trace there. */
  private heirInBank(path: readonly Step[], length: number): Entry {
    const { bank, index: victim } = path[path.length - 1];
    const [stage, below] = this.stages.slice(path.length - 1);
    return stage.banks[bank].entries.reduce((best, stored, index) => {
      const entry = stored < 0 ? below.banks[bankOf(stored)].register : stored;
      const encloses = lengthOf(entry) < length && (index ^ victim) >> (stage.stride - lengthOf(entry)) === 0;
      return encloses && lengthOf(entry) > lengthOf(best) ? entry : best;
    }, DEFAULT);
  }

  private freeEmptyBanks(path: readonly Step[]): void {
    for (let number = path.length - 1; number > 0; number--) {
      const [{ entries, register }, parent] = [this.stages[number].banks[path[number].bank], path[number - 1]];
      const firstInUse = entries.findIndex((entry) => entry !== DEFAULT);
      this.touched += firstInUse < 0 ? entries.length + 1 : firstInUse + 1;
      if (firstInUse >= 0) return;
      this.stages[number - 1].banks[parent.bank].entries[parent.index] = register;
      this.stages[number].release(path[number].bank);
    }
  }
}
