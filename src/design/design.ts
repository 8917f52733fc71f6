import { InputError } from '../support/diagnostic.ts';
import { Channel, drive, flowFrom, flowOf, Loop, type LoopOptions, waiting } from './channel.ts';
import { pathTo, withContext } from './context.ts';
import { Draft } from './draft.ts';
import type { Carried, Design, Field, Link } from './graph.ts';
import { FALSE } from './logic.ts';
import { type OffChipOptions, OffChipRam } from './off-chip.ts';
import { Ram, type RamOptions } from './ram.ts';
import { fieldsOf, mapWords, type Shape, type Words, wordsOf } from './record.ts';
import { Tcam, type TcamOptions } from './tcam.ts';
import { reduceTree, Word } from './word.ts';

/** What `design` hands to its function: the ends of channels, and storage. */
export class DesignBuilder {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** A port through which tokens enter. Nested fields are fed under their path, joined by underscores. */
  input<const S extends Shape>(shape: S, name = 'in'): Channel<Words<S>> {
    const { logic } = this.#draft;
    const token = wordsOf(shape, (width) => new Word(Array.from({ length: width }, () => logic.input())));
    const fields = fieldsOf(token);
    const carried = fields.flatMap(({ bits }) => bits.map((bit) => ({ bit, next: FALSE })));
    const link = this.#port(name, fields, carried);
    link.source = { kind: 'port' };
    this.#draft.inputs.push(link);
    return new Channel(flowFrom(this.#draft, link, token));
  }

  /** A port through which tokens leave. It is a register: the channel's last one, or else one more. */
  output<T>(channel: Channel<T>, name = 'out'): void {
    const { logic } = this.#draft;
    const flow = flowOf(channel).before ?? flowOf(channel);
    const carried: Carried[] = [];
    const carry = (next: number) => {
      const bit = logic.input();
      carried.push({ bit, next: logic.enter(next, flow.region) });
      return bit;
    };
    const link = this.#port(name, fieldsOf(mapWords(flow.token, (word) => new Word(word.bits.map(carry)))), carried);
    drive(flow, link);
    this.#draft.outputs.push(link);
  }

  /** A memory on the chip. Return one of its accesses from a `stage`, and the reply comes out of that stage. */
  ram<const S extends Shape>(name: string, options: RamOptions<S>): Ram<S> {
    return new Ram(name, options);
  }

  /**
   * A ternary CAM, which gives the first row that matches a key.
   *
   * @example d.tcam('routes', { keyWidth: 8, rows: [{ value: 0xa0, mask: 0xf0 }, { value: 0, mask: 0 }] })
   */
  tcam(name: string, options: TcamOptions): Tcam {
    return new Tcam(name, options);
  }

  /**
   * SRAM or DRAM on another chip, with that chip's latency, bandwidth and energy.
   *
   * @example d.offChip('nodes', { kind: 'dram', shape: { left: 20, right: 20 }, contents })
   */
  offChip<const S extends Shape>(name: string, options: OffChipOptions<S>): OffChipRam<S> {
    return new OffChipRam(name, options);
  }

  /** A channel to use now and `close` later. With `initial` it holds state. */
  loop<const S extends Shape>(shape: S, options: LoopOptions<Words<S>> = {}): Loop<Words<S>> {
    return new Loop(this.#draft, shape, options);
  }

  /**
   * Passes tokens from any of the channels as they come, through a tree of two-way arbiters with a register each.
   * In NCL the first to arrive wins. Clocked arbiters take turns, or with `priority` favour the earlier channel.
   */
  arbitrate<T>(channels: readonly Channel<T>[], { priority = false, name = 'arbiter' } = {}): Channel<T> {
    if (channels.length === 0) throw new InputError('cannot arbitrate among no channels');
    const draft = this.#draft;
    return reduceTree(channels, (first, second) => {
      const a = waiting(first, []);
      const b = waiting(second, [a.link]);
      const unique = draft.uniqueName(name, name);
      const bit = draft.logic.input();
      const link = draft.addLink({
        name: pathTo(`${unique}.choice`),
        carried: [{ bit, next: FALSE }],
        fields: [{ name: 'second', bits: [bit] }],
        source: { kind: 'arbiter', between: [a.link, b.link], favoursFirst: priority },
      });
      const contenders = [a, b].map((held) => new Channel(flowFrom(draft, held.link, held.token)));
      const merged = new Channel(flowFrom(draft, link, new Word([bit]))).merge(
        contenders,
        (choice) => choice,
        (_, token) => token,
      );
      return merged.stage((token) => token, `${unique}.winner`) as Channel<T>;
    });
  }

  #port(name: string, fields: Field[], carried: Carried[]): Link {
    const draft = this.#draft;
    const { block } = draft.logic;
    draft.logic.block = '';
    const isFree = draft.uniqueName(name, name) === name;
    draft.logic.block = block;
    if (!isFree)
      throw new InputError(`cannot add port ${name} because the name is taken`, { remedy: 'give it another' });
    const repeated = fields.find((field, i) => fields.findIndex((other) => other.name === field.name) < i);
    if (repeated) throw new InputError(`cannot add port ${name} because it has two fields named ${repeated.name}`);
    return draft.addLink({ name, fields: fields.filter(({ bits }) => bits.length > 0), carried });
  }
}

/**
 * Describes a circuit once, for every back end. `describe` is given a `DesignBuilder`.
 *
 * @example
 * const invert = design('invert', (d) => d.output(d.input({ a: 8 }).stage(({ a }) => ({ z: a.not() }))));
 */
export function design(name: string, describe: (d: DesignBuilder) => void): Design {
  const draft = new Draft(name);
  withContext(draft, () => describe(new DesignBuilder(draft)));
  return draft.finish();
}
