import { InputError } from '../support/diagnostic.ts';
import { type Context, pathTo } from './context.ts';
import {
  type Carried,
  controlBits,
  type Design,
  type Link,
  offeredBits,
  replyMarks,
  type Stage,
  stageRoots,
} from './graph.ts';
import { type Bit, conditionsOf, FALSE, Logic, nodeOf } from './logic.ts';

/** A design while it is being described. `finish` checks it, and drops the links and bits that nothing uses. */
export class Draft implements Context {
  readonly logic = new Logic();
  readonly labels: Context['labels'] = [];
  readonly inputs: Link[] = [];
  readonly outputs: Link[] = [];

  private readonly links: Link[] = [];
  private readonly stages = new Map<string, Stage>();
  private readonly discarding = new Set<Stage>();
  private readonly names = new Map<string, number>();

  constructor(readonly name: string) {}

  /** A path that no other link has. An unnamed link is numbered from 1, a repeated name from 2. */
  uniqueName(name: string | undefined, kind: string): string {
    const path = pathTo(name ?? kind);
    const count = (this.names.get(path) ?? 0) + 1;
    this.names.set(path, count);
    if (name === undefined) return this.uniqueName(`${kind}${count}`, kind);
    return count === 1 ? name : this.uniqueName(`${name}_${count}`, kind);
  }

  addLink(parts: Pick<Link, 'name' | 'carried' | 'fields'> & Partial<Link>): Link {
    const link = { accesses: [], slots: 0, closesLoop: false, startsFull: false, consumers: [], ...parts };
    this.links.push(link);
    return link;
  }

  /** Everything that is computed from the same inputs is one stage, and shares its logic. */
  stageOn(inputs: Stage['inputs']): Stage {
    const key = inputs
      .map(({ link, region }) => `${link.name} ${region.id}`)
      .sort()
      .join();
    const stage = this.stages.get(key) ?? { inputs, outputs: [] };
    this.stages.set(key, stage);
    return stage;
  }

  discard(inputs: Stage['inputs']): void {
    this.discarding.add(this.stageOn(inputs));
  }

  finish(): Design {
    const { name, logic, labels, inputs, outputs } = this;
    const { links, stages } = this.inUse();
    for (const stage of stages) {
      stage.outputs = stage.outputs.filter((link) => links.includes(link));
      for (const { link } of stage.inputs) link.consumers.push(stage);
    }
    const idle = inputs.find((link) => link.consumers.length === 0);
    if (idle) {
      throw new InputError(`cannot build ${name} because its input ${idle.name} leads nowhere`, {
        remedy: 'take it to an output, or `drop` it',
      });
    }
    this.dropUnusedBits(links, stages);
    for (const stage of stages) this.checkInputs(stage);
    return { name, logic, labels, links, stages, inputs, outputs };
  }

  private inUse(): { links: Link[]; stages: Stage[] } {
    const writers = this.links.filter((link) => link.accesses.some((access) => access.write));
    const links = new Set([...this.outputs, ...writers]);
    const stages = new Set<Stage>();
    const use = (stage: Stage) => {
      stages.add(stage);
      for (const { link } of stage.inputs) links.add(link);
    };
    this.discarding.forEach(use);
    for (const link of links) {
      if (!link.source) throw new InputError(`cannot build ${this.name} because loop ${link.name} is never closed`);
      if (link.source.kind === 'stage') use(link.source.stage);
    }
    const consumed = new Set([...stages].flatMap((stage) => stage.inputs.map(({ link }) => link)));
    for (const link of writers) if (!consumed.has(link)) use(this.stageOn([{ link, region: this.logic.root }]));
    return {
      links: this.links.filter((link) => links.has(link)),
      stages: [...this.stages.values()].filter((stage) => stages.has(stage)),
    };
  }

  private dropUnusedBits(links: readonly Link[], stages: readonly Stage[]): void {
    const { logic } = this;
    const carriers = new Map<number, Carried>(links.flatMap((link) => link.carried.map((c) => [nodeOf(c.bit), c])));
    const used = new Set<number>();
    let wanted: Bit[] = [
      ...[...this.inputs, ...this.outputs].flatMap((link) => link.carried.map(({ bit }) => bit)),
      ...links.flatMap((link) => [...controlBits(link, logic), ...replyMarks(link)]),
      ...stages.flatMap((stage) => stage.inputs.flatMap(({ region }) => conditionsOf(region))),
    ];
    while (wanted.length > 0) wanted = logic.reach(wanted, used).map((node) => carriers.get(node)?.next ?? FALSE);
    for (const link of links) {
      link.carried = link.carried.filter(({ bit }) => used.has(nodeOf(bit)));
      if (link.carried.length === 0) link.carried = [{ bit: logic.input(), next: FALSE, initial: false }];
    }
  }

  private checkInputs(stage: Stage): void {
    const { logic } = this;
    const offered = new Set(stage.inputs.flatMap(({ link }) => offeredBits(link).map(nodeOf)));
    const cone = logic.reach(stageRoots(stage, logic), new Set());
    const stray = cone.find((node) => logic.nodes[node].operation === 'input' && !offered.has(node));
    if (stray === undefined) return;
    const owner = this.links.find((link) => offeredBits(link).includes(2 * stray))?.name;
    const user = stage.outputs[0]?.name ?? 'a stage';
    throw new InputError(`cannot compute ${user} from a word of ${owner} because no token of ${owner} reaches it`, {
      remedy: 'pass the word along in the token, or `join` the channels',
    });
  }
}
