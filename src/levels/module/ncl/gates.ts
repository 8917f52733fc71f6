import { type Bit, conditionsOf, nodeOf } from '../../../design/logic.ts';
import type { Rails } from '../../../design/ncl/rails.ts';
import { type Net, NO_CELL, type ScopeId } from '../../../netlist/netlist.ts';
import { railsOf } from '../../../sim/tokens/words.ts';
import { type Arc, Cone, DATA, NULL, type Phase } from '../cone.ts';
import type { Spent } from '../samples.ts';
import { holds, type StageValues } from '../values.ts';
import type { Reader } from './channel.ts';
import type { NclContext } from './context.ts';
import type { InputPlan, OutputPlan, StagePlan } from './plan.ts';
import type { NclRamTimes } from './ram.ts';

const repliesOf = ({ port }: NclRamTimes) => railsOf(port.isNull ? [port.isNull, port.dataOut] : [port.dataOut]);

/** Sends a token through the gates of one stage, from the registers before it to its acknowledgements. */
export class StageGates {
  private readonly cone: Cone;
  /** The nets whose energy this stage counts: by their index in the cone, or by the input whose request they carry. */
  private readonly countedNets: { net: Net; index: number; input: number }[] = [];
  private readonly scopes: ScopeId[];
  private readonly scopeIndices: number[];
  private readonly groupRails: Net[][][];
  /** The ends and RAM ports that the token under measurement uses. */
  private used = new Set<InputPlan | OutputPlan | NclRamTimes>();

  constructor(
    private readonly network: NclContext,
    private readonly plan: StagePlan,
    readers: readonly Reader[],
  ) {
    const { inputs, outputs } = plan;
    const { gates } = network;
    const kos = outputs.flatMap(({ rams }) => rams.map(({ port }) => port.ko));
    const edge = [...outputs.map(({ channel }) => channel.nets.request), ...kos];
    const foreign = new Set(outputs.map(({ channel }) => channel.nets.request));
    for (const [i, { channel, rams }] of inputs.entries()) {
      const { bits, done, request, acknowledgements } = channel.nets;
      const [rails, replies, isFirst] = [bits.flat(), rams.flatMap(repliesOf), channel.readers[0] === readers[i]];
      edge.push(...rails, ...replies);
      const completion = done === undefined ? [] : gates.behind([done], rails);
      for (const net of [...rails, ...completion, ...(isFirst ? [] : replies)]) foreign.add(net);
      if (isFirst)
        for (const net of gates.behind([request], acknowledgements))
          this.countedNets.push({ net, index: -1, input: i });
    }
    this.groupRails = outputs.map(({ channel }) =>
      channel.groups.map((group) => group.flatMap((bit) => channel.nets.bits[bit])),
    );
    const requests = outputs.flatMap(({ rams }) => rams.flatMap((ram) => ram.requestRails));
    const acknowledgements = inputs.map((input) => input.acknowledgement);
    this.cone = new Cone(gates, edge, [...this.groupRails.flat(2), ...requests, ...acknowledgements], kos);
    for (const [index, net] of this.cone.nets.entries())
      if (!foreign.has(net)) this.countedNets.push({ net, index, input: -1 });
    const scopeOfEach = this.countedNets.map(({ net }) => gates.netlist.scopeOf[net]);
    this.scopes = [...new Set(scopeOfEach)];
    const positions = new Map(this.scopes.map((scope, position) => [scope, position]));
    this.scopeIndices = scopeOfEach.map((scope) => positions.get(scope) as number);
  }

  /** Returns the arcs to each row: each output's groups and RAM requests, and then the acknowledgements. */
  measureData(values: StageValues): Arc[][] {
    const { planes, lane } = values;
    const { nodes } = this.network.design.logic;
    const { inputs, outputs } = this.plan;
    this.used = new Set([
      ...[...inputs, ...outputs].filter(({ conditions }) => holds(values, conditions)),
      ...outputs.flatMap(({ rams }) => rams).filter((ram) => holds(values, ram.values.conditions)),
    ]);
    return this.measure(DATA, (bit, rails) => {
      const { region } = nodes[nodeOf(bit)];
      if (region.parent && !holds(values, conditionsOf(region))) return undefined;
      return rails[(planes[nodeOf(bit)] >>> lane) & 1];
    });
  }

