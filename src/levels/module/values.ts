import type { Design, Link, RamAccess, Stage } from '../../design/graph.ts';
import { type Bit, conditionsOf, nodeOf } from '../../design/logic.ts';
import type { FeedOptions } from '../../sim/feed/feed-options.ts';
import { LaneWords, RamLanes } from '../../sim/lanes.ts';
import type { RamStore } from '../../sim/models/ram-store.ts';
import type { Token, TokenQueue } from '../../sim/tokens/tokens.ts';
import type { AccessCost } from '../../technology/ram-cost.ts';
import { carrierOf, compile, compileStage, lanesWhere, type Planes, planeOf } from './program.ts';

/** The values that a stage works on: one lane of some planes. */
export interface StageValues {
  planes: Planes;
  lane: number;
  /** Computes as much as tells which of the conditional inputs are wanted. */
  probe(): void;
  /** Moves on to the next token, for which every wanted input is there. */
  fire(): void;
}

export interface LinkValues {
  /** Takes a token from the stage that is firing, and serves its RAM requests. */
  push(): void;
  /** Lets the consumers see the oldest token. */
  show(): void;
}

/** What tokens hold, apart from when they move. */
export interface Values {
  stage(stage: Stage): StageValues;
  link(link: Link): LinkValues;
  /** Starts a feed. */
  begin(queues: readonly TokenQueue[], options: FeedOptions): void;
  /** Shows a token, just taken from its queue, at an input port or an arbiter. */
  enter(link: Link, token: Token): void;
  /** The next token at an output port. */
  leave(link: Link): Token;
  /** Whether tokens have been computed that have not yet entered. */
  readonly isAhead: boolean;
}

/** Told of planes in which a stage has been computed for `count` more tokens. */
export type OnCompute = (stage: Stage, planes: Planes, count: number) => void;

export const holds = ({ planes, lane }: StageValues, bits: readonly Bit[]): boolean =>
  ((lanesWhere(planes, bits) >>> lane) & 1) === 1;

function gather(planes: Planes, bits: Int32Array, { rows }: LaneWords): void {
  for (let i = 0; i < bits.length; i++) rows[i] = planeOf(planes, bits[i]);
}

function scatter({ rows }: LaneWords, bits: Int32Array, planes: Planes): void {
  for (let i = 0; i < bits.length; i++) planes[nodeOf(bits[i])] = rows[i];
}

/** Moves tokens between a port's fields and planes. */
export class PortWords {
  private readonly fields: { name: string; bits: Int32Array; words: LaneWords }[];

  constructor({ fields }: Link) {
    this.fields = fields.map(({ name, bits }) => ({
      name,
      bits: Int32Array.from(bits),
      words: new LaneWords(bits.length),
    }));
  }

  write(tokens: readonly Token[], planes: Planes): void {
    for (const { name, bits, words } of this.fields) {
      for (let lane = 0; lane < tokens.length; lane++) words.set(lane, tokens[lane][name]);
      words.toPlanes(tokens.length === 1 ? 1 : -1);
      scatter(words, bits, planes);
    }
  }

  read(planes: Planes, count: number): Token[] {
    const tokens = Array.from({ length: count }, (): Token => ({}));
    for (const { name, bits, words } of this.fields) {
      gather(planes, bits, words);
      words.toWords(count === 1 ? 1 : -1);
      for (let lane = 0; lane < count; lane++) tokens[lane][name] = words.get(lane);
    }
    return tokens;
  }
}

/** One RAM port. A request is served and billed when its values are computed, which may be before its time. */
export class RamValues {
  readonly conditions: readonly Bit[];
  private readonly address: Int32Array;
  private readonly dataIn: Int32Array;
  private readonly dataOut: Int32Array;
  /** The planes in which the reply is not all zeros. */
  private readonly showing = new Set<Planes>();
  private readonly lanes: RamLanes;
  private readonly writeCosts: AccessCost[] = [];

  constructor(
    readonly access: RamAccess,
    readonly store: RamStore,
  ) {
    this.conditions = conditionsOf(access.region);
    this.address = Int32Array.from(access.address);
    this.dataIn = Int32Array.from(access.write?.data ?? []);
    this.dataOut = Int32Array.from(access.data);
    this.lanes = new RamLanes(store, access.address.length, (cost) => this.writeCosts.push(cost));
  }

