import { type Command, Option } from 'commander';
import { InputError, printable } from '../../support/diagnostic.ts';
import { exactTime, formatTime } from '../../support/time.ts';
import { type CompareOptions, compareTraces } from '../../traces/compare/compare.ts';
import type { EdgeComparison, NameList } from '../../traces/compare/compare-edges.ts';
import type { TokenComparison, TokenDifference, TraceFigures } from '../../traces/compare/compare-tokens.ts';
import type { Token } from '../../traces/read/tokens.ts';
import { addSharedFlags, printJson, printWarning, timePs, wholeNumber } from '../flags/shared.ts';
import { formatCount, formatNumber, formatQuantity, formatTable, paint } from '../print/terminal.ts';

interface Flags extends CompareOptions {
  from?: number;
  to?: number;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  nclsim compare ncl.vcd clocked.vcd            the same tokens? at what latency and rate?
  nclsim compare ours.vcd icarus.vcd --edges    every edge at the same time?`;

/** `isPartial` says that some of what both traces have could not be compared. */
function verdict(equal: boolean, text: string, isPartial = false): string {
  const agreement = isPartial ? paint('yellow', 'No difference in what could be compared') : paint('green', 'Equal');
  return `${equal ? agreement : paint('red', 'Not equal')}: ${printable(text)}`;
}

function describeDifference({ port, token, a, b }: TokenDifference, files: string[]): string {
  const row = (found: Token | null, i: number) =>
    found ? [files[i], found.value, `at ${exactTime(found.timePs)}`] : [files[i], 'no such token'];
  const hint = a && b ? [] : ['If one run was only cut short, add --common.'];
  const table = formatTable([a, b].map(row), { indent: 2, align: 'lll' });
  return [verdict(false, `the first difference is token ${formatNumber(token)} on ${port}.`), table, ...hint].join(
    '\n',
  );
}

function describeTokens(result: TokenComparison, files: string[]): string {
  const { a, b, ports, firstDifference, unmatched } = result;
  const figure = (label: string, key: Exclude<keyof TraceFigures, 'style'>, show: (value: number) => string) => {
    const [inA, inB] = [a[key] ?? Number.NaN, b[key] ?? Number.NaN];
    return [label, show(inA), show(inB), formatNumber(inB / inA, 2)];
  };
  const figures = [
    ['Style', a.style, b.style],
    figure('Mean latency', 'latencyPs', formatTime),
    figure('Mean cycle time', 'cycleTimePs', formatTime),
    figure('Throughput', 'tokensPerSecond', (rate) => formatQuantity(rate / 1e6, 'M/s')),
    figure('Transitions', 'transitions', formatNumber),
    figure('Transitions a token', 'transitionsPerToken', formatQuantity),
  ];
  const rows = ports.map(({ name, direction, tokens, mismatches }) => [
    name,
    direction,
    tokens.a,
    tokens.b,
    mismatches,
  ]);
  const agreed = `${formatCount(Math.min(a.tokens, b.tokens), 'token')} on ${formatCount(ports.length, 'port')}.`;
  return [
    firstDifference ? describeDifference(firstDifference, files) : verdict(true, agreed),
    formatTable(rows, { header: ['Tokens on', '', ...files, 'differing'], align: 'llrrr' }),
    ...(unmatched.length > 0 ? [printable(`In one trace only, and not compared: ${unmatched.join(', ')}`)] : []),
    formatTable(figures, { header: ['', ...files, 'ratio'], align: 'lrrr' }),
  ].join('\n\n');
}

function describeEdges(result: EdgeComparison, files: string[]): string {
  const { equal, bits, edges, differingBits, differences, scopes, endPs, onlyIn, neverKnown, knownLate } = result;
  const isPartial = neverKnown.count + knownLate.count > 0;
  const span = `up to ${exactTime(Math.min(endPs.a, endPs.b))}`;
  const lines = [
    equal
      ? verdict(
          true,
          `${formatCount(edges, 'edge')} of ${formatCount(bits - neverKnown.count, 'bit')}, ${span}.`,
          isPartial,
        )
      : verdict(
          false,
          `${formatNumber(differingBits)} of ${formatCount(bits, 'bit')} differ, first at ${exactTime(differences[0].timePs)}.`,
        ),
  ];
  const rows = differences.map(({ timePs, signal, a, b }) => [exactTime(timePs), signal, a, b]);
  if (!equal) lines.push(formatTable(rows, { header: ['Time', 'Signal', ...files], align: 'rlll', indent: 2 }));
  if (differences.some(({ a, b }) => a === 'ended' || b === 'ended'))
    lines.push('If one run was only cut short, add --common.');
  if (scopes.a !== scopes.b)
    lines.push(printable(`Matched ${scopes.a} in ${files[0]} with ${scopes.b} in ${files[1]}.`));
  const mention = (what: string, { count, names }: NameList, noun = 'bit') => {
    const listed = `${names.slice(0, 4).join(', ')}${count > 4 ? ', ...' : ''}`;
    if (count > 0) lines.push(printable(`${what}: ${formatCount(count, noun)} (${listed})`));
  };
  mention('Unknown throughout one trace or both, and not compared', neverKnown);
  mention('Switching in one trace while still unknown in the other, and compared only after that', knownLate);
  mention(`Only in ${files[0]}, and not compared`, onlyIn.a);
  mention(`Only in ${files[1]}, and not compared`, onlyIn.b);
  mention('Not bits, and not compared', result.notLogic, 'variable');
  return lines.join('\n');
}

async function compare(a: string, b: string, { from, to, json, ...options }: Flags): Promise<void> {
  if (!options.edges && (from ?? to) !== undefined) {
    throw new InputError('cannot use --from or --to when comparing tokens', { remedy: 'add --edges' });
  }
  const result = await compareTraces(a, b, { ...options, fromPs: from, toPs: to, warn: printWarning });
  if (json) printJson(result);
  else console.log(result.mode === 'edges' ? describeEdges(result, [a, b]) : describeTokens(result, [a, b]));
  if (!result.equal) process.exitCode = 1;
}

export function define(command: Command): void {
  const names = (text: string, earlier: string[] = []) => [...earlier, ...text.split(',').map((name) => name.trim())];
  const forTokens = (flags: string, about: string) => new Option(flags, about).conflicts('edges');
  command
    .argument('<a.vcd>', 'a trace from any simulator, plain or gzipped')
    .argument('<b.vcd>', 'the trace to compare it with')
    .option('--edges', 'compare every change of every shared signal, and not the tokens on the ports')
    .option('--common', 'compare only as far as the shorter trace goes')
    .option('--scope-a <path>', 'the scope that holds the design in the first trace')
    .option('--scope-b <path>', 'the same in the second')
    .addOption(forTokens('--inputs <names>', 'input ports, separated by commas').argParser(names))
    .addOption(forTokens('--outputs <names>', 'the output ports to compare').argParser(names))
    .addOption(forTokens('--clock <name>', 'the clock, if it is not called clk or clock'))
    .addOption(forTokens('--valid <name>', 'the signal that is high when the outputs hold a token'))
    .addOption(
      forTokens('--skip <cycles>', 'cycles to pass over on outputs that have no valid signal').argParser(wholeNumber()),
    )
    .option('--from <time>', 'with --edges, start at this time', timePs)
    .option('--to <time>', 'with --edges, stop after this time', timePs);
  addSharedFlags(command, ['json']).addHelpText('after', EXAMPLES).action(compare);
}