  /** Takes back the token of the last `measureData`. */
  measureNull(): Arc[][] {
    return this.measure(NULL, (_, rails) => rails.find((net) => this.cone.hasSwitched(net)));
  }

  private measure(phase: Phase, railOf: (bit: Bit, rails: Rails) => Net | undefined): Arc[][] {
    const { cone, used } = this;
    const { inputs, outputs } = this.plan;
    cone.begin(phase);
    for (const input of inputs) if (used.has(input)) this.driveInput(input, phase, railOf);
    const open = outputs.filter((output) => used.has(output));
    for (const { channel, rams } of open) {
      cone.drive(channel.nets.request, [[channel.requestSlot, 0]]);
      for (const ram of rams) if (used.has(ram)) cone.drive(ram.port.ko, [[ram.koSlot, 0]]);
    }
    cone.propagate(phase);
    for (const output of open) this.noteSkew(output, phase);
    const rows = outputs.flatMap(({ channel, rams }, i) => [
      ...this.groupRails[i].map((rails) => cone.arcsTo(rails).filter(([slot]) => slot !== channel.requestSlot)),
      ...rams.map((ram) => cone.arcsTo(ram.requestRails)),
    ]);
    return [...rows, ...inputs.map((input) => cone.arcsTo([input.acknowledgement]))];
  }

  private driveInput(
    { channel, rams }: InputPlan,
    phase: Phase,
    railOf: (bit: Bit, rails: Rails) => Net | undefined,
  ): void {
    const drive = (bit: Bit, rails: Rails, arcs: readonly Arc[]) => {
      const rail = railOf(bit, rails);
      if (rail !== undefined) this.cone.drive(rail, arcs, this.network.core.times);
    };
    for (const [group, positions] of channel.groups.entries()) {
      for (const position of positions) {
        const arcs: Arc[] = [[channel.firstSlot + group, channel.leadPs[phase][position]]];
        if (channel.nets.done !== undefined) arcs.push([channel.requestSlot, channel.afterRequestPs[phase][position]]);
        drive(channel.link.carried[position].bit, channel.nets.bits[position], arcs);
      }
    }
    for (const { values, port, replySlot } of rams) {
      const { data, isNull } = values.access;
      const arcs: Arc[] = [[replySlot, 0]];
      if (isNull !== undefined && port.isNull) drive(isNull, [port.isNull.rail0[0], port.isNull.rail1[0]], arcs);
      for (const [i, bit] of data.entries()) drive(bit, [port.dataOut.rail0[i], port.dataOut.rail1[i]], arcs);
    }
  }

  /** Tells the next stage how the bits of each group are spread, as a ripple's low bits let it start early. */
  private noteSkew({ channel }: OutputPlan, phase: Phase): void {
    const { cone } = this;
    const [leadPs, afterRequestPs] = [channel.leadPs[phase], channel.afterRequestPs[phase]];
    for (const positions of channel.groups) {
      let lastPs = -Infinity;
      for (const position of positions) {
        const [zero, one] = channel.nets.bits[position];
        const rail = cone.hasSwitched(one) ? one : zero;
        leadPs[position] = cone.timeOf(rail);
        lastPs = Math.max(lastPs, leadPs[position]);
        afterRequestPs[position] = cone.delayFrom(channel.requestSlot, rail);
      }
      for (const position of positions) leadPs[position] -= lastPs;
    }
  }

  /** Each net that switched toward DATA will switch back. */
  spending(): Spent {
    const { netlist, energyFj } = this.network.gates;
    const { scopes, scopeIndices, countedNets } = this;
    const spent = { energyPj: 0, scopes, scopePj: new Float64Array(scopes.length), transitions: 0 };
    const isTaken = this.plan.inputs.map((input) => this.used.has(input));
    for (let i = 0; i < countedNets.length; i++) {
      const { net, index, input } = countedNets[i];
      if (!(input < 0 ? this.cone.switches[index] : isTaken[input])) continue;
      spent.energyPj += (2 * energyFj[net]) / 1000;
      spent.scopePj[scopeIndices[i]] += (2 * energyFj[net]) / 1000;
      if (netlist.cellOf[net] !== NO_CELL) spent.transitions += 2;
    }
    return spent;
  }
}
