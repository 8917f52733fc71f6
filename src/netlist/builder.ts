import { InputError, type Place } from '../support/diagnostic.ts';
import { doubled, lengthened } from '../support/lists.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Cell } from './cell.ts';
import type { Handshake } from './channels.ts';
import { cellNames, findCell, type OwnGates } from './library.ts';
import type { Macro } from './macros.ts';
import {
  type Bus,
  type Channel,
  type Net,
  type Netlist,
  NO_CELL,
  type Ports,
  type Scope,
  type ScopeId,
  type Signal,
  TECHNOLOGY_DELAY,
} from './netlist.ts';
import { SignalList, withSignals } from './signals.ts';

export interface GateOptions {
  /** A net made earlier with `net()`, for feedback. A new one by default. */
  output?: Net;
  /** A name for the output net. */
  name?: string;
  instance?: string;
  place?: Place;
  riseTicks?: number;
  fallTicks?: number;
  initial?: number;
  steady?: boolean;
}

const FIRST_CAPACITY = 256;
/** A netlist keeps an array with unused room only if that is no more than this share of it. */
const SPARE_SHARE = 1 / 100;

/** Places gates one at a time. Everything is added to the current scope. */
export class NetlistBuilder {
  scope: ScopeId = 0;
  tickFs = 1000;
  ports: Ports | undefined;
  reset: Netlist['reset'];
  paths: Netlist['paths'];

  private gateCount = 0;
  private readonly cells = new Map<Cell, number>();
  private netCount = 0;
  private pinCount = 0;
  // Typed arrays with room to spare, since the collector would copy and scan plain ones of a million numbers.
  private cellOf = new Int32Array(FIRST_CAPACITY);
  private firstPin = new Int32Array(FIRST_CAPACITY);
  private pins = new Int32Array(FIRST_CAPACITY);
  private initial = new Uint8Array(FIRST_CAPACITY);
  private riseTicks = new Float64Array(FIRST_CAPACITY);
  private fallTicks = new Float64Array(FIRST_CAPACITY);
  private steady = new Uint8Array(FIRST_CAPACITY);
  private scopeOf = new Int32Array(FIRST_CAPACITY);
  private readonly instanceNames: (string | undefined)[] = [];
  private readonly places: (Place | undefined)[] = [];
  private readonly scopes: Scope[];
  private readonly scopeIds = new Map<string, ScopeId>();
  private readonly scopesByPath = new Map<string, ScopeId>([['', 0]]);
  private readonly cellsByName = new Map<string, Cell>();
  private readonly signals = new SignalList();
  private readonly buses: Bus[] = [];
  private readonly channels: Channel[] = [];
  private readonly macros: Macro[] = [];
  private readonly ties: (Net | undefined)[] = [];

  /** With a `technology`, the threshold gates that it defines can be placed by name too. */
  constructor(
    readonly name: string,
    protected readonly technology?: OwnGates,
  ) {
    this.scopes = [{ name, parent: -1 }];
  }

  /** Makes room ahead, so that a large netlist is not copied as it grows. */
  reserve(nets: number, pins: number): void {
    const capacity = this.netCount + nets + FIRST_CAPACITY;
    if (nets < FIRST_CAPACITY || capacity <= this.cellOf.length) return;
    this.grow(capacity);
    this.instanceNames.length = capacity;
    this.places.length = capacity;
    this.pins = lengthened(this.pins, this.pins.length + pins);
  }

  /** The scope of that name under `parent`, made on first use. */
  childScope(name: string, parent = this.scope): ScopeId {
    const key = `${parent} ${name}`;
    let id = this.scopeIds.get(key);
    if (id === undefined) {
      id = this.newScope(name, parent);
      this.scopeIds.set(key, id);
    }
    return id;
  }

  /** The scope of a dotted path from the top, made on first use. */
  scopeAt(path: string): ScopeId {
    let id = this.scopesByPath.get(path);
    if (id === undefined) {
      id = path.split('.').reduce((parent, name) => this.childScope(name, parent), 0);
      this.scopesByPath.set(path, id);
    }
    return id;
  }

