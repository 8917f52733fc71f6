import { type Design, type Link, regionOf, type Stage } from '../../../design/graph.ts';
import { conditionsOf } from '../../../design/logic.ts';
import type { PlacedLink } from '../../../design/ncl/link.ts';
import { type NclGateOptions, placeNcl } from '../../../design/ncl/to-ncl.ts';
import type { Mutex, NclRamPort } from '../../../netlist/macros.ts';
import { type Net, NO_CELL } from '../../../netlist/netlist.ts';
import type { Ledger } from '../../../sim/feed/ledger.ts';
import { Random } from '../../../support/random.ts';
import type { Conditions } from '../../../technology/delays.ts';
import { BatchedValues } from '../batches.ts';
import { DATA, Gates, type Phase } from '../cone.ts';
import { Core } from '../core.ts';
import { Network, type Spending } from '../network.ts';
import { conditionNodesOf } from '../program.ts';
import type { Spent } from '../samples.ts';
import type { StageValues } from '../values.ts';
import { NclArbiter } from './arbiter.ts';
import { type ChannelContext, groupsOf, NclChannel } from './channel.ts';
import { NclSink, NclSource, type PortContext } from './ports.ts';
import { NclRamTimes } from './ram.ts';
import { NclStage } from './stage.ts';
import { Sweep } from './sweep.ts';
import { KEY_BITS } from './timing.ts';

/** A design as four-phase blocks, one for each stage and for each further register of a queue. */
export class NclNetwork extends Network implements ChannelContext, PortContext {
  readonly gates: Gates;
  readonly stages: NclStage[] = [];
  readonly core = new Core();
  sweep: Sweep | undefined;
  readonly drawSeed: number;
  sweptPj: number | undefined;
  isFrozen = false;
  onPassage: ((channel: NclChannel, phase: Phase) => void) | undefined;

  private readonly channels = new Map<Link, NclChannel[]>();
  private readonly ramTimes = new Map<Link, NclRamTimes[]>();
  private readonly sinks: readonly NclSink[];
  private readonly fullSweep: Sweep | undefined;
  private readonly scopePj: Float64Array;
  private readonly zeros = new Int32Array(this.design.logic.nodes.length);
  private transitions = 0;
  private arbitersPj = 0;

  constructor(design: Design, conditions: Conditions, options: NclGateOptions) {
    super(design, conditions);
    const { netlist, placed } = placeNcl(design, options);
    this.gates = new Gates(netlist, conditions);
    this.drawSeed = new Random(conditions.seed, 'samples').int(2 ** 31);
    this.scopePj = new Float64Array(netlist.scopes.length);
    for (const link of design.links) this.addLink(placed(link));
    for (const stage of design.stages) this.addStage(stage);
    for (const link of design.links) this.addArbiter(link);
    this.sinks = design.outputs.map((link, port) => new NclSink(this, port, this.lastOf(link)));
    this.ports.push(...this.sinks);
    for (const [port, link] of design.inputs.entries()) {
      const source = new NclSource(this, port, this.lastOf(link));
      this.lastOf(link).producer = source;
      this.ports.push(source);
      this.agenda.wake(source);
    }
    if (
      this.values instanceof BatchedValues &&
      this.stages.every(({ plan }) => plan.conditionNodes.length <= KEY_BITS)
    ) {
      const timings = this.stages.map(({ timing }) => timing);
      this.fullSweep = new Sweep(this, this.values, timings, this.sinks);
    }
    for (const [{ startsFull }, [first]] of this.channels) {
      first.isPrimed = startsFull;
      if (startsFull) first.showAt(0);
    }
  }

  get energyPj(): number {
    return this.core.calls.energyPj() + this.arbitersPj;
  }

  get work(): number {
    return this.core.calls.work();
  }

  /** A sweep spends a token's energy as it enters. */
  override get deliveredPj(): number {
    return this.sweptPj ?? this.energyPj;
  }

  override start(ledger: Ledger): void {
    const { expect, answered } = ledger.options;
    const isEmpty = [...this.channels.values()].flat().every(({ phase, isAsking }) => phase !== DATA && isAsking);
    this.sweep = isEmpty && expect === undefined && answered === undefined ? this.fullSweep : undefined;
    super.start(ledger);
  }

  override get latestPs(): number {
    this.sweep?.finish();
    return super.latestPs;
  }

  override stop(): void {
    this.sweep?.finish();
    super.stop();
  }

  settle({ scopes, scopePj, transitions }: Spent, uses: number): void {
    for (const [i, scope] of scopes.entries()) this.scopePj[scope] += uses * scopePj[i];
    this.transitions += uses * transitions;
  }

