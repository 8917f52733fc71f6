import { unknownName } from '../../support/suggest.ts';
import { type Candidate, cover, type Option } from './cover.ts';
import { type Cut, cutAt, cutsOf, FUNCTIONS } from './cuts.ts';
import type { Matcher } from './matches.ts';
import { markAwaited } from './observe.ts';
import type { Tap, Wire, Wires } from './wires.ts';

/** Cuts matched against the threshold gates, with relaxation; or a gate for each minterm, to compare with. */
const MAPPINGS = ['relaxed', 'dims'] as const;
export type Mapping = (typeof MAPPINGS)[number];

export interface MapOptions {
  mapping?: Mapping;
  matchesOf: Matcher;
  /** Wires that have a name in the waves, and so must not vanish inside a gate. */
  named: ReadonlySet<Wire | undefined>;
  /** Inputs that their register's completion tree waits for. */
  registered: ReadonlySet<Wire | undefined>;
}

/** Chooses the gates of a stage, buffers its busy wires, and marks the wires that some gate waits for. */
export function mapWires(wires: Wires, options: MapOptions): void {
  const { mapping = 'relaxed' } = options;
  if (!MAPPINGS.includes(mapping)) throw unknownName('mapping', mapping, MAPPINGS);
  if (mapping === 'dims') for (const wire of wires.all) expandToMinterms(wire);
  else matchCuts(wires, options);
  wires.bufferFanOuts();
  markAwaited(wires.all);
  if (mapping === 'relaxed') relax(wires.all, options);
  for (const wire of wires.all) wire.observed ||= wire.taps.some((tap) => tap.waits);
}

function expandToMinterms(wire: Wire): void {
  if (!FUNCTIONS[wire.operation] && wire.operation !== 'sum') return;
  for (const tap of wire.operands.slice(3)) tap.wire.taps = tap.wire.taps.filter((other) => other !== tap);
  wire.operands = wire.operands.slice(0, 3);
  wire.gates = 'minterms';
}

const positionsOf = (all: readonly Wire[]) => new Map(all.map((wire, position) => [wire, position]));

/** What is fixed about a wire: its uses other than by the gates that are being chosen. */
function candidate(
  wire: Wire,
  options: Option[],
  open: ReadonlySet<Tap>,
  { named, registered }: MapOptions,
): Candidate {
  const fixed = wire.taps.filter((tap) => !open.has(tap));
  return {
    options,
    isNeeded: options.length === 0 || fixed.length > 0 || named.has(wire),
    isObserved: registered.has(wire) || fixed.some((tap) => tap.waits),
    fanOut: wire.taps.length,
  };
}

/** Covers the plain logic with cuts, and drops the wires that vanish inside them. */
function matchCuts(wires: Wires, options: MapOptions): void {
  const { all } = wires;
  const { matchesOf } = options;
  markAwaited(all);
  // The dense adder counts on its carry's two majority gates.
  const carries = new Set(all.flatMap(({ operation, operands }) => (operation === 'sum' ? operands[3].wire : [])));
  const isOpen = (wire: Wire) => FUNCTIONS[wire.operation] !== undefined && !carries.has(wire);
  const open = new Set(all.flatMap((wire) => (isOpen(wire) ? wire.operands : [])));
  const positions = positionsOf(all);
  const cuts: Cut[][] = [];
  const nodes = all.map((wire) => {
    const below = ({ wire: operand }: Tap) => {
      const position = positions.get(operand) as number;
      // A gate never spans two blocks, so that reports charge each block with its own.
      return [cutAt(position), ...(operand.block === wire.block && !options.named.has(operand) ? cuts[position] : [])];
    };
    const own = isOpen(wire) ? cutsOf(wire, wire.operands.map(below), matchesOf) : [];
    cuts.push(own);
    const matched = own.flatMap(({ leaves, table }) =>
      matchesOf(table, leaves.length).map((match) => ({ match, operands: match.inputs.map((input) => leaves[input]) })),
    );
    return candidate(wire, matched, open, options);
  });

  const chosen = cover(nodes);
  for (const wire of all) wire.taps = wire.taps.filter((tap) => !open.has(tap));
  for (const [position, option] of chosen.entries()) {
    if (!option) continue;
    const wire = all[position];
    wire.operands = option.operands.map((operand) => ({ wire: all[operand], inverted: false, waits: false }));
    for (const tap of wire.operands) tap.wire.taps.push(tap);
    const isAlike = ({ operands }: Option) =>
      operands.length === option.operands.length && operands.every((operand, i) => operand === option.operands[i]);
    wire.gates = option.match;
    wire.variants = nodes[position].options.filter(isAlike).map(({ match }) => match);
  }
  wires.all = all.filter((wire, position) => chosen[position] || !isOpen(wire));
}

/** Buffers are wires to wait for too, so once they stand, each gate's readiness to wait is chosen again. */
function relax(all: readonly Wire[], options: MapOptions): void {
  const open = new Set(all.flatMap(({ variants, operands }) => (variants ? operands : [])));
  const positions = positionsOf(all);
  const nodes = all.map((wire) => {
    const operands = wire.variants ? wire.operands.map((tap) => positions.get(tap.wire) as number) : [];
    const variants = wire.variants?.map((match) => ({ match, operands })) ?? [];
    return { ...candidate(wire, variants, open, options), isNeeded: true };
  });
  for (const [position, option] of cover(nodes).entries()) {
    if (!option) continue;
    all[position].gates = option.match;
    for (const [i, tap] of all[position].operands.entries()) tap.waits = option.match.waits[i];
  }
}
