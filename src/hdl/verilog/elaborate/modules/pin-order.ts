import { didYouMean } from '../../../../support/suggest.ts';
import { fail } from '../../../sources.ts';
import type { Expression, Instantiation } from '../../syntax.ts';
import type { Wiring } from '../logic/wiring.ts';
import { rangeOf } from '../names/declare.ts';

export type Connections = readonly (Expression | undefined)[];

const PIN_SYNONYMS = new Map(Object.entries({ y: 'z', q: 'z', clk: 'ck', reset: 'rst' }));

/** For each pin, its place in a list of names or -1. Instances share such lists, so each is matched once. */
const matched = new WeakMap<readonly string[], number[]>();

function matchNames(
  { values, type, at }: Instantiation,
  names: readonly string[],
  pins: readonly string[],
  spell: Spell,
) {
  const spelled = new Map(pins.map((pin, index) => [spell(pin), index]));
  const places = pins.map(() => -1);
  for (const [i, name] of names.entries()) {
    const pin = spelled.get(spell(name));
    const where = values[i]?.at ?? at;
    if (pin === undefined) fail(where, `cannot find port ${name} of ${type}`, didYouMean(name, pins) ?? listPins(pins));
    if (places[pin] >= 0) fail(where, `cannot connect port ${name} twice`);
    places[pin] = i;
  }
  matched.set(names, places);
  return places;
}

type Spell = (name: string) => string;
const exactly: Spell = (name) => name;
export const inAnyCase: Spell = (name) => name.toLowerCase();
export const loosely: Spell = (name) => PIN_SYNONYMS.get(name.toLowerCase()) ?? name.toLowerCase();

/** The connections in the order of `pins`. */
export function inPinOrder(instance: Instantiation, pins: readonly string[], spell = exactly): Connections {
  const { names, values, at, wildcard } = instance;
  if (!names) return values.length > pins.length ? failCount(instance, pins) : values;
  const places = matched.get(names) ?? matchNames(instance, names, pins, spell);
  const connections = new Array<Expression | undefined>(places.length);
  for (let pin = 0; pin < places.length; pin++) {
    if (places[pin] >= 0) connections[pin] = values[places[pin]];
    else if (wildcard) connections[pin] = { kind: 'name', at, name: pins[pin] };
    else connections[pin] = undefined;
  }
  return connections;
}

export const listPins = (pins: readonly string[]) => `it has ${pins.length}: ${pins.slice(0, 20).join(', ')}`;

export function failCount({ at, type, values }: Instantiation, pins: readonly string[]): never {
  return fail(at, `cannot connect ${values.length} ports to ${type}`, listPins(pins));
}

/** The indices of an array of instances, starting with the one that takes the least significant bits. */
export function indicesOf({ range, at }: Instantiation, { binder, body }: Wiring): number[] | undefined {
  if (!range) return undefined;
  const [left, right] = rangeOf(range, binder);
  const length = Math.abs(left - right) + 1;
  body.elaboration.countGenerated(length, at);
  return Array.from({ length }, (_, i) => (left >= right ? right + i : right - i));
}
