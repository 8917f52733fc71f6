import { type Design, type Link, regionOf } from '../graph.ts';

/** Whether a link is a stage's own state: it always holds one token, so it is a plain register with an enable. */
export function isStateRegister({ source, consumers, startsFull }: Link): boolean {
  if (!startsFull || source?.kind !== 'stage' || source.region.parent) return false;
  const isUnconditional = source.stage.inputs.every(({ link, region }) => !region.parent || link.source !== source);
  return isUnconditional && consumers.length === 1 && consumers[0] === source.stage;
}

/**
 * Whether tokens that must meet always arrive in the same cycle. Such a design never stalls, so its registers need no
 * enables. A link's beat names the stream that it carries and how many cycles behind it is.
 */
export function runsInLockstep({ links, logic }: Design): boolean {
  const beats = new Map<Link, string>();
  for (const link of links.filter((link) => !isStateRegister(link))) {
    const { source } = link;
    if (source?.kind === 'arbiter' || link.slots > 0) return false;
    const paced = source?.kind === 'stage' ? source.stage.inputs.find((input) => beats.has(input.link)) : undefined;
    const upstream = paced ? beats.get(paced.link) : link.name;
    beats.set(link, `${upstream}>${regionOf(link, logic).id}`);
  }
  return links.every(({ consumers }) =>
    consumers.every(({ inputs }) => {
      const timed = inputs.filter(({ link }) => !isStateRegister(link));
      return timed.every(({ link, region }) => !region.parent && beats.get(link) === beats.get(timed[0].link));
    }),
  );
}
