import { InputError } from './diagnostic.ts';
import { didYouMean, unknownName } from './suggest.ts';

export type ParameterValue = number | boolean | string;

/** A setting of a circuit or engine: what `--param name=value` sets and `list` shows. */
export interface Parameter<T extends ParameterValue = ParameterValue> {
  about: string;
  default: T;
  /** Bounds of a number, which is whole unless `fractional` is set. */
  min?: number;
  max?: number;
  fractional?: boolean;
  choices?: readonly T[];
}

export type ParameterValues = Record<string, ParameterValue>;
export type Parameters<V extends ParameterValues = ParameterValues> = { [K in keyof V]: Parameter<V[K]> };

const SWITCH_WORDS = new Map<string, boolean>([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

function convert(name: string, parameter: Parameter, given: ParameterValue): ParameterValue {
  const refuse = (remedy: string) => new InputError(`cannot set ${name} to ${JSON.stringify(given)}`, { remedy });
  const text = String(given).trim();
  let value: ParameterValue | undefined = text;
  if (typeof parameter.default === 'boolean') {
    value = SWITCH_WORDS.get(text.toLowerCase());
    if (value === undefined) throw refuse('give true or false');
  } else if (typeof parameter.default === 'number') {
    const { min = 0, max = Number.MAX_SAFE_INTEGER, fractional } = parameter;
    value = text === '' ? Number.NaN : Number(text);
    if (!(value >= min && value <= max && (fractional || Number.isInteger(value)))) {
      const range = parameter.max === undefined ? `of at least ${min}` : `from ${min} to ${max}`;
      throw refuse(`give a ${fractional ? '' : 'whole '}number ${range}`);
    }
  }
  if (parameter.choices && !parameter.choices.includes(value)) {
    const near = typeof value === 'string' ? didYouMean(value, parameter.choices.map(String)) : undefined;
    throw refuse(near ?? `choose from ${parameter.choices.join(', ')}`);
  }
  return value;
}

/** The defaults, overridden by given values, which may still be text from the command line. */
export function resolveParameters<V extends ParameterValues>(
  owner: string,
  parameters: Parameters<V>,
  given: Partial<ParameterValues> = {},
): V {
  const declared = new Map<string, Parameter>(Object.entries(parameters));
  const values: ParameterValues = Object.fromEntries([...declared].map(([name, p]) => [name, p.default]));
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const parameter = declared.get(name);
    if (!parameter) throw unknownName(`${owner}'s parameter`, name, [...declared.keys()]);
    values[name] = convert(name, parameter, value);
  }
  return values as V;
}

/** A value of a parameter that has no declaration: text that reads as a number, true or false becomes that. */
export function guessValue(given: ParameterValue): ParameterValue {
  if (given === 'true' || given === 'false') return given === 'true';
  if (typeof given !== 'string' || given.trim() === '') return given;
  return Math.abs(Number(given)) <= Number.MAX_SAFE_INTEGER ? Number(given) : given;
}
