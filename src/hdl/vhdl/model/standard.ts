import { SEVERITIES } from './frame.ts';
import { arrayType, ascending, enumeration, newType, type Type } from './types.ts';

const CONTROLS = `nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc
  fsp gsp rsp usp`.split(/\s+/);

function characterName(code: number): string {
  if (code >= 127 && code < 160) return code === 127 ? 'del' : `c${code}`;
  return CONTROLS[code] ?? `'${String.fromCharCode(code)}'`;
}

const quoted = (characters: string) => [...characters].map((character) => `'${character}'`);
const MOST_INTEGER = 2 ** 31 - 1;
const REALS = ascending(-Number.MAX_VALUE, Number.MAX_VALUE);
const WIDE = ascending(-(2 ** 63), 2 ** 63);

export const BOOLEAN = enumeration('boolean', ['false', 'true']);
export const BIT = enumeration('bit', quoted('01'));
export const CHARACTER = enumeration(
  'character',
  Array.from({ length: 256 }, (_, code) => characterName(code)),
);
export const SEVERITY_LEVEL = enumeration('severity_level', SEVERITIES);
export const FILE_OPEN_KIND = enumeration('file_open_kind', ['read_mode', 'write_mode', 'append_mode']);
export const INTEGER = newType({ kind: 'integer', name: 'integer', range: ascending(-MOST_INTEGER - 1, MOST_INTEGER) });
export const NATURAL: Type = { ...INTEGER, name: 'natural', range: ascending(0, MOST_INTEGER) };
export const POSITIVE: Type = { ...INTEGER, name: 'positive', range: ascending(1, MOST_INTEGER) };
export const REAL = newType({ kind: 'real', name: 'real', range: REALS });
export const TIME = newType({ kind: 'time', name: 'time', range: WIDE });
export const STRING = arrayType('string', POSITIVE, CHARACTER);
export const BIT_VECTOR = arrayType('bit_vector', NATURAL, BIT);
/** The types of literals, which fit any type of their kind. */
export const UNIVERSAL_INTEGER = newType({ kind: 'integer', name: 'an integer', range: WIDE });
export const UNIVERSAL_REAL = newType({ kind: 'real', name: 'a real', range: REALS });

export const isUniversal = (type: Type): boolean => type === UNIVERSAL_INTEGER || type === UNIVERSAL_REAL;

/** In femtoseconds. */
export const TIME_UNITS = new Map(
  Object.entries({ fs: 1, ps: 1e3, ns: 1e6, us: 1e9, ms: 1e12, sec: 1e15, min: 6e16, hr: 3.6e18 }),
);

export const LOGIC_CHARACTERS = 'UX01ZWLH-';
/** The values of `std_ulogic`. */
export const Logic = { U: 0, X: 1, ZERO: 2, ONE: 3, Z: 4, W: 5, L: 6, H: 7, ANY: 8 } as const;
export const STD_ULOGIC = enumeration('std_ulogic', quoted(LOGIC_CHARACTERS));
export const STD_ULOGIC_VECTOR = arrayType('std_ulogic_vector', NATURAL, STD_ULOGIC);

/** 0 or 1 for a strong or a weak level, and -1 for any other value. */
export const LEVELS: readonly number[] = [-1, -1, 0, 1, -1, -1, 0, 1, -1];

/** Of two drivers: 'U' wins, then a strong value, then a weak one. Two of a strength that differ give its unknown. */
function resolvePair(a: number, b: number): number {
  if (a === Logic.U || b === Logic.U) return Logic.U;
  if (a === Logic.ANY || b === Logic.ANY) return Logic.X;
  const strength = (value: number) => (value < Logic.Z ? 2 : Number(value > Logic.Z));
  if (strength(a) !== strength(b)) return strength(a) > strength(b) ? a : b;
  return a === b ? a : a < Logic.Z ? Logic.X : Logic.W;
}

export const resolveLogic = (drivers: number[]): number => (drivers.length > 0 ? drivers.reduce(resolvePair) : Logic.Z);

export const STD_LOGIC: Type = { ...STD_ULOGIC, name: 'std_logic', resolve: resolveLogic };
export const STD_LOGIC_VECTOR: Type = { ...STD_ULOGIC_VECTOR, name: 'std_logic_vector', element: STD_LOGIC };

/** Whether one net carries a scalar of this type. */
export const isWire = ({ base }: Type): boolean => base === STD_ULOGIC || base === BIT || base === BOOLEAN;
