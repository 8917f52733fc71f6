import type { Script } from '../export/index.ts';
import type { TokenInput } from '../sim/index.ts';
import { driveOf, takesLookups } from './driver.ts';
import type { LookupJob } from './job.ts';

/** A job's lookups and updates for an exported bench. The answers are the oracle's, and owe nothing to a simulation. */
export function lookupScript({ design, script, addresses, compiled }: LookupJob): Script {
  const drive = driveOf(design, script.steps, addresses, compiled.maxInFlight);
  const expected = drive.outputsFor(script.expected);
  const { tag, maxInFlight, barrier, after, onOutput } = drive.options;
  const ports = design.inputs.map((link) => ({
    name: link.name,
    isForLookups: takesLookups(link),
    source: drive.tokens[link.name][Symbol.iterator](),
    tokens: [] as TokenInput[],
    positions: [] as number[],
  }));
  const forLookups = ports.filter(({ isForLookups }) => isForLookups);
  const forWrites = ports.find(({ isForLookups }) => !isForLookups);
  for (const [position, answer] of expected.entries()) {
    // A bench cannot ask which port is free, so the ports take turns.
    const port = (answer ? undefined : forWrites) ?? forLookups[position % forLookups.length];
    const token: TokenInput = port.source.next().value;
    // Giving each tag back at once makes them go round in order. The bench waits for one that is still out.
    if (tag) onOutput?.({ tag: BigInt(token.tag ?? 0) }, position, '');
    port.tokens.push(token);
    port.positions.push(position);
  }
  const tokens = ports.length > 1 ? Object.fromEntries(ports.map((port) => [port.name, port.tokens])) : ports[0].tokens;
  const positions = Object.fromEntries(ports.map((port) => [port.name, port.positions]));
  return { tokens, positions, expected, tag, maxInFlight, barrier, after };
}
