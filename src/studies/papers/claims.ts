import { type Claim, type Claims, verdictOf } from '../../report/model.ts';

/** A claim, and what lies behind a miss. The cause is shown only when the claim does not hold in full. */
export type Explained = Claim & { cause?: string };

/** A paper's claims. `caption` says what they were measured on. */
export function claimsOf(id: string, caption: string, explained: readonly Explained[]): Claims {
  const claims = explained.map(({ cause, ...claim }) => {
    const notes = [claim.note, verdictOf(claim) === 'holds' ? undefined : cause];
    return { ...claim, note: notes.filter(Boolean).join(' ') || undefined };
  });
  return { kind: 'claims', id, title: 'Claims', caption, claims };
}

/** By how many percent `value` exceeds `base`. */
export const percentOver = (value: number, base: number): number => 100 * (value / base - 1);
