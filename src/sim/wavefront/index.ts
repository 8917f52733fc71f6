import { transitionsVary } from '../../kernel/delays.ts';
import type { DelayPlan } from '../../kernel/kernel.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { defaultWatchdog } from '../feed/feed.ts';
import type { AsyncFeedOptions } from '../feed/feed-options.ts';
import type { Ledger } from '../feed/ledger.ts';
import type { Rehearsal } from '../feed/rehearsal.ts';
import type { Sliced } from '../slices.ts';
import { checkStructure, Wiring } from './circuit/wiring.ts';
import { BrokenPremise, Refusal } from './refusal.ts';
import { Attempt, Overlap } from './rehearsal/attempt.ts';
import type { Player, Progress } from './rehearsal/player.ts';
import { MOST_SEEDS } from './times/layout.ts';
import { type Detail, type Plan, planWaves } from './times/plan.ts';
import { isCoarse } from './times/zones.ts';

export { BrokenPremise, Refusal } from './refusal.ts';
export type { Player, Progress } from './rehearsal/player.ts';
export { MOST_SEEDS };

// In a delay-insensitive circuit each gate switches at most once each way for a token, and which gates do so does not
// depend on delays. So values/ finds them first, for many tokens at a time, and times/ then times them in a fixed order
// with no queue: a gate fires at the earliest of its product terms' latest inputs, and returns once its inputs have.
// A delay is drawn from the seed, the gate and its count of transitions, as the event kernel draws it. Nothing is
// entered in the simulation until the whole feed has passed, so the event kernel can always take over from the start.

/** How often a feed starts again with finer zones, before an overlap is taken to be real. */
const MOST_RETRIES = 3;
/** A netlist's first feed finds it in reset, and the later ones do not. */
const STARTS_KEPT = 2;

/** What is known of a netlist that starts from one set of levels. */
class Start {
  private readonly fine = new Set<string>();
  private readonly plans = new Map<Detail, Plan | Refusal>();
  private overlap: BrokenPremise | undefined;
  private wiring: Wiring | undefined;

  constructor(
    private readonly netlist: Netlist,
    readonly levels: Uint8Array,
  ) {}

  plan(detail: Detail): Plan {
    const plan = this.plans.get(detail) ?? this.makePlan(detail);
    this.plans.set(detail, plan);
    if (plan instanceof Refusal) throw plan;
    return plan;
  }

  /** Returns whether there is now a finer plan to try. */
  refine({ zones, message }: Overlap): boolean {
    this.overlap = new BrokenPremise(message);
    const coarse = zones.filter((zone) => isCoarse(zone) && !this.fine.has(zone));
    for (const zone of coarse) this.fine.add(zone);
    if (coarse.length > 0) this.plans.clear();
    return coarse.length > 0;
  }

  private makePlan(detail: Detail): Plan | Refusal {
    try {
      this.wiring ??= new Wiring(this.netlist, this.levels);
      return planWaves(this.wiring, this.fine, detail);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // With finer zones the runs may find no order, and the overlap that asked for them then stands.
      return this.overlap ?? error;
    }
  }
}

const starts = new WeakMap<Netlist, Start[]>();

function levelsOf({ netlist, kernel }: Player): Uint8Array {
  const levels = new Uint8Array(netlist.netCount);
  for (let net = 0; net < levels.length; net++) levels[net] = kernel.level(net);
  return levels;
}

function startOf(players: readonly Player[]): Start {
  const { netlist } = players[0];
  const [levels, ...others] = players.map(levelsOf);
  const isSame = (other: Uint8Array) => Buffer.compare(levels, other) === 0;
  if (!others.every(isSame)) throw new BrokenPremise('reset leaves it in a state that depends on delays');
  const known = starts.get(netlist) ?? [];
  const start = known.find((each) => isSame(each.levels)) ?? new Start(netlist, levels);
  starts.set(netlist, [start, ...known.filter((each) => each !== start)].slice(0, STARTS_KEPT));
  return start;
}

/** Refuses what can be told without a look at the gates. */
export function checkFeed(netlist: Netlist, delayPlan: DelayPlan, options: AsyncFeedOptions): void {
  checkStructure(netlist);
  if (netlist.powerUp) throw new Refusal('it has four states');
  if (delayPlan.paths) throw new Refusal('it has delays from pin to pin');
  if (options.current) throw new Refusal('the supply current is to be measured');
  if (options.sourceDelayPs || options.sinkDelayPs || options.skewPs) {
    throw new Refusal('its ports pause at random, in the order in which their events come');
  }
  if ((options.watchdogTransitions ?? Infinity) < defaultWatchdog(netlist.netCount)) {
    throw new Refusal('the watchdog counts transitions in the order of time');
  }
}

/**
 * Works out all that a feed would do in each of up to four simulations of one netlist, which differ only in their
 * seeds. It leaves them as they were, except that their RAMs have drawn the feed's delays. If it cannot vouch for the
 * result it throws a `Refusal`, and they have not.
 */
export function* rehearse(
  players: readonly Player[],
  ledger: Ledger,
  options: AsyncFeedOptions,
  progress: Progress,
): Sliced<Rehearsal[]> {
  const { arcs } = players[0].delayPlan;
  if (players.length > (arcs ? 1 : MOST_SEEDS)) throw new BrokenPremise('so many seeds do not fit in a vector');
  const times = transitionsVary(players[0].delayPlan) ? 'drawn times' : 'steady times';
  const detail = arcs ? 'arcs' : options.energySamples === false ? times : 'changes';
  const start = startOf(players);
  const stores = [...players[0].macros.stores.values()];
  const states = stores.map((store) => store.save());
  const rewinds = players.flatMap(({ macros }) => [...macros.servers.values()].map(({ factors }) => factors.mark()));
  const doings = () => players.map(({ kernel }) => [kernel.now, kernel.requests, kernel.hooks]).join();
  const before = doings();
  for (let retries = 0; ; retries++) {
    let attempt: Attempt | undefined;
    let isDone = false;
    try {
      Object.assign(progress, { sent: 0, received: 0 });
      attempt = new Attempt(start.plan(detail), players, ledger, options);
      const results = yield* attempt.run(progress);
      if (doings() !== before) throw new BrokenPremise('it was driven or watched from a callback');
      isDone = true;
      return results;
    } catch (error) {
      if (!(error instanceof Overlap) || retries === MOST_RETRIES || !start.refine(error)) throw error;
    } finally {
      attempt?.close();
      for (const [index, store] of stores.entries()) store.restore(states[index]);
      if (!isDone) for (const rewind of rewinds) rewind();
    }
  }
}
