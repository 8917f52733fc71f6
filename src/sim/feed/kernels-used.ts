import { channel } from 'node:diagnostics_channel';
import type { FeedResult } from './feed-options.ts';

type KernelName = NonNullable<FeedResult['kernel']>;

/** The kernel of many feeds. */
export type KernelsUsed = KernelName | 'both';

export function kernelsUsed(names: Iterable<KernelName | undefined>): KernelsUsed | undefined {
  const [first, second] = new Set([...names].filter((name) => name !== undefined));
  return second ? 'both' : first;
}

/** Carries the kernel of each gate-level feed of this thread. */
export const feedChannel = channel('nclsim:feed');

/** Starts to note the kernels of all feeds. The function returned ends that, and gives the result. */
export function recordKernels(): () => KernelsUsed | undefined {
  const names = new Set<KernelName>();
  const note = (name: unknown) => names.add(name as KernelName);
  feedChannel.subscribe(note);
  return () => {
    feedChannel.unsubscribe(note);
    return kernelsUsed(names);
  };
}
