import { isDeepStrictEqual } from 'node:util';
import type { Design } from '../../design/index.ts';
import { NO_ROUTE, type RoutingTable, type Update } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { CompiledTable, Engine, Figure, WriteToken } from '../engine.ts';
import type { Buckets } from '../ip-split-bucket/buckets.ts';
import { BUCKET_PARAMETERS, type BucketParameters, type Plan, planBuckets } from '../ip-split-bucket/plan.ts';
import { checkBuildable } from '../shared/cells.ts';
import { noRoom } from '../shared/host-ram.ts';
import { SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { ENGINE_STAGES, NAME, rankBitsOf, updatableCircuit } from './circuit.ts';
import { Host, type SideOptions } from './host.ts';

type UpdatableParameters = BucketParameters & { side: number; spare: number };

const EVENTS = { add: 'an addition', modify: 'a modification', delete: 'a deletion', switch: 'a switch' };
type Event = keyof typeof EVENTS;

class CompiledUpdatable implements CompiledTable {
  readonly nodes: number;
  readonly stages = ENGINE_STAGES + 1;
  readonly memoryBits: number;
  private readonly host: Host;
  private readonly slotBits: number;
  private readonly cost = new UpdateCost();
  private readonly tallies = new Map<Event, { count: number; tokens: number }>();
  /** The main engines of the circuit, once there is one. */
  private built: readonly Buckets[] | undefined;

  constructor(
    private readonly table: RoutingTable,
    private readonly plan: Plan,
    private readonly options: SideOptions,
    private readonly updates: readonly Update[],
  ) {
    this.host = new Host(table.routes, plan, options, ({ buckets }, generation) => {
      if (this.built && !isDeepStrictEqual(this.built[generation]?.routes, buckets.routes))
        throw noRoom('its main engines');
    });
    this.nodes = this.host.active.buckets.terms;
    this.slotBits = rankBitsOf(table.width) + hopBitsOf(table);
    this.memoryBits = 2 * (this.nodes + 1) * this.slotBits + options.side * (table.width + this.slotBits);
  }

  lookup(address: bigint): number {
    return this.host.lookup(address);
  }

  update(update: Update): WriteToken[] {
    const event = update.hop === NO_ROUTE ? 'delete' : this.host.isLive(update) ? 'modify' : 'add';
    const { own, switching } = this.host.apply(update);
    this.tally(event, own);
    this.tally('switch', switching);
    return this.cost.count([...own, ...switching]);
  }

  figures(): Record<string, Figure> {
    const figures: Record<string, Figure> = {
      ...this.host.active.buckets.figures(),
      slotBits: { label: 'RAM for each term of a main engine', value: this.slotBits, unit: 'bits' },
      rebuilds: { label: 'rebuilds', value: this.host.generation },
      ...this.cost.figures(),
    };
    for (const [event, noun] of Object.entries(EVENTS)) {
      const tally = this.tallies.get(event as Event);
      if (!tally) continue;
      const tokens = tally.tokens / tally.count;
      figures[`${event}Tokens`] = { label: `write tokens ${noun}`, value: tokens };
      figures[`${event}LatencyCycles`] = { label: `cycles until ${noun} has left`, value: this.stages - 1 + tokens };
    }
    return figures;
  }

  /** A netlist cannot be replaced during a run, so it has a main engine for each rebuild that the updates will cause. */
  design(): Design {
    const { table, options } = this;
    const generations = [this.host.active.buckets];
    let terms = this.nodes;
    checkBuildable(NAME, terms, 'wired terms');
    const rehearsal = new Host(table.routes, this.plan, options, ({ buckets }) => {
      terms += buckets.terms;
      checkBuildable(NAME, terms, 'wired terms');
      generations.push(buckets);
    });
    for (const update of this.updates) rehearsal.apply(update);
    this.built = generations.length > 1 ? generations : [generations[0], generations[0]];
    return updatableCircuit(this.built, { width: table.width, hopBits: hopBitsOf(table), side: options.side });
  }

  private tally(event: Event, written: readonly WriteToken[]): void {
    if (written.length === 0) return;
    const { count, tokens } = this.tallies.get(event) ?? { count: 0, tokens: 0 };
    this.tallies.set(event, { count: count + 1, tokens: tokens + written.length });
  }
}

export const ipSplitBucketUpdatable: Engine<UpdatableParameters> = {
  name: NAME,
  about: 'Two IP-Split-Bucket engines with writable results, and a side engine for additions',
  source: SARBISHEI,
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    side: { about: 'entries of the side engine (S)', default: 64, min: 1, max: 65_536 },
    spare: {
      about: 'updates that arrive during a rebuild, which starts with as many entries free',
      default: 4,
      max: 32_768,
    },
    ...BUCKET_PARAMETERS,
  },
  compile(table, parameters, updates) {
    const { side, spare } = parameters;
    if (2 * spare > side) {
      throw new InputError(
        `cannot keep ${spare} of ${side} side entries spare because a rebuild may leave as many in use`,
        {
          remedy: `set spare to at most ${side >> 1}, or raise side`,
        },
      );
    }
    return new CompiledUpdatable(table, planBuckets(table, parameters), { side, spare }, updates);
  },
};
