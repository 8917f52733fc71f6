import type { Mutex } from '../../../netlist/macros.ts';
import type { Net } from '../../../netlist/netlist.ts';
import { resolveTie } from '../../../sim/models/mutex.ts';
import { Random } from '../../../support/random.ts';
import { macroVariation } from '../../../technology/variation.ts';
import { Task } from '../agenda.ts';
import { DATA, NULL } from '../cone.ts';
import type { NclChannel, Reader } from './channel.ts';
import type { NclContext } from './context.ts';

interface Side {
  readonly reader: Reader;
  /** By phase: through the contender's completion tree. */
  readonly donePs: readonly number[];
  readonly grant: Net;
  readonly rail: Net;
  readonly served: Net;
  /** When its request rose, or Infinity while it is low. */
  askedAtPs: number;
  servedUntilPs: number;
}

/** A mutex and the few gates round it, which turn the earlier of two tokens into a choice. */
export class NclArbiter extends Task {
  private readonly sides: Side[];
  private readonly random: Random;
  private readonly vary: () => number;
  private owner: Side | undefined;
  private state: 'free' | 'decided' | 'granted' | 'served' | 'released' = 'free';
  private freeAtPs = 0;
  private grantAtPs = 0;

  constructor(
    private readonly network: NclContext,
    private readonly choice: NclChannel,
    contenders: readonly { channel: NclChannel; served: Net }[],
    mutex: Mutex,
  ) {
    super();
    const { gates, conditions } = network;
    const { technology, delays, seed } = conditions;
    choice.producer = this;
    this.random = new Random(seed, `macro ${gates.netlist.macros.indexOf(mutex)}`);
    this.vary = macroVariation(delays, technology.mutex.spread, technology.transitionSpread, this.random);
    this.sides = contenders.map(({ channel, served }, side) => {
      const rails = channel.nets.bits.flat();
      return {
        reader: channel.addReader(this, served),
        donePs: [NULL, DATA].map((phase) => gates.treePs(rails, mutex.requests[side], rails, phase)),
        grant: mutex.grants[side],
        rail: choice.nets.bits[0][side],
        served,
        askedAtPs: Infinity,
        servedUntilPs: 0,
      };
    });
  }

  advance(): void {
    const { owner, choice } = this;
    for (const side of this.sides) {
      const { channel, isPending } = side.reader;
      if (!isPending || channel.phase !== DATA || side.askedAtPs < Infinity) continue;
      side.askedAtPs = channel.completePs() + side.donePs[DATA];
    }
    if (!owner) this.book();
    else if (this.state === 'decided') this.grant(owner);
    else if (this.state === 'served') this.release(owner);
    else if (choice.isAsking) this.serve(owner);
  }

  /** A request that is worked out later may be the earlier one, so each books a decision and the first counts. */
  private book(): void {
    const askedAtPs = Math.min(...this.sides.map((side) => side.askedAtPs));
    if (askedAtPs === Infinity) return;
    const { agenda } = this.network;
    const freeAtPs = this.freeAtPs;
    const timePs = Math.max(askedAtPs, freeAtPs) + this.mutexPs();
    agenda.at(timePs, () => this.owner || this.freeAtPs !== freeAtPs || this.decide(timePs));
  }

  private decide(timePs: number): void {
    const [first, second] = this.sides.toSorted((a, b) => a.askedAtPs - b.askedAtPs);
    const { technology, corner } = this.network.conditions;
    const gapPs = second.askedAtPs - first.askedAtPs;
    const windowPs = Math.max(1, Math.round(technology.mutex.windowPs * corner.delay));
    const tie = gapPs < windowPs ? resolveTie(gapPs, windowPs, this.random) : { firstWins: true, taus: 0 };
    this.owner = tie.firstWins ? first : second;
    this.grantAtPs = timePs + Math.round(tie.taus * technology.mutex.tauPs * corner.delay);
    this.state = 'decided';
    this.network.agenda.wake(this);
  }

  private grant(owner: Side): void {
    const { network, choice, sides } = this;
    const side = sides.indexOf(owner);
    network.spend([owner.grant, owner.rail, owner.served]);
    network.values.enter(choice.link, { second: BigInt(side) });
    this.state = 'granted';
    choice.showAt(Math.max(this.grantAtPs, sides[1 - side].servedUntilPs) + network.gates.delayPs(owner.rail, DATA));
  }

  private release(owner: Side): void {
    const { channel, isPending } = owner.reader;
    if (!isPending) return;
    this.freeAtPs = channel.completePs() + owner.donePs[NULL] + this.mutexPs();
    this.state = 'released';
    this.choice.showAt(this.freeAtPs + this.network.gates.delayPs(owner.rail, NULL));
  }

  /** The stage has taken the choice's wavefront, and so the contender's. */
  private serve(owner: Side): void {
    const { network, choice } = this;
    owner.servedUntilPs = choice.nextRequestPs + network.gates.delayPs(owner.served, choice.phase);
    owner.reader.channel.acknowledge(owner.reader, owner.servedUntilPs);
    owner.reader.channel.release(owner.reader);
    this.state = choice.phase === DATA ? 'served' : 'free';
    if (choice.phase === DATA) return;
    owner.askedAtPs = Infinity;
    this.owner = undefined;
    this.book();
  }

  private mutexPs(): number {
    const { technology, corner } = this.network.conditions;
    return Math.max(1, Math.round(technology.mutex.delayPs * corner.delay * this.vary()));
  }
}
