import { range } from '../../../support/lists.ts';
import { ramNullLatencyPs } from '../../../technology/ram-cost.ts';
import type { Link, Stage } from '../../graph.ts';
import { BITS_PER_REQUEST_BUFFER, registerCount } from '../../ncl/link.ts';
import type { End } from './depth.ts';
import { levelsOf } from './estimates.ts';
import { isContender, type OwnedArc, PaceModel, type Placement } from './pace.ts';

type NewArc = Omit<OwnedArc, 'owner'>;

/** Each event of a register is two: its number for DATA, and the next for NULL. */
const [DATA, NULL] = [0, 1];

/** `shows` is when a register's rails are complete, and `asked` when its request has turned to let them change. */
interface Holder {
  readonly width: number;
  readonly shows: number;
  readonly asked: number;
  readonly consumers: number;
}

/** The RAMs beside a link: their requests are complete, their replies are, and they have acknowledged. */
interface Rams {
  readonly requested: number;
  readonly replies: number;
  readonly acknowledges: number;
}

/** The same wavefront at a later place. */
const onward = (from: number, to: number, delay: number, tokens = 0): NewArc[] =>
  [DATA, NULL].map((phase) => ({ from: from + phase, to: to + phase, delay, tokens }));

/** An acknowledgement, which lets the next wavefront go. That is half a token later. */
const back = (from: number, to: number, delay: number, tokens = 0, backTo?: number): NewArc[] =>
  [DATA, NULL].map((phase) => ({ from: from + phase, to: to + 1 - phase, delay, tokens: 0.5 + tokens, backTo }));

/** The four-phase handshakes of what `toNcl` builds, in picoseconds. */
export class NclPace extends PaceModel {
  private readonly placed = new Map<Link, { holders: Holder[]; rams: Rams }>();

  protected linkArcs(link: Link): NewArc[] {
    const { holders } = this.partsOf(link);
    const last = holders[holders.length - 1];
    if (link.source?.kind !== 'stage') return onward(last.asked, last.shows, 0);
    // A ring is left open before its last register, and a token that is present at reset stands just there.
    const joined = this.hazards.rings.has(link) ? holders.slice(0, -1) : holders;
    const tokensBefore = (holder: Holder) => Number(link.startsFull && holder === last);
    return [
      ...holders.flatMap((holder) => this.registerArcs(holder)),
      ...joined.slice(1).flatMap((holder, i) => this.wireArcs(joined[i], holder, tokensBefore(holder))),
      ...(link.accesses.length > 0 ? this.ramArcs(link) : []),
      ...(link.consumers.length === 0 ? back(last.shows, last.asked, 0) : []),
    ];
  }

  protected stageArcs(stage: Stage, placement: Placement): NewArc[] {
    const { inputParts, outputParts, widths, paths } = this.divisionOf(stage, placement);
    const { inputWidths } = this.depthOf(stage);
    const gate = (cell: string) => this.estimates.gatePs(cell);
    const cuts = widths.map((width) => this.newHolder(width));
    const chains = placement.buffers.map((count, input) => range(count).map(() => this.newHolder(inputWidths[input])));
    const arcs = [...cuts, ...chains.flat()].flatMap((holder) => this.registerArcs(holder));
    const sources = stage.inputs.map(({ link }, input) => {
      const { holders, rams } = this.partsOf(link);
      const chain = [holders[holders.length - 1], ...chains[input]];
      for (const [i, holder] of chains[input].entries()) arcs.push(...this.wireArcs(chain[i], holder, 0, input));
      if (chain.length > 1 && link.accesses.length > 0) {
        arcs.push(...onward(rams.replies, chain[1].shows, gate('TH12') + this.registerPs));
      }
      const holder = chain[chain.length - 1];
      return { holder, replies: chain.length > 1 ? holder.shows : rams.replies, isOpen: isContender(stage, link) };
    });
    const sinks = stage.outputs.map((link) => ({ link, ...this.partsOf(link) }));

    for (const [part, partPaths] of paths.entries()) {
      const done = this.newEvents(2);
      const inputs = range(sources.length).filter((i) => inputParts[i] === part && !sources[i].isOpen);
      const outputs = sinks.filter((_, i) => outputParts[i] === part);
      const startOf = (end: End) => {
        if (end === 'cut') return cuts[part - 1].shows;
        return end.isRam ? sources[end.index].replies : sources[end.index].holder.shows;
      };
      for (const { from, to, delayPs } of partPaths) {
        if (from !== 'cut' && sources[from.index].isOpen) continue;
        if (to === undefined) arcs.push(...onward(startOf(from), done, delayPs + gate('TH12')));
        else if (to !== 'cut' && to.isRam) arcs.push(...onward(startOf(from), sinks[to.index].rams.requested, delayPs));
        else {
          const holder = to === 'cut' ? cuts[part] : sinks[to.index].holders[0];
          arcs.push(...onward(startOf(from), holder.shows, delayPs + this.registerPs));
        }
      }
      const filled = [...outputs.map(({ holders }) => holders[0]), ...cuts.slice(part, part + 1)];
      for (const { shows, width } of filled) arcs.push(...onward(shows, done, this.completionPs(width)));
      for (const { link, rams } of outputs) {
        if (link.accesses.length > 0) arcs.push(...onward(rams.acknowledges, done, gate('INV') + gate('TH12')));
      }
      const evidence = outputs.reduce((count, { link }) => count + link.accesses.length, filled.length);
      const selectsPs = stage.inputs.some(({ region }) => region.parent) && part === 0 ? 3 * gate('TH22') : 0;
      const answer = (holder: Holder, input?: number) =>
        back(done, holder.asked, this.agreementPs(evidence) + selectsPs + this.requestPs(holder), 0, input);
      for (const input of inputs) arcs.push(...answer(sources[input].holder, input));
      if (part > 0) arcs.push(...answer(cuts[part - 1]));
    }
    return arcs;
  }

