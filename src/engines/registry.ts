import { unknownName } from '../support/suggest.ts';
import { binaryTrie } from './binary-trie/index.ts';
import { ectrie } from './ectrie/index.ts';
import type { Engine } from './engine.ts';

export const engines: readonly Engine[] = [ectrie, binaryTrie];

export function findEngine(name: string): Engine {
  const engine = engines.find((known) => known.name === name);
  if (engine) return engine;
  throw unknownName(
    'engine',
    name,
    engines.map((known) => known.name),
  );
}
