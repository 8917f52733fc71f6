import { InputError } from './diagnostic.ts';

/** Edits that turn `a` into `b`; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** "did you mean X?" for the known name nearest to a mistyped one, if any is near. */
export function didYouMean(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(4, 2 + Math.floor(typed.length / 4));
  for (const name of known) {
    if (Math.abs(name.length - typed.length) - 0.5 >= limit) continue;
    // Half an edit off for a name that the user merely left unfinished.
    const [a, b] = [typed.toLowerCase(), name.toLowerCase()];
    const distance = editDistance(a, b) - (b.startsWith(a) ? 0.5 : 0);
    if (distance < limit) [best, limit] = [name, distance];
  }
  return best === undefined ? undefined : `did you mean ${best}?`;
}

/** The error for a name that is not among the known ones. `what` is a noun such as "engine". */
export function unknownName(what: string, typed: string, known: readonly string[]): InputError {
  const listed = known.length > 0 && known.length <= 30 ? `choose from ${known.join(', ')}` : undefined;
  return new InputError(`cannot find ${what} ${typed}`, { remedy: didYouMean(typed, known) ?? listed });
}
