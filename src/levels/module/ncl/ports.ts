import { drawPausePs } from '../../../sim/environments/environment.ts';
import type { Entry, Ledger } from '../../../sim/feed/ledger.ts';
import { Task } from '../agenda.ts';
import { DATA, NULL, type Phase } from '../cone.ts';
import type { PortModel } from '../network.ts';
import type { NclChannel, Reader } from './channel.ts';
import type { NclContext } from './context.ts';
import type { Sweep, SweptSink } from './sweep.ts';

export interface PortContext extends NclContext {
  /** Set during a feed that can be swept. */
  readonly sweep: Sweep | undefined;
  /** The energy up to the last token that left, if that was swept. */
  sweptPj: number | undefined;
}

/** A port acts at its own time, since the ledger's answers depend on what has happened by then. */
abstract class NclPort extends Task implements PortModel {
  protected state: 'idle' | 'booked' | 'due' = 'idle';

  constructor(
    protected readonly network: PortContext,
    protected readonly port: number,
    protected readonly channel: NclChannel,
  ) {
    super();
  }

  abstract step(ledger: Ledger): void;

  protected book(timePs: number): void {
    this.state = 'booked';
    this.network.agenda.at(timePs, this.onDue);
  }

  protected pausePs(longestPs: number | undefined): number {
    return Math.round(drawPausePs(this.network.portRandom, longestPs));
  }

  private readonly onDue = () => {
    this.state = 'due';
    this.network.wakePorts();
  };
}

export class NclSource extends NclPort {
  private entry: Entry | undefined;

  advance(): void {
    if (this.state === 'idle' && this.channel.isAsking) this.book(this.channel.nextRequestPs);
  }

  step(ledger: Ledger): void {
    if (this.state !== 'due') return;
    const { network, channel } = this;
    const { nowPs } = network.agenda;
    if (this.entry) {
      this.entry.nullPs = Math.max(this.entry.nullPs, this.send(NULL, nowPs, ledger));
      this.entry = undefined;
      return;
    }
    const { sweep } = network;
    const next = ledger.take(this.port);
    if (!next) return;
    network.values.enter(channel.link, next.token);
    ledger.entered(this.port, next.entry, this.send(DATA, nowPs, ledger));
    if (sweep) {
      next.entry.nullPs = this.send(NULL, channel.nextRequestPs, ledger);
      this.advance();
    } else this.entry = next.entry;
  }

  /** Returns when the wavefront's last bit changes. */
  private send(phase: Phase, askedPs: number, { options }: Ledger): number {
    const { channel } = this;
    const { core, portRandom, sweep } = this.network;
    const startPs = askedPs + this.pausePs(options.sourceDelayPs);
    const skewPs = Math.round(options.skewPs ?? 0);
    const leadPs = channel.leadPs[phase].fill(0);
    let lastPs = startPs;
    for (let group = 0; group < channel.groups.length; group++) {
      let lagPs = 0;
      if (skewPs > 0) {
        const positions = channel.groups[group];
        const lagsPs = positions.map(() => portRandom.int(skewPs + 1));
        lagPs = Math.max(...lagsPs);
        for (const [i, position] of positions.entries()) leadPs[position] = lagsPs[i] - lagPs;
      }
      core.times[channel.firstSlot + group] = startPs + lagPs;
      lastPs = Math.max(lastPs, startPs + lagPs);
    }
    core.times[channel.requestSlot] = startPs;
    this.state = 'idle';
    if (sweep) sweep.run(phase);
    else channel.show();
    return lastPs;
  }
}

export class NclSink extends NclPort implements SweptSink {
  private readonly reader: Reader = this.channel.addReader(this);
  private takenBy: Ledger | undefined;
  /** Wavefronts that a sweep has timed, whose time has come and of which the ledger has yet to hear. */
  private unreported = 0;
  private readonly sweptPj: number[] = [];
  private nextReport: Phase = DATA;

  get hasUnreported(): boolean {
    return this.unreported > 0;
  }

  advance(): void {
    if (this.state === 'idle' && this.reader.isPending) this.book(this.channel.completePs());
  }

  step(ledger: Ledger): void {
    const { channel, reader } = this;
    for (; this.unreported > 0; this.unreported--) if (!this.report(ledger)) return;
    if (this.state !== 'due' || !this.report(ledger)) return;
    this.state = 'idle';
    channel.acknowledge(reader, this.network.agenda.nowPs + this.pausePs(ledger.options.sinkDelayPs));
    channel.release(reader);
  }

  takeAhead(phase: Phase): void {
    const { channel, network } = this;
    const completePs = channel.completePs(phase);
    channel.acknowledge(this.reader, completePs + this.pausePs(network.ledger?.options.sinkDelayPs), phase);
    if (phase === DATA) this.sweptPj.push(network.energyPj);
    network.agenda.at(completePs, this.onArrival);
  }

  private readonly onArrival = () => {
    this.unreported++;
    this.network.wakePorts();
  };

  private report(ledger: Ledger): boolean {
    const { port, network } = this;
    if (this.nextReport === NULL) this.takenBy?.leaveNull(port);
    else {
      if (!ledger.wants(port)) return false;
      network.sweptPj = this.sweptPj.shift();
      ledger.leave(port, network.values.leave(this.channel.link));
    }
    this.takenBy = ledger;
    this.nextReport = this.nextReport === DATA ? NULL : DATA;
    return true;
  }
}