  /** For callers whose names are distinct already. `childScope` does not find such a scope. */
  newScope(name: string, parent: ScopeId): ScopeId {
    return this.scopes.push({ name, parent }) - 1;
  }

  /** Runs `build` inside a scope: a child of the current one by name, or any by its id. */
  within<T>(scope: string | ScopeId, build: () => T): T {
    const outer = this.scope;
    this.scope = typeof scope === 'string' ? this.childScope(scope) : scope;
    try {
      return build();
    } finally {
      this.scope = outer;
    }
  }

  /** A net with no driver yet. */
  net(name?: string, initial = 0): Net {
    const net = this.netCount++;
    if (net === this.cellOf.length) this.grow(2 * net);
    this.cellOf[net] = NO_CELL;
    this.initial[net] = initial;
    this.riseTicks[net] = TECHNOLOGY_DELAY;
    this.fallTicks[net] = TECHNOLOGY_DELAY;
    this.scopeOf[net] = this.scope;
    this.instanceNames[net] = undefined;
    this.places[net] = undefined;
    if (name !== undefined) this.nameNet(name, net);
    return net;
  }

  /** That many nets with no names and no drivers yet. */
  nets(count: number): Net[] {
    return Array.from({ length: count }, () => this.net());
  }

  /** Places a gate and returns its output. */
  gate(cellOrName: Cell | string, inputs: readonly Net[], options: GateOptions = {}): Net {
    const { place } = options;
    const cell = typeof cellOrName === 'string' ? this.cellNamed(cellOrName, place) : cellOrName;
    if (inputs.length !== cell.pins.length) {
      throw new InputError(`cannot connect ${inputs.length} inputs to ${cell.name}`, {
        place,
        remedy: `it takes ${cell.pins.length}: ${cell.pins.join(', ')}`,
      });
    }
    const output = options.output ?? this.net();
    if (this.cellOf[this.known(output)] !== NO_CELL) {
      throw new InputError(`cannot drive a net from ${cell.name} because another gate drives it already`, { place });
    }
    const index = this.cells.get(cell) ?? this.cells.size;
    if (index === this.cells.size) this.cells.set(cell, index);
    this.cellOf[output] = index;
    this.firstPin[output] = this.pinCount;
    if (this.pinCount + inputs.length > this.pins.length) this.pins = doubled(this.pins);
    for (const input of inputs) this.pins[this.pinCount++] = this.known(input);
    this.initial[output] = options.initial ?? this.initial[output];
    this.riseTicks[output] = options.riseTicks ?? TECHNOLOGY_DELAY;
    this.fallTicks[output] = options.fallTicks ?? this.riseTicks[output];
    this.steady[output] = options.steady ? 1 : 0;
    this.scopeOf[output] = this.scope;
    this.instanceNames[output] = options.instance;
    this.places[output] = place;
    this.gateCount++;
    if (options.name !== undefined) this.nameNet(options.name, output);
    return output;
  }

  /** The net that is tied to a level. */
  constant(level: 0 | 1): Net {
    this.ties[level] ??= this.within(0, () => this.gate(`TIE${level}`, [], { initial: level }));
    return this.ties[level];
  }

  /** Names some nets as one vector, for waves and for `get` and `set`. */
  signal(
    name: string,
    nets: readonly Net[],
    range?: Signal['range'],
    members?: Signal['members'],
    isInteger?: boolean,
  ): Signal {
    const signal = {
      scope: this.scope,
      name,
      nets,
      range,
      ...(members && { members }),
      ...(isInteger && { isInteger }),
    };
    this.signals.add(signal);
    return signal;
  }

  /** A signal of one net, which takes less memory than `signal` would. */
  nameNet(name: string, net: Net): void {
    this.signals.addSingle(this.scope, name, net);
  }

  /** Declares a dual-rail bus, and names its rails `NAME_0` and `NAME_1` unless they have names already. */
  bus(name: string, rail0: readonly Net[], rail1: readonly Net[], { conditional = false, nameRails = true } = {}): Bus {
    const bus = { scope: this.scope, name, rail0, rail1, conditional };
    this.buses.push(bus);
    if (nameRails) {
      this.signal(`${name}_0`, rail0);
      this.signal(`${name}_1`, rail1);
    }
    return bus;
  }

