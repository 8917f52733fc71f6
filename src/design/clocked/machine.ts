import type { Memory } from '../../netlist/macros.ts';
import type { Field } from '../graph.ts';
import { type Bit, FALSE, isConstant, Logic } from '../logic.ts';

export interface FlipFlop {
  readonly q: Bit;
  d: Bit;
  /** Its level during reset, if it has one. */
  readonly reset?: boolean;
  readonly block: string;
  /** With clock gating: its clock need pulse only when `enable` is high, and it then takes `next`. */
  gated?: { readonly enable: Bit; readonly next: Bit };
}

export interface RamPort {
  readonly block: string;
  readonly memory: Memory;
  readonly enable: Bit;
  readonly address: readonly Bit[];
  readonly write?: { readonly enable: Bit; readonly data: readonly Bit[] };
  readonly data: readonly Bit[];
  readonly isNull?: Bit;
}

export interface Port {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly valid: Bit;
  readonly ready: Bit;
}

/** A synchronous circuit before it is mapped to cells: logic without regions, between flip-flops, RAMs and ports. */
export class Machine {
  readonly logic = new Logic();
  readonly flipFlops: FlipFlop[] = [];
  readonly rams: RamPort[] = [];
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly labels: (Field & { block: string })[] = [];

  constructor(readonly gatesClocks = false) {}

  /** Has a flip-flop take `next` when `enable` is high, and else keep its level. */
  load(flipFlop: FlipFlop, enable: Bit, next: Bit): void {
    flipFlop.d = this.logic.mux(enable, next, flipFlop.q);
    if (this.gatesClocks && !isConstant(enable)) flipFlop.gated = { enable, next };
  }

  flipFlop(block: string, reset?: boolean): FlipFlop {
    const flipFlop = { q: this.logic.input(), d: FALSE, reset, block };
    this.flipFlops.push(flipFlop);
    return flipFlop;
  }
}
