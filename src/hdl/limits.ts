/** Bounds that turn a runaway design into a quick refusal. docs/reference/verilog.md and docs/reference/vhdl.md state each of them. */
export const LIMITS = {
  /** Includes and macros within one another. */
  expansionDepth: 64,
  /** Characters that all macro uses and repeated includes produce together. */
  expandedCharacters: 2 ** 26,
  /** Expressions, statements and generate blocks within one another, and functions that call one another. */
  nesting: 400,
  /** Parentheses, statements and declarations within one another in the text of VHDL. */
  vhdlNesting: 150,
  moduleDepth: 200,
  /** Generate blocks, members of instance arrays and variants of modules, all together. */
  generatedBlocks: 2 ** 20,
  vectorBits: 2 ** 20,
  /** Declared bits, gates and instances of the flattened design. */
  designSize: 2 ** 25,
  /** Turns of procedural loops while time stands still. */
  loopTurns: 20_000_000,
  /** Turns of loops, and calls, as all the constants of a VHDL design are worked out. */
  constantTurns: 50_000_000,
  /** Branches of one process's forks that have started and not ended. */
  liveBranches: 1_000_000,
  /** Steps of all processes, with every task call written out. */
  processSteps: 2_000_000,
} as const;
