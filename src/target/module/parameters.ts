import { InputError } from '../../support/diagnostic.ts';
import type { Parameter, Parameters, ParameterValue, ParameterValues } from '../../support/parameters.ts';
import { guessValue, resolveParameters } from '../../support/parameters.ts';
import { unknownName } from '../../support/suggest.ts';

const isValue = (value: unknown): value is ParameterValue => ['number', 'boolean', 'string'].includes(typeof value);

/** Parameters as a module declares them: each in full, or by its default alone. */
export function declaredIn(file: string, written: unknown): Parameters {
  const refuse = (what: string) =>
    new InputError(`cannot use ${what} as it is declared`, {
      place: { file },
      remedy: 'write parameters as { width: 8 } or { width: { default: 8, min: 1, max: 64 } }',
    });
  if (typeof written !== 'object' || written === null || Array.isArray(written)) throw refuse('parameters');
  const entries = Object.entries(written).map(([name, each]): [string, Parameter] => {
    const parameter = isValue(each) ? { default: each } : each;
    if (!isValue(parameter?.default)) throw refuse(`the parameter ${name}`);
    const usual = parameter.default;
    const range = typeof usual === 'number' && {
      ...(!Number.isInteger(usual) && { fractional: true }),
      ...(usual < 0 && { min: Number.MIN_SAFE_INTEGER }),
    };
    return [name, { about: '', ...range, ...parameter }];
  });
  return Object.fromEntries(entries);
}

/**
 * Calls a module's function with its parameters. Where none are declared, each is taken for what it looks like, and one
 * that the function never reads is refused, since it is most likely misspelt.
 */
export async function callWith<T>(
  owner: string,
  declared: Parameters | undefined,
  given: Partial<ParameterValues>,
  call: (values: ParameterValues) => T | Promise<T>,
): Promise<{ result: T; values: ParameterValues }> {
  if (declared) {
    const values = resolveParameters(owner, declared, given);
    return { result: await call(values), values };
  }
  const values: ParameterValues = {};
  for (const [name, value] of Object.entries(given)) if (value !== undefined) values[name] = guessValue(value);
  const read = new Set<string>();
  const get = (_: object, name: string | symbol) => {
    if (typeof name === 'string') read.add(name);
    return Reflect.get(values, name);
  };
  const result = await call(new Proxy<ParameterValues>(values, { get }));
  const unread = Object.keys(values).find((name) => !read.has(name));
  if (unread !== undefined) throw unknownName(`${owner}'s parameter`, unread, [...read]);
  return { result, values };
}
