import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Bus, Channel, Net } from '../../netlist/netlist.ts';
import type { Link } from '../graph.ts';
import { type Bit, nodeOf } from '../logic.ts';
import { carriedFields, fanOutTree, inBlock } from '../placing.ts';
import { type CompletionStyle, completion } from './completion.ts';
import { busOf, newRails, type Rails, swapped } from './rails.ts';

/** Bits on one buffer of a request. Both rails of a bit share a buffer, so that the bit observes it. */
export const BITS_PER_REQUEST_BUFFER = 6;

/**
 * NCL registers in a link. A token takes two, one for DATA and one for NULL, and a loop needs a third to move in.
 * The token present at reset stands between two NULL registers, so that all logic resets to NULL.
 */
export function registerCount({ source, slots, closesLoop }: Link): number {
  if (source?.kind !== 'stage') return 0;
  return Math.max(1, 2 * slots) + Number(closesLoop);
}

export interface Register {
  readonly scope: string;
  readonly bits: readonly Rails[];
  readonly ki: Net;
  readonly done: Net;
}

/** A link's registers and the nets that its producer and consumers meet at. */
export class PlacedLink {
  /** What consumers read, by input node: the carried bits and the RAMs' replies. */
  readonly rails = new Map<number, Rails>();
  /** High asks for DATA. */
  readonly request: Net;
  /** Each rises when one consumer has taken DATA, and falls when it has taken NULL. */
  readonly acknowledgements: Net[] = [];
  readonly channel: Channel;
  readonly registers: Register[] = [];

  constructor(
    private readonly builder: NetlistBuilder,
    readonly link: Link,
    private readonly style?: CompletionStyle,
  ) {
    const count = registerCount(link);
    for (let i = 1; i < count; i++) this.addChannel(`${link.name}.slot${i}`, true);
    const { channel, bits, request } = this.addChannel(link.name, count > 0);
    this.channel = channel;
    this.request = request;
    for (let i = 0; i < bits.length; i++) this.rails.set(nodeOf(link.carried[i].bit), bits[i]);
    for (const { data, isNull } of link.accesses) {
      for (const bit of isNull === undefined ? data : [isNull, ...data]) this.rails.set(nodeOf(bit), newRails(builder));
    }
  }

  /** The completion of the last register, which covers every carried bit. Ports and arbiters have none. */
  get done(): Net | undefined {
    return this.registers.at(-1)?.done;
  }

  railsOf(bit: Bit): Rails {
    const rails = this.rails.get(nodeOf(bit));
    if (!rails) throw new Error(`Link ${this.link.name} was asked for a bit that it does not have`);
    return swapped(rails, bit & 1);
  }

  /** Places the register gates behind the producer's rails. Returns the completion of the first register. */
  fill(produced: readonly Rails[], nextReset: () => Net): Net {
    const { builder, link, registers } = this;
    for (const [position, { scope, bits, ki }] of registers.entries()) {
      const previous = registers[position - 1];
      const holdsToken = link.startsFull && position === registers.length - 2;
      inBlock(builder, `${scope}.register`, () => {
        const requests = fanOutTree(builder, ki, bits.length, BITS_PER_REQUEST_BUFFER);
        const feeding = previous?.bits ?? produced;
        for (let i = 0; i < feeding.length; i++) {
          const rails = feeding[i];
          for (let rail = 0; rail < 2; rail++) {
            const isSet = holdsToken && rail === Number(link.carried[i].initial);
            builder.gate(isSet ? 'TH22D' : 'TH22N', [rails[rail], requests[i], nextReset()], { output: bits[i][rail] });
          }
        }
      });
      if (previous) {
        inBlock(builder, `${scope}.completion`, () =>
          builder.gate('INV', [registers[position].done], { output: previous.ki }),
        );
      }
    }
    return registers[0].done;
  }

  private addChannel(scope: string, isRegister: boolean): { channel: Channel; bits: Rails[]; request: Net } {
    const { builder, link } = this;
    return inBlock(builder, scope, () => {
      const bits = link.carried.map(() => newRails(builder));
      const byNode = new Map(link.carried.map(({ bit }, i) => [nodeOf(bit), bits[i]]));
      const railsOf = (bit: Bit) => swapped(byNode.get(nodeOf(bit)) as Rails, bit & 1);
      const buses: Bus[] = carriedFields(link).map((field) => busOf(builder, field.name, field.bits.map(railsOf)));
      const request = builder.net(link.source?.kind === 'port' ? 'ko' : 'ki');
      if (isRegister) {
        const done = builder.within('completion', () => completion(builder, bits, this.style));
        builder.signal('done', [done]);
        this.registers.push({ scope, bits, ki: request, done });
      }
      // An arbiter has no request to follow: it waits for its contenders.
      const channel = link.source?.kind === 'arbiter' ? { name: scope, buses } : builder.channel(scope, buses, request);
      return { channel, bits, request };
    });
  }
}
