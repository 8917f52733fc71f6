// Workcraft's netlists come without a library, but the names of their cells and pins spell each function out.
import { defineCell, MAX_TABLE_BITS } from '../../../../netlist/cell.ts';
import type { Instantiation } from '../../syntax.ts';
import type { BuiltIn } from '../model/cells.ts';

/** `groups` has the levels of the pins, after any bubbles, by the letter that starts their names. */
type Rule = (groups: boolean[][], isHigh: boolean) => boolean;

const all = (levels: boolean[]) => levels.every(Boolean);
const any = (levels: boolean[]) => levels.some(Boolean);

/** Each before the output's own bubble. WAIT has the pins ctrl and sig. */
const RULES: [type: RegExp, rule: Rule][] = [
  [/^(BUF|INV|LOGIC1|N?AND\dB*)$/, (groups) => all(groups.flat())],
  [/^(LOGIC0|N?OR\dB*)$/, (groups) => any(groups.flat())],
  [/^AOI?\d(\d+|BB\d)$/, (groups) => groups.some(all)],
  [/^OAI?\d(\d+|BB\d)$/, (groups) => groups.every(any)],
  [/^N?C\dB*$/, (groups, isHigh) => (isHigh ? any : all)(groups.flat())],
  [/^WAIT1?$/, ([[ctrl], [sig]], isHigh) => ctrl && (sig || isHigh)],
  [/^WAIT0$/, ([[ctrl], [sig]], isHigh) => ctrl && (!sig || isHigh)],
];

const OUTPUT = /^([OQ]N?|san)$/;
const INPUT = /^([A-F]\d?N?|I|ctrl|sig)$/;
const INVERTING = /^(INV|N|AOI|OAI)/;

/** How many inputs the name of a cell stands for. */
function inputCountOf(type: string): number {
  if (type.startsWith('LOGIC')) return 0;
  if (type.startsWith('WAIT')) return 2;
  return type.match(/\d/g)?.reduce((sum, digit) => sum + Number(digit), 0) ?? 1;
}

const made = new Map<string, BuiltIn>();

/** The cell of an instance such as `OAI21 u (.ON(z), .A1(a), .A2(b), .B(c))`. A pin whose name ends in N is inverted. */
export function workcraftCell({ type, names = [] }: Instantiation): BuiltIn | undefined {
  const rule = RULES.find(([pattern]) => pattern.test(type))?.[1];
  const output = names.find((name) => OUTPUT.test(name));
  const pins = names.filter((name) => INPUT.test(name)).sort();
  if (!rule || !output || output.endsWith('N') !== INVERTING.test(type)) return undefined;
  if (pins.length !== inputCountOf(type) || pins.length >= MAX_TABLE_BITS) return undefined;
  const isInverting = output.endsWith('N');
  const letters = [...new Set(pins.map(([letter]) => letter))];
  const next = (inputs: number, state: number) => {
    const levelOf = (pin: string) => ((inputs >> pins.indexOf(pin)) & 1) !== Number(pin.endsWith('N'));
    const groups = letters.map((letter) => pins.filter(([own]) => own === letter).map(levelOf));
    return rule(groups, (state === 1) !== isInverting) !== isInverting;
  };
  const key = `${type} ${output} ${pins}`;
  const builtIn = made.get(key) ?? { cell: defineCell(type, pins, next), pins: [output, ...pins], outputs: 1 };
  made.set(key, builtIn);
  return builtIn;
}
