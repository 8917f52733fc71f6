import { unknownName } from '../../support/suggest.ts';
import { type Candidate, cover, type Option } from './cover.ts';
import { type Cut, cutAt, cutsOf, FUNCTIONS } from './cuts.ts';
import type { Matcher } from './matches.ts';
import { markAwaited } from './observe.ts';
import { newTap, type Tap, type Wire, type Wires } from './wires.ts';

/** Cuts matched against the threshold gates, with relaxation; or a gate for each minterm, to compare with. */
const MAPPINGS = ['relaxed', 'dims'] as const;
export type Mapping = (typeof MAPPINGS)[number];

export interface MapOptions {
  mapping?: Mapping;
  matchesOf: Matcher;
}

/** Chooses the gates of a stage, buffers its busy wires, and marks the wires that some gate waits for. */
export function mapWires(wires: Wires, { mapping = 'relaxed', matchesOf }: MapOptions): void {
  if (!MAPPINGS.includes(mapping)) throw unknownName('mapping', mapping, MAPPINGS);
  if (mapping === 'dims') for (const wire of wires.all) expandToMinterms(wire);
  else matchCuts(wires, matchesOf);
  wires.bufferFanOuts();
  markAwaited(wires.all);
  if (mapping === 'relaxed') relax(wires.all);
  for (const wire of wires.all) wire.observed ||= wire.taps.some((tap) => tap.waits);
}

function expandToMinterms(wire: Wire): void {
  if (!FUNCTIONS[wire.operation] && wire.operation !== 'sum') return;
  for (const tap of wire.operands.slice(3)) tap.wire.taps = tap.wire.taps.filter((other) => other !== tap);
  wire.operands = wire.operands.slice(0, 3);
  wire.gates = 'minterms';
}

/** Readies the wires for a cover that chooses the gates of those that are open. */
function openUp(all: readonly Wire[], isOpen: (wire: Wire) => boolean): void {
  for (let position = 0; position < all.length; position++) {
    const wire = all[position];
    wire.position = position;
    if (isOpen(wire)) for (const tap of wire.operands) tap.isOpen = true;
  }
}

const NO_OPTIONS: readonly Option[] = [];

/** What is fixed about a wire: its uses other than by the gates that are being chosen. */
function candidate({ taps, isNamed, isRegistered }: Wire, options: readonly Option[], mustStay: boolean): Candidate {
  let isNeeded = mustStay || isNamed || options.length === 0;
  let isObserved = isRegistered;
  for (const { isOpen, waits } of taps) {
    isNeeded ||= !isOpen;
    isObserved ||= !isOpen && waits;
  }
  return { options, isNeeded, isObserved, fanOut: taps.length };
}

/** Covers the plain logic with cuts, and drops the wires that vanish inside them. */
function matchCuts(wires: Wires, matchesOf: Matcher): void {
  const { all } = wires;
  markAwaited(all);
  // The dense adder counts on its carry's two majority gates.
  const carries = new Set(all.filter(({ operation }) => operation === 'sum').map(({ operands }) => operands[3].wire));
  const isOpen = (wire: Wire) => FUNCTIONS[wire.operation] !== undefined && !carries.has(wire);
  if (!all.some(isOpen)) return;
  openUp(all, isOpen);
  const cuts = new Array<Cut[] | undefined>(all.length).fill(undefined);
  const optionsOf = (wire: Wire) => {
    // A gate never spans two blocks, so that reports charge each block with its own.
    const below = ({ wire: { position, block, isNamed } }: Tap) =>
      [cutAt(position)].concat((block === wire.block && !isNamed && cuts[position]) || []);
    const own = cutsOf(wire, wire.operands.map(below), matchesOf);
    cuts[wire.position] = own;
    const options: Option[] = [];
    for (const { leaves, table } of own) {
      for (const match of matchesOf(table, leaves.length))
        options.push({ match, operands: match.inputs.map((input) => leaves[input]) });
    }
    return options;
  };
  const nodes = all.map((wire) => candidate(wire, isOpen(wire) ? optionsOf(wire) : NO_OPTIONS, false));

  const chosen = cover(nodes);
  for (const wire of all) {
    if (wire.taps.some((tap) => tap.isOpen)) wire.taps = wire.taps.filter((tap) => !tap.isOpen);
  }
  for (const wire of all) {
    const option = chosen[wire.position];
    if (!option) continue;
    wire.operands = option.operands.map((operand) => newTap(all[operand], false, false));
    for (const tap of wire.operands) tap.wire.taps.push(tap);
    const isAlike = ({ operands }: Option) =>
      operands.length === option.operands.length && operands.every((operand, i) => operand === option.operands[i]);
    wire.gates = option.match;
    wire.variants = nodes[wire.position].options.filter(isAlike).map(({ match }) => match);
  }
  wires.all = all.filter((wire, position) => chosen[position] || !isOpen(wire));
}

/** Buffers are wires to wait for too, so once they stand, each gate's readiness to wait is chosen again. */
function relax(all: readonly Wire[]): void {
  const isOpen = ({ variants }: Wire) => variants !== undefined;
  if (!all.some(isOpen)) return;
  openUp(all, isOpen);
  const nodes = all.map((wire) => {
    if (!wire.variants) return candidate(wire, NO_OPTIONS, true);
    const operands = wire.operands.map((tap) => tap.wire.position);
    return candidate(
      wire,
      wire.variants.map((match) => ({ match, operands })),
      true,
    );
  });
  const chosen = cover(nodes);
  for (const wire of all) {
    const match = chosen[wire.position]?.match;
    if (!match) continue;
    wire.gates = match;
    for (let i = 0; i < wire.operands.length; i++) wire.operands[i].waits = match.waits[i];
  }
}