  /** Whether any signal so far has such a name. */
  hasName(pattern: RegExp): boolean {
    return this.signals.hasName(pattern);
  }

  /** `answer` is the receiver's `ki`, or a handshake of another kind. */
  channel(name: string, buses: readonly Bus[], answer?: Net | Handshake): Channel {
    const channel = typeof answer === 'object' ? { name, buses, handshake: answer } : { name, buses, request: answer };
    this.channels.push(channel);
    return channel;
  }

  /** Adds a part that is simulated by a model, such as a RAM port or a mutex. */
  macro(macro: Macro): void {
    this.macros.push(macro);
  }

  /** The finished netlist. With `isLast` it may share the builder's arrays, so add nothing afterwards. */
  build({ isLast = false } = {}): Netlist {
    const { netCount } = this;
    const shares = isLast && this.cellOf.length - netCount <= SPARE_SHARE * netCount;
    const cut = <T extends Int32Array | Uint8Array | Float64Array>(array: T) =>
      (shares ? array.subarray(0, netCount) : array.slice(0, netCount)) as T;
    const whole = <T>(list: T[], length = list.length) =>
      shares ? Object.assign(list, { length }) : list.slice(0, length);
    const cells = [...this.cells.keys()];
    const pinStart = new Int32Array(netCount + 1);
    const pins = new Int32Array(this.pinCount);
    for (let net = 0, next = 0; net < netCount; net++) {
      const pinCount = this.cellOf[net] === NO_CELL ? 0 : cells[this.cellOf[net]].pins.length;
      for (let pin = 0; pin < pinCount; pin++) pins[next++] = this.pins[this.firstPin[net] + pin];
      pinStart[net + 1] = next;
    }
    const rest = {
      name: this.name,
      netCount,
      gateCount: this.gateCount,
      tickFs: this.tickFs,
      cells,
      cellOf: cut(this.cellOf),
      pinStart,
      pins,
      initial: cut(this.initial),
      riseTicks: cut(this.riseTicks),
      fallTicks: cut(this.fallTicks),
      steady: cut(this.steady),
      scopes: whole(this.scopes),
      scopeOf: cut(this.scopeOf),
      instanceNames: whole(this.instanceNames, netCount),
      places: whole(this.places, netCount),
      buses: this.buses.slice(),
      channels: this.channels.slice(),
      macros: this.macros.slice(),
      ports: this.ports,
      reset: this.reset,
      ...(this.paths && { paths: this.paths }),
    };
    return withSignals(rest, this.signals);
  }

  private cellNamed(name: string, place?: Place): Cell {
    let cell = this.cellsByName.get(name);
    if (!cell) {
      cell = namedCell(name, this.technology, place);
      this.cellsByName.set(name, cell);
    }
    return cell;
  }

  private grow(capacity: number): void {
    this.cellOf = lengthened(this.cellOf, capacity);
    this.firstPin = lengthened(this.firstPin, capacity);
    this.initial = lengthened(this.initial, capacity);
    this.riseTicks = lengthened(this.riseTicks, capacity);
    this.fallTicks = lengthened(this.fallTicks, capacity);
    this.steady = lengthened(this.steady, capacity);
    this.scopeOf = lengthened(this.scopeOf, capacity);
  }

  private known(net: Net): Net {
    if (this.cellOf[net] === undefined || net >= this.netCount)
      throw new InputError(`cannot connect ${net} because it is not a net`);
    return net;
  }
}

function namedCell(name: string, technology?: OwnGates, place?: Place): Cell {
  const cell = findCell(name, technology);
  if (cell) return cell;
  const hints = [
    didYouMean(name, cellNames(technology)),
    !technology && "a technology's own gate needs new NetlistBuilder(name, technology)",
  ];
  throw new InputError(`cannot find cell ${name}`, { place, remedy: hints.filter(Boolean).join(' Or: ') || undefined });
}
