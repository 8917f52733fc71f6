import { fail } from '../../sources.ts';
import { hasEvent } from '../analyse/attributes.ts';
import { roundHalfAway } from '../analyse/operators.ts';
import { imageOf } from '../model/image.ts';
import * as standard from '../model/standard.ts';
import { arrayType, ascending, enumeration, withRange } from '../model/types.ts';
import { scalarsOf, stringOf } from '../model/values.ts';
import { digitsText } from './logic.ts';
import { changed, NativePackage, signal } from './native.ts';

const { BIT, BIT_VECTOR, BOOLEAN, INTEGER, Logic, NATURAL, POSITIVE, REAL, STRING, TIME, TIME_UNITS } = standard;

export const FILE_OPEN_STATUS = enumeration('file_open_status', [
  'open_ok',
  'status_error',
  'name_error',
  'mode_error',
]);

export function timeText(time: number, unit: number): string {
  const name = [...TIME_UNITS].find(([, size]) => size === unit)?.[0] ?? 'fs';
  const size = TIME_UNITS.get(name) as number;
  const fraction = (Math.abs(time % size) / size)
    .toFixed(Math.min(15, Math.round(Math.log10(size))))
    .slice(1)
    .replace(/\.?0*$/, '');
  return `${time < 0 ? '-' : ''}${BigInt(Math.trunc(Math.abs(time) / size))}${fraction} ${name}`;
}

export const realText = (value: number, digits: number): string =>
  digits > 0 ? value.toFixed(Math.min(digits, 100)) : imageOf(REAL, value);

export function standardPackage(): NativePackage {
  const made = new NativePackage();
  const { CHARACTER, SEVERITY_LEVEL, FILE_OPEN_KIND } = standard;
  for (const type of [BOOLEAN, BIT, CHARACTER, SEVERITY_LEVEL, INTEGER, NATURAL, POSITIVE, REAL, TIME]) made.type(type);
  for (const type of [STRING, BIT_VECTOR, FILE_OPEN_KIND, FILE_OPEN_STATUS]) made.type(type);
  for (const element of [BOOLEAN, INTEGER, REAL, TIME])
    made.type(arrayType(`${element.name}_vector`, NATURAL, element));
  made.type(withRange(TIME, ascending(0, 2 ** 63)), 'delay_length');
  for (const [name, size] of TIME_UNITS) made.constant(name, TIME, size);
  made.routine('now', {}, TIME, (_, { context }) => context.now(), { isPure: false });
  for (const type of [BIT, BOOLEAN]) {
    for (const [level, name] of ['falling_edge', 'rising_edge'].entries())
      made.routine(name, { s: signal(type) }, BOOLEAN, ([s], frame, at) =>
        Number(hasEvent(s, frame) && frame.context.read(s as number, at) === level),
      );
  }
  made.routine('to_string', { value: TIME, unit: TIME }, STRING, ([value, unit]) =>
    stringOf(timeText(value as number, unit as number)),
  );
  made.routine('to_string', { value: REAL, digits: NATURAL }, STRING, ([value, digits]) =>
    stringOf(realText(value as number, digits as number)),
  );
  for (const [name, bits] of [
    ['to_bstring', 1],
    ['to_ostring', 3],
    ['to_hstring', 4],
  ] as const)
    made.routine(name, { value: BIT_VECTOR }, STRING, ([value]) =>
      stringOf(
        digitsText(
          scalarsOf(value).map((bit) => bit + Logic.ZERO),
          bits,
        ),
      ),
    );
  return made;
}

export function envPackage(): NativePackage {
  const made = new NativePackage();
  for (const [name, how] of [
    ['stop', 'stopped'],
    ['finish', 'finished'],
  ] as const) {
    for (const formals of [{}, { status: INTEGER }] as Record<string, typeof INTEGER>[])
      made.routine(
        name,
        formals,
        undefined,
        ([status], { context }) => void context.finish(how, status as number | undefined),
      );
  }
  made.routine('resolution_limit', {}, TIME, () => 1);
  return made;
}

const CONSTANTS = {
  e: Math.E,
  '1_over_e': 1 / Math.E,
  pi: Math.PI,
  '2_pi': 2 * Math.PI,
  '1_over_pi': 1 / Math.PI,
  pi_over_2: Math.PI / 2,
  pi_over_3: Math.PI / 3,
  pi_over_4: Math.PI / 4,
  '3_pi_over_2': 1.5 * Math.PI,
  log_of_2: Math.LN2,
  log_of_10: Math.LN10,
  log2_of_e: Math.LOG2E,
  log10_of_e: Math.LOG10E,
  sqrt_2: Math.SQRT2,
  '1_over_sqrt_2': Math.SQRT1_2,
  sqrt_pi: Math.sqrt(Math.PI),
  deg_to_rad: Math.PI / 180,
  rad_to_deg: 180 / Math.PI,
};

/** The two generators that L'Ecuyer combines (Communications of the ACM 31(6), 1988), as IEEE 1076 asks. */
const GENERATORS = [
  { multiplier: 40_014, modulus: 2_147_483_563 },
  { multiplier: 40_692, modulus: 2_147_483_399 },
];

export function mathPackage(): NativePackage {
  const made = new NativePackage();
  for (const [name, value] of Object.entries(CONSTANTS)) made.constant(`math_${name}`, REAL, value);
  const declare = (name: string, formals: Record<string, typeof REAL>, operate: (...args: number[]) => number) =>
    made.routine(name, formals, REAL, (args, _, at) => {
      const result = operate(...(args as number[]));
      return Number.isFinite(result) ? result : fail(at, `cannot take ${name} of ${args.join(' and ')}`);
    });
  for (const name of ['sign', 'ceil', 'floor', 'trunc', 'sqrt', 'cbrt', 'exp', 'log', 'log2', 'log10'] as const)
    declare(name, { x: REAL }, Math[name]);
  for (const name of ['sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh'] as const) {
    declare(name, { x: REAL }, Math[name]);
    declare(`arc${name}`, { x: REAL }, Math[`a${name}`]);
  }
  declare('round', { x: REAL }, roundHalfAway);
  declare('realmax', { x: REAL, y: REAL }, Math.max);
  declare('realmin', { x: REAL, y: REAL }, Math.min);
  declare('arctan', { y: REAL, x: REAL }, Math.atan2);
  declare('log', { x: REAL, base: REAL }, (x, base) => Math.log(x) / Math.log(base));
  declare('"mod"', { x: REAL, y: REAL }, (x, y) => x - y * Math.floor(x / y));
  for (const x of [INTEGER, REAL]) declare('"**"', { x, y: REAL }, Math.pow);
  made.routine(
    'uniform',
    { seed1: changed(POSITIVE), seed2: changed(POSITIVE), x: changed(REAL) },
    undefined,
    (args, _, at) => {
      for (const [i, { multiplier, modulus }] of GENERATORS.entries()) {
        if ((args[i] as number) < 1 || (args[i] as number) >= modulus)
          fail(at, `cannot use the seed ${args[i]}, which is outside 1 to ${modulus - 1}`);
        args[i] = ((args[i] as number) * multiplier) % modulus;
      }
      const difference = (args[0] as number) - (args[1] as number);
      args[2] = (difference < 1 ? difference + GENERATORS[0].modulus - 1 : difference) * 4.656613e-10;
      return undefined;
    },
  );
  return made;
}
