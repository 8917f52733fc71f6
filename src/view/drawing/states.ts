import { type CircuitData, NONE, type Word } from './data.ts';

/** What a wire, a bundle or a word shows. Single-rail nets are `null` when all are low, and else `data`. */
export type State = 'null' | 'partial' | 'data' | 'illegal' | 'unknown';

const DECIMAL_BELOW = 256n;

/** The state of a word, and its value in words. */
export function readWord({ rails }: Word, values: Uint8Array): { state: State; text: string } {
  if (rails.some((rail) => rail.some((net) => values[net] > 1))) return { state: 'unknown', text: 'x' };
  const width = rails[1].length;
  let [value, arrived] = [0n, 0];
  for (let digit = width - 1; digit >= 0; digit--) {
    const high = rails.flatMap((rail, index) => (values[rail[digit]] === 1 ? [index] : []));
    if (high.length > 1) return { state: 'illegal', text: 'illegal' };
    arrived += high.length;
    value = value * BigInt(rails.length) + BigInt(high[0] ?? 0);
  }
  const text = value < DECIMAL_BELOW ? String(value) : `0x${value.toString(16)}`;
  if (rails[0].length === 0) return { state: value > 0n ? 'data' : 'null', text };
  if (arrived === 0) return { state: 'null', text: 'NULL' };
  return arrived === width ? { state: 'data', text } : { state: 'partial', text: `${arrived} of ${width}` };
}

/** The state of nets that travel together. */
export function stateOf({ twins, words, wordOf }: CircuitData, nets: readonly number[], values: Uint8Array): State {
  let [isStarted, isWhole] = [false, true];
  for (const net of nets) {
    const twin = twins[net];
    if (values[net] > 1) return 'unknown';
    if (values[net] && twin !== NONE && values[twin] === 1) return 'illegal';
    if (values[net]) isStarted = true;
    else if (twin !== NONE && !values[twin] && !words[wordOf[net]]?.conditional) isWhole = false;
  }
  return isStarted ? (isWhole ? 'data' : 'partial') : 'null';
}