  asking(planes: Planes): number {
    return lanesWhere(planes, this.conditions);
  }

  writing(planes: Planes): number {
    return this.access.write ? planeOf(planes, this.access.write.enable) : 0;
  }

  nulls(planes: Planes): number {
    return this.access.isNull === undefined ? 0 : planeOf(planes, this.access.isNull);
  }

  serve(planes: Planes, present: number): void {
    const { isNull } = this.access;
    const { lanes, address, dataIn, dataOut } = this;
    const asking = present & this.asking(planes);
    const writing = asking & this.writing(planes);
    if (asking !== 0) gather(planes, address, lanes.address);
    if (writing !== 0) gather(planes, dataIn, lanes.dataIn);
    const found = lanes.serve(asking & ~writing, writing);
    // Most ports of a deep pipeline are idle, and their zeros need not be written again.
    if (found !== 0) this.showing.add(planes);
    if (found !== 0 || this.showing.delete(planes)) scatter(lanes.dataOut, dataOut, planes);
    if (isNull !== undefined) planes[nodeOf(isNull)] = asking & ~writing & ~found;
  }

  /** Each write is asked for once, in order. */
  nextWriteCost(): AccessCost {
    return this.writeCosts.shift() as AccessCost;
  }

  costOf({ planes, lane }: StageValues): AccessCost {
    if ((this.writing(planes) >>> lane) & 1) return this.nextWriteCost();
    return this.store.readCost(((this.nulls(planes) >>> lane) & 1) === 1);
  }
}

/** Computes each stage as it fires, in lane 0 of planes that hold the token now shown by each link. */
export class SingleValues implements Values {
  readonly isAhead = false;
  private readonly planes: Planes;
  private readonly ports = new Map<Link, PortWords>();
  private readonly links = new Map<Link, LinkValues>();

  constructor(
    private readonly design: Design,
    ramOf: (access: RamAccess) => RamValues,
    private readonly onCompute?: OnCompute,
  ) {
    this.planes = new Int32Array(design.logic.nodes.length);
    for (const link of design.links) {
      this.links.set(link, link.slots > 0 ? this.queue(link) : this.register(link, link.accesses.map(ramOf)));
      if (link.source?.kind !== 'stage' || design.outputs.includes(link)) this.ports.set(link, new PortWords(link));
    }
  }

  stage(stage: Stage): StageValues {
    const { planes, onCompute } = this;
    const { logic } = this.design;
    const probe = compile(logic, logic.cone(stage.inputs.flatMap(({ region }) => conditionsOf(region))));
    const program = compileStage(stage, logic, onCompute !== undefined);
    const fire = () => {
      program(planes);
      onCompute?.(stage, planes, 1);
    };
    return { planes, lane: 0, probe: () => probe(planes), fire };
  }

  link(link: Link): LinkValues {
    return this.links.get(link) as LinkValues;
  }

  begin(): void {}

  enter(link: Link, token: Token): void {
    this.ports.get(link)?.write([token], this.planes);
  }

  leave(link: Link): Token {
    return (this.ports.get(link) as PortWords).read(this.planes, 1)[0];
  }

  /** A plain register gets a token only when its consumers are done with the last, so it needs no copy. */
  private register(link: Link, rams: readonly RamValues[]): LinkValues {
    const { planes } = this;
    const carry = carrierOf(link);
    const push = () => {
      carry(planes);
      for (const ram of rams) ram.serve(planes, 1);
    };
    return { push, show() {} };
  }

  private queue({ carried, startsFull }: Link): LinkValues {
    const { planes } = this;
    const tokens = startsFull ? [carried.map(({ initial }) => Number(initial))] : [];
    return {
      push: () => tokens.push(carried.map(({ next }) => planeOf(planes, next))),
      show() {
        const levels = tokens.shift() as number[];
        for (let i = 0; i < levels.length; i++) planes[nodeOf(carried[i].bit)] = levels[i];
      },
    };
  }
}
