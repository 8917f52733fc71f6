import { netName } from '../../netlist/names.ts';
import { cellAt, type Net, type Netlist } from '../../netlist/netlist.ts';
import { toPs } from '../../support/time.ts';
import type { EdgeDelays } from './bounds.ts';
import type { LogicOrder } from './order.ts';

/** An edge of a net: `2 * net + level`. */
export type Edge = number;

export const edgeOf = (net: Net, level: number): Edge => 2 * net + level;

/** One net on a path. With a library's cell come the net's load and its slew. */
export interface PathStep {
  net: Net;
  name: string;
  cell?: string;
  edge: 'rise' | 'fall';
  arrivalPs: number;
  loadFf?: number;
  slewPs?: number;
}

/** The latest time of each edge of each net, in ticks, or the earliest. */
export class Arrivals {
  /** The earliest times are kept negated, so that the greatest wins either way. -Infinity is "never". */
  private readonly times: Float64Array;
  private readonly causes: Int32Array;
  private readonly sign: number;

  constructor(
    private readonly netlist: Netlist,
    private readonly delays: EdgeDelays,
    which: 'latest' | 'earliest' = 'latest',
  ) {
    this.times = new Float64Array(2 * netlist.netCount).fill(-Infinity);
    this.causes = new Int32Array(2 * netlist.netCount).fill(-1);
    this.sign = which === 'latest' ? 1 : -1;
  }

  /** Infinite if the edge never comes. */
  at(edge: Edge): number {
    return this.sign * this.times[edge] + 0;
  }

  /** Of a net's two edges, the one that counts. */
  outerEdge(net: Net): Edge {
    return edgeOf(net, Number(this.times[edgeOf(net, 1)] >= this.times[edgeOf(net, 0)]));
  }

  start(edge: Edge, ticks: number): void {
    this.times[edge] = this.sign * ticks;
  }

  /** Carries the times through the logic. */
  propagate({ gates, firstPin, endPin }: LogicOrder): this {
    for (const gate of gates) this.follow(gate, firstPin[gate], endPin[gate], this);
    return this;
  }

  /** Gives a gate its times from those that `inputs` has for a range of the netlist's pins. */
  follow(gate: Net, firstPin: number, endPin: number, inputs: Arrivals): void {
    const { pins, pinStart, cellOf } = this.netlist;
    const { riseTicks, fallTicks, senses, arcs } = this.delays;
    const own = arcs && !arcs.keepsDelay[gate] ? arcs.calculation.bindings[gate]?.arcs : undefined;
    if (arcs && own?.length) {
      const { arcStart, isConstant } = arcs.calculation;
      for (let index = 0; index < own.length; index++) {
        const { pinLevel, level } = own[index];
        const pin = pinStart[gate] + own[index].pin;
        if (pin < firstPin || pin >= endPin || isConstant[pins[pin]]) continue;
        this.offer(edgeOf(gate, level), inputs, edgeOf(pins[pin], pinLevel), arcs.ticks[arcStart[gate] + index]);
      }
      return;
    }
    const sense = senses?.[cellOf[gate]];
    for (let pin = firstPin; pin < endPin; pin++) {
      for (let level = 0; level <= 1; level++) {
        const [edge, ticks] = [edgeOf(gate, level), level ? riseTicks[gate] : fallTicks[gate]];
        const bit = 1 << (pin - pinStart[gate]);
        if (!sense) this.offer(edge, inputs, inputs.outerEdge(pins[pin]), ticks);
        if (sense && sense.raising & bit) this.offer(edge, inputs, edgeOf(pins[pin], level), ticks);
        if (sense && sense.lowering & bit) this.offer(edge, inputs, edgeOf(pins[pin], level ^ 1), ticks);
      }
    }
  }

  private offer(edge: Edge, inputs: Arrivals, from: Edge, ticks: number): void {
    const time = inputs.times[from] + this.sign * ticks;
    if (time <= this.times[edge]) return;
    this.times[edge] = time;
    this.causes[edge] = from;
  }

  /** The edge that set this one's time, or -1 at the start of a path. */
  causeOf(edge: Edge): Edge {
    return this.causes[edge];
  }

  step(edge: Edge): PathStep {
    const { netlist } = this;
    const net = edge >> 1;
    const calculation = this.delays.arcs?.calculation;
    const binding = calculation?.bindings[net];
    return {
      net,
      name: netName(netlist, net),
      cell: binding?.source.name ?? cellAt(netlist, net)?.name,
      edge: edge & 1 ? 'rise' : 'fall',
      arrivalPs: toPs(this.at(edge), netlist.tickFs),
      ...(binding && { loadFf: calculation?.loadFf[edge], slewPs: calculation?.slewPs[edge] }),
    };
  }

  /** The path that ends at an edge, from its start. */
  pathTo(end: Edge): PathStep[] {
    const edges = new Set<Edge>();
    for (let edge = end; edge >= 0 && !edges.has(edge); edge = this.causes[edge]) edges.add(edge);
    return [...edges].reverse().map((edge) => this.step(edge));
  }
}
