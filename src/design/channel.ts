import { InputError } from '../support/diagnostic.ts';
import { block, pathTo } from './context.ts';
import type { Draft } from './draft.ts';
import type { Carried, Link, RamAccess, Stage } from './graph.ts';
import { type Bit, FALSE, isConstant, nodeOf, type Region, TRUE } from './logic.ts';
import { byIndex, when, zeroed } from './operators.ts';
import { Access, type Reply } from './ram.ts';
import {
  expectWord,
  fieldsOf,
  mapLeaves,
  mapWords,
  packAs,
  packerOf,
  type Shape,
  shapeOf,
  unpack,
  type Values,
  widthOf,
} from './record.ts';
import { constant, Word } from './word.ts';

/** A token after a register: each RAM access in it has become its reply. */
export type Registered<T> = T extends Word
  ? Word
  : T extends Access<infer S>
    ? Reply<S>
    : { [K in keyof T]: Registered<T[K]> };

/** What a channel is made of. Nothing is built for it until a register takes it. */
export interface Flow<T> {
  readonly draft: Draft;
  readonly inputs: Stage['inputs'];
  /** Open for the tokens that have passed every filter. */
  readonly region: Region;
  readonly token: T;
  /** Set when the token is exactly what this link's registers hold. */
  readonly held?: Link;
  /** What that link registers, when it is a plain register, so that a port can take its place. */
  readonly before?: Flow<T>;
}

/** Channels keep their parts out of their public type. */
const flows = new WeakMap<object, Flow<unknown>>();
export const flowOf = <T>(channel: Channel<T>): Flow<T> => flows.get(channel) as Flow<T>;

export function flowFrom<T>(draft: Draft, link: Link, token: T): Flow<T> {
  const region = draft.logic.root;
  const isRegister = link.source?.kind !== 'port' && link.accesses.length === 0;
  return { draft, inputs: [{ link, region }], region, token, held: isRegister ? link : undefined };
}

/** Makes the flow's stage the producer of a link. */
export function drive(flow: Flow<unknown>, link: Link): void {
  const stage = flow.draft.stageOn(flow.inputs);
  link.source = { kind: 'stage', stage, region: flow.region };
  stage.outputs.push(link);
}

/** Puts a token through registers. Constant bits need none, and equal bits share one. */
function register<T>(flow: Flow<T>, name: string, slots = 0): Flow<Registered<T>> {
  const { draft, region } = flow;
  const { logic } = draft;
  const carried = new Map<number, Carried>();
  const carry = (bit: Bit): Bit => {
    const next = logic.enter(bit, region);
    if (isConstant(next)) return next;
    const carrier = carried.get(nodeOf(next)) ?? { bit: logic.input(), next };
    carried.set(nodeOf(next), carrier);
    return carrier.bit ^ carrier.next ^ next;
  };
  const path = pathTo(name);
  const accesses: RamAccess[] = [];
  const fields: Link['fields'][number][] = [];
  const token = mapLeaves(flow.token, (leaf, field) => {
    if (leaf instanceof Access) {
      const { port, reply } = logic.within(region, () => block(name, () => leaf.connect(`${path}.${field}`, carry)));
      accesses.push(port);
      return reply;
    }
    const bits = expectWord(leaf, field).bits.map(carry);
    fields.push({ name: field, bits });
    return new Word(bits);
  }) as Registered<T>;
  const link = draft.addLink({ name: path, carried: [...carried.values()], fields, accesses, slots });
  drive(flow, link);
  const isPlain = slots === 0 && accesses.length === 0;
  return { ...flowFrom(draft, link, token), before: isPlain ? (flow as Flow<Registered<T>>) : undefined };
}

function registered<T>(flow: Flow<T>, kind: string): Flow<T> {
  return register(flow, flow.draft.uniqueName(undefined, kind)) as Flow<T>;
}

