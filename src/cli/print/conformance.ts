import type { ConformanceOutcome } from '../../lookup/conformance/cases.ts';
import { printable } from '../../support/diagnostic.ts';
import { formatCount, paint } from './terminal.ts';

export function formatConformance(engine: string, outcomes: readonly ConformanceOutcome[]): string {
  const lines = outcomes.map(({ name, failure }) =>
    failure === undefined
      ? `${paint('green', 'pass')}  ${name}`
      : `${paint('red', 'FAIL')}  ${name}\n      ${printable(failure)}`,
  );
  const passed = outcomes.filter(({ failure }) => failure === undefined).length;
  return [...lines, '', printable(`${engine} passes ${passed} of ${formatCount(outcomes.length, 'case')}.`)].join('\n');
}