  private get registerPs(): number {
    return this.estimates.gatePs('TH22N');
  }

  private agreementPs(nets: number): number {
    return levelsOf(nets, 4) * this.estimates.gatePs(nets > 2 ? 'TH44' : 'TH22', 1);
  }

  private completionPs(width: number): number {
    return this.estimates.gatePs('TH12', 1) + this.agreementPs(width);
  }

  /** From the consumers' acknowledgements to the request. */
  private requestPs({ consumers }: Holder): number {
    return this.agreementPs(consumers) + this.estimates.gatePs('INV', 4);
  }

  private newHolder(width: number, consumers = 1): Holder {
    return { width, consumers, shows: this.newEvents(2), asked: this.newEvents(2) };
  }

  private partsOf(link: Link): { holders: Holder[]; rams: Rams } {
    let parts = this.placed.get(link);
    if (!parts) {
      const count = Math.max(1, registerCount(link));
      const consumersOf = (slot: number) => (slot === count - 1 ? link.consumers.length : 1);
      parts = {
        holders: range(count).map((slot) => this.newHolder(link.carried.length, consumersOf(slot))),
        rams: { requested: this.newEvents(2), replies: this.newEvents(2), acknowledges: this.newEvents(2) },
      };
      this.placed.set(link, parts);
    }
    return parts;
  }

  private registerArcs({ width, asked, shows }: Holder): NewArc[] {
    const buffersPs = levelsOf(width, BITS_PER_REQUEST_BUFFER) > 1 ? this.estimates.gatePs('BUF', 12) : 0;
    const treePs = this.estimates.fanOutPs(Math.ceil(width / BITS_PER_REQUEST_BUFFER));
    return onward(asked, shows, treePs + buffersPs + this.registerPs);
  }

  /** Two registers with no logic between them. */
  private wireArcs(first: Holder, second: Holder, tokens: number, input?: number): NewArc[] {
    return [
      ...onward(first.shows, second.shows, this.registerPs, tokens),
      ...back(second.shows, first.asked, this.completionPs(second.width) + this.requestPs(first), -tokens, input),
    ];
  }

  /** A RAM acknowledges DATA at once, but NULL only when its reply has gone, and its cycle is over. */
  private ramArcs(link: Link): NewArc[] {
    const { holders, rams } = this.partsOf(link);
    const { requested, replies, acknowledges } = rams;
    const [{ asked }] = holders;
    const cost = this.estimates.ramCost(link);
    const { ramAcknowledgePs } = this.estimates;
    const arc = (from: number, to: number, delay: number, tokens = 0) => ({ from, to, delay, tokens });
    return [
      arc(requested + DATA, acknowledges + DATA, ramAcknowledgePs),
      arc(requested + DATA, replies + DATA, cost.latencyPs),
      arc(asked + DATA, replies + DATA, ramAcknowledgePs),
      arc(requested + NULL, replies + NULL, ramNullLatencyPs(cost)),
      arc(asked + NULL, replies + NULL, ramNullLatencyPs(cost)),
      arc(replies + NULL, acknowledges + NULL, 0),
      arc(requested + DATA, acknowledges + NULL, cost.cyclePs, 0.5),
    ];
  }
}
