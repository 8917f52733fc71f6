import type { ClockedRamPort } from '../../netlist/macros.ts';
import type { Kernel } from '../kernel.ts';
import { bitOf, isZero, readChunks } from './chunks.ts';
import type { RamServer } from './server.ts';

/** The reference kernel's port of a synchronous memory. assembly/rams.ts mirrors it. */
export function attachClockedPort(
  kernel: Kernel,
  port: ClockedRamPort,
  server: RamServer,
  inReset: () => boolean,
): void {
  const shown = server.word.slice();
  let shownAt = 0;
  kernel.watch([port.clock], () => {
    if (!kernel.level(port.clock) || !kernel.level(port.enable) || inReset()) return;
    const isWrite = port.write !== undefined && kernel.level(port.write) === 1;
    readChunks(kernel, port.address, server.address);
    if (isWrite) readChunks(kernel, port.dataIn ?? [], server.word);
    const { latency } = server.access(isWrite, kernel.now);
    if (isWrite) return;
    // Under too fast a clock, answers still come in order.
    shownAt = Math.max(shownAt, kernel.now + latency);
    if (port.isNull !== undefined) {
      const isNull = port.memory.nullColumn && isZero(server.word);
      kernel.drive(port.isNull, Number(isNull), shownAt - kernel.now);
      if (isNull) return;
    }
    for (const [bit, net] of port.dataOut.entries()) {
      if (bitOf(server.word, bit) !== bitOf(shown, bit))
        kernel.drive(net, bitOf(server.word, bit), shownAt - kernel.now);
    }
    shown.set(server.word);
  });
}
