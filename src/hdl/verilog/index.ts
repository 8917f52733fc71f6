import { NetlistBuilder } from '../../netlist/builder.ts';
import { netName } from '../../netlist/names.ts';
import { cellAt, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { amended } from '../../netlist/signals.ts';
import type { Warn } from '../../support/diagnostic.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import { readText } from '../../support/text.ts';
import type { Technology } from '../../technology/types.ts';
import { findReset, type PortOptions, recognisePorts, type TopPort } from '../ports/index.ts';
import type { Data, Shape } from '../processes/expressions/data.ts';
import type { TestBench } from '../processes/host.ts';
import type { SdfInput, SdfReport } from '../sdf/index.ts';
import { Sources } from '../sources.ts';
import { declareBuiltInRams } from './elaborate/cells/rams.ts';
import type { Annotate } from './elaborate/flatten/annotation.ts';
import { resetByStructure } from './elaborate/flatten/bench-reset.ts';
import { Flattener } from './elaborate/flatten/flatten.ts';
import { withLatchTiesBroken } from './elaborate/flatten/latches.ts';
import type { Body } from './elaborate/model/body.ts';
import type { LibraryHooks } from './elaborate/model/cells.ts';
import { Elaboration, type ElaborationOptions } from './elaborate/model/elaboration.ts';
import { FIRST_BASE } from './elaborate/model/nets.ts';
import { type GuestLanguage, Hierarchy } from './elaborate/modules/hierarchy.ts';
import { portSignals } from './elaborate/modules/ports.ts';
import { elaborateTop } from './elaborate/modules/top.ts';
import type { Flattened } from './flattened.ts';
import type { Behaviour } from './lower/index.ts';
import type { ParseOptions } from './parse/cursor.ts';
import { parseFiles, type SourceInput } from './parse/index.ts';
import type { LibraryOptions } from './parse/libraries.ts';
import { checkUnread } from './parse/unread.ts';
import type { SourceText } from './syntax.ts';

export interface VerilogOptions extends ParseOptions, LibraryOptions, ElaborationOptions {
  top?: string;
  /** Values for the top module's parameters. */
  parameters?: ParameterValues;
  ports?: PortOptions;
  /** SDF files, which are laid over the design in this order. */
  sdf?: readonly SdfInput[];
  /** Changes the delays of instances, after any SDF files have. */
  annotate?: Annotate;
  /** The longest tick that will do, as a power of ten of a femtosecond: 3 for a picosecond. */
  coarsestTick?: number;
  /** If it has Liberty cells, those need no module, and take their delays from it. */
  technology?: Technology;
  warn?: Warn;
}

export interface VerilogDesign {
  netlist: Netlist;
  /** What is not gates: processes, and assignments that no gate can make. Start it on every simulation of the netlist. */
  bench?: TestBench;
  /** The top module's ports, and those of them that belong to no channel and are neither clock nor reset. */
  topPorts: TopPort[];
  loosePorts: TopPort[];
  /** Every file that was read, included ones too. */
  files: string[];
  /** What was and was not annotated, for each SDF file. */
  sdf?: SdfReport[];
}

export type { Flattened };

const PICOSECOND = 3;
const LEAST_VARIED_TICKS = 10;

/**
 * As `loadDesign`, for Verilog text that is already in memory.
 *
 * `invite` adds the entities of another language to the modules.
 */
export async function readVerilog(
  files: readonly SourceInput[],
  options: VerilogOptions = {},
  invite?: (text: SourceText, sources: Sources) => GuestLanguage,
): Promise<VerilogDesign> {
  const sources = new Sources(options.warn);
  const text = sources.guard(() => parseFiles(files, sources, options));
  const guest = sources.guard(() => invite?.(text, sources));
  declareBuiltInRams(text, sources);
  const behaviour = text.hasBehaviour ? (await import('./lower/index.ts')).behaviour : undefined;
  const annotator = await prepareSdf(text, options, behaviour);
  const library = await declareLibraryCells(text, sources, options);
  const design = sources.guard(() => {
    const first = build(text, sources, options, behaviour, annotator, library, guest);
    if (!behaviour?.flipFlopsRace(first)) return first;
    return build(text, sources, { ...options, interpret: 'instant-flip-flops' }, behaviour, annotator, library, guest);
  });
  const { top, netlist, topPorts, loosePorts } = design;
  const sdf = design.sdf?.reports();
  library?.report(options.warn);
  warnOfUndriven(design, options.warn);
  const bench =
    top.needsInterpreter || design.flattener.drivers.network
      ? (await import('./lower/index.ts')).createBench(design)
      : undefined;
  return {
    netlist,
    bench,
    topPorts,
    loosePorts,
    files: [...sources.fileNames, ...(sdf ?? []).map(({ file }) => file)],
    sdf,
  };
}

async function declareLibraryCells(text: SourceText, sources: Sources, { technology, cells }: VerilogOptions) {
  const library = technology?.corners.typical.library;
  if (!library) return undefined;
  const { LibraryCells } = await import('./elaborate/cells/library.ts');
  return sources.guard(() => new LibraryCells(library, text, sources, cells, technology));
}

type MakeAnnotator = (hierarchy: Hierarchy, top: Body) => Pick<Flattened, 'sdf' | 'sdfCalls'>;

/** The files in the options take the place of those that `$sdf_annotate` names. */
async function prepareSdf(
  { systemCalls }: SourceText,
  options: VerilogOptions,
  behaviour?: Behaviour,
): Promise<MakeAnnotator | undefined> {
  if (!options.sdf?.length && !systemCalls.has('$sdf_annotate')) return undefined;
  const { readSdf, SdfAnnotator } = await import('../sdf/index.ts');
  const given = (options.sdf ?? []).map((file) => readSdf(file, options));
  return (hierarchy, top) => {
    const obstacle =
      given.length > 0
        ? 'the delays come from --sdf'
        : options.specify === false
          ? '--no-specify leaves it out'
          : undefined;
    const calls = obstacle === undefined ? behaviour?.findSdfCalls(top) : undefined;
    const called = (calls?.files ?? []).map(({ path, scope, delaySelection }) =>
      readSdf(
        { name: path, text: readText(path), scope },
        { delaySelection: options.delaySelection ?? delaySelection },
      ),
    );
    const files = [...given, ...called];
    const sdf = files.length > 0 ? new SdfAnnotator(files, (name) => hierarchy.hasBuilt(name)) : undefined;
    return { sdf, sdfCalls: obstacle ?? calls?.places };
  };
}

function build(
  text: SourceText,
  sources: Sources,
  options: VerilogOptions,
  behaviour?: Behaviour,
  annotator?: MakeAnnotator,
  library?: LibraryHooks,
  guest?: GuestLanguage,
): Flattened {
  const gatesOnly = options.gatesOnly || options.variedDelays;
  const elaboration = new Elaboration(
    text,
    sources,
    { ...options, gatesOnly, keepsArcs: !options.gatesOnly },
    behaviour?.constantCalls(),
    library,
  );
  elaboration.hasSdf = annotator !== undefined;
  guest?.restart();
  const hierarchy = new Hierarchy(elaboration, behaviour?.tabulate, guest);
  let top: Body;
  try {
    top = elaborateTop(hierarchy, guest?.top ?? options.top, options.parameters ?? {});
  } finally {
    checkUnread(text);
  }
  // The syntax of a large netlist is most of its memory, and only a race of flip-flops has it read again.
  if (!elaboration.hasInstantFlipFlop) {
    for (const module of text.definitions.values()) if (module.kind === 'module') module.items = [];
  }
  const { sdf, sdfCalls } = annotator?.(hierarchy, top) ?? {};
  const withSdf: Annotate = (instance) => {
    sdf?.annotate(instance);
    options.annotate?.(instance);
  };
  const tick = chooseTick(top, options);
  const builder = new NetlistBuilder(top.module.name);
  builder.tickFs = 10 ** tick;
  const flattener = new Flattener(top, builder, 10 ** (elaboration.precision - tick), sdf ? withSdf : options.annotate);
  flattener.flatten();
  const ports = portSignals(top).map((data) => topPort(data, flattener, top.guest?.rails.get(data)));
  const isController = top.module.workcraft !== undefined;
  const loosePorts = recognisePorts(builder, ports, { isController, ...options.ports }, top.needsInterpreter);
  const variables =
    ports.length === 0
      ? top.variables.filter((data) => top.root.entries.get(data.name) === data).map((data) => topPort(data, flattener))
      : [];
  if (ports.length === 0 && top.guest) variables.push(...top.guest.stimuli(FIRST_BASE));
  if (ports.length === 0) builder.reset = findReset(variables, options.ports?.reset);
  let built = poweredUp(builder.build({ isLast: true }), flattener, elaboration);
  if (built.powerUp && !built.reset && options.ports?.reset === undefined && variables.length > 0) {
    built = amended(built, { reset: resetByStructure(built, new Set(variables.flatMap(({ nets }) => nets))) });
  }
  const { bubbles } = flattener.workcraft;
  if (bubbles.size > 0) built = amended(built, { bubbles });
  // Delay models and checks are there to find races, so for them a tie stays one.
  const netlist = withOvertaking(gatesOnly || top.guest ? built : withLatchTiesBroken(built));
  return { top, flattener, netlist, tick, sdf, sdfCalls, topPorts: ports, loosePorts };
}

function poweredUp(
  netlist: Netlist,
  { drivers, workcraft: { startLevels } }: Flattener,
  { fourStates, options }: Elaboration,
): Netlist {
  if (fourStates) return amended(netlist, { powerUp: drivers.powerUp(netlist) });
  for (const [net, level] of startLevels) netlist.initial[net] |= level;
  const declared = options.gatesOnly
    ? [...drivers.knownAtStart, ...drivers.knownAfterDelay, ...startLevels.keys()].filter(
        (net) => netlist.cellOf[net] !== NO_CELL,
      )
    : [];
  return declared.length > 0 ? amended(netlist, { declaredStarts: declared }) : netlist;
}

/** A flip-flop whose reset has a path of its own may be reset while a change is on its way, and that is no fault. */
function withOvertaking(netlist: Netlist): Netlist {
  const flipFlops = netlist.paths?.filter(({ gate }) => (cellAt(netlist, gate)?.stateBits ?? 0) > 1) ?? [];
  return flipFlops.length > 0 ? amended(netlist, { mayGlitch: new Set(flipFlops.map(({ gate }) => gate)) }) : netlist;
}

function chooseTick({ elaboration, ports }: Body, { variedDelays, coarsestTick = Infinity }: VerilogOptions): number {
  const { precision, shortestTicks, usesTechnology, hasSdf } = elaboration;
  const isUntimed = shortestTicks === Infinity && ports.length > 0;
  const tick = Math.min(precision, coarsestTick, usesTechnology || hasSdf || isUntimed ? PICOSECOND : Infinity);
  return variedDelays && shortestTicks * 10 ** (precision - tick) < LEAST_VARIED_TICKS ? Math.max(0, tick - 2) : tick;
}

/** For each bit, the rail that the type makes it: those of a two-member struct, or of an array of `[1:0]`. */
function railsOf({ width, element, members }: Shape): number[] | undefined {
  if (members) {
    const [[lowName, low], high] = members;
    if (members.size !== 2 || low.shape.width * 2 !== width) return undefined;
    const isSwapped = /(1|^t|true|_t)$/i.test(lowName) && /(0|^f|false|_f)$/i.test(high[0]);
    return Array.from({ length: width }, (_, bit) => Number(bit >= width / 2 !== isSwapped));
  }
  if (!element || element.width === 1) return undefined;
  const inner = element.width === 2 && !element.members ? [0, 1] : railsOf(element);
  return inner && Array.from({ length: width }, (_, bit) => inner[bit % inner.length]);
}

function topPort(data: Data, flattener: Flattener, rails: TopPort['rails'] = railsOf(data.shape)): TopPort {
  const { name, direction = 'input', shape, drivenBit } = data;
  const nets = data.direction ? flattener.outerNets(data) : flattener.nets.run(FIRST_BASE, drivenBit, shape.width);
  const isRising = shape.width === 2 && shape.range && shape.range[0] < shape.range[1];
  return { name, direction, nets, rails, isRising };
}

function warnOfUndriven({ netlist, flattener }: Flattened, warn?: Warn): void {
  const { pins, pinStart, cellOf, places } = netlist;
  const floating = new Set<number>();
  let firstPin = -1;
  for (let pin = 0; pin < pins.length; pin++) {
    if (cellOf[pins[pin]] !== NO_CELL || flattener.drivers.isDriven(pins[pin])) continue;
    if (floating.add(pins[pin]).size === 1) firstPin = pin;
  }
  for (const channel of netlist.ports?.style === 'ncl' ? netlist.ports.outputs : [])
    floating.delete(channel.request ?? -1);
  if (floating.size === 0) return;
  const names = [...floating].slice(0, 4).map((net) => netName(netlist, net));
  const more = floating.size > names.length ? ` and ${floating.size - names.length} more` : '';
  const place = places[pinStart.findIndex((start) => start > firstPin) - 1];
  warn?.({
    severity: 'warning',
    message: `nothing drives ${names.join(', ')}${more}`,
    place,
    remedy: `gates read ${netlist.powerUp ? 'z' : 0} there`,
  });
}
