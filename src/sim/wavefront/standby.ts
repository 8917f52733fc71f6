import type { Kernel } from '../../kernel/kernel.ts';
import { WasmKernel } from '../../kernel/wasm.ts';
import { Refusal } from './refusal.ts';

/** Tells whether an event kernel holds anything but its simulation's own models, which the wavefront kernel mirrors. */
export class Standby {
  private ownHooks = 0;
  private release: { ticks: number; requests: number } | undefined;

  constructor(private readonly kernel: Kernel) {}

  /** Attaches the simulation's own watchers. */
  own<T>(attach: () => T): T {
    const { kernel } = this;
    if (!(kernel instanceof WasmKernel)) return attach();
    const before = kernel.hooks;
    const attached = attach();
    this.ownHooks += kernel.hooks - before;
    return attached;
  }

  /** Says that the release of reset is due now, and nothing else is. */
  noteRelease(): void {
    const { kernel } = this;
    if (kernel instanceof WasmKernel) this.release = { ticks: kernel.now, requests: kernel.requests };
  }

  /** The kernel, if it can sit out a feed. */
  idleKernel(isInReset: boolean): WasmKernel {
    const { kernel, release } = this;
    if (!(kernel instanceof WasmKernel) || kernel.hooks !== this.ownHooks) {
      throw new Refusal('its nets are traced, watched or forced');
    }
    const isReleasing = isInReset && release?.ticks === kernel.now && release.requests === kernel.requests;
    if (!isReleasing && (isInReset || kernel.nextEventTime !== Infinity)) throw new Refusal('it is not at rest');
    return kernel;
  }
}
