import { type ClockedRamPort, type Macro, type Memory, type NclRamPort, storedWidth } from '../netlist/macros.ts';
import type { Bus, Net, Netlist, ScopeId } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { shapeWithPorts } from '../technology/ram-cost.ts';
import { clockedRamDelays, type MacroTiming, mutexDelays, nclRamDelays } from './macro-models.ts';

type Nets = readonly (Net | undefined)[];
type RamPort = NclRamPort | ClockedRamPort;

/** One instance of a macro's model. All ports of a memory make one, since they share its words. */
export interface MacroInstance {
  readonly type: 'NCL_RAM' | 'SYNC_RAM' | 'MUTEX';
  readonly name: string;
  readonly scope: ScopeId;
  readonly macros: readonly Macro[];
  readonly memory?: Memory;
  /** A list is a concatenation. */
  readonly parameters: Readonly<Record<string, string | number | readonly string[]>>;
  /** An absent net is tied low. */
  readonly pins: Readonly<Record<string, Nets>>;
}

export interface MacroOptions {
  /** Without it, the models keep their default delays. */
  timing?: MacroTiming;
  /** The file that holds a memory's words. Without one, they stand in the netlist. */
  imageOf?: (memory: Memory) => string | undefined;
}

const absent = (count: number): Nets => new Array(count).fill(undefined);

function nclPins(ports: readonly NclRamPort[], { width, nullColumn }: Memory): MacroInstance['pins'] {
  const rails = (name: string, pick: (port: NclRamPort) => Bus | undefined, count = 1) => ({
    [`${name}_0`]: ports.flatMap((port) => pick(port)?.rail0 ?? absent(count)),
    [`${name}_1`]: ports.flatMap((port) => pick(port)?.rail1 ?? absent(count)),
  });
  return {
    ...rails('dataOut', (port) => port.dataOut),
    ...rails('isNull', (port) => port.isNull, Number(nullColumn)),
    ko: ports.map((port) => port.ko),
    ...rails('address', (port) => port.address),
    ...rails('write', (port) => port.write),
    ...rails('dataIn', (port) => port.dataIn, width),
    ki: ports.map((port) => port.ki),
  };
}

function clockedPins(ports: readonly ClockedRamPort[], { width }: Memory): MacroInstance['pins'] {
  return {
    dataOut: ports.flatMap((port) => port.dataOut),
    isNull: ports.flatMap((port) => port.isNull ?? []),
    clock: ports.map((port) => port.clock),
    enable: ports.map((port) => port.enable),
    address: ports.flatMap((port) => port.address),
    write: ports.map((port) => port.write),
    dataIn: ports.flatMap((port) => port.dataIn ?? absent(width)),
  };
}

/** The words up to the last that is not zero. */
export function storedWords({ contents, depth }: Memory): bigint[] {
  const words = Array.from(contents).slice(0, depth);
  return words.slice(0, words.findLastIndex((word) => word !== 0n) + 1);
}

function contentsOf(memory: Memory, { imageOf }: MacroOptions): MacroInstance['parameters'] {
  const words = storedWords(memory);
  if (words.length === 0) return {};
  const image = imageOf?.(memory);
  if (image !== undefined) return { IMAGE: `"${image}"` };
  return { CONTENTS: words.map((word) => `${storedWidth(memory)}'h${word.toString(16)}`).reverse() };
}

const addressBits = (port: RamPort) => (port.kind === 'ncl-ram' ? port.address.rail1 : port.address).length;

function ramInstance({ reset }: Netlist, ports: readonly RamPort[], options: MacroOptions): MacroInstance {
  const [first] = ports;
  const { memory, scope } = first;
  const refuse = (because: string) => new InputError(`cannot export RAM ${memory.name} because ${because}`);
  if (ports.some((port) => port.kind !== first.kind || addressBits(port) !== addressBits(first))) {
    throw refuse('its ports differ in style or in the width of their addresses');
  }
  if (reset?.activeLevel === 0) throw refuse('its model needs a reset that is active high');
  const handshaking = ports.filter((port) => port.kind === 'ncl-ram');
  const clocked = ports.filter((port) => port.kind === 'clocked-ram');
  const isNcl = handshaking.length > 0;
  const writable = handshaking.map((port) => Number(port.write !== undefined)).reverse();
  return {
    type: isNcl ? 'NCL_RAM' : 'SYNC_RAM',
    name: memory.name.split('.').at(-1) ?? 'ram',
    scope,
    macros: ports,
    memory,
    parameters: {
      PORTS: ports.length,
      WIDTH: memory.width,
      DEPTH: memory.depth,
      ADDRESS_BITS: addressBits(first),
      ...(memory.nullColumn && { NULL_COLUMN: 1 }),
      ...(memory.keyWidth !== undefined && { KEY_BITS: memory.keyWidth }),
      ...(writable.includes(1) && { WRITABLE: `${ports.length}'b${writable.join('')}` }),
      ...contentsOf(memory, options),
      ...(options.timing && (isNcl ? nclRamDelays : clockedRamDelays)(options.timing, shapeWithPorts(memory, ports))),
    },
    pins: { ...(isNcl ? nclPins(handshaking, memory) : clockedPins(clocked, memory)), rst: [reset?.net] },
  };
}

export function macroInstances(netlist: Netlist, options: MacroOptions): MacroInstance[] {
  const instances: MacroInstance[] = [];
  const portsOf = new Map<Memory, RamPort[]>();
  for (const macro of netlist.macros) {
    if (macro.kind !== 'mutex') {
      portsOf.set(macro.memory, [...(portsOf.get(macro.memory) ?? []), macro]);
      continue;
    }
    const { name, scope, grants, requests } = macro;
    const pins = { G1: [grants[0]], G2: [grants[1]], R1: [requests[0]], R2: [requests[1]] };
    const parameters = options.timing ? mutexDelays(options.timing) : {};
    instances.push({ type: 'MUTEX', name, scope, macros: [macro], parameters, pins });
  }
  return [...instances, ...Array.from(portsOf.values(), (ports) => ramInstance(netlist, ports, options))];
}
