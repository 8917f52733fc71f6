import type { Netlist, Ports } from '../../netlist/netlist.ts';
import { DRAIN_SHARE, defaultWatchdog } from '../../sim/feed/feed.ts';
import type { AsyncFeedOptions, FeedResult, TokenEvent } from '../../sim/feed/feed-options.ts';
import { Ledger } from '../../sim/feed/ledger.ts';
import type { Finding } from '../../sim/findings.ts';
import type { Sliced } from '../../sim/slices.ts';
import type { TokenQueue } from '../../sim/tokens/tokens.ts';
import type { Network } from './network.ts';

const SLICE_STEPS = 2000;
const NAMED_LINKS = 5;

/** One feed through a network, from the first token until it rests. */
export class Exchange {
  readonly ledger: Ledger;
  readonly findings: Finding[] = [];
  private readonly watchdog: number;
  private thrown: { error: unknown } | undefined;
  private workAtToken: number;

  constructor(
    private readonly network: Network,
    netlist: Netlist,
    queues: readonly TokenQueue[],
    private readonly options: AsyncFeedOptions,
    onToken: (event: TokenEvent) => void = () => {},
  ) {
    this.watchdog = options.watchdogTransitions ?? defaultWatchdog(netlist.netCount);
    this.workAtToken = network.work;
    network.values.begin(queues, options);
    this.ledger = new Ledger(netlist.ports as Ports, queues, options, {
      nowPs: () => network.agenda.nowPs,
      energyPj: () => network.deliveredPj,
      onToken: (event) => {
        this.workAtToken = network.work;
        onToken(event);
        // Tokens that were computed ahead have had their writes, so they still go in.
        if (options.signal?.aborted && !network.values.isAhead && event.direction === 'out') network.ledger = undefined;
      },
      guard: (action) => this.guard(action),
    });
  }

  *run(): Sliced<FeedResult['status']> {
    const { network } = this;
    try {
      if (this.options.signal?.aborted) return 'aborted';
      network.start(this.ledger);
      for (; ; yield) {
        const isQuiet = network.agenda.run(SLICE_STEPS);
        if (this.thrown) throw this.thrown.error;
        const status = this.statusAfter(isQuiet);
        if (status) return status;
      }
    } finally {
      network.stop();
    }
  }

  private statusAfter(isQuiet: boolean): FeedResult['status'] | undefined {
    const { network, ledger, watchdog } = this;
    const { agenda } = network;
    const idleWork = network.work - this.workAtToken;
    if (!network.ledger || (this.options.signal?.aborted && !network.values.isAhead)) return 'aborted';
    if (isQuiet) agenda.nowPs = Math.max(agenda.nowPs, network.latestPs);
    if (ledger.isComplete && (isQuiet || idleWork > watchdog * DRAIN_SHARE)) return 'done';
    if (idleWork > watchdog) {
      return this.fail(`the circuit keeps switching, but no token has moved at a port in ${watchdog} transitions`);
    }
    if (!isQuiet) return undefined;
    if (!ledger.unsettled) return this.fail(this.describeRest());
    ledger.unsettled = false;
    network.wakePorts();
    return undefined;
  }

  private describeRest(): string {
    const links = this.network.occupied();
    if (links.length === 0) return 'the circuit is empty and at rest';
    const more = links.length > NAMED_LINKS ? ` and ${links.length - NAMED_LINKS} more` : '';
    return `the circuit is at rest with tokens waiting in ${links.slice(-NAMED_LINKS).join(', ')}${more}`;
  }

  private fail(cause: string): 'failed' {
    const message = `${cause} (${this.ledger.describe()})`;
    this.findings.push({ kind: 'deadlock', message, nets: [], timePs: this.network.agenda.nowPs });
    return 'failed';
  }

  /** An exception waits until the step under way is over, and no further token moves meanwhile. */
  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.thrown ??= { error };
      this.network.ledger = undefined;
    }
  }
}
