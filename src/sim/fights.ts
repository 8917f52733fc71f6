import type { Kernel } from '../kernel/kernel.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { resetsOf } from '../netlist/outside.ts';

/** Tells once of each fight that lasts to the end of a tick. One that starts in reset counts if it outlasts it. */
export function watchFights(
  { fights = [], reset }: Netlist,
  kernel: Kernel,
  inReset: () => boolean,
  onFight: (gate: Net) => void,
): void {
  const looks = fights.map(({ gate, cell, inputs }) => {
    const isOn = () => cell.table[inputs.reduce((word, net, pin) => word | (kernel.level(net) << pin), 0) << 1] === 1;
    let isTold = false;
    const tell = () => {
      if (isTold || !isOn() || inReset()) return;
      isTold = true;
      onFight(gate);
    };
    const look = () => {
      if (isOn()) kernel.whenSettled(tell);
      else isTold = false;
    };
    kernel.watch(inputs, look);
    return look;
  });
  if (looks.length === 0) return;
  const lookAtAll = () => {
    for (const look of looks) look();
  };
  kernel.after(0, lookAtAll);
  for (const { net } of resetsOf({ reset })) kernel.watch([net], lookAtAll);
}
