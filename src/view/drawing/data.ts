// What the library tells a page. It is all plain JSON, and nets keep the numbers that the netlist gave them.

export const NONE = -1;

/** A net carries data, an acknowledgement, or a reset or clock, which drawings leave unrouted. */
export type Role = 'data' | 'ack' | 'control';

/** How a cell is drawn. */
export interface CellSymbol {
  shape: 'threshold' | 'and' | 'or' | 'xor' | 'buffer' | 'box';
  /** What stands inside, such as "2N". */
  text: string;
  isInverting: boolean;
  /** How many times each pin enters the symbol. A reset that the text shows has 0. */
  weights: number[];
}

export interface CellData {
  name: string;
  pins: readonly string[];
  stateBits: number;
  table: number[];
  holdsState: boolean;
  clockPin?: number;
  symbol: CellSymbol;
}

/** A box that opens on gates or on other boxes. A RAM or mutex is one that does not open. Block 0 is the circuit. */
export interface Block {
  name: string;
  kind: 'group' | 'register' | 'logic' | 'control' | 'ram' | 'mutex';
  parent: number;
  /** Its size, such as "56 gates". */
  note: string;
  /** The words that it gives. */
  words: number[];
  /** The kinds of the first boxes in a group. */
  parts?: Block['kind'][];
  /** The nets that a RAM or mutex reads. */
  reads?: readonly number[];
}

/** A value under one name: `rails[1]` alone in single-rail logic, and else a rail for each value of a digit. */
export interface Word {
  name: string;
  rails: readonly (readonly number[])[];
  /** Stays NULL in some DATA wavefronts. */
  conditional?: boolean;
}

export interface PortData {
  name: string;
  direction: 'in' | 'out';
  words: number[];
  /** Its data and its handshake. */
  nets: number[];
}

/** Every array that is not otherwise described has an entry for each net. */
export interface CircuitData {
  name: string;
  summary: string;
  isClocked: boolean;
  /** NONE without one. */
  clock: number;
  cells: CellData[];
  cellOf: number[];
  pins: number[][];
  netNames: string[];
  /** Empty for a gate that has no name of its own. */
  instanceNames: string[];
  /** The distinct source lines, and each gate's. */
  sources: { place: string; text?: string }[];
  sourceOf: number[];
  roles: Role[];
  /** The other rail of each net's bit. */
  twins: number[];
  blocks: Block[];
  /** The innermost block that holds the net's driver, or NONE for a net that comes from outside. */
  blockOf: number[];
  words: Word[];
  wordOf: number[];
  ports: PortData[];
  /** The nets that are read from outside. */
  outputs: number[];
}

export interface TokenData {
  timePs: number;
  text: string;
}

/** One simulation. */
export interface RunData {
  title: string;
  startPs: number;
  endPs: number;
  /** Each net's value before the first step: 0, 1, 2 for x, or 3 for z. */
  initial: number[];
  /** The moments at which something changes. Step s makes `changes[starts[s]]` up to `changes[starts[s + 1]]`. */
  timesPs: number[];
  starts: number[];
  /** `net * 4 + value`. */
  changes: number[];
  /** Whether the run went on beyond the last step. */
  isCut: boolean;
  tokens: TokenData[];
  risePs: number[];
  fallPs: number[];
  /** Over the whole run, for each gate and for each block with all that it holds. */
  energyFj: number[];
  blockEnergyFj: number[];
}

export interface FindingData {
  kind: string;
  message: string;
  details: readonly string[];
  /** The culprit, and then the gates that wait. */
  nets: readonly number[];
  /** The run that shows it, and when. A finding made without simulating has neither. */
  run?: number;
  timePs?: number;
}

/** What sets the pace: the critical cycle, or a clocked circuit's critical path. */
export interface PaceData {
  title: string;
  summary: string;
  steps: { net: number; text: string }[];
  /** Shares of the time for which a register waited for data, and for its successor. */
  waits: { block: number; gates: readonly number[]; starved: number; stalled: number }[];
}

export interface Point {
  x: number;
  y: number;
}

/** Where a sheet's nodes and edges stand, in the sheet's order. */
export interface Layout {
  width: number;
  height: number;
  nodes: Point[];
  edges: { points: Point[]; junctions: Point[] }[];
}

export interface PageData {
  circuit: CircuitData;
  /** At least one. */
  runs: RunData[];
  findings: FindingData[];
  pace?: PaceData;
  /** That of block 0, so that the page opens at once. */
  firstLayout: Layout;
}
