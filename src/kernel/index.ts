import type { Kernel, KernelSetup } from './kernel.ts';
import { ReferenceKernel } from './reference.ts';
import { WasmKernel } from './wasm.ts';

export { longestDelayTicks } from './delays.ts';
export * from './kernel.ts';

export type KernelKind = 'wasm' | 'reference';

/** Both kinds behave alike. The reference kernel is far slower, and is there to test the other. */
export function createKernel(setup: KernelSetup, kind: KernelKind = 'wasm'): Kernel {
  return kind === 'wasm' ? new WasmKernel(setup) : new ReferenceKernel(setup);
}
