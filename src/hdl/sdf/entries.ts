import { doubled } from '../../support/lists.ts';
import type { Position } from '../sources.ts';
import type { Condition } from './condition.ts';

/** A port, or some bits of one, below a cell. */
export interface PortName {
  instance: string[];
  name: string;
  range?: [low: number, high: number];
}

/** What a delay is for. A wire ends at `to`. A path without `from` or `to` stands for all. */
export interface Subject {
  kind: 'path' | 'wire';
  isIncrement: boolean;
  from?: PortName;
  to?: PortName;
  edge?: 'posedge' | 'negedge';
  condition?: Condition | 'else';
}

/** One delay of the file. */
export interface Entry extends Subject {
  at: Position;
  /** Absent where the file leaves the delay as it is. */
  risePs?: number;
  fallPs?: number;
  /** The values from the third on, which are for z and x. */
  others?: (number | undefined)[];
}

const NUMBERS = 3;
/** How many subjects are kept for each port that paths start from, to be used again. */
const MOST_KNOWN = 8;

const isSame = (a: Subject, b: Subject) =>
  a.to === b.to &&
  a.kind === b.kind &&
  a.isIncrement === b.isIncrement &&
  a.edge === b.edge &&
  a.condition === b.condition;

const given = (ps: number) => (Number.isNaN(ps) ? undefined : ps);

/** A file's entries. There may be millions with a few subjects, so an entry has no object until it is read. */
export class Entries {
  private readonly subjects: Subject[] = [];
  private readonly known = new Map<PortName, Subject[]>();
  /** For each: its position, rise and fall. */
  private numbers = new Float64Array(NUMBERS * 256);
  private readonly others = new Map<number, Entry['others']>();

  get length(): number {
    return this.subjects.length;
  }

  add(subject: Subject, at: Position, values: readonly (number | undefined)[]): void {
    const index = this.subjects.push(this.shared(subject)) - 1;
    if (NUMBERS * index === this.numbers.length) this.numbers = doubled(this.numbers);
    this.numbers[NUMBERS * index] = at;
    this.numbers[NUMBERS * index + 1] = values[0] ?? Number.NaN;
    this.numbers[NUMBERS * index + 2] = values[1] ?? Number.NaN;
    if (values.length > 2) this.others.set(index, values.slice(2));
  }

  subjectOf(index: number): Subject {
    return this.subjects[index];
  }

  get(index: number): Entry {
    const { kind, isIncrement, from, to, edge, condition } = this.subjects[index];
    const { numbers } = this;
    const at = numbers[NUMBERS * index];
    const risePs = given(numbers[NUMBERS * index + 1]);
    const fallPs = given(numbers[NUMBERS * index + 2]);
    return { kind, isIncrement, from, to, edge, condition, at, risePs, fallPs, others: this.others.get(index) };
  }

  private shared(subject: Subject): Subject {
    const { from } = subject;
    if (!from || from.instance.length > 0) return subject;
    const known = this.known.get(from) ?? [];
    for (const other of known) if (isSame(other, subject)) return other;
    if (known.length < MOST_KNOWN) this.known.set(from, [...known, subject]);
    return subject;
  }
}