/** Tokens that a stage takes only sometimes must wait in a register of their own. */
export function waiting<T>(channel: Channel<T>, taken: readonly Link[]): { link: Link; token: T } {
  let flow = flowOf(channel);
  if (!flow.held || taken.includes(flow.held)) flow = registered(flow, 'wait');
  return { link: flow.inputs[0].link, token: flow.token };
}

function checkSlots(slots: number): void {
  if (!Number.isInteger(slots) || slots < 1) throw new InputError(`cannot make a queue of ${slots} tokens`);
}

/**
 * A stream of tokens: records of words, nested as you like. Using a channel twice forks it, and every use gets every
 * token. Only `stage`, `buffer`, `fifo`, `initial` and loops add registers.
 */
export class Channel<T> {
  constructor(flow: Flow<T>) {
    flows.set(this, flow);
  }

  /** Logic with no register after it. */
  map<U>(compute: (token: T) => U): Channel<U> {
    const { draft, inputs, region, token } = flowOf(this);
    return new Channel({ draft, inputs, region, token: draft.logic.within(region, () => compute(token)) });
  }

  /** Logic and then a register. A field that is a RAM access comes out as its reply. */
  stage<U>(compute: (token: T) => U, name?: string): Channel<Registered<U>> {
    const unique = flowOf(this).draft.uniqueName(name, 'stage');
    return new Channel(register(flowOf(block(unique, () => this.map(compute))), unique));
  }

  /** Pipeline registers, to keep a branch level with a longer one. */
  buffer(count = 1): Channel<T> {
    return count > 0 ? new Channel(registered(flowOf(this), 'buffer')).buffer(count - 1) : this;
  }

  /** A queue that holds at least `slots` tokens in every style. */
  fifo(slots: number, name?: string): Channel<T> {
    checkSlots(slots);
    const flow = flowOf(this);
    fieldsOf(flow.token);
    return new Channel(register(flow, flow.draft.uniqueName(name, 'fifo'), slots) as Flow<T>);
  }

  /** The same tokens, after one that is present at reset. */
  initial(values: Values<T>, name?: string): Channel<T> {
    const { draft, token } = flowOf(this);
    const loop = new Loop<T>(draft, shapeOf(token), { initial: values, name });
    loop.close(this);
    return loop;
  }

  /** Copies of this channel, two by default. Each gets every token. */
  fork(count = 2): Channel<T>[] {
    return Array.from({ length: count }, () => this);
  }

  /** Waits for a token from both, and combines them. */
  join<U, V>(other: Channel<U>, combine: (mine: T, theirs: U) => V): Channel<V> {
    const [mine, theirs] = [this.unfiltered(), other.unfiltered()];
    const inputs = [...mine.inputs];
    for (const input of theirs.inputs) {
      const known = inputs.find(({ link }) => link === input.link);
      if (known && known.region !== input.region) {
        throw new InputError(`cannot join two channels that take from ${input.link.name} under different conditions`, {
          remedy: 'put a `buffer` after one of them',
        });
      }
      if (!known) inputs.push(input);
    }
    return new Channel({ draft: mine.draft, inputs, region: mine.region, token: combine(mine.token, theirs.token) });
  }

  /** The tokens for which the condition holds. Logic after it sees no wavefront for the others. */
  filter(condition: (token: T) => Word): Channel<T> {
    const { draft, inputs, region, token } = flowOf(this);
    const { logic } = draft;
    return new Channel({
      draft,
      inputs,
      token,
      region: logic.within(region, () => logic.open(condition(token).asBit())),
    });
  }

  /** The tokens for which the condition holds, and the others. */
  steer(condition: (token: T) => Word): [Channel<T>, Channel<T>] {
    return [this.filter(condition), this.filter((token) => condition(token).not())];
  }

  /** As `join`, but takes a token from `other` only when the condition holds. Otherwise its fields read as zero. */
  receive<U, V>(other: Channel<U>, condition: (token: T) => Word, combine: (mine: T, theirs: U) => V): Channel<V> {
    return this.gather([other], (token, take) => {
      const wanted = condition(token);
      if (wanted.asBit() === FALSE) return combine(token, zeroed(flowOf(other).token));
      return combine(
        token,
        when(wanted, () => take(0)),
      );
    });
  }

