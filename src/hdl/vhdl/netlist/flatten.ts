import { fail, type Position } from '../../sources.ts';
import { type Child, type ForeignChild, type Item, OPEN, type Variant } from '../elaborate/variant.ts';
import type { LoweredProcess } from '../lower/index.ts';
import type { Type } from '../model/types.ts';
import { flatten } from '../model/values.ts';

/** A variant at one place in the hierarchy. */
export interface Instance {
  variant: Variant;
  /** For each of its scalars, the scalar of the flattened design. */
  map: Int32Array;
  /** The scope of its first block. Its other blocks follow. */
  scope: number;
  site?: Child;
}

export interface PlacedProcess {
  process: LoweredProcess;
  instance: Instance;
  scope: number;
}

/** A hierarchy of entities written out. A port and what it meets are one scalar, and the packages' scalars come first. */
export class Flat {
  readonly types: Type[] = [];
  /** The value at time 0 of a scalar with no more than one source. */
  readonly initial: number[] = [];
  readonly sourceCounts: number[] = [];
  /** Out ports that nothing within drives. Each is a source that keeps its default. */
  readonly idleSources: { scalar: number; value: number }[] = [];
  readonly scopes: { name: string; parent: number }[] = [];
  readonly instances: Instance[] = [];
  /** In the order in which GHDL starts them: that of the text, but with the instances of components last. */
  readonly processes: PlacedProcess[] = [];
  readonly foreigners: { child: ForeignChild; instance: Instance; scope: number }[] = [];
  private readonly drivenOf = new Map<Variant, Set<number>>();

  constructor(
    top: Variant,
    readonly globals: Variant,
  ) {
    for (const [i, type] of globals.types.entries()) this.addScalar(type, globals.defaults[i]);
    this.visit(top, -1, top.name);
  }

  scalarOf({ map }: Instance, local: number): number {
    return local < 0 ? ~local : map[local];
  }

  typeIn({ types }: Variant, local: number): Type {
    return local < 0 ? this.globals.types[~local] : types[local];
  }

  defaultIn({ defaults }: Variant, local: number): number {
    return local < 0 ? this.globals.defaults[~local] : defaults[local];
  }

  private addScalar(type: Type, initial: number): number {
    this.initial.push(initial);
    this.sourceCounts.push(0);
    return this.types.push(type) - 1;
  }

  private addSource(instance: Instance, local: number, at: Position): void {
    const { variant } = instance;
    const scalar = this.scalarOf(instance, local);
    this.initial[scalar] = this.defaultIn(variant, local);
    if (++this.sourceCounts[scalar] === 1 || this.types[scalar].resolve) return;
    const name = variant.signals.find(({ layout }) => flatten(layout).includes(local))?.name;
    fail(
      at,
      `cannot drive ${name ?? 'this signal'} from two places because ${this.types[scalar].name} has no resolution function`,
      'remove one driver, or use std_logic',
    );
  }

  /** The scalars of a variant that something within it drives. */
  private driven(variant: Variant): Set<number> {
    const known = this.drivenOf.get(variant);
    if (known) return known;
    const scalars = variant.items.flatMap((item) => {
      if (item.kind === 'process') return [...item.process.usage.drives];
      if (item.kind === 'foreign') return item.ports.flatMap(({ mode, scalars }) => (mode === 'in' ? [] : scalars));
      return item.variant.ports.flatMap(({ mode, layout }) =>
        mode === 'in' ? [] : flatten(layout).map((inner) => item.connections[inner]),
      );
    });
    const driven = new Set(scalars);
    this.drivenOf.set(variant, driven);
    return driven;
  }

  private visit(variant: Variant, parent: number, name: string, site?: Child, outer?: Instance): void {
    const map = new Int32Array(variant.types.length);
    for (let local = 0; local < map.length; local++) {
      const met = site?.connections[local] ?? OPEN;
      map[local] =
        outer && met !== OPEN
          ? this.scalarOf(outer, met)
          : this.addScalar(variant.types[local], variant.defaults[local]);
      if (variant.types[local].resolve && !this.types[map[local]].resolve)
        this.types[map[local]] = variant.types[local];
    }
    const instance = { variant, map, scope: this.scopes.length, site };
    this.instances.push(instance);
    for (const [i, block] of variant.blocks.entries())
      this.scopes.push(i === 0 ? { name, parent } : { name: block.name, parent: instance.scope + block.parent });
    const driven = this.driven(variant);
    for (const { mode, layout, at } of variant.ports) {
      for (const local of mode === 'in' || (!site && mode === 'inout') ? [] : flatten(layout)) {
        if (driven.has(local)) continue;
        this.addSource(instance, local, at);
        this.idleSources.push({ scalar: map[local], value: variant.defaults[local] });
      }
    }
    const isLate = (item: Item) => item.kind === 'child' && item.isComponent;
    for (const item of [...variant.items.filter((each) => !isLate(each)), ...variant.items.filter(isLate)]) {
      const scope = instance.scope + item.block;
      if (item.kind === 'child') this.visit(item.variant, scope, item.label, item, instance);
      else if (item.kind === 'foreign') this.foreigners.push({ child: item, instance, scope });
      else {
        this.processes.push({ process: item.process, instance, scope });
        for (const local of item.process.usage.drives) this.addSource(instance, local, item.process.at);
      }
    }
  }
}
