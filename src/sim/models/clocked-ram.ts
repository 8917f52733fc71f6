import type { ClockedRamPort } from '../../netlist/macros.ts';
import { formatTime, toPs } from '../../support/time.ts';
import type { AccessCost } from '../../technology/ram-cost.ts';
import { macroVariation } from '../../technology/variation.ts';
import { driveChange, readWord } from '../tokens/words.ts';
import type { MacroContext } from './macro-context.ts';
import type { RamAddress, RamStore } from './ram-store.ts';

/**
 * A port of a synchronous memory. A read at the same edge as another port's write gives the old word. An access
 * within the cycle time of the last is served, and reported.
 */
export function attachClockedRam(port: ClockedRamPort, store: RamStore, context: MacroContext): void {
  const { kernel, conditions } = context;
  const { sram, transitionSpread } = conditions.technology;
  const vary = macroVariation(conditions.delays, sram.spread, transitionSpread, context.random);
  let shown = 0n;
  let shownAt = 0;
  let readyAt = 0;

  /** Returns the access's latency in ticks. */
  const begin = (cost: AccessCost) => {
    if (kernel.now < readyAt) {
      const early = formatTime(toPs(readyAt - kernel.now, context.tickFs));
      const message = `RAM ${port.memory.name} is accessed ${early} before its last cycle has ended`;
      context.report({ kind: 'ram-cycle', message, nets: [port.clock] });
    }
    const factor = vary();
    readyAt = kernel.now + context.ticks(cost.cyclePs * factor);
    context.onAccess(cost);
    return context.ticks(cost.latencyPs * factor);
  };

  const read = (address: RamAddress) => {
    const word = store.peek(address);
    const latencyTicks = begin(store.chargeRead(word));
    // Under too fast a clock, answers still come in order.
    shownAt = Math.max(shownAt, kernel.now + latencyTicks);
    if (port.isNull !== undefined) {
      kernel.drive(port.isNull, Number(store.isNull(word)), shownAt - kernel.now);
      if (store.isNull(word)) return;
    }
    driveChange(kernel, port.dataOut, shown, word, shownAt - kernel.now);
    shown = word;
  };

  const write = (address: RamAddress) => {
    const word = readWord(kernel, port.dataIn ?? []);
    begin(store.chargeWrite(address, word));
    kernel.whenSettled(() => store.write(address, word));
  };

  kernel.watch([port.clock], () => {
    if (!kernel.level(port.clock) || !kernel.level(port.enable) || context.inReset()) return;
    const address = store.addressOn(kernel, port.address);
    if (port.write !== undefined && kernel.level(port.write)) write(address);
    else read(address);
  });
}
