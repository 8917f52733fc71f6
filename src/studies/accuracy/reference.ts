// What ngspice gives for the study's circuits. It is measured once and kept, so that the study needs no ngspice.
import { readVerilog } from '../../hdl/verilog/index.ts';
import { cellAt, inputsOf, type Netlist } from '../../netlist/netlist.ts';
import { type SimulationOptions, simulate, staticTiming, type Technology } from '../../sim/index.ts';
import { randomTokens } from '../../sim/tokens/vectors.ts';
import { type Figures, readFigures } from '../../spice/export/bench.ts';
import { exportSpice, type SpiceOptions } from '../../spice/export/export.ts';
import type { Traffic } from '../../spice/export/recording.ts';
import { type Freepdk45Corner, freepdk45Process } from '../../spice/freepdk45.ts';
import { digest, type Ngspice } from '../../spice/ngspice.ts';
import { range } from '../../support/lists.ts';
import type { Specimen } from './circuits.ts';

export const CORNERS: readonly Freepdk45Corner[] = ['typical', 'low'];

/** One circuit at one corner. A clocked one's `cyclePs` is the shortest period at which its outputs are right. */
export interface Measurement extends Figures {
  corner: string;
  /** For a clocked circuit, the period at which the energy was measured. */
  periodPs?: number;
}

export interface Reference extends Specimen {
  /** Of its tokens. */
  seed: number;
  transistors: number;
  /** Of the transistors that were run. */
  digest: string;
  measurements: Measurement[];
}

export interface References {
  version: 1;
  circuits: Reference[];
}

/** Energy is measured at this many times the static period, and the shortest is sought down to the other. */
const [AMPLE_PERIOD, HOPELESS_PERIOD] = [1.2, 0.8];
const HALVINGS = 5;
const SEEDS_TRIED = 200;

export const netlistOf = async ({ name, verilog }: Specimen): Promise<Netlist> =>
  (await readVerilog([{ name, text: verilog.join('\n') }], { gatesOnly: true })).netlist;

export function trafficOf({ ports }: Netlist, count: number, seed: number): Traffic {
  return ports?.inputs.length ? { tokens: randomTokens(ports, count, seed) } : { tokens: {}, expect: count };
}

/** The digest of a circuit's transistors, whatever their models. */
export const circuitDigest = (netlist: Netlist): string =>
  digest([...(exportSpice(netlist).files.get('circuit.sp') ?? [])].join(''));

/** A clock must suit the longest path, so a clocked circuit gets the tokens whose data reaches a flip-flop latest. */
function hardestSeed(netlist: Netlist, count: number, options: SimulationOptions): number {
  const { ports } = netlist;
  if (ports?.style !== 'sync' || ports.inputs.length === 0) return 1;
  const data = range(netlist.netCount).flatMap((gate) =>
    cellAt(netlist, gate)?.clockPin === undefined ? [] : inputsOf(netlist, gate)[0],
  );
  const latestPs = range(SEEDS_TRIED).map((seed) => {
    const simulation = simulate(netlist, options);
    const { kernel } = simulation;
    simulation.reset();
    // The last two cycles fill registers with what nobody reads.
    const arrivalsPs: number[] = [];
    let edgePs = 0;
    kernel.watch([ports.clock], () => {
      if (!kernel.level(ports.clock)) return;
      edgePs = simulation.nowPs;
      arrivalsPs.push(0);
    });
    kernel.watch(data, () => arrivalsPs.splice(-1, 1, edgePs && simulation.nowPs - edgePs));
    simulation.feed(trafficOf(netlist, count, seed).tokens);
    return Math.max(...arrivalsPs.slice(0, -2));
  });
  return latestPs.indexOf(Math.max(...latestPs));
}

function runBench(ngspice: Ngspice, netlist: Netlist, options: SpiceOptions): Promise<Figures | null> {
  const { files } = exportSpice(netlist, options);
  const textOf = (name: string) => [...(files.get(name) ?? [])].join('');
  const deck = textOf('bench.sp').replace(/^\.include (.*)$/gm, (_, name) => ngspice.share(textOf(name)));
  return ngspice.run({ purpose: `simulate ${netlist.name}`, deck, read: (_, log) => readFigures(log) ?? null });
}

/** Runs a circuit in ngspice at each of these corners. `models` is the folder of FreePDK45's. */
export async function measureReference(
  specimen: Specimen,
  {
    ngspice,
    models,
    technology,
    corners = CORNERS,
  }: { ngspice: Ngspice; models: string; technology: Technology; corners?: readonly Freepdk45Corner[] },
): Promise<Reference> {
  const netlist = await netlistOf(specimen);
  const seed = hardestSeed(netlist, specimen.count, { technology });
  const measure = async (corner: Freepdk45Corner): Promise<Measurement> => {
    const staticPs = specimen.style === 'sync' ? staticTiming(netlist, { technology, corner }).periodPs : undefined;
    const periodPs = staticPs && Math.round(AMPLE_PERIOD * staticPs);
    const options = {
      ...freepdk45Process(models, corner),
      simulation: { technology, corner, clockPeriodPs: periodPs },
      traffic: trafficOf(netlist, specimen.count, seed),
    };
    const figures = await runBench(ngspice, netlist, options);
    if (!figures) throw new Error(`${specimen.name} gives wrong outputs in ngspice at the ${corner} corner`);
    if (!staticPs || !periodPs) return { corner, ...figures };
    let [failsPs, worksPs] = [HOPELESS_PERIOD * staticPs, periodPs];
    for (const _ of range(HALVINGS)) {
      const benchPeriodPs = (failsPs + worksPs) / 2;
      if (await runBench(ngspice, netlist, { ...options, benchPeriodPs })) worksPs = benchPeriodPs;
      else failsPs = benchPeriodPs;
    }
    return { corner, periodPs, cyclePs: Math.round(10 * worksPs) / 10, ...figures };
  };
  const measurements = await Promise.all(corners.map(measure));
  return {
    ...specimen,
    seed,
    transistors: exportSpice(netlist).transistors,
    digest: circuitDigest(netlist),
    measurements,
  };
}
