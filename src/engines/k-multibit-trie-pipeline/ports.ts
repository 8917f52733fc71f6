import { bitsFor, type Channel, constant, type DesignBuilder, type Ram, type Word } from '../../design/index.ts';
import type { WriteToken } from '../engine.ts';
import { BubblePort, bubblesOf, type Lag, lagged, withoutWrite } from '../shared/write-bubbles.ts';
import type { EntryShape, StageRam } from './layout.ts';

export const WRITE_PATHS = ['bubbles', 'dual-port', 'dual-port-unfenced'] as const;
export type WritePath = (typeof WRITE_PATHS)[number];

/** The circuit's ports. `leave` takes the code of each token's hop. */
export type Ports = Pick<BubblePort, 'entering' | 'meet'> & { leave(hops: Channel<Word>): void };

export interface PortOptions {
  width: number;
  /** Absent when there are no updates. */
  writePath?: WritePath;
  /** From the input to the output. */
  lag: Lag;
}

/** Writes have ports of their own, and go straight to the second port of their RAM. Tags tell the answers apart. */
function secondPorts(d: DesignBuilder, rams: readonly Ram<EntryShape>[], { width, lag }: PortOptions): Ports {
  const tagBits = bitsFor(('tokens' in lag ? lag.tokens : lag.registers) + 8);
  const lookups = d.input({ address: width, tag: tagBits });
  const writeShape = {
    tag: tagBits,
    stage: bitsFor(rams.length - 1),
    entry: Math.max(...rams.map((ram) => ram.addressWidth)),
    data: Math.max(...rams.map((ram) => ram.memory.width)),
  };
  const written = d.input(writeShape, 'write').stage(({ tag, stage, entry, data }) => {
    const ports = rams.map((ram, i) => ram.write(entry, data.resize(ram.memory.width), { when: stage.eq(i) }));
    return { tag, ports };
  }, 'second_ports');
  return {
    entering: lookups.map(({ address }) => ({ address, bubble: constant(0), route: constant(0, 0) })),
    meet: withoutWrite,
    leave(hops) {
      const tags = lagged(
        lookups.map(({ tag }) => tag),
        lag,
      );
      d.output(hops.join(tags, (hop, tag) => ({ hop, tag })));
      d.output(
        written.map(({ tag }) => ({ hop: constant(0), tag })),
        'written',
      );
    },
  };
}

export function portsOf(
  d: DesignBuilder,
  stages: readonly StageRam[],
  rams: readonly Ram<EntryShape>[],
  options: PortOptions,
): Ports {
  const { width, writePath } = options;
  if (writePath && writePath !== 'bubbles') return secondPorts(d, rams, options);
  const port = new BubblePort(d, { address: width }, writePath ? stages.flatMap(({ parts }) => parts) : []);
  return {
    entering: port.entering,
    meet: (channel, meeting) => port.meet(channel, meeting),
    leave: (hops) => d.output(hops.map((hop) => ({ hop }))),
  };
}

/** The tokens for what the host has changed. `stageOf` gives the physical stage of each level. */
export function writeTokens(stages: readonly StageRam[], stageOf: readonly number[], path: WritePath): WriteToken[] {
  if (path === 'bubbles') return bubblesOf(stages.flatMap(({ parts }) => parts));
  const unvisited = stages.map(({ parts }) => [...parts]);
  const byLevel = stageOf.map((stage) =>
    (unvisited[stage].shift()?.takeWrites() ?? []).map(({ address, data }) => ({ stage, entry: address, data })),
  );
  // Deepest first, so that a new node is complete before anything points to it.
  const writes = byLevel.reverse().flat();
  // The fence: the first write waits for earlier lookups, and later ones wait for a repeat of the last, which cannot
  // leave until the write before it is done.
  const isFenced = path === 'dual-port';
  if (isFenced) writes.push(...writes.slice(-1));
  return writes.map((fields, i) => ({ fields, alone: isFenced && (i === 0 || i === writes.length - 1) }));
}
