/** An index into a netlist's arrays. A gate has one output, so a gate is known by the net that it drives. */
export type Net = number;

/** An index into `Netlist.scopes`. Scope 0 is the top, and a parent comes before its children. */
export type ScopeId = number;

export interface Scope {
  readonly name: string;
  /** -1 for the top. */
  readonly parent: ScopeId;
}

/** A name for one net or a vector of nets, least significant first. A net may stand in many signals. */
export interface Signal {
  readonly scope: ScopeId;
  readonly name: string;
  readonly nets: readonly Net[];
  /** The declared indices of a vector, where they are not `[width - 1:0]`. */
  readonly range?: readonly [left: number, right: number];
  /** For a struct: what follows the name for each bit, such as `[1].hi`. */
  readonly members?: readonly string[];
  /** Whether it was declared as an integer, which a trace says. */
  readonly isInteger?: boolean;
}

/** A dual-rail word, least significant bit first. The two rails of a bit must never be high together. */
export interface Bus {
  readonly scope: ScopeId;
  readonly name: string;
  readonly rail0: readonly Net[];
  readonly rail1: readonly Net[];
  /** Stays NULL in some DATA wavefronts, as a RAM's data does on a Null read. */
  readonly conditional?: boolean;
}
