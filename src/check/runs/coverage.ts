import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import { structureOf } from '../circuit/structure.ts';
import type { History } from './history.ts';

/** Of the gates that can matter, those that both rose and fell in a run whose order of changes was examined. */
export interface GateCoverage {
  gates: number;
  switched: number;
}

export interface Coverage extends GateCoverage {
  tokens: number;
  /** Runs under adversarial delays. */
  adversarialRuns: number;
  /** Changes whose order was examined. */
  transitions: number;
  /** A stage is a register and the gates after it. */
  stages: (GateCoverage & { name: string })[];
}

export class CoverageMeter {
  tokens = 0;
  adversarialRuns = 0;
  transitions = 0;
  /** Bit 0 for a fall, and bit 1 for a rise. */
  private readonly seen: Uint8Array;

  constructor(private readonly netlist: Netlist) {
    this.seen = new Uint8Array(netlist.netCount);
  }

  add({ count, changes }: History): void {
    const { seen } = this;
    for (let event = 0; event < count; event++) {
      if (changes[event] >> 1 < seen.length) seen[changes[event] >> 1] |= 1 << (changes[event] & 1);
    }
    this.transitions += count;
  }

  result(): Coverage {
    const { netlist, tokens, adversarialRuns, transitions } = this;
    const structure = structureOf(netlist);
    const claimed = Uint8Array.from(structure.requestPins, (pins) => Number(pins > 0));
    const stages = structure.registers.map((register) => {
      const gates = [...register.gates];
      for (const net of gates) {
        for (const gate of structure.readersOf(net)) {
          if (!claimed[gate]) gates.push(gate);
          claimed[gate] = 1;
        }
      }
      return { name: structure.nameOf(register), ...this.count(gates) };
    });
    return { ...this.count(claimed.keys()), tokens, adversarialRuns, transitions, stages };
  }

  private count(nets: Iterable<Net>): GateCoverage {
    const { live, still } = structureOf(this.netlist);
    const counts = { gates: 0, switched: 0 };
    for (const net of nets) {
      if (this.netlist.cellOf[net] === NO_CELL || !live[net] || still[net]) continue;
      counts.gates++;
      counts.switched += Number(this.seen[net] === 3);
    }
    return counts;
  }
}