  spend(nets: readonly Net[]): void {
    const { netlist, energyFj } = this.gates;
    for (const net of nets) {
      this.scopePj[netlist.scopeOf[net]] += (2 * energyFj[net]) / 1000;
      this.arbitersPj += (2 * energyFj[net]) / 1000;
      if (netlist.cellOf[net] !== NO_CELL) this.transitions += 2;
    }
  }

  spending(): Spending {
    for (const { timing } of this.stages) timing.samples.settleAll();
    const logicPj = this.scopePj.reduce((sum, energyPj) => sum + energyPj, 0);
    return { logicPj, registersPj: 0, clockPj: 0, scopePj: this.scopePj.slice(), transitions: this.transitions };
  }

  occupied(): string[] {
    const holdsToken = ({ phase, isAsking }: NclChannel) => phase === DATA && !isAsking;
    const { links, outputs } = this.design;
    const isWaiting = (link: Link) => holdsToken(this.lastOf(link)) || this.sinks[outputs.indexOf(link)]?.hasUnreported;
    return links.filter(isWaiting).map(({ name }) => name);
  }

  private lastOf(link: Link): NclChannel {
    return this.channels.get(link)?.at(-1) as NclChannel;
  }

  private addLink(placed: PlacedLink): void {
    const { link, registers, request, acknowledgements, done } = placed;
    const groups = groupsOf(link);
    const channels = registers.slice(0, -1).map(({ scope, bits, ki, done }, position) => {
      const nets = { name: scope, bits, request: ki, done, acknowledgements: [registers[position + 1].done] };
      return new NclChannel(this, link, nets, groups);
    });
    const bits = link.carried.map(({ bit }) => placed.railsOf(bit));
    const nets = { name: link.name, bits, request, done, acknowledgements };
    channels.push(new NclChannel(this, link, nets, groups, this.values.link(link)));
    this.channels.set(link, channels);
    for (const [position, channel] of channels.slice(0, -1).entries()) this.addSlot(channel, channels[position + 1]);

    const ports = this.gates.netlist.macros.filter((macro) => macro.kind === 'ncl-ram' && macro.ki === request);
    const rams = link.accesses.map((access, i) => new NclRamTimes(this, this.ramOf(access), ports[i] as NclRamPort));
    this.ramTimes.set(link, rams);
  }

  /** Between two registers both rails of a bit cost about the same, so any token stands for all. */
  private addSlot(from: NclChannel, to: NclChannel): void {
    const values: StageValues = { planes: this.zeros, lane: 0, probe() {}, fire() {} };
    const inputs = [{ channel: from, conditions: [], acknowledgement: from.nets.acknowledgements[0], rams: [] }];
    const outputs = [{ channel: to, conditions: [], rams: [] }];
    this.stages.push(new NclStage(this, { name: to.nets.name, inputs, outputs, conditionNodes: [] }, values));
  }

  private addStage(stage: Stage): void {
    const { logic } = this.design;
    const inputs = stage.inputs.map(({ link, region }) => ({
      channel: this.lastOf(link),
      conditions: conditionsOf(region),
      acknowledgement: this.lastOf(link).nets.acknowledgements[link.consumers.indexOf(stage)],
      rams: this.ramTimes.get(link) ?? [],
    }));
    const outputs = stage.outputs.map((link) => ({
      channel: this.channels.get(link)?.[0] as NclChannel,
      conditions: conditionsOf(regionOf(link, logic)),
      rams: this.ramTimes.get(link) ?? [],
      values: this.values.link(link),
    }));
    const name = outputs[0]?.channel.nets.name ?? `${stage.inputs[0].link.name}.drop`;
    const conditionNodes = conditionNodesOf(stage, logic);
    this.stages.push(new NclStage(this, { name, inputs, outputs, conditionNodes }, this.values.stage(stage)));
  }

  private addArbiter(link: Link): void {
    if (link.source?.kind !== 'arbiter') return;
    const { netlist } = this.gates;
    const choice = this.lastOf(link);
    const grant = netlist.pins[netlist.pinStart[choice.nets.bits[0][0]]];
    const mutex = netlist.macros.find((macro) => macro.kind === 'mutex' && macro.grants[0] === grant) as Mutex;
    // Arbiters acknowledge after all stages, in the order of their links.
    const contenders = link.source.between.map((contender) => {
      const channel = this.lastOf(contender);
      return { channel, served: channel.nets.acknowledgements[channel.readers.length] };
    });
    new NclArbiter(this, choice, contenders, mutex);
  }
}
