import { fail } from '../../sources.ts';
import type { Declaration, Expression, Primitive, TableRow } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { isDirection, parseDeclarations, parsePortDeclarations, startsDeclaration } from './declaration.ts';
import { parseAssignment } from './statement.ts';

const INPUT_SYMBOL = /\([01x?b]{2}\)|[01x?brfpn*]/g;
const ROW = new RegExp(`^((?:${INPUT_SYMBOL.source})+):(?:([01x?b]):)?([01x-])$`);

export const isEdgeSymbol = (symbol: string): boolean => symbol.length > 1 || 'rfpn*'.includes(symbol);

function parseRow(cursor: Cursor, inputCount: number, sequential: boolean): TableRow {
  const { at } = cursor;
  let text = '';
  while (!cursor.accept(';')) {
    if (cursor.kind === 'end' || cursor.is('endtable')) cursor.unexpected(';');
    text += cursor.advance();
  }
  const [, written, state, next] = ROW.exec(text.toLowerCase()) ?? [];
  const inputs = written?.match(INPUT_SYMBOL)?.map((symbol) => symbol.replace(/[()]/g, '')) ?? [];
  const edges = inputs.filter(isEdgeSymbol).length;
  const fits = sequential ? state !== undefined && edges <= 1 : state === undefined && edges === 0 && next !== '-';
  if (!fits || inputs.length !== inputCount) {
    const form = sequential ? ' with at most one edge : state : next state' : ' : output';
    fail(at, 'cannot read this row of the table', `write ${inputCount} inputs${form}`);
  }
  return { at, inputs, state, next };
}

function initialLevel(value: Expression | undefined): number | undefined {
  if (value && value.kind !== 'number') fail(value.at, "cannot start a primitive at anything but 0, 1 or 1'bx");
  return !value || value.unknown ? undefined : Number(value.value & 1n);
}

export function parsePrimitive(cursor: Cursor): Primitive {
  const { at, name } = cursor.name();
  cursor.expect('(');
  const declarations: Declaration[] = isDirection(cursor) ? parsePortDeclarations(cursor) : [];
  const ports =
    declarations.length > 0
      ? declarations.map((port) => ({ kind: 'name' as const, at: port.at, name: port.name }))
      : cursor.commaList(() => cursor.name());
  cursor.expect(')');
  cursor.expect(';');
  while (startsDeclaration(cursor)) parseDeclarations(cursor, declarations);
  const outputs = declarations.filter(({ head }) => head.direction === 'output');
  if (outputs.length !== 1 || outputs[0].name !== ports[0].name) {
    fail(at, `cannot read primitive ${name} because its first port must be its only output`);
  }
  const sequential = declarations.some(({ head }) => head.type.base === 'reg');
  let start = outputs[0].value;
  if (cursor.accept('initial')) {
    start = parseAssignment(cursor).value;
    cursor.expect(';');
  }
  cursor.expect('table');
  const rows: TableRow[] = [];
  while (!cursor.accept('endtable')) rows.push(parseRow(cursor, ports.length - 1, sequential));
  cursor.expect('endprimitive');
  return { kind: 'primitive', at, name, ports, sequential, initial: initialLevel(start), rows };
}
