// Slots and planes are known by their addresses.

/**
 * One way in which a slot gets its time: the latest of four others, in the waves of `when` and `also` but not `unless`.
 * If `d` is zero, the other three are instead the arguments of `replayStep`.
 */
@unmanaged
export class Term {
  a: usize;
  b: usize;
  c: usize;
  d: usize;
  out: usize;
  when: usize;
  also: usize;
  unless: usize;
  /** All ones if the next term is for the same slot, and else zero. The earliest of such rivals counts. */
  hasRival: u32;
}

/** A term that some wave of the batch needs. One that has a rival still to come only leaves its time for that. */
@unmanaged
export class Task {
  a: usize;
  b: usize;
  c: usize;
  d: usize;
  out: usize;
  /** All ones for the last of the rivals, and else zero. */
  isLast: u32;
}

/** When a RAM port's word is read, when it can take the next request, and when its reply rises. */
@unmanaged
export class Answer {
  taken: usize;
  read: usize;
  ready: usize;
  reply: usize;
  request: usize;
  /** 1 if the request changes after the first round of its tick. */
  isRequestLate: u32;
}

/** Terms that belong to one phase of one part of the circuit, and are checked together. */
@unmanaged
export class Run {
  firstTerm: usize;
  endTerm: usize;
  firstAnswer: usize;
  endAnswer: usize;
  /** A list of slots. None of the run's times may come before any of them. */
  firstBound: usize;
  endBound: usize;
  /** The slot that gets the last of its times, for other runs to be bound by. */
  end: usize;
  /** 1 if some of its changes come after the first round of their tick, so that a tie with them is not safe. */
  isLate: u32;
  /** How many waves it is behind. */
  lag: i32;
  /** Unless this is zero, a term's `d` is not read but echoes its `out`, and this slot gets the last of those times. */
  lastEcho: usize;
  alarm: u32;
  /** Where its groups of eight tasks end in this batch, and where its part of the agenda ends in this wave. */
  endGroup: u32;
  endAgenda: usize;
  /** Whether any of its tasks in this batch has a rival still to come. */
  hasRivals: u32;
}
