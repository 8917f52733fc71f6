import { unknownName } from '../../support/suggest.ts';
import type { Header } from '../read/header.ts';
import type { TraceReader } from '../read/reader.ts';

/** A search for the right scope tries this many, the shallowest. */
export const CANDIDATE_SCOPES = 40;

/** Every scope, shallowest first. */
export function scopesOf({ signals }: Header): string[] {
  const scopes = new Set<string>();
  for (const { scope } of signals) {
    for (let path = scope; !scopes.has(path); path = path.replace(/\.?[^.]*$/, '')) scopes.add(path);
  }
  const depthOf = (path: string) => (path === '' ? 0 : path.split('.').length);
  return [...scopes].sort((a, b) => depthOf(a) - depthOf(b));
}

/** The scope that a user means, who may have left off the top's name. */
export function findScope({ header, path }: TraceReader, typed: string): string {
  const scopes = scopesOf(header);
  const found = scopes.find((scope) => scope === typed) ?? scopes.find((scope) => scope.endsWith(`.${typed}`));
  if (found === undefined)
    throw unknownName(
      `${path}'s scope`,
      typed,
      scopes.filter((scope) => scope !== ''),
    );
  return found;
}
