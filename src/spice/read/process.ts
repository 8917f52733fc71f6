import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { DEFAULT_LENGTH_NM } from '../cells/sizes.ts';
import type { Devices } from '../cells/subcircuit.ts';
import { type Definitions, lineOf, linesOf, type Subcircuit, spiceNumber, withCallees } from './definitions.ts';
import { keywordOf, type Statement } from './statements.ts';

/** Which transistors of a process the built-in cells are made of. */
export interface DeviceOptions {
  /** A model, or a subcircuit that wraps one. Needed only where the files define several of that type. */
  nmos?: string;
  pmos?: string;
  /** The drawn gate length, which sets every other size. */
  lengthNm?: number;
}

/** The plain numbers that statements give a parameter. */
const valuesOf = (statements: readonly Statement[], name: string): number[] =>
  statements.flatMap(({ words }) =>
    words.flatMap((word) =>
      word.toLowerCase().startsWith(`${name}=`) ? (spiceNumber(word.slice(name.length + 1)) ?? []) : [],
    ),
  );

/** The metres in a unit of a transistor's size, which some kits set to a micrometre. */
const scaleOf = ({ shared }: Definitions): number =>
  valuesOf(
    shared.filter((statement) => keywordOf(statement).startsWith('.opt')),
    'scale',
  ).at(-1) ?? 1;

export function shortestGateNm(subcircuits: readonly Subcircuit[], definitions: Definitions): number | undefined {
  const lengths = valuesOf(
    subcircuits.flatMap(({ body }) => body),
    'l',
  );
  return lengths.length > 0 ? Math.min(...lengths) * scaleOf(definitions) * 1e9 : undefined;
}

function chooseDevice(type: 'nmos' | 'pmos', given: string | undefined, { models, subcircuits }: Definitions) {
  const names = [...models.values()].filter((model) => model.type === type).map(({ name }) => name);
  if (given === undefined) {
    if (names.length === 1) return { name: names[0] };
    throw new InputError(`cannot choose a transistor because the models have ${names.length || 'no'} of type ${type}`, {
      remedy:
        names.length > 0 ? `name one with --${type}: ${names.slice(0, 8).join(', ')}` : 'add its file with --models',
    });
  }
  const wrapper = subcircuits.get(given.toLowerCase());
  const name = wrapper?.name ?? names.find((each) => each.toLowerCase() === given.toLowerCase());
  if (name === undefined) throw unknownName(`${type} model`, given, names);
  return { name, wrapper };
}

/** The transistors to build with, and the text that defines them for a deck. */
export function chooseDevices(definitions: Definitions, options: DeviceOptions): { devices: Devices; text: string } {
  const [n, p] = (['nmos', 'pmos'] as const).map((type) => chooseDevice(type, options[type], definitions));
  const wrappers = [n.wrapper, p.wrapper].filter((wrapper) => wrapper !== undefined);
  if (wrappers.length === 1 || wrappers.some(({ pins }) => pins.length !== 4)) {
    throw new InputError(`cannot build with ${n.name} and ${p.name}`, {
      remedy: 'name two models, or two subcircuits with the pins drain, gate, source and bulk',
    });
  }
  const { lengthNm = DEFAULT_LENGTH_NM } = options;
  const devices = {
    nmos: n.name,
    pmos: p.name,
    areSubcircuits: wrappers.length > 0,
    lengthNm,
    scale: scaleOf(definitions),
  };
  return { devices, text: modelText(definitions, wrappers) };
}

/** All that stands outside subcircuits, and then these subcircuits with those that they call. */
export function modelText(definitions: Definitions, subcircuits: readonly Subcircuit[] = []): string {
  const used = new Set(subcircuits.flatMap((subcircuit) => withCallees(subcircuit, definitions)));
  return [...definitions.shared.map(lineOf), ...[...used].flatMap(linesOf), ''].join('\n');
}
