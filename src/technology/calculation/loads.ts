import { macroPins } from '../../netlist/macros.ts';
import { type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import type { Library } from '../liberty/model.ts';
import type { Binding } from './binding.ts';

/** What lies beyond the gates: at the ports, and at the pins of RAMs and mutexes. */
export interface Boundary {
  /** Of every net that no gate drives. 0 by default. */
  inputSlewPs?: number;
  /** On a net that no gate reads, and for each pin of a RAM or mutex. 0 by default. */
  outputLoadFf?: number;
}

/** A netlist, and for each net the library's cell that its gate is. */
export interface BoundNetlist {
  readonly netlist: Netlist;
  readonly bindings: readonly (Binding | undefined)[];
}

export interface Loads {
  /** At `2 * net + level`: the capacitance of the net's wire and pins, for the edge to that level. */
  readonly loadFf: Float64Array;
}

export function calculateLoads(
  { netlist, bindings }: BoundNetlist,
  wireLoad: Library['wireLoadFf'],
  { outputLoadFf = 0 }: Boundary,
): Loads {
  const { netCount, pins, pinStart, cellOf } = netlist;
  const loadFf = new Float64Array(2 * netCount);
  const fanOut = new Int32Array(netCount);
  const isRead = new Uint8Array(netCount);
  const add = (net: number, fallFf: number, riseFf: number) => {
    loadFf[2 * net] += fallFf;
    loadFf[2 * net + 1] += riseFf;
  };
  let areaUm2 = 0;
  for (let gate = 0; gate < netCount; gate++) {
    const binding = bindings[gate];
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
      isRead[pins[pin]] = 1;
      const capacitanceFf = binding?.isPrimary ? binding.pins[pin - pinStart[gate]]?.capacitanceFf : undefined;
      if (!capacitanceFf) continue;
      add(pins[pin], capacitanceFf[0], capacitanceFf[1]);
      fanOut[pins[pin]]++;
    }
    if (!binding) continue;
    if (binding.isPrimary) areaUm2 += binding.source.areaUm2;
    add(gate, binding.output.capacitanceFf[0], binding.output.capacitanceFf[1]);
  }
  for (const net of netlist.macros.flatMap((macro) => macroPins(macro).inputs)) {
    add(net, outputLoadFf, outputLoadFf);
    fanOut[net]++;
    isRead[net] = 1;
  }
  const modelFf = wireLoad?.(areaUm2);
  const byFanOut: number[] = [];
  for (let net = 0; net < netCount; net++) {
    const isOutput = !isRead[net] && cellOf[net] !== NO_CELL;
    const readers = fanOut[net] + Number(isOutput);
    byFanOut[readers] ??= readers > 0 && modelFf ? modelFf(readers) : 0;
    const moreFf = byFanOut[readers] + (isOutput ? outputLoadFf : 0);
    add(net, moreFf, moreFf);
  }
  return { loadFf };
}
