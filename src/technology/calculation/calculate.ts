// Delay calculation: loads, then slews, then each arc's delay.
import { type Net, type Netlist, NO_CELL } from '../../netlist/netlist.ts';
import type { EdgeShape } from '../liberty/model.ts';
import type { Binding } from './binding.ts';
import type { Boundary, BoundNetlist, Loads } from './loads.ts';
import { effectiveShare, wireDelayPs } from './wire.ts';

/**
 * Which slew a net has, among those that the arcs of its gate give it. A run takes the mean. Static timing takes the
 * worst, as sign-off tools do. The same choice is made within the range of a pin's capacitance.
 */
export type SlewChoice = 'best' | 'mean' | 'worst';

export interface Calculation extends BoundNetlist, Loads {
  /** At `2 * net + level`. */
  readonly slewPs: Float64Array;
  /** The delays of gate g stand from `arcStart[g]` on, in the order of its binding's arcs. */
  readonly arcStart: Int32Array;
  /** From the net's driver, and so with the wire to the pin. */
  readonly arcPs: Float64Array;
  /** For routed nets, at `2 * pin + level`: the part of that which is the wire's. */
  readonly wirePs?: Float64Array;
  /** 1 for a net that is tied to a level, or follows only from such nets. */
  readonly isConstant: Uint8Array;
}

/** Round a loop, slews are worked out again until none moves by this fraction. */
const SETTLED = 1e-4;
const MOST_PASSES = 50;

/** Every gate, each after those that feed it, except where a loop closes. */
function gateOrder({ netCount, pins, pinStart, cellOf }: Netlist): Int32Array {
  const nextPin = pinStart.slice();
  const seen = new Uint8Array(netCount);
  const order = new Int32Array(netCount);
  const stack: Net[] = [];
  let count = 0;
  const visit = (net: Net) => {
    if (!seen[net] && cellOf[net] !== NO_CELL) stack.push(net);
    seen[net] = 1;
  };
  for (let root = 0; root < netCount; root++) {
    for (visit(root); stack.length > 0; ) {
      const gate = stack[stack.length - 1];
      if (nextPin[gate] < pinStart[gate + 1]) visit(pins[nextPin[gate]++]);
      else order[count++] = stack.pop() as Net;
    }
  }
  return order.subarray(0, count);
}

class Calculator {
  readonly wirePs: Float64Array | undefined;
  readonly slewPs: Float64Array;
  readonly arcStart: Int32Array;
  readonly arcPs: Float64Array;
  readonly isConstant: Uint8Array;
  private readonly netlist: Netlist;
  private readonly bindings: BoundNetlist['bindings'];
  /** For the gate in hand, by level: the slew so far, and the weights in it. */
  private readonly merged = new Float64Array(2);
  private readonly weights = new Float64Array(2);

  constructor(
    { netlist, bindings }: BoundNetlist,
    private readonly loads: Loads,
    private readonly choice: SlewChoice,
    private readonly shape: EdgeShape,
    inputSlewPs: number,
  ) {
    const { netCount } = netlist;
    this.netlist = netlist;
    this.bindings = bindings;
    this.slewPs = new Float64Array(2 * netCount).fill(inputSlewPs);
    this.wirePs = loads.elmorePs && new Float64Array(2 * netlist.pins.length);
    this.isConstant = new Uint8Array(netCount);
    this.arcStart = new Int32Array(netCount + 1);
    for (let net = 0; net < netCount; net++)
      this.arcStart[net + 1] = this.arcStart[net] + (bindings[net]?.arcs.length ?? 0);
    this.arcPs = new Float64Array(this.arcStart[netCount]);
  }

