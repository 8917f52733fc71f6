import { isStateRegister } from '../../clocked/lockstep.ts';
import type { Link, Stage } from '../../graph.ts';
import { isContender, type OwnedArc, PaceModel, type Placement } from './pace.ts';

type NewArc = Omit<OwnedArc, 'owner'>;

/** The events of a link, from its first: a token is put in, shows to consumers, and is taken; there is room. */
const [PUT, SHOWS, TAKEN, ROOM] = [0, 1, 2, 3];

/** The valid and ready handshakes of what `toClocked` builds, in cycles. It knows of buffers, and not of cuts. */
export class ClockedPace extends PaceModel {
  private readonly firstEvents = new Map<Link, number>();

  protected linkArcs(link: Link): NewArc[] {
    const arc = (from: number, to: number, delay: number, tokens: number) => {
      return { from: this.eventOf(link, from), to: this.eventOf(link, to), delay, tokens };
    };
    if (link.source?.kind !== 'stage') return [arc(TAKEN, SHOWS, 1, 1)];
    if (isStateRegister(link) || this.hazards.rings.has(link)) return [];
    const held = Number(link.startsFull);
    // A queue tells of its room a cycle late.
    const room = link.slots > 0 ? arc(TAKEN, ROOM, 1, Math.max(2, link.slots) - held) : arc(TAKEN, ROOM, 0, 1);
    return [arc(PUT, SHOWS, 1, held), room];
  }

  protected stageArcs(stage: Stage, { buffers }: Placement): NewArc[] {
    const fires = this.newEvents(1);
    const fromInputs = stage.inputs.flatMap(({ link }, input) => {
      if (isContender(stage, link)) return [];
      return [
        { from: this.eventOf(link, SHOWS), to: fires, delay: buffers[input], tokens: 0 },
        { from: fires, to: this.eventOf(link, TAKEN), delay: 0, tokens: buffers[input], backTo: input },
      ];
    });
    const toOutputs = stage.outputs.flatMap((link) => [
      { from: fires, to: this.eventOf(link, PUT), delay: 0, tokens: 0 },
      { from: this.eventOf(link, ROOM), to: fires, delay: 0, tokens: 0 },
    ]);
    return [{ from: fires, to: fires, delay: 1, tokens: 1 }, ...fromInputs, ...toOutputs];
  }

  private eventOf(link: Link, event: number): number {
    const first = this.firstEvents.get(link) ?? this.newEvents(4);
    this.firstEvents.set(link, first);
    return first + event;
  }
}
