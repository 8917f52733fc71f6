import { SourceError, Sources } from '../sources.ts';
import { Cursor } from '../verilog/parse/cursor.ts';
import { parseExpression } from '../verilog/parse/expression.ts';
import type { Expression } from '../verilog/syntax.ts';

type Evaluate = (levelOf: (pin: string) => number) => number;

/** The condition of a path. */
export interface Condition {
  /** Equal for conditions that mean the same, however they are written. */
  key: string;
  pins: string[];
  /** Absent unless it is plain logic of single bits. */
  evaluate?: Evaluate;
}

const MOST_TABULATED_PINS = 12;

const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ...['&', '&&'].map((name) => [name, (a: number, b: number) => a & b] as const),
  ...['|', '||'].map((name) => [name, (a: number, b: number) => a | b] as const),
  ...['^', '!=', '!=='].map((name) => [name, (a: number, b: number) => a ^ b] as const),
  ...['~^', '==', '==='].map((name) => [name, (a: number, b: number) => a ^ b ^ 1] as const),
]);

function pinName(node: Expression): string | undefined {
  if (node.kind === 'name') return node.name;
  if (node.kind !== 'select' || node.of.kind !== 'name' || node.left.kind !== 'number' || node.mode) return undefined;
  return `${node.of.name}[${node.left.value}]`;
}

function compile(node: Expression, pins: Set<string>): Evaluate | undefined {
  const pin = pinName(node);
  if (pin !== undefined) {
    pins.add(pin);
    return (levelOf) => levelOf(pin);
  }
  if (node.kind === 'number') return node.value <= 1n && node.unknown === 0n ? () => Number(node.value) : undefined;
  if (node.kind === 'unary' && (node.operator === '!' || node.operator === '~')) {
    const inner = compile(node.of, pins);
    return inner && ((levelOf) => inner(levelOf) ^ 1);
  }
  if (node.kind !== 'binary') return undefined;
  const [combine, left, right] = [OPERATORS.get(node.operator), compile(node.left, pins), compile(node.right, pins)];
  return combine && left && right && ((levelOf) => combine(left(levelOf), right(levelOf)));
}

const known = new WeakMap<Expression, Condition>();

export function conditionOf(expression: Expression): Condition {
  let condition = known.get(expression);
  if (condition) return condition;
  const found = new Set<string>();
  const evaluate = compile(expression, found);
  const pins = [...found].sort();
  const meaning =
    evaluate && pins.length <= MOST_TABULATED_PINS
      ? [pins, Array.from({ length: 2 ** pins.length }, (_, row) => evaluate((pin) => (row >> pins.indexOf(pin)) & 1))]
      : expression;
  const key = JSON.stringify(meaning, (name, value) => {
    if (name === 'at') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
  condition = { key, pins, evaluate };
  known.set(expression, condition);
  return condition;
}

/** SDF's conditions are Verilog expressions but for how they escape names. Gives nothing if the text is not one. */
export function readCondition(text: string): Condition | undefined {
  if (text.includes('`')) return undefined;
  const verilog = text.replace(/(?:\w|\\.)+/g, (name) => (name.includes('\\') ? `\\${unescaped(name)} ` : name));
  try {
    const cursor = new Cursor(new Sources(), {});
    cursor.open('condition', verilog);
    const expression = parseExpression(cursor);
    return cursor.kind === 'end' ? conditionOf(expression) : undefined;
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

export const unescaped = (name: string): string => (name.includes('\\') ? name.replace(/\\(.)/g, '$1') : name);
