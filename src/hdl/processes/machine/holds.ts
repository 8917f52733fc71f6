import type { Net } from '../../../netlist/netlist.ts';
import { fail, type Position } from '../../sources.ts';
import { wordShape } from '../expressions/data.ts';
import { type Destination, isStatic, locate, type Typed } from '../expressions/typed.ts';
import { bitOf, mixBits, ONE_BIT, type Value } from '../expressions/unknowns.ts';
import type { Machine } from './machine.ts';
import type { Cover } from './storage.ts';

/** A `force` outranks a procedural `assign`. */
export type Hold = 'assign' | 'force';

/** One bit of the value of a statement that holds something. */
interface Source {
  holder: { value: Value };
  bit: number;
}

/** The bits of one word, or of one net, that are held. */
class Held implements Cover {
  readonly sources: Record<Hold, Map<number, Source>> = { assign: new Map(), force: new Map() };

  constructor(readonly refresh: () => void) {}

  over(value: Value): Value {
    let result = value;
    for (const [position, { holder, bit }] of [...this.sources.assign, ...this.sources.force]) {
      const shift = BigInt(position);
      result = mixBits(
        result,
        ONE_BIT[bitOf(holder.value, bit)],
        (word, one) => (word & ~(1n << shift)) | (one << shift),
      );
    }
    return result;
  }
}

/** A bit of a destination. One that is out of range has none. */
type Place = { held: Held; position: number } | undefined;

const holdsOfRuns = new WeakMap<Machine, Holds>();

/** Compiles `force` and `release`, and the procedural `assign` and `deassign`. */
export class Holds {
  private readonly heldNets = new Map<Net, Held>();

  private constructor(private readonly machine: Machine) {}

  /** The holds of one run. */
  static of(machine: Machine): Holds {
    const holds = holdsOfRuns.get(machine) ?? new Holds(machine);
    holdsOfRuns.set(machine, holds);
    return holds;
  }

  /** What starts the hold. The destination then follows the expression until it is released or held by another. */
  take(at: Position, hold: Hold, destination: Destination, typed: Typed): () => void {
    const { machine } = this;
    const places = this.placesOf(destination, hold);
    const { result: evaluate, dependencies } = machine.record(() => machine.compile(typed));
    const holder: Source['holder'] = { value: 0n };
    const isOwn = (place: Place) => place?.held.sources[hold].get(place.position)?.holder === holder;
    const fire = () => {
      if (!places.some(isOwn)) return;
      machine.countTurn(at);
      holder.value = evaluate();
      refreshAll(places);
    };
    for (const dependency of dependencies) machine.probes(at).onChangeOf(dependency).waiters.change.push({ fire });
    return () => {
      for (const [bit, place] of places.entries()) place?.held.sources[hold].set(place.position, { holder, bit });
      fire();
    };
  }

  /** What ends the hold. A variable keeps its value, and a net goes back to its drivers. */
  release(hold: Hold, destination: Destination): () => void {
    const places = this.placesOf(destination, hold);
    return () => {
      for (const place of places) place?.held.sources[hold].delete(place.position);
      refreshAll(places);
    };
  }

  private placesOf(destination: Destination, hold: Hold): Place[] {
    if (Array.isArray(destination)) return destination.flatMap((part) => this.placesOf(part, hold));
    const { reference, name } = destination;
    const { at, source, owner, words, bits, shape } = reference;
    if (!isStatic(words) || !isStatic(bits) || shape.unpacked)
      fail(at, `cannot ${hold} ${name} as a whole array, or with an index that changes`);
    if (source.kind !== 'data') return fail(at, `cannot ${hold} ${name} because it is a parameter`);
    const { width } = wordShape(source.shape);
    const [word, window] = [locate(words, source.shape.width / width), locate(bits, width)];
    const placeAt = (position: number): Place => {
      if (hold === 'force' && source.netType && owner) {
        const [net] = this.machine
          .running(at)
          .nets.run(owner.base, source.firstBit + word.offset * width + position, 1);
        return { held: this.heldNet(net, at, name), position: 0 };
      }
      const { variable } = this.machine.writable(reference, name);
      variable.covers ??= [];
      const known = variable.covers[word.offset];
      const held =
        known instanceof Held ? known : new Held(() => variable.write(word.offset, variable.read(word.offset)));
      variable.covers[word.offset] = held;
      return { held, position };
    };
    return Array.from({ length: shape.width }, (_, bit) => {
      const inside = bit - window.skip;
      return word.width > 0 && inside >= 0 && inside < window.width ? placeAt(window.offset + inside) : undefined;
    });
  }

  private heldNet(net: Net, at: Position, name: string): Held {
    const { network } = this.machine.running(at);
    if (!network.has(net)) fail(at, `cannot force ${name} because it is not a shared net`);
    const held: Held =
      this.heldNets.get(net) ??
      new Held(() => network.force(net, held.sources.force.size > 0 ? bitOf(held.over(0n), 0) : undefined));
    this.heldNets.set(net, held);
    return held;
  }
}

function refreshAll(places: readonly Place[]): void {
  for (const held of new Set(places.map((place) => place?.held))) held?.refresh();
}
