import type { Design, Link, Stage } from '../graph.ts';
import { type Bit, conditionsOf, nodeOf, type Region } from '../logic.ts';

/** Whether a link is a stage's own state: it always holds one token, so it is a plain register with an enable. */
export function isStateRegister({ source, consumers, startsFull }: Link): boolean {
  if (!startsFull || source?.kind !== 'stage' || source.region.parent) return false;
  const isUnconditional = source.stage.inputs.every(({ link, region }) => !region.parent || link.source !== source);
  return isUnconditional && consumers.length === 1 && consumers[0] === source.stage;
}

/** Numbers bits so that two get the same number if they are the same function of one token, whatever registers lie between. */
function identifier({ links, logic }: Design): (bit: Bit) => number {
  const passing = links.filter(({ source, closesLoop }) => source?.kind === 'stage' && !closesLoop);
  const earlier = new Map(passing.flatMap(({ carried }) => carried.map(({ bit, next }) => [nodeOf(bit), next])));
  const ids = [0];
  const known = new Map<string, number>();
  const idOf = (bit: Bit) => ids[nodeOf(bit)] ^ (bit & 1);
  return (bit) => {
    for (let index = ids.length; index <= nodeOf(bit); index++) {
      const { operation, operands } = logic.nodes[index];
      const same = operation === 'enter' ? operands[0] : earlier.get(index);
      if (same !== undefined || operation === 'input') {
        ids.push(same === undefined ? 2 * index : idOf(same));
        continue;
      }
      const parts = operands.map(idOf);
      const key = `${operation} ${operation === 'and' || operation === 'xor' ? parts.sort() : parts}`;
      if (!known.has(key)) known.set(key, 2 * index);
      ids.push(known.get(key) as number);
    }
    return idOf(bit);
  };
}

/** The cycles in which a link holds a token: so many after a source's, for the tokens that meet the conditions. */
interface Beat {
  source: Link;
  cycles: number;
  conditions: readonly number[];
}

const sameBeat = (a: Beat, b: Beat | undefined) =>
  a.source === b?.source && a.cycles === b.cycles && a.conditions.join() === b.conditions.join();

/** Whether tokens that must meet always arrive in the same cycle. Such a design never stalls, and needs no enables. */
export function runsInLockstep(design: Design): boolean {
  const links = design.links.filter((link) => !isStateRegister(link));
  if (links.some(({ source, slots }) => source?.kind === 'arbiter' || slots > 0)) return false;
  const idOf = identifier(design);
  const beats = new Map<Link, Beat>();
  const within = (beat: Beat, region: Region): Beat => ({
    ...beat,
    conditions: [...new Set([...beat.conditions, ...conditionsOf(region).map(idOf)])].sort(),
  });
  const beatOf = ({ inputs }: Stage) =>
    inputs.flatMap(({ link, region }) => (region.parent ? [] : (beats.get(link) ?? []))).at(0);
  for (const link of links) {
    const { source } = link;
    const before = source?.kind === 'stage' ? beatOf(source.stage) : undefined;
    if (before && source?.kind === 'stage')
      beats.set(link, { ...within(before, source.region), cycles: before.cycles + 1 });
    else beats.set(link, { source: link, cycles: 0, conditions: [] });
  }
  return design.stages.every((stage) => {
    const beat = beatOf(stage);
    const timed = stage.inputs.filter(({ link }) => !isStateRegister(link));
    return timed.every(({ link, region }) => beat && sameBeat(within(beat, region), beats.get(link)));
  });
}
