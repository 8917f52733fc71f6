import type { Kernel } from '../kernel/kernel.ts';
import { cellAt, type Net, type Netlist } from '../netlist/netlist.ts';
import { X } from '../netlist/values.ts';

/** The gates that hold state and are still x, which only a netlist with four states can have. */
export function unknownState({ netlist, kernel }: { netlist: Netlist; kernel: Kernel }): Net[] {
  return [...(netlist.powerUp?.keys() ?? [])].filter(
    (net) => cellAt(netlist, net)?.holdsState && kernel.value(net) === X,
  );
}
