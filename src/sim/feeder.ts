import type { DelayPlan } from '../kernel/kernel.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { toPs } from '../support/time.ts';
import type { Feed } from './feed/feed.ts';
import type { AsyncFeedOptions, FeedProgress, FeedResult } from './feed/feed-options.ts';
import type { Rehearsal } from './feed/rehearsal.ts';
import type { Finding } from './findings.ts';
import type { KernelChoice } from './options.ts';
import type { Sliced } from './slices.ts';
import { areArrays, type Tokens } from './tokens/tokens.ts';
import { BrokenPremise, checkFeed, type Player, Refusal, rehearse } from './wavefront/index.ts';

/** What a feeder needs of its simulation. */
interface Host {
  readonly netlist: Netlist;
  readonly delayPlan: DelayPlan;
  readonly findings: readonly Finding[];
  readonly moreFindings: number;
  listenerCount(event: 'token'): number;
}

interface Order {
  feeder: Feeder;
  tokens: Tokens;
  options: AsyncFeedOptions;
}

/** Takes a simulation's feeds one at a time, each on the kernel that suits it. */
export class Feeder {
  /** Of the feed under way, once it has started. */
  progress: (() => FeedProgress) | undefined;
  private isBusy = false;

  /** `start` resets the circuit if need be, and `player` throws a `Refusal` unless it is at rest. */
  constructor(
    private readonly host: Host,
    private readonly choice: KernelChoice,
    private readonly start: (tokens: Tokens, options: AsyncFeedOptions) => Sliced<Feed>,
    private readonly player: () => Player,
  ) {}

  /** The wavefront kernel takes all the orders at once if it can, and else each goes its own way. */
  static *feeding(orders: readonly Order[]): Sliced<FeedResult[]> {
    const busy = orders.find(({ feeder }) => feeder.isBusy)?.feeder.host.netlist;
    if (busy) throw new InputError(`cannot feed ${busy.name} because another feed is under way`);
    const before = orders.map(({ feeder: { host } }) => [host.findings.length, host.moreFindings]);
    for (const { feeder } of orders) feeder.isBusy = true;
    try {
      const feeds: Feed[] = [];
      for (const { feeder, tokens, options } of orders) feeds.push(yield* feeder.start(tokens, options));
      const together = yield* orders[0].feeder.rehearsing(orders, feeds[0]);
      const isAlone = orders.length > 1 && together instanceof BrokenPremise;
      const results: FeedResult[] = [];
      for (const [index, order] of orders.entries()) {
        const [{ feeder }, feed, [kept, dropped]] = [order, feeds[index], before[index]];
        const outcome = isAlone ? yield* feeder.rehearsing([order], feed) : together;
        feeder.progress = () => feed.progress;
        results.push({
          ...(yield* feed.run(outcome instanceof Refusal ? undefined : outcome[isAlone ? 0 : index])),
          ...(outcome instanceof Refusal && { whyEvent: outcome.message }),
          findings: feeder.host.findings.slice(kept),
          moreFindings: feeder.host.moreFindings - dropped,
        });
      }
      return results;
    } finally {
      for (const { feeder } of orders) {
        feeder.isBusy = false;
        feeder.progress = undefined;
      }
    }
  }

  /** What the wavefront kernel makes of the orders, of which `feed` is the first, or why it cannot be used. */
  private *rehearsing(orders: readonly Order[], feed: Feed): Sliced<Rehearsal[] | Refusal> {
    const { choice, host } = this;
    const { netlist } = host;
    const [{ tokens, options }] = orders;
    if (choice !== 'auto' && choice !== 'wavefront') return [];
    if (options.signal?.aborted) return new Refusal('it was aborted before its first token');
    const isUnseen = areArrays(tokens) && !options.onOutput && host.listenerCount('token') === 0;
    const reached = { sent: 0, received: 0, ticks: 0 };
    this.progress = () => {
      const { sent, received, ticks } = reached;
      const { total, timePs } = feed.progress;
      return { sent, received, total, timePs: Math.max(timePs, toPs(ticks, netlist.tickFs)) };
    };
    try {
      checkFeed(netlist, host.delayPlan, options);
      if (choice === 'auto' && host.delayPlan.arcs) {
        throw new Refusal("the event kernel follows a library's arcs as fast or faster");
      }
      if (!(options.readAhead ?? (isUnseen || choice === 'wavefront'))) {
        throw new Refusal('its tokens or callbacks may depend on how far the run has come');
      }
      const players = orders.map(({ feeder }) => feeder.player());
      return yield* rehearse(players, feed.ledger, options, reached);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (choice === 'auto' || error instanceof BrokenPremise) return error;
      throw new InputError(`cannot run ${netlist.name} on the wavefront kernel because ${error.message}`, {
        remedy: 'choose the kernel auto or event',
      });
    }
  }
}
