import { InputError, type Warn } from '../../support/diagnostic.ts';
import { TraceReader } from '../read/reader.ts';
import { compareEdges, type EdgeComparison, type EdgeOptions } from './compare-edges.ts';
import { compareTokens, type TokenComparison, type TokenOptions } from './compare-tokens.ts';

export interface CompareOptions extends EdgeOptions, TokenOptions {
  /** Compare every change of every shared signal, and not the tokens on the ports. */
  edges?: boolean;
  warn?: Warn;
}

export type Comparison = TokenComparison | EdgeComparison;

/** Compares two VCD files, plain or gzipped, in memory that does not grow with their length. */
export async function compareTraces(pathA: string, pathB: string, options: CompareOptions = {}): Promise<Comparison> {
  const { edges, fromPs = 0, toPs = Number.POSITIVE_INFINITY, warn } = options;
  if (fromPs > toPs) {
    throw new InputError(`cannot compare from ${fromPs} ps to ${toPs} ps`, { remedy: 'give a start before the end' });
  }
  const readers: TraceReader[] = [];
  try {
    for (const file of [pathA, pathB]) {
      const reader = await TraceReader.open(file, warn);
      readers.push(reader);
      if (reader.header.unitFs !== undefined) continue;
      warn?.({
        severity: 'warning',
        message: 'counting time in seconds because there is no $timescale',
        place: { file },
      });
    }
    return await (edges ? compareEdges : compareTokens)(readers[0], readers[1], options);
  } finally {
    for (const reader of readers) await reader.close();
  }
}
