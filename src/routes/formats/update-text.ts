import { InputError } from '../../support/diagnostic.ts';
import { excerpt } from '../prefix.ts';
import { isPrefixLike, labelAt, prefixAt } from './columns.ts';
import { eachRow, hopName } from './fields.ts';
import type { Input } from './input.ts';
import type { Path, PathSink } from './path.ts';

function actionOf(word: string): Path['update'] {
  if (/^(?:announce|a|add|insert|\+)$/i.test(word)) return 'announce';
  return /^(?:withdraw|w|del|delete|remove|-)$/i.test(word) ? 'withdraw' : undefined;
}

/** One update a line: `announce 10.0.0.0/8 192.0.2.1` or `withdraw 10.0.0.0/8`. */
export function readUpdateText(input: Input, sink: PathSink, bitsWidth?: number): void {
  eachRow(input, {
    columns: { action: ['action', 'update', 'operation', 'op', 'type'] },
    isData: ([first = '', second = '']) =>
      isPrefixLike(first, bitsWidth) || isPrefixLike(second, bitsWidth) || /^(?:announce|withdraw)$/i.test(first),
    visit(row, _columns, separator) {
      const fields = /^[+-]./.test(row[0]) ? [row[0][0], row[0].slice(1), ...row.slice(1)] : row;
      const update = actionOf(fields[0]);
      if (!update) {
        throw new InputError(`cannot read this update because it starts with ${excerpt(fields[0])}`, {
          remedy: 'write "announce PREFIX NEXT-HOP" or "withdraw PREFIX"',
        });
      }
      const [prefix, next] = prefixAt(fields, 1, bitsWidth);
      if (update === 'withdraw') return sink({ prefix, update });
      const label = labelAt(input, fields, next, separator);
      if (label) return sink({ prefix, label: hopName(label), update });
      throw new InputError('cannot use this announcement because it has no next hop', { remedy: 'add one' });
    },
  });
}
