import { drawPausePs } from '../../sim/environment.ts';
import type { Entry, Ledger } from '../../sim/ledger.ts';
import { Task } from './agenda.ts';
import { DATA } from './cone.ts';
import type { NclChannel, Reader } from './ncl-channel.ts';
import type { NclNetwork } from './ncl-network.ts';
import type { PortModel } from './network.ts';

/** A port acts at its own time, since the ledger's answers depend on what has happened by then. */
abstract class NclPort extends Task implements PortModel {
  protected state: 'idle' | 'booked' | 'due' = 'idle';

  constructor(
    protected readonly network: NclNetwork,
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

  protected afterPause(longestPs: number | undefined): number {
    return this.network.agenda.nowPs + Math.round(drawPausePs(this.network.portRandom, longestPs));
  }

  private readonly onDue = () => {
    this.state = 'due';
    this.network.wakePorts();
  };
}

export class NclSource extends NclPort {
  private entry: Entry | undefined;

  advance(): void {
    if (this.state === 'idle' && this.channel.isAsking) this.book(this.network.times[this.channel.requestSlot]);
  }

  step(ledger: Ledger): void {
    if (this.state !== 'due') return;
    if (this.entry) {
      this.entry.nullPs = Math.max(this.entry.nullPs, this.send(ledger));
      this.entry = undefined;
      return;
    }
    const next = ledger.take(this.port);
    if (!next) return;
    this.entry = next.entry;
    this.network.values.enter(this.channel.link, next.token);
    ledger.entered(this.port, next.entry, this.send(ledger));
  }

  /** Returns when the wavefront's last bit changes. */
  private send({ options }: Ledger): number {
    const { channel } = this;
    const { times, portRandom } = this.network;
    const startPs = this.afterPause(options.sourceDelayPs);
    const skewPs = Math.round(options.skewPs ?? 0);
    const leadPs = channel.leadPs[1 - channel.phase];
    let lastPs = startPs;
    for (const [group, positions] of channel.groups.entries()) {
      let lagPs = 0;
      for (const position of positions) {
        leadPs[position] = skewPs > 0 ? portRandom.int(skewPs + 1) : 0;
        lagPs = Math.max(lagPs, leadPs[position]);
      }
      if (lagPs > 0) for (const position of positions) leadPs[position] -= lagPs;
      times[channel.firstSlot + group] = startPs + lagPs;
      lastPs = Math.max(lastPs, startPs + lagPs);
    }
    this.state = 'idle';
    channel.show();
    return lastPs;
  }
}

export class NclSink extends NclPort {
  private readonly reader: Reader = this.channel.addReader(this);
  private takenBy: Ledger | undefined;

  advance(): void {
    if (this.state === 'idle' && this.reader.isPending) this.book(this.channel.completePs());
  }

  step(ledger: Ledger): void {
    const { channel, port } = this;
    if (this.state !== 'due' || (channel.phase === DATA && !ledger.wants(port))) return;
    if (channel.phase === DATA) ledger.leave(port, this.network.values.leave(channel.link));
    else this.takenBy?.leaveNull(port);
    this.takenBy = ledger;
    this.state = 'idle';
    channel.acknowledge(this.reader, this.afterPause(ledger.options.sinkDelayPs));
  }
}
