import { LIMITS } from '../../limits.ts';
import { fail, type Position } from '../../sources.ts';
import type { LoweredProcess } from '../lower/index.ts';
import { Usage } from '../lower/usage.ts';
import { scalarTypes, type Type } from '../model/types.ts';
import { mapScalars, type Value } from '../model/values.ts';
import type { Mode } from '../syntax.ts';

export interface SignalInfo {
  name: string;
  at: Position;
  /** Only ports have one. */
  mode?: Mode;
  type: Type;
  layout: Value;
  block: number;
}

/** In a connection: the scalar of the port meets nothing. */
export const OPEN = 2 ** 31 - 1;

export interface Generic {
  type: Type;
  value: Value;
}

interface Site {
  label: string;
  at: Position;
  block: number;
}

export interface Child extends Site {
  kind: 'child';
  variant: Variant;
  /** For each scalar of its ports, the one that it meets here, or `OPEN`. */
  connections: Int32Array;
  isComponent?: boolean;
  /** Its own delays, if the variant has only their ranks. delays.ts explains. */
  times?: readonly number[];
}

/** An instance of what no entity defines: a Verilog module, a library's cell or a built-in one. */
export interface ForeignChild extends Site {
  kind: 'foreign';
  name: string;
  generics: Map<string, Generic>;
  /** Without a component, the ports have no mode, and those by position no name. */
  ports: { name?: string; mode?: Mode; scalars: number[] }[];
}

export type Item = Child | ForeignChild | { kind: 'process'; process: LoweredProcess; block: number };

/**
 * An architecture with its generics settled. It is elaborated once and stamped out for each instance. Its scalar signals
 * are counted from 0, those of its ports first. Those of packages, which have a variant of their own, count down from -1.
 */
export class Variant {
  readonly types: Type[] = [];
  readonly defaults: number[] = [];
  readonly signals: SignalInfo[] = [];
  readonly ports: SignalInfo[] = [];
  portScalars = 0;
  /** The architecture itself, and its generate statements and blocks. */
  readonly blocks: { name: string; parent: number }[] = [{ name: '', parent: -1 }];
  readonly items: Item[] = [];
  /** What its own subprograms do to its signals. */
  readonly usage = new Usage();
  /** Scalars, processes and instances, with those below it. */
  private size = 0;

  constructor(
    readonly name: string,
    private readonly isGlobal = false,
  ) {}

  /** Makes scalars that start with a value, and gives their layout. */
  allocate(type: Type, initial: Value, at: Position): Value {
    const first = this.types.length;
    scalarTypes(type, initial, this.types);
    if (this.types.slice(first).some(({ kind }) => kind === 'access' || kind === 'file'))
      fail(at, `cannot make a signal of ${type.name}`);
    this.grow(this.types.length - first, at);
    return mapScalars(initial, (scalar) =>
      this.isGlobal ? -this.defaults.push(scalar) : this.defaults.push(scalar) - 1,
    );
  }

  add(item: Item, at: Position): void {
    this.items.push(item);
    this.grow(1 + (item.kind === 'child' ? item.variant.size : 0), at);
  }

  private grow(count: number, at: Position): void {
    this.size += count;
    if (this.size > LIMITS.designSize)
      fail(
        at,
        `cannot build ${this.name} because it has more than ${LIMITS.designSize} signals, processes and instances`,
      );
  }
}
