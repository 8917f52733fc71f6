import type { ModuleSimulation } from '../levels/module/index.ts';
import type { Channel } from '../netlist/netlist.ts';
import type { Simulation } from '../sim/index.ts';
import type { WavefrontPath, WavefrontPlot } from './model.ts';

export interface WavefrontOptions {
  /** In pipeline order, each passing every token. By default all of the netlist's. */
  channels?: readonly Channel[];
  /** How many tokens to draw, and how many to pass over first. */
  tokens?: number;
  skip?: number;
  title?: string;
}

/** The times in nanoseconds at which a channel's wavefronts were complete, and at which it was asked for each next one. */
interface Passages {
  complete: number[];
  acknowledged: number[];
}

type Watch = (channels: readonly Channel[], passages: readonly Passages[], wanted: number) => (() => void)[];

const busesOf = (channel: Channel) => channel.buses.filter((bus) => !bus.conditional && bus.rail0.length > 0);

function watchGates(simulation: Simulation): Watch {
  const { kernel } = simulation;
  return (channels, passages, wanted) =>
    channels.flatMap((channel, position) => {
      const { complete, acknowledged } = passages[position];
      const rails = busesOf(channel).flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]);
      const stop = kernel.watchWavefront(rails, rails.length / 2, () => {
        if (complete.length < wanted) complete.push(simulation.nowPs / 1000);
      });
      const { request } = channel;
      if (request === undefined) return [stop];
      // A fall acknowledges DATA and a rise NULL. The changes of reset come before any wavefront.
      const onRequest = () => {
        const next = acknowledged.length;
        if (next < complete.length && kernel.level(request) === next % 2) acknowledged.push(simulation.nowPs / 1000);
      };
      return [stop, kernel.watch([request], onRequest)];
    });
}

function watchModules(simulation: ModuleSimulation): Watch {
  return (channels, passages, wanted) => {
    const byName = new Map(channels.map(({ name }, position) => [name, passages[position]]));
    const stop = simulation.watchPassages(({ channel, isData, completePs, acknowledgedPs }) => {
      const seen = byName.get(channel);
      if (!seen || seen.complete.length >= wanted || (seen.complete.length === 0 && !isData)) return;
      seen.complete.push(completePs / 1000);
      seen.acknowledged.push(acknowledgedPs / 1000);
    });
    return [stop];
  };
}

/**
 * Watches an NCL simulation, at gate or module level, from now on. Returns a function that ends the watch and gives
 * the wavefront diagram.
 */
export function recordWavefronts(
  simulation: Simulation | ModuleSimulation,
  options: WavefrontOptions = {},
): () => WavefrontPlot {
  const { tokens = 6, skip = 0, title = 'Wavefronts' } = options;
  const channels = (options.channels ?? simulation.netlist.channels).filter((channel) => busesOf(channel).length > 0);
  const passages = channels.map((): Passages => ({ complete: [], acknowledged: [] }));
  const watch = 'kernel' in simulation ? watchGates(simulation) : watchModules(simulation);
  const stops = watch(channels, passages, 2 * (skip + tokens));
  return () => {
    for (const stop of stops.splice(0)) stop();
    const paths = Array.from({ length: 2 * tokens }, (_, i) => pathsOf(passages, 2 * skip + i)).flat();
    const positions = channels.map(({ name }) => name);
    return {
      kind: 'plot',
      type: 'wavefront',
      title,
      x: { label: 'Time', unit: 'ns' },
      y: { label: 'Channel' },
      positions,
      paths,
    };
  };
}

/** One wavefront on its way down, and the acknowledgement that it sends back from each channel to the one before. */
function pathsOf(passages: readonly Passages[], wavefront: number): WavefrontPath[] {
  const points = passages.flatMap(({ complete }, y) =>
    wavefront < complete.length ? [{ x: complete[wavefront], y }] : [],
  );
  if (points.length === 0) return [];
  const acknowledgements = points.flatMap((from): WavefrontPath[] => {
    const x = passages[from.y - 1]?.acknowledged[wavefront];
    return x >= from.x ? [{ phase: 'acknowledge', points: [from, { x, y: from.y - 1 }] }] : [];
  });
  const path: WavefrontPath =
    wavefront % 2 === 0 ? { phase: 'data', points, label: String(wavefront / 2 + 1) } : { phase: 'null', points };
  return [...acknowledgements, path];
}
