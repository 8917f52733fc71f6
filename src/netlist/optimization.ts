/** One thing that `optimize: 'throughput'` did to a design. */
export interface Addition {
  /**
   * - `cut`: registers inside a stage's logic, or between it and its RAMs.
   * - `slack`: registers on the way from a link to one of its consumers.
   * - `split`: a stage whose slices each detect their own completion (NCL).
   * - `retimed`: a register that was moved along its logic (clocked).
   * - `queue`: a register whose `ready` comes from flip-flops, so that no path ripples through it (clocked).
   */
  readonly kind: 'cut' | 'slack' | 'split' | 'retimed' | 'queue';
  /** The link that it stands at. A stage goes by the first link that it feeds. */
  readonly at: string;
  /** Registers gained, and the bits that they hold in all. Retiming takes one away, for a cut to put back. */
  readonly registers: number;
  readonly bits: number;
}

/** What sets the pace of an optimised circuit. */
export interface Limit {
  /**
   * - `ram`: a RAM with its own handshake, or its cycle time.
   * - `loop`: the time that tokens take round a loop, or through a circuit that admits only so many.
   * - `stage`: logic and handshakes that more registers would not pay to shorten.
   * - `order`: a part that was left alone, since it orders the ports of a written RAM.
   * - `trial`: nothing is known, since the trial's tokens did not go through.
   */
  readonly kind: 'ram' | 'loop' | 'stage' | 'order' | 'trial';
  /** The links, RAMs or nets concerned. */
  readonly through: readonly string[];
}

/** A circuit in the optimiser's trial, under fixed delays. */
export interface Pace {
  /** The mean time from one token to the next. Absent if too few went through. */
  readonly cycleTimePs?: number;
  readonly clockPeriodPs?: number;
  /** Of gates. RAMs are left out, since they stay as they are. */
  readonly logicUm2: number;
}

/** What the optimiser added to a design, what that gained, and what now limits. */
export interface Optimization {
  readonly added: readonly Addition[];
  readonly before: Pace;
  readonly after: Pace;
  readonly limit: Limit;
  /** The tokens that each trial sent, and how many circuits were tried. */
  readonly trialTokens: number;
  readonly trials: number;
}
