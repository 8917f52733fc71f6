import type { Driver, Node, Stage, Wiring } from '../circuit/wiring.ts';
import { DATA, NULL, type Part, Run } from './runs.ts';

/**
 * Nets that take a wave together: all of their changes to DATA must come before any to NULL, and those before any of
 * the next wave. If that holds for a zone with a gate's pins and output in it, the gate did as its rule says.
 */
export class Zone {
  readonly parts = new Map<string, Part>();
  /** Nodes of other zones that its gates read. */
  readonly guests = new Set<Node>();

  constructor(readonly key: string) {}

  part(name = 'logic'): Part {
    const part = this.parts.get(name) ?? [new Run(this.key, DATA), new Run(this.key, NULL)];
    this.parts.set(name, part);
    return part;
  }
}

/** The stages from which a wavefront reaches a node without passing another. */
interface Origin {
  readonly stages: readonly number[];
  readonly key: string;
  readonly unions: Map<Origin, Origin>;
}

/**
 * Puts nodes with the same origin in one zone. Any grouping is sound, and a coarse one is quick to check. Where it
 * raises a false alarm, as at a merge whose inputs come early, its key goes into `fine` and each gate gets its own.
 */
export class Zones {
  readonly all = new Map<string, Zone>();
  private readonly origins = new Map<string, Origin>();
  private readonly originOf: Origin[] = [];
  private readonly stageOrigins: Origin[];
  /** For the buffers of a request, where they start. */
  private readonly bufferRoots = new Map<Node, Node>();
  /** Where each request is seen to rise and fall. */
  readonly requestRoots = new Map<Node, Node>();

  constructor(
    wiring: Wiring,
    private readonly fine: ReadonlySet<string>,
  ) {
    this.stageOrigins = wiring.stages.map(({ id }) => this.origin([id]));
    for (const node of wiring.order) {
      const driver = wiring.drivers[node] as Driver;
      const isAcknowledge = driver.kind === 'sink' || (driver.kind === 'ram' && node === driver.port.ko);
      const stage = isAcknowledge ? undefined : driver.stage;
      this.originOf[node] = stage ? this.stageOrigins[stage.id] : this.union('causes' in driver ? driver.causes : []);
    }
    for (const { requests } of wiring.stages) {
      for (const request of requests) {
        const chain = wiring.bufferChain(request);
        const root = chain.pop() as Node;
        this.requestRoots.set(request, root);
        for (const buffer of chain) this.bufferRoots.set(buffer, root);
      }
    }
  }

  /** The zone for a gate, or for whatever else reads these nodes together. `name` tells it from others of its zone. */
  reading(nodes: readonly Node[], name: Node | string): Zone {
    const root = typeof name === 'number' ? this.bufferRoots.get(name) : undefined;
    if (root !== undefined) return this.ofRequest(root);
    const { key } = this.union(nodes);
    return this.named(this.fine.has(key) ? `${key} at ${name}` : key);
  }

  ofStage({ id }: Stage): Zone {
    return this.named(this.stageOrigins[id].key);
  }

  /** It holds the request's buffers, and has the root as a guest. */
  ofRequest(root: Node): Zone {
    return this.named(`request ${root}`);
  }

  private named(key: string): Zone {
    let zone = this.all.get(key);
    if (!zone) {
      zone = new Zone(key);
      this.all.set(key, zone);
    }
    return zone;
  }

  private origin(stages: readonly number[]): Origin {
    const key = stages.join();
    const origin = this.origins.get(key) ?? { stages, key, unions: new Map() };
    this.origins.set(key, origin);
    return origin;
  }

  private union(nodes: readonly Node[]): Origin {
    let sum: Origin | undefined;
    for (const node of nodes) {
      const other = this.originOf[node];
      if (!other || other === sum) continue;
      if (sum && !sum.unions.has(other)) {
        sum.unions.set(other, this.origin([...new Set([...sum.stages, ...other.stages])].sort((a, b) => a - b)));
      }
      sum = sum ? sum.unions.get(other) : other;
    }
    return sum ?? this.origin([]);
  }
}

/** Whether the zone of this key could be split into one for each gate. */
export const isCoarse = (key: string): boolean => /^[\d,]+$/.test(key);