  settle(): void {
    const { pins, pinStart, netCount } = this.netlist;
    const order = gateOrder(this.netlist);
    for (const gate of order) {
      let isConstant = 1;
      for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) isConstant &= this.isConstant[pins[pin]];
      this.isConstant[gate] = isConstant;
    }
    // Steps are counted, so that a gate is worked out again only if an input has moved since it last was.
    const movedAt = new Float64Array(netCount);
    const doneAt = new Float64Array(netCount);
    let step = 0;
    for (let pass = 0, before = -1; pass < MOST_PASSES && step > before; pass++) {
      before = step;
      for (const gate of order) {
        let isStale = pass === 0;
        for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) isStale ||= movedAt[pins[pin]] >= doneAt[gate];
        if (!isStale) continue;
        doneAt[gate] = ++step;
        const binding = this.bindings[gate];
        if (binding) this.workOut(gate, binding);
        else this.passOn(gate);
        if (this.keep(gate)) movedAt[gate] = step;
      }
    }
  }

  private workOut(gate: Net, { arcs }: Binding): void {
    const { slewPs, merged, weights, choice, shape } = this;
    const { pins, pinStart } = this.netlist;
    const { buses, shieldings, elmorePs } = this.loads;
    const driven = buses.size > 0 ? (buses.get(gate) ?? gate) : gate;
    const shielding = elmorePs && shieldings.get(driven);
    for (let edge = 2 * pinStart[gate]; elmorePs && this.wirePs && edge < 2 * pinStart[gate + 1]; edge++) {
      this.wirePs[edge] = wireDelayPs(
        elmorePs[edge >> 1],
        slewPs[2 * pins[edge >> 1] + (edge & 1)] * shape.rampPerSlew,
      );
    }
    merged[0] = merged[1] = weights[0] = weights[1] = 0;
    for (let index = 0; index < arcs.length; index++) {
      const { pin, pinLevel, level, edge, weight, delayPs: delays, slewPs: slews } = arcs[index];
      const input = pins[pinStart[gate] + pin];
      const driverPs = slewPs[2 * input + pinLevel];
      const inputPs = elmorePs
        ? Math.hypot(driverPs, elmorePs[pinStart[gate] + pin] * shape.slewPerConstant)
        : driverPs;
      const wirePs = this.wirePs?.[2 * (pinStart[gate] + pin) + pinLevel] ?? 0;
      const loadFf = this.loads.loadFf[2 * driven + edge];
      const outputPs = Math.max(0, slews?.at(inputPs, loadFf) ?? 0);
      const share = shielding ? effectiveShare(shielding, outputPs * shape.rampPerSlew) : 1;
      this.arcPs[this.arcStart[gate] + index] = wirePs + delays.at(inputPs, share * loadFf);
      if (!slews || this.isConstant[input]) continue;
      if (choice === 'mean') merged[level] += (outputPs - merged[level]) * (weight / (weights[level] + weight));
      else if (weights[level] === 0 || outputPs > merged[level] === (choice === 'worst')) merged[level] = outputPs;
      weights[level] += weight;
    }
  }

  /** A gate that is not the library's, such as a wire with a delay, hands on the worst slews of its inputs. */
  private passOn(gate: Net): void {
    const { pins, pinStart } = this.netlist;
    this.merged.fill(0);
    for (let pin = pinStart[gate]; pin < pinStart[gate + 1]; pin++) {
      for (const level of [0, 1]) this.merged[level] = Math.max(this.merged[level], this.slewPs[2 * pins[pin] + level]);
    }
  }

  /** Returns whether the gate's slews have moved. */
  private keep(gate: Net): boolean {
    const { slewPs, merged } = this;
    const moved = Math.abs(merged[0] - slewPs[2 * gate]) + Math.abs(merged[1] - slewPs[2 * gate + 1]);
    slewPs[2 * gate] = merged[0];
    slewPs[2 * gate + 1] = merged[1];
    return moved > SETTLED * (merged[0] + merged[1]);
  }
}

export function calculateDelays(
  bound: BoundNetlist,
  loads: Loads,
  choice: SlewChoice,
  shape: EdgeShape,
  boundary: Boundary,
): Calculation {
  const calculator = new Calculator(bound, loads, choice, shape, boundary.inputSlewPs ?? 0);
  calculator.settle();
  const { slewPs, arcStart, arcPs, wirePs, isConstant } = calculator;
  return { ...bound, ...loads, slewPs, arcStart, arcPs, wirePs, isConstant };
}
