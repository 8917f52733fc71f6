import { STRENGTHS, type Strengths } from '../../processes/nets/strengths.ts';
import { fail } from '../../sources.ts';
import type { Cursor } from './cursor.ts';

const STARTS_STRENGTH = /(?:(?:supply|strong|pull|weak|highz)[01]\s*[,)]|(?:small|medium|large)\s*\)(?=\s*[^\s;,]))/y;

/** Reads `(weak0, strong1)` or `(small)`, if that stands here. A single strength counts for both levels. */
export function acceptStrengths(cursor: Cursor): Strengths | undefined {
  if (!cursor.is('(') || !cursor.isFollowedBy(STARTS_STRENGTH)) return undefined;
  const { at } = cursor;
  cursor.next();
  const words = cursor.commaList(() => cursor.advance());
  cursor.expect(')');
  const [low, high] = ['0', '1'].map((level) => {
    const word = words.length === 1 ? words[0] : words.find((each) => each.endsWith(level));
    return STRENGTHS.indexOf(word?.replace(/[01]$/, '') ?? '');
  });
  if (words.length > 2 || low < 0 || high < 0 || low + high === 0) {
    fail(at, 'cannot read these strengths', 'give one for 0 and one for 1, as in (weak0, strong1)');
  }
  return [low, high];
}
