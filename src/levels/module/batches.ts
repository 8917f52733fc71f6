import { contestedMemories, type Design, type Link, type RamAccess, type Stage } from '../../design/graph.ts';
import type { FeedOptions } from '../../sim/feed/feed-options.ts';
import { firstLanes, LANES } from '../../sim/lanes.ts';
import type { Token, TokenQueue } from '../../sim/tokens/tokens.ts';
import { InputError } from '../../support/diagnostic.ts';
import { carrierOf, compileStage, type Planes, type Program } from './program.ts';
import { type LinkValues, type OnCompute, PortWords, type RamValues, type StageValues, type Values } from './values.ts';

interface Batch {
  readonly planes: Planes;
  count: number;
  /** Cursors that have yet to move past it. */
  users: number;
  next?: Batch;
}

/** Whether each input token makes every stage fire once, with values that do not depend on timing. */
export function isStraight(design: Design): boolean {
  const { inputs, links, stages } = design;
  return (
    inputs.length === 1 &&
    links.every(({ source, closesLoop }) => !closesLoop && !(source?.kind === 'stage' && source.region.parent)) &&
    stages.every((stage) => stage.inputs.every(({ region }) => !region.parent)) &&
    contestedMemories(design).size === 0
  );
}

/** A place in the list of batches. */
class Cursor implements StageValues {
  planes: Planes;
  lane = -1;

  constructor(
    public batch: Batch,
    private readonly spare: Planes[],
  ) {
    this.planes = batch.planes;
  }

  probe(): void {}

  fire(): void {
    if (++this.lane >= this.batch.count) this.moveTo(this.batch.next as Batch, 0);
  }

  moveTo(batch: Batch, lane: number): void {
    for (; this.batch !== batch; this.batch = this.batch.next as Batch) {
      if (--this.batch.users === 0) this.spare.push(this.batch.planes);
    }
    this.planes = batch.planes;
    this.lane = lane;
  }
}

/** A stage's code runs on several batches in a row, while it is in the cache. */
const LOOK_AHEAD = 4 * LANES;

const NO_STORAGE: LinkValues = { push() {}, show() {} };

/** Computes a straight design for many tokens at once, as the first of them enters. */
export class BatchedValues implements Values {
  /** The token that entered last. */
  readonly newest: StageValues = { planes: new Int32Array(0), lane: -1, probe() {}, fire() {} };
  private readonly steps: { stage: Stage; program: Program; carriers: Program[]; rams: RamValues[] }[];
  private readonly input: PortWords;
  private readonly outputs: Map<Link, { cursor: Cursor; words: PortWords; tokens: Token[] }>;
  private readonly spare: Planes[] = [];
  /** The batch of the newest token. Those after it are computed ahead. */
  private current: Batch;
  private readonly stageCursors: Cursor[] = [];
  private upcoming: () => readonly Token[] = () => [];

  constructor(
    private readonly design: Design,
    ramOf: (access: RamAccess) => RamValues,
    private readonly onCompute?: OnCompute,
  ) {
    const { logic, links, stages } = design;
    const lastInput = (stage: Stage) => Math.max(...stage.inputs.map(({ link }) => links.indexOf(link)));
    this.steps = stages
      .toSorted((a, b) => lastInput(a) - lastInput(b))
      .map((stage) => ({
        stage,
        program: compileStage(stage, logic, onCompute !== undefined),
        carriers: stage.outputs.map(carrierOf),
        rams: stage.outputs.flatMap(({ accesses }) => accesses.map(ramOf)),
      }));
    this.current = { planes: new Int32Array(0), count: 0, users: Infinity };
    this.input = new PortWords(design.inputs[0]);
    this.outputs = new Map(
      design.outputs.map((link) => [
        link,
        { cursor: new Cursor(this.current, this.spare), words: new PortWords(link), tokens: [] },
      ]),
    );
  }

  get isAhead(): boolean {
    return this.newest.lane + 1 < this.current.count || this.current.next !== undefined;
  }

  /** Tokens in the newest one's batch. */
  get newestCount(): number {
    return this.current.count;
  }

  stage(): Cursor {
    this.stageCursors.push(new Cursor(this.current, this.spare));
    return this.stageCursors[this.stageCursors.length - 1];
  }

  /** Says that every stage has fired for every token that has entered. */
  catchUp(): void {
    for (const cursor of this.stageCursors) cursor.moveTo(this.current, this.newest.lane);
  }

  link(): LinkValues {
    return NO_STORAGE;
  }

  begin([queue]: readonly TokenQueue[], { tag, maxInFlight }: FeedOptions): void {
    if (this.isAhead && this.steps.some(({ rams }) => rams.some(({ access }) => access.write))) {
      throw new InputError(`cannot feed ${this.design.name} again because a failed feed left writes half done`, {
        remedy: 'start a new simulation',
      });
    }
    this.current.count = this.newest.lane + 1;
    this.current.next = undefined;
    // A caller who limits or tags the tokens in flight may be making them from the answers.
    const mayReadAhead = tag === undefined && maxInFlight === undefined;
    this.upcoming = () => (mayReadAhead && queue.head ? [queue.head, ...queue.upcoming(LOOK_AHEAD - 2)] : []);
  }

  enter(_: Link, token: Token): void {
    if (!this.isAhead) this.compute([token, ...this.upcoming()]);
    if (++this.newest.lane < this.current.count) return;
    this.current = this.current.next as Batch;
    this.newest.planes = this.current.planes;
    this.newest.lane = 0;
  }

  leave(link: Link): Token {
    const output = this.outputs.get(link);
    if (!output) throw new Error(`Link ${link.name} is not an output`);
    const { cursor, words } = output;
    cursor.fire();
    if (cursor.lane === 0) output.tokens = words.read(cursor.planes, cursor.batch.count);
    return output.tokens[cursor.lane];
  }

  private compute(tokens: readonly Token[]): void {
    const batches: Batch[] = [];
    for (let first = 0, last = this.current; first < tokens.length; first += LANES, last = last.next) {
      const planes = this.spare.pop() ?? new Int32Array(this.design.logic.nodes.length);
      const own = tokens.slice(first, first + LANES);
      this.input.write(own, planes);
      last.next = { planes, count: own.length, users: this.stageCursors.length + this.outputs.size };
      batches.push(last.next);
    }
    for (const { stage, program, carriers, rams } of this.steps) {
      for (const { planes, count } of batches) {
        program(planes);
        this.onCompute?.(stage, planes, count);
        for (const carry of carriers) carry(planes);
        for (const ram of rams) ram.serve(planes, firstLanes(count));
      }
    }
  }
}
