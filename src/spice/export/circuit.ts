// A netlist as one subcircuit of cells, and each cell as a subcircuit of transistors.
import type { Cell } from '../../netlist/cell.ts';
import { hasName, netName } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { range, sum } from '../../support/lists.ts';
import type { Network } from '../cells/network.ts';
import { type Devices, networkOf, subcircuitLines } from '../cells/subcircuit.ts';
import { countTransistors, type Definitions, linesOf, type Subcircuit, withCallees } from '../read/definitions.ts';
import { globalRails, matchPins, type RailNames, railOf, SUPPLY_NODE } from '../read/pins.ts';

/** Where cells come from. A subcircuit that is named like a cell is taken, and any other cell is built. */
export interface CellSources extends RailNames {
  readonly definitions?: Definitions;
  devices(): Devices;
}

interface Part {
  readonly name: string;
  readonly lines: readonly string[];
  readonly transistors: number;
  readonly stored: Network['stored'];
  /** The user's subcircuit and those that it calls. */
  readonly used: readonly Subcircuit[];
  nodes(output: string, inputs: readonly string[]): string[];
}

/** Only letters, digits and underscores, so that no name can be anything but a name in a deck. */
export const plainName = (name: string): string => name.replace(/\W+/g, '_').replace(/_$/, '').slice(-60);

const INSTANCE = 'xcircuit';

function builtPart(cell: Cell, index: number, devices: Devices): Part {
  const network = networkOf(cell);
  const name = `c${index}_${plainName(cell.name)}`;
  return {
    name,
    lines: subcircuitLines(name, network, devices),
    transistors: network.transistors.length,
    stored: network.stored,
    used: [],
    nodes: (output, inputs) => [output, ...inputs, SUPPLY_NODE, '0'],
  };
}

function givenPart(cell: Cell, subcircuit: Subcircuit, definitions: Definitions, names: RailNames): Part {
  const isInput = (pin: string) => cell.pins.some((own) => own.toLowerCase() === pin.toLowerCase());
  const others = subcircuit.pins.filter((pin) => !isInput(pin) && !railOf(pin, names));
  if (others.length !== 1) {
    const cause = `it must have the inputs ${cell.pins.join(', ')}, supplies, and one output`;
    throw new InputError(`cannot use ${subcircuit.name} for the cell of that name because ${cause}`, {
      place: subcircuit.header.place,
      remedy: 'rename it, and the cell is built from its function',
    });
  }
  return {
    name: subcircuit.name,
    lines: [],
    transistors: countTransistors(subcircuit, definitions),
    stored: new Map(),
    used: withCallees(subcircuit, definitions),
    nodes: (output, inputs) =>
      matchPins(
        subcircuit,
        new Map([[others[0], output], ...cell.pins.map((pin, i) => [pin, inputs[i]] as const)]),
        names,
      ),
  };
}

/** A netlist as transistors. Its pins are the nets that no gate drives, those of its ports, and the supply. */
export class Circuit {
  readonly pins: ReadonlySet<Net>;
  private readonly gates: Net[];
  private readonly parts = new Map<Cell, Part>();

  constructor(
    readonly netlist: Netlist,
    private readonly sources: CellSources,
  ) {
    const { name, macros, cellOf, ports } = netlist;
    if (macros.length > 0) {
      const what = macros[0].kind === 'mutex' ? 'a mutex' : 'a RAM';
      throw new InputError(`cannot write ${name} as transistors because it has ${what}, which only a model describes`, {
        remedy: 'export a part that is all gates',
      });
    }
    this.gates = range(netlist.netCount).filter((net) => cellOf[net] !== NO_CELL);
    for (const gate of this.gates) this.partOf(gate);
    const ofPorts =
      ports?.style === 'sync'
        ? [...ports.inputs, ...ports.outputs].flatMap(({ signals, valid, ready }) => [
            ...signals.flatMap(({ nets }) => nets),
            valid,
            ready,
          ])
        : [...(ports?.inputs ?? []), ...(ports?.outputs ?? [])].flatMap(({ buses, request }) => [
            ...buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]),
            request,
          ]);
    const undriven = [...netlist.pins].filter((net) => cellOf[net] === NO_CELL);
    this.pins = new Set([...ofPorts.filter((net) => net !== undefined), ...undriven]);
  }

  get transistors(): number {
    return sum(this.gates.map((gate) => this.partOf(gate).transistors));
  }

  /** The cells for which a user's subcircuit stands. */
  get givenCells(): string[] {
    return [...this.parts.values()].filter(({ used }) => used.length > 0).map(({ name }) => name);
  }

  /** The pins that a bench must drive. */
  get inputs(): Net[] {
    return [...this.pins].filter((net) => this.netlist.cellOf[net] === NO_CELL);
  }

  /** A net's node, as a bench names it. */
  node(net: Net): string {
    return this.pins.has(net) ? this.localNode(net) : `${INSTANCE}.${this.localNode(net)}`;
  }

  lines(): string[] {
    const { netlist } = this;
    const parts = [...this.parts.values()];
    const used = [...new Set(parts.flatMap((part) => part.used))];
    const instances = this.gates.map((gate) => {
      const part = this.partOf(gate);
      const inputs = [...inputsOf(netlist, gate)].map((net) => this.localNode(net));
      return `x${gate} ${part.nodes(this.localNode(gate), inputs).join(' ')} ${part.name}`;
    });
    return [
      ...globalRails(used, this.sources),
      ...used.flatMap(linesOf),
      ...parts.flatMap(({ lines }) => lines),
      ...this.withPins(`.subckt ${this.name}`),
      ...instances,
      '.ends',
    ];
  }

  /** The circuit in a bench, starting with its gates at these levels. */
  instanceLines(levels: ArrayLike<number>, supplyV: number): string[] {
    const initial = this.gates.map((gate) => {
      const inner = [...this.partOf(gate).stored].map(
        ([node, { inverted }]) => ` v(${INSTANCE}.x${gate}.${node})=${(levels[gate] ^ Number(inverted)) * supplyV}`,
      );
      return `.ic v(${this.node(gate)})=${levels[gate] * supplyV}${inner.join('')}`;
    });
    return [...this.withPins(INSTANCE), `+ ${this.name}`, ...initial];
  }

  private get name(): string {
    return `top_${plainName(this.netlist.name)}`;
  }

  private withPins(start: string): string[] {
    return [start, ...[...this.pins].map((net) => `+ ${this.localNode(net)}`), `+ ${SUPPLY_NODE}`];
  }

  private localNode(net: Net): string {
    return hasName(this.netlist, net) ? `n${net}_${plainName(netName(this.netlist, net)).toLowerCase()}` : `n${net}`;
  }

  private partOf(gate: Net): Part {
    const cell = cellAt(this.netlist, gate) as Cell;
    const known = this.parts.get(cell);
    if (known) return known;
    const { definitions } = this.sources;
    const given = definitions?.subcircuits.get(cell.name.toLowerCase());
    const part =
      given && definitions
        ? givenPart(cell, given, definitions, this.sources)
        : builtPart(cell, this.parts.size, this.sources.devices());
    this.parts.set(cell, part);
    return part;
  }
}
