import type {
  Arc,
  DelayPs,
  DriverTiming,
  InstanceTiming,
  PathTiming,
} from '../verilog/elaborate/flatten/annotation.ts';
import { conditionOf } from './condition.ts';
import type { Entry, PortName } from './entries.ts';

/** Why an entry had no effect. */
type Obstacle = string | undefined;

function update(
  delay: DelayPs,
  { risePs, fallPs, isIncrement }: Pick<Entry, 'risePs' | 'fallPs' | 'isIncrement'>,
): void {
  if (risePs !== undefined) delay.risePs = risePs + (isIncrement ? delay.risePs : 0);
  if (fallPs !== undefined) delay.fallPs = fallPs + (isIncrement ? delay.fallPs : 0);
}

/** After the rise and the fall comes the turn-off, or else 0 to z, z to 1, 1 to z and z to 0. */
function updatePath(path: PathTiming, entry: Entry): void {
  update(path, entry);
  if (!path.floating) return;
  const { risePs, fallPs, others, isIncrement } = entry;
  const [lowOff, highOn, highOff, lowOn] =
    others?.length === 1 ? [others[0], risePs, others[0], fallPs] : (others ?? [risePs, risePs, fallPs, fallPs]);
  update(path.floating.on, { risePs: highOn, fallPs: lowOn, isIncrement });
  update(path.floating.off, { risePs: lowOff, fallPs: highOff, isIncrement });
}

/** An entry with no edge or no condition is for every path between its ports (IEEE 1364, 16.2.1). */
function fits({ syntax }: PathTiming, { edge, condition }: Entry): boolean {
  if (edge && edge !== syntax.edge) return false;
  if (condition === 'else') return syntax.condition === undefined;
  return !condition || (syntax.condition !== undefined && conditionOf(syntax.condition).key === condition.key);
}

/** Applies entries, in their order, to one instance. */
export class InstanceEditor {
  private wires: Map<string, DelayPs> | undefined;
  /** The edge and condition of each arc, or '' if it has neither. */
  private arcKeys: Map<Arc, string> | undefined;

  constructor(private readonly instance: InstanceTiming) {}

  apply(entry: Entry): Obstacle {
    return this.applyToNamedPaths(entry) ? undefined : this.applyInFull(entry);
  }

  /** Nearly every entry of a large file names both ends of a path just as the module does. */
  private applyToNamedPaths(entry: Entry): boolean {
    const { kind, from, to } = entry;
    if (kind === 'wire' || !from || !to || from.range || to.range || from.instance.length + to.instance.length > 0)
      return false;
    let isApplied = false;
    for (const path of this.instance.paths) {
      if (path.from !== from.name || path.to !== to.name || !fits(path, entry)) continue;
      updatePath(path, entry);
      isApplied = true;
    }
    return isApplied;
  }

  private applyInFull(entry: Entry): Obstacle {
    const { inputs, outputs, paths, moduleName } = this.instance;
    const lacks = (what: string, port?: PortName) =>
      `${moduleName} has no ${what}${port ? ` ${[...port.instance, port.name].join('.')}` : ''}`;
    if (entry.kind === 'wire') {
      const bits = [...this.bitsOf(entry.to, inputs), ...this.bitsOf(entry.to, outputs)];
      return bits.length === 0 ? lacks('input or output', entry.to) : this.applyToWires(entry, bits);
    }
    if (entry.from?.instance.length || entry.to?.instance.length)
      return 'paths between inner instances are not supported';
    const from = this.bitsOf(entry.from, [...inputs, ...paths.map((path) => path.from)]);
    const to = this.bitsOf(entry.to, [...outputs, ...paths.map((path) => path.to)]);
    if (from.length === 0) return lacks('input', entry.from);
    if (to.length === 0) return lacks('output', entry.to);
    const written = paths.filter((path) => to.includes(path.to));
    if (written.length === 0) return to.map((output) => this.applyToDriver(entry, from, output)).find(Boolean);
    const between = written.filter((path) => from.includes(path.from));
    const fitting = between.filter((path) => fits(path, entry));
    for (const path of fitting) updatePath(path, entry);
    if (fitting.length > 0) return undefined;
    const which = between.length > 0 ? ' with this edge and condition' : '';
    return `${moduleName} has no specify path from ${from[0]} to ${to[0]}${which}`;
  }

  private bitsOf(port: PortName | undefined, bits: readonly string[]): readonly string[] {
    if (!port) return bits;
    const [name, [low, high] = [-Infinity, Infinity]] = [this.instance.spell(port.name), port.range];
    return bits.filter((bit) => {
      if (!bit.startsWith(name)) return false;
      if (bit === name) return !port.range;
      const index = Number(/^\[(-?\d+)\]$/.exec(bit.slice(name.length))?.[1]);
      return index >= low && index <= high;
    });
  }

  private applyToWires(entry: Entry, bits: readonly string[]): Obstacle {
    this.wires ??= new Map();
    for (const bit of bits) {
      const delay = this.wires.get(bit) ?? { risePs: 0, fallPs: 0 };
      update(delay, entry);
      // Most wires of a file from before layout have no delay, and those need no buffer.
      if (delay.risePs === 0 && delay.fallPs === 0 && !this.wires.has(bit)) continue;
      this.wires.set(bit, delay);
      if (!this.instance.delayPort(bit, delay.risePs, delay.fallPs)) {
        return `no wire ends at ${bit} of ${this.instance.moduleName}`;
      }
    }
    return undefined;
  }

  private applyToDriver(entry: Entry, from: readonly string[], output: string): Obstacle {
    const { inputs, moduleName } = this.instance;
    const driver = this.instance.driverOf(output);
    if (!driver) return `${output} of ${moduleName} has neither a specify path nor a gate that can take the delay`;
    const condition = entry.condition === 'else' ? undefined : entry.condition;
    const places = new Map(condition?.pins.map((pin) => [pin, inputs.indexOf(this.instance.spell(pin))]));
    if (condition && (!condition.evaluate || [...places.values()].includes(-1))) {
      return `the condition is not plain logic of the inputs of ${moduleName}`;
    }
    const level = entry.edge && Number(entry.edge === 'posedge');
    const key = condition || entry.edge ? `${level} ${condition?.key}` : '';
    for (const input of new Set(from.map((bit) => inputs.indexOf(bit)).filter((place) => place >= 0))) {
      const holds: Arc['holds'] = (levelOf) =>
        (level === undefined || levelOf(input) === level) &&
        condition?.evaluate?.((pin) => levelOf(places.get(pin) ?? 0)) !== 0;
      const obstacle = this.applyToArcs(entry, driver, { input, holds: key ? holds : undefined }, key);
      if (obstacle) return obstacle;
    }
    return undefined;
  }

  private applyToArcs(entry: Entry, driver: DriverTiming, fresh: Omit<Arc, keyof DelayPs>, key: string): Obstacle {
    this.arcKeys ??= new Map();
    const keys = this.arcKeys;
    const siblings = driver.arcs.filter(({ input }) => input === fresh.input);
    let arc = siblings.find((each) => keys.get(each) === key);
    const { risePs, fallPs } = arc ?? siblings.find(({ holds }) => !holds) ?? driver;
    if (entry.isIncrement && Number.isNaN(risePs + fallPs)) {
      return `INCREMENT cannot add to the technology's delay of ${this.instance.moduleName}`;
    }
    if (!arc) {
      arc = { ...fresh, risePs, fallPs };
      keys.set(arc, key);
      driver.arcs.push(arc);
    }
    for (const each of key || entry.condition ? [arc] : new Set([arc, ...siblings])) update(each, entry);
    return undefined;
  }
}
