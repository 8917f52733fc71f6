import type { Kernel, KernelSetup } from './kernel.ts';
import { ReferenceKernel } from './reference.ts';

export { longestDelayTicks } from './delays.ts';
export * from './kernel.ts';

export type KernelKind = 'wasm' | 'reference';

export function createKernel(setup: KernelSetup, _kind: KernelKind = 'wasm'): Kernel {
  return new ReferenceKernel(setup);
}
