import type { FeedResult } from '../sim/index.ts';

/** A circuit of a study had a finding or gave a wrong answer, so the study has no figures to give. */
export class StudyFailure extends Error {
  override readonly name = 'StudyFailure';
}

/**
 * Passes on the result of a run that went through with no finding and no wrong answer, and throws for any other.
 * A clock that outruns a memory is a finding, so no figure of a study can come from one.
 */
export function sound(circuit: string, feed: FeedResult | undefined, wrongAnswers = 0): FeedResult {
  const fault = feed?.findings[0]?.message ?? (wrongAnswers > 0 && `${wrongAnswers} of its answers are wrong`);
  if (!feed || fault) throw new StudyFailure(`cannot measure ${circuit} because ${fault || 'it has no circuit'}`);
  return feed;
}
