import type { Script } from '../formats/export/index.ts';
import type { TokenInput } from '../sim/index.ts';
import { driveOf } from './driver.ts';
import { hopCode } from './engine.ts';
import type { LookupJob } from './lookup.ts';

/** A job's lookups and updates for an exported bench. The answers are the oracle's, and owe nothing to a simulation. */
export function lookupScript({ design, script, addresses, compiled }: LookupJob): Script {
  const drive = driveOf(design, script.steps, addresses, compiled.maxInFlight);
  const tokens: TokenInput[] = [];
  for (const token of drive.tokens as Iterable<TokenInput>) {
    // Giving each tag back at once makes them go round in order. The bench waits for one that is still out.
    drive.options.onOutput?.({ hop: 0n, tag: BigInt(token.tag ?? 0) }, tokens.length, '');
    tokens.push(token);
  }
  const expected = script.steps.map((step) =>
    'lookup' in step ? { hop: hopCode(script.expected[step.lookup]) } : undefined,
  );
  const { tag, maxInFlight, barrier } = drive.options;
  return { tokens, expected, tag, maxInFlight, barrier };
}
