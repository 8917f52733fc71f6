import type { Link } from '../../../design/graph.ts';
import { nodeOf } from '../../../design/logic.ts';
import type { Rails } from '../../../design/ncl/rails.ts';
import { carriedFields, evenGroups } from '../../../design/placing.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { Task } from '../agenda.ts';
import { DATA, NULL, type Phase } from '../cone.ts';
import type { LinkValues } from '../values.ts';
import type { NclContext } from './context.ts';

/** A link's bits are timed in this many groups at most. */
const MAX_GROUPS = 8;

/** The positions of a link's carried bits, by field: a field's bits tend to arrive together. */
export function groupsOf(link: Link): number[][] {
  const positions = new Map(link.carried.map(({ bit }, position) => [nodeOf(bit), position]));
  const claim = (bit: number) => {
    const position = positions.get(nodeOf(bit));
    positions.delete(nodeOf(bit));
    return position ?? [];
  };
  const fields = carriedFields(link)
    .map(({ bits }) => bits.flatMap(claim))
    .filter((group) => group.length > 0);
  return evenGroups(fields, Math.ceil(fields.length / MAX_GROUPS)).map((merged) => merged.flat());
}

/** One consumer's side of a channel. */
export interface Reader {
  readonly channel: NclChannel;
  readonly task: Task;
  /** By phase: from this consumer's acknowledgement to the channel's request. */
  readonly requestPs: readonly number[];
  /** Whether the wavefront on the channel still waits for this consumer. */
  isPending: boolean;
}

export interface ChannelContext extends NclContext {
  /** Told when every consumer has taken the wavefront on a channel. */
  readonly onPassage: ((channel: NclChannel, phase: Phase) => void) | undefined;
}

export interface ChannelNets {
  readonly name: string;
  readonly bits: readonly Rails[];
  readonly request: Net;
  readonly done?: Net;
  /** One for each consumer. */
  readonly acknowledgements: readonly Net[];
}

/**
 * A register, an input port or an arbiter's choice. Its slots hold when each group of bits would have come out had the
 * request been there, and when the request came; a bit comes out at the later of the two.
 */
export class NclChannel {
  readonly firstSlot: number;
  readonly requestSlot: number;
  /** The request for the next wavefront, as far as the consumers have acknowledged. */
  readonly nextRequestSlot: number;
  readonly readers: Reader[] = [];
  /** By phase and bit, from the producer's last sample: its time within its group, and its time after the request. */
  readonly leadPs: Float64Array[];
  readonly afterRequestPs: Float64Array[];
  producer: Task | undefined;
  /** The wavefront that it shows, and whether it asks for the next. */
  phase: Phase = NULL;
  isAsking = true;
  /** Holds the token of reset, which no producer will take back. */
  isPrimed = false;
  private unanswered = 0;

  constructor(
    private readonly network: ChannelContext,
    readonly link: Link,
    readonly nets: ChannelNets,
    readonly groups: readonly (readonly number[])[],
    /** Set for the last register of a link. */
    private readonly values?: LinkValues,
  ) {
    this.firstSlot = network.core.reserveSlots(groups.length + 2);
    this.requestSlot = this.firstSlot + groups.length;
    this.nextRequestSlot = this.requestSlot + 1;
    this.leadPs = [NULL, DATA].map(() => new Float64Array(nets.bits.length));
    this.afterRequestPs = [NULL, DATA].map(() => new Float64Array(nets.bits.length));
  }

  addReader(task: Task, acknowledgement?: Net): Reader {
    const { request, acknowledgements } = this.nets;
    const requestPs = [NULL, DATA].map((phase) =>
      acknowledgement === undefined
        ? 0
        : this.network.gates.treePs([acknowledgement], request, acknowledgements, phase),
    );
    const reader = { channel: this, task, requestPs, isPending: false };
    this.readers.push(reader);
    return reader;
  }

  get nextRequestPs(): number {
    return this.network.core.times[this.nextRequestSlot];
  }

  /** When the wavefront that it shows is whole. */
  completePs(phase = this.phase): number {
    const { times } = this.network.core;
    const afterRequestPs = this.afterRequestPs[phase];
    let longestPs = 0;
    for (let bit = 0; bit < afterRequestPs.length; bit++) longestPs = Math.max(longestPs, afterRequestPs[bit]);
    let latestPs = times[this.requestSlot] + longestPs;
    for (let slot = this.firstSlot; slot < this.requestSlot; slot++) latestPs = Math.max(latestPs, times[slot]);
    return latestPs;
  }

  /** Shows the next wavefront, whose times are in the slots. */
  show(): void {
    const { network, readers } = this;
    this.phase = this.phase === DATA ? NULL : DATA;
    this.isAsking = false;
    this.unanswered = readers.length;
    if (this.phase === DATA) this.values?.show();
    for (let i = 0; i < readers.length; i++) {
      readers[i].isPending = true;
      network.agenda.wake(readers[i].task);
    }
  }

  showAt(timePs: number): void {
    this.network.core.times.fill(timePs, this.firstSlot, this.requestSlot);
    this.show();
  }

  /** Notes when a consumer that is no stage acknowledges. */
  acknowledge(reader: Reader, timePs: number, phase = this.phase): void {
    this.network.core.times[this.nextRequestSlot] = Math.max(this.nextRequestPs, timePs + reader.requestPs[phase]);
  }

  /** A consumer has acknowledged. After the last, the channel asks for the next wavefront. */
  release(reader: Reader): void {
    const { network } = this;
    const { agenda } = network;
    reader.isPending = false;
    if (--this.unanswered > 0) return;
    network.onPassage?.(this, this.phase);
    agenda.latestPs = Math.max(agenda.latestPs, this.nextRequestPs);
    this.isAsking = true;
    if (this.isPrimed) {
      this.isPrimed = false;
      this.showAt(0);
    } else if (this.producer) agenda.wake(this.producer);
  }
}
