import type { Script } from '../formats/export/index.ts';
import type { TokenInput } from '../sim/index.ts';
import { driveOf } from './driver.ts';
import type { LookupJob } from './lookup.ts';

/** A job's lookups and updates for an exported bench. The answers are the oracle's, and owe nothing to a simulation. */
export function lookupScript({ design, script, addresses, compiled }: LookupJob): Script {
  const drive = driveOf(design, script.steps, addresses, compiled.maxInFlight);
  const ports = Object.entries(drive.tokens).map(([name, source]) => ({
    name,
    source: source[Symbol.iterator](),
    tokens: [] as TokenInput[],
  }));
  const { tag, maxInFlight, barrier, onOutput } = drive.options;
  for (let open = ports; open.length > 0; ) {
    open = open.filter(({ source, tokens }) => {
      const { done, value } = source.next();
      if (done) return false;
      // Giving each tag back at once makes them go round in order. The bench waits for one that is still out.
      if (tag) onOutput?.({ tag: BigInt(value.tag ?? 0) }, tokens.length, '');
      tokens.push(value);
      return true;
    });
  }
  const tokens = ports.length > 1 ? Object.fromEntries(ports.map((port) => [port.name, port.tokens])) : ports[0].tokens;
  return { tokens, expected: drive.outputsFor(script.expected), tag, maxInFlight, barrier };
}