  /** For each token of this channel, takes one from `channels[index]` and leaves the others waiting. */
  merge<U, V>(
    channels: readonly Channel<U>[],
    index: (token: T) => Word,
    combine: (mine: T, theirs: U) => V,
  ): Channel<V> {
    return this.gather(channels, (token, take) => {
      const branch = (bit: Word, ifOne: () => U, ifZero: () => U) => {
        const known = flowOf(this).draft.logic.enter(bit.asBit());
        return isConstant(known) ? (known === TRUE ? ifOne : ifZero)() : when(bit, ifOne, ifZero);
      };
      return combine(token, byIndex(index(token), channels.length, take, branch));
    });
  }

  /**
   * Runs a state machine. `state` is a loop from `d.loop(shape, { initial })`. For each token, `step(state, token)`
   * returns `{ state, output }`: the next state, and what to send on. The output is not yet registered.
   *
   * @example
   * const totals = bytes.scan(d.loop(8, { initial: 0 }), (sum, byte) => ({ state: sum.add(byte), output: sum }));
   */
  scan<S, U>(state: Loop<S>, step: (state: S, token: T) => { state: S; output: U }): Channel<U> {
    const stepped = this.join(state, (token, current) => step(current, token));
    state.close(stepped.map((result) => result.state));
    return stepped.map((result) => result.output);
  }

  /** Takes the tokens and forgets them. */
  drop(): void {
    const { draft, inputs } = flowOf(this);
    draft.discard(inputs);
  }

  private unfiltered(): Flow<T> {
    const flow = flowOf(this);
    return flow.region.parent ? registered(flow, 'filtered') : flow;
  }

  /** `take(i)` makes channel i an input of the stage in the region where it is called. */
  private gather<U, V>(channels: readonly Channel<U>[], build: (token: T, take: (i: number) => U) => V): Channel<V> {
    const { draft, inputs: own, region, token } = this.unfiltered();
    const inputs = [...own];
    const take = (i: number) => {
      const { link, token: theirs } = waiting(
        channels[i],
        inputs.map((input) => input.link),
      );
      inputs.push({ link, region: draft.logic.region });
      return mapWords(theirs, (word) => new Word(word.bits.map((bit) => draft.logic.enter(bit))));
    };
    return new Channel({ draft, inputs, region, token: build(token, take) });
  }
}

export interface LoopOptions<T> {
  /** A token that is present at reset. */
  initial?: Values<T>;
  /** Tokens that the way back must hold; 1 by default. */
  slots?: number;
  name?: string;
}

/** A channel that is used before its source is described. */
export class Loop<T> extends Channel<T> {
  constructor(
    draft: Draft,
    private readonly shape: Shape,
    { initial, slots = 1, name }: LoopOptions<T>,
  ) {
    checkSlots(slots);
    const width = widthOf(shape);
    const levels = constant(packerOf(shape)(initial as Values<Shape>), width).bits;
    const carried = levels.map((level) => ({ bit: draft.logic.input(), next: FALSE, initial: level === TRUE }));
    const token = unpack(shape, new Word(carried.map(({ bit }) => bit))) as T;
    const link = draft.addLink({
      name: pathTo(draft.uniqueName(name, 'loop')),
      carried,
      fields: fieldsOf(token),
      slots,
      closesLoop: true,
      startsFull: initial !== undefined,
    });
    super(flowFrom(draft, link, token));
  }

  /** Sends a channel's tokens round to the loop's start. */
  close(source: Channel<T>): void {
    const { link } = flowOf(this).inputs[0];
    if (link.source) throw new InputError(`cannot close loop ${link.name} because it is closed already`);
    const flow = flowOf(source);
    const { bits } = packAs(this.shape, flow.token, `loop ${link.name}`);
    link.carried = link.carried.map((carrier, i) => ({
      ...carrier,
      next: flow.draft.logic.enter(bits[i], flow.region),
    }));
    drive(flow, link);
  }
}
