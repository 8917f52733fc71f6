import { expect, test } from 'vitest';
import { csvLine, parseCsv } from '../../src/support/csv.ts';

const fieldsOf = (text) => parseCsv(text, 'f').map((row) => row.fields);

test.each([
  'a,b\n1,2\n',
  'a;b\n1;2',
  'a\tb\n1\t2\n',
  'sep=|\na|b\n1|2\n',
  '"a" , "b"\n ="1",2\n',
  '# one; "note\n\na,b,,\n,,,\n1, 2,,\n',
])('%j is read', (text) =>
  expect(fieldsOf(text)).toEqual([
    ['a', 'b'],
    ['1', '2'],
  ]),
);

test('a decimal comma or a title does not choose the delimiter', () => {
  expect(fieldsOf('Run 1, May\na;b\n1,5;2\n')).toEqual([['Run 1, May'], ['a', 'b'], ['1,5', '2']]);
});

test("a spreadsheet's error at the start of a row is no comment", () => {
  expect(fieldsOf('a,b\n#DIV/0!,1\n#N/A,2\n####\n#NOTE\n')).toEqual([
    ['a', 'b'],
    ['#DIV/0!', '1'],
    ['#N/A', '2'],
  ]);
});

test('rows and errors know their lines', () => {
  expect(parseCsv('a,b\n\n"x\ny",2\n# c\n3,4\n', 'f').map((row) => row.line)).toEqual([1, 3, 6]);
  expect(() => parseCsv('a,b\n1,2\n"3,4\n5,6\n', 'f')).toThrow(
    'f:3: cannot read this row because a quote is never closed',
  );
});

test('text stays text, and numbers stay numbers', () => {
  expect(csvLine(['=1+1', '@x', '-2+3', '-2.5', -1, 2n ** 70n, undefined])).toBe(
    "'=1+1,'@x,'-2+3,-2.5,-1,1180591620717411303424,\n",
  );
  const values = ['#1', '=A1', "'=A1", 'a,b', 'a;b', 'say "hi"', 'two\n#lines', '+x'];
  expect(fieldsOf(csvLine(values) + csvLine(values))).toEqual([values, values]);
});
