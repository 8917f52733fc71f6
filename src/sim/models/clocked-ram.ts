import type { ClockedRamPort } from '../../netlist/macros.ts';
import { macroVariation } from '../../technology/variation.ts';
import { driveChange, readNumber, readWord } from '../tokens/words.ts';
import type { MacroContext } from './macro-context.ts';
import type { RamStore } from './ram-store.ts';

/** A port of the synchronous SRAM. A read at the same edge as another port's write gives the old word. */
export function attachClockedRam(port: ClockedRamPort, store: RamStore, context: MacroContext): void {
  const { kernel, conditions } = context;
  const { sram, transitionSpread } = conditions.technology;
  const vary = macroVariation(conditions.delays, sram.spread, transitionSpread, context.random);
  let shown = 0n;
  let shownAt = 0;

  const read = (address: number) => {
    const word = store.peek(address);
    const cost = store.chargeRead(word);
    context.onAccess(cost);
    // Under too fast a clock, answers still come in order.
    shownAt = Math.max(shownAt, kernel.now + context.ticks(cost.latencyPs * vary()));
    if (port.isNull !== undefined) {
      kernel.drive(port.isNull, Number(store.isNull(word)), shownAt - kernel.now);
      if (store.isNull(word)) return;
    }
    driveChange(kernel, port.dataOut, shown, word, shownAt - kernel.now);
    shown = word;
  };

  const write = (address: number) => {
    const word = readWord(kernel, port.dataIn ?? []);
    context.onAccess(store.chargeWrite(address, word));
    kernel.whenSettled(() => store.write(address, word));
  };

  kernel.watch([port.clock], () => {
    if (!kernel.level(port.clock) || !kernel.level(port.enable) || context.inReset()) return;
    const address = readNumber(kernel, port.address);
    if (port.write !== undefined && kernel.level(port.write)) write(address);
    else read(address);
  });
}
