import { expect, test } from 'vitest';
import { partsOf, partText } from '../../scripts/pages.ts';
import { against } from '../../src/report/model.ts';

const page = `\`\`\`sh
nclsim study thesis --out thesis \\
  --table a.txt   # a comment
\`\`\`
<!-- study: one -->
old
<!-- end -->
<!-- nclsim study sram -->
<!-- study: two -->
<!-- end -->
`;

test('a part of a page belongs to the command above it', () => {
  expect(partsOf(page).map(({ study, id, start, end }) => [study, id, page.slice(start, end)])).toEqual([
    [['thesis', '--table', 'a.txt'], 'one', 'old\n'],
    [['sram'], 'two', ''],
  ]);
  expect(() => partsOf(page.replace('<!-- end -->', ''))).toThrow('part one needs');
  expect(() => partsOf('<!-- study: lost -->\n<!-- end -->')).toThrow('part lost needs');
});

test('tables, claims and tallies as Markdown', () => {
  const columns = [{ label: 'Name' }, { label: 'Time', unit: 'ns', decimals: 1 }];
  const blocks = [
    { kind: 'table', id: 'one', columns, rows: [['a|<b>', { value: 1.26, paper: 2 }]] },
    {
      kind: 'claims',
      id: 'two',
      claims: [{ statement: 'Small', measure: 'size', value: 28, unit: '%', ...against(5) }],
    },
  ];
  const report = { title: 'Report', paperName: 'thesis', sections: [{ blocks }] };
  expect(partText(report, 'one')).toBe(
    '| Name | Time (ns) | Thesis (ns) |\n|---|--:|--:|\n| a\\|\\<b> | 1.3 | 2.0 |\n',
  );
  expect(partText(report, 'two')).toContain('| Small | size | 5% | 28% | predicted | does not hold |');
  expect(partText(report, 'tally')).toBe('Verdicts of the 1 predictions: *does not hold* 1.\n');
  expect(() => partText(report, 'three')).toThrow('it has one, two');
});
