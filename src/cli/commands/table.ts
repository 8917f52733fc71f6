import { type Command, Option } from 'commander';
import { foldUpdates } from '../../routes/hops.ts';
import {
  applyUpdates,
  comparePrefixes,
  describeTable,
  familyName,
  foldHops,
  OUTPUT_FORMATS,
  type OutputFormat,
  type PeerCount,
  type RoutingTable,
  sampleTables,
  type TableFile,
  writeAddresses,
  writeTable,
  writeUpdates,
} from '../../routes/index.ts';
import { MAX_PREFIXES } from '../../routes/limits.ts';
import { type CaptureSurvey, surveyFile, type UpdateSurvey } from '../../routes/survey.ts';
import { InputError, printable } from '../../support/diagnostic.ts';
import { checkOutputs, isStandardOutput } from '../../support/files.ts';
import {
  addTableFlags,
  addTrafficFlags,
  addUpdateFlags,
  loadTable,
  loadTraffic,
  loadUpdates,
  routeInputs,
  type TableFlags,
  type TrafficFlags,
  tableOptions,
  type UpdateFlags,
} from '../flags/routes.ts';
import { addSharedFlags, printJson, wholeNumber } from '../flags/shared.ts';
import { formatCount, formatNumber, formatPercent, formatTable, paint } from '../print/terminal.ts';

interface Flags extends TableFlags, TrafficFlags, UpdateFlags {
  generate?: number;
  output?: string;
  to?: OutputFormat;
  sort?: boolean;
  writeAddresses?: string;
  writeUpdates?: string;
  json?: boolean;
}

type Source = Omit<TableFile, 'format'> & { format: string };

const EXAMPLES = `
Reads MRT, bgpdump -m, the tables of Cisco, Arista, Junos, FRR, BIRD, Huawei,
MikroTik and Linux, pyasn, pfx2as, CSV, "prefix next-hop", bare prefixes and
1010*: plain, gzip, bzip2, xz or zstd.
It also counts what is in a file of updates or a packet capture.

Examples:
  nclsim table rib.bz2
  nclsim table rib.bz2 --peer AS30844 --sample 3000 -o fib.csv
  nclsim table --generate 100000 --family 6 -o v6.txt.gz
  nclsim table fib.csv --traffic zipf --lookups 1e6 --write-addresses trace.txt
  ip route | nclsim table - --to text`;

const BAR_CHARACTERS = 40;
const LISTED_HOPS = 8;

function describeFamily(table: RoutingTable): string {
  const { prefixes, lengths, nesting, trieNodes, coverage, hops, topHops } = describeTable(table);
  const share = (count: number) => formatPercent(count / prefixes);
  const most = Math.max(...lengths);
  const bar = (count: number) => ({
    text: '█'.repeat(Math.round((BAR_CHARACTERS * count) / most)),
    colour: 'cyan' as const,
  });
  const facts = [
    ['Inside another prefix', `${share(prefixes - nesting[0])}, at most ${nesting.length - 1} deep`],
    ['Addresses covered', `${formatPercent(coverage, 3)}${lengths[0] > 0 ? ', and a default route' : ''}`],
    ['Binary trie nodes', formatNumber(trieNodes)],
  ];
  const histogram = lengths.flatMap((count, length) =>
    count ? [[`/${length}`, count, share(count), bar(count)]] : [],
  );
  const top = topHops.slice(0, LISTED_HOPS);
  const listed = top.map((hop) => [hop.label, hop.prefixes, share(hop.prefixes)]);
  const rest = top.reduce((left, hop) => left - hop.prefixes, prefixes);
  if (rest > 0) listed.push([formatCount(hops - LISTED_HOPS, 'other'), rest, share(rest)]);
  const title = `${familyName(table.width)}: ${formatCount(prefixes, 'prefix', 'prefixes')}, ${formatCount(hops, 'next hop')}`;
  return [
    formatTable(facts, { title, align: 'll' }),
    formatTable(histogram, { header: ['Length', 'Prefixes', 'Share', ''], align: 'rrrl', indent: 2 }),
    formatTable(listed, { header: ['Next hop', 'Prefixes', 'Share'], indent: 2 }),
  ].join('\n\n');
}

function describePeers(peers: readonly PeerCount[], counted: string): string[] {
  if (peers.length === 0) return [];
  const rows = peers.map(({ address, as, paths, chosen }) => [address, as, paths, chosen ? '' : 'left out']);
  const title = formatCount(peers.length, 'peer');
  return [formatTable(rows, { title, header: ['Address', 'AS', counted, ''], align: 'lrrl' })];
}

function describeOther(survey: UpdateSurvey | CaptureSurvey): string {
  const title = `${survey.file}: ${survey.format}`;
  const families = (noun: string) => [
    [`IPv4 ${noun}`, survey.ipv4],
    [`IPv6 ${noun}`, survey.ipv6],
  ];
  if (survey.kind === 'capture')
    return formatTable([['IP packets', survey.packets], ...families('destinations')], { title });
  const rows = [['Announcements', survey.announcements], ['Withdrawals', survey.withdrawals], ...families('prefixes')];
  return [formatTable(rows, { title }), ...describePeers(survey.peers, 'Updates')].join('\n\n');
}

function printOther(survey: UpdateSurvey | CaptureSurvey, flags: Flags): void {
  if ([...outputsOf(flags), flags.sample, flags.sort, flags.updates].some((flag) => flag !== undefined)) {
    const [what, flag] = survey.kind === 'updates' ? ['updates', '--updates'] : ['packets', '--addresses'];
    throw new InputError(`cannot use ${survey.file} as a table because it holds ${what}`, {
      remedy: `name a table, and give this file with ${flag}`,
    });
  }
  if (flags.json) printJson(survey);
  else console.log(describeOther(survey));
}

function summaryJson({ file, format, paths, peers, tables }: Source): object {
  const count = (width: number) => tables.find((table) => table.width === width)?.routes.length ?? 0;
  const families = tables.map((table) => ({ width: table.width, ...describeTable(table) }));
  const synthetic = format === 'synthetic';
  const prefixes = families.reduce((sum, family) => sum + family.prefixes, 0);
  return {
    kind: 'table',
    file,
    format,
    synthetic,
    prefixes,
    ipv4: count(32),
    ipv6: count(128),
    paths,
    families,
    peers,
  };
}

function printSummary(source: Source, flags: Flags): void {
  const { file, format, paths, peers, tables } = source;
  const heading =
    format === 'synthetic'
      ? `Synthetic table, seed ${flags.seed}`
      : `${printable(file)}: ${format}, ${formatCount(paths, 'entry', 'entries')} read`;
  const written = outputsOf(flags).flatMap((path) => (path === undefined ? [] : [`Wrote ${printable(path)}`]));
  const parts = [paint('bold', heading), ...tables.map(describeFamily), ...describePeers(peers, 'Paths')];
  console.log([...parts, ...(written.length > 0 ? [written.join('\n')] : [])].join('\n\n'));
}

/** `--to` alone converts to standard output. */
function outputsOf({ output, to, writeAddresses, writeUpdates }: Flags): (string | undefined)[] {
  return [output ?? (to && '-'), writeAddresses, writeUpdates];
}

function checkUsage(flags: Flags): void {
  const refuse = (message: string, remedy: string) => new InputError(`cannot ${message}`, { remedy });
  if (flags.table === undefined && flags.generate === undefined) {
    throw refuse('go on without a table', 'name a file, or - for standard input, or give --generate N');
  }
  if (flags.table !== undefined && flags.generate !== undefined)
    throw refuse('both read and generate a table', 'leave one out');
  if ((flags.lookups ?? flags.addresses ?? flags.traffic) !== undefined && flags.writeAddresses === undefined) {
    throw refuse('use traffic without a place to put it', 'add --write-addresses FILE, or use nclsim lookup');
  }
  if ((flags.writeUpdates ?? flags.updatePeer) !== undefined && flags.updates === undefined) {
    throw refuse('go on without updates', 'add --updates FILE or --updates N');
  }
  if (flags.sort && outputsOf(flags)[0] === undefined)
    throw refuse('sort a table that is not written', 'add -o FILE or --to');
  if (outputsOf(flags).filter(isStandardOutput).length + Number(flags.json ?? false) > 1) {
    throw refuse('write two things to standard output', 'send one to a file, or leave out --json');
  }
  checkOutputs(outputsOf(flags), routeInputs(flags));
}

/** Samples, applies updates, folds labels and sorts, in that order, and writes what the flags ask for. */
async function transform(read: readonly RoutingTable[], flags: Flags): Promise<RoutingTable[]> {
  let tables = flags.sample === undefined ? [...read] : sampleTables(read, flags.sample, flags.seed);
  if (tables.length > 1 && (flags.updates ?? flags.writeAddresses) !== undefined) {
    throw new InputError('cannot choose a family for traffic or updates because the table has both', {
      remedy: 'give --family 4 or --family 6',
    });
  }
  const { width } = tables[0];
  const list = await loadUpdates(flags, tables[0]);
  if (list.updates.length > 0) tables = [applyUpdates(tables[0], list.updates, list.hops)];
  const { hops } = flags;
  if (hops !== undefined) tables = tables.map((table) => foldHops(table, hops));
  if (flags.sort) tables = tables.map((table) => ({ ...table, routes: table.routes.toSorted(comparePrefixes) }));
  const addresses = flags.writeAddresses === undefined ? [] : await loadTraffic(flags, tables[0]);
  const [tablePath, addressPath, updatePath] = outputsOf(flags);
  if (tablePath !== undefined) writeTable(tablePath, tables, { format: flags.to });
  if (addressPath !== undefined) writeAddresses(addressPath, addresses, width);
  if (updatePath !== undefined) writeUpdates(updatePath, foldUpdates(list, hops), width);
  return tables;
}

async function run(flags: Flags): Promise<void> {
  checkUsage(flags);
  let source: Source;
  if (flags.table === undefined) {
    const { table, name } = await loadTable({ ...flags, prefixes: flags.generate, sample: undefined, hops: undefined });
    source = { file: name, format: 'synthetic', tables: [table], paths: table.routes.length, peers: [] };
  } else {
    const survey = await surveyFile(flags.table, tableOptions(flags));
    if (survey.kind !== 'table') return printOther(survey, flags);
    source = survey;
  }
  source.tables = await transform(source.tables, flags);
  if (flags.json) printJson(summaryJson(source));
  else if (!outputsOf(flags).some(isStandardOutput)) printSummary(source, flags);
}

export function define(command: Command): void {
  command
    .argument('[file]', 'routing table in any known format, or - for standard input')
    .option('--generate <n>', 'make a synthetic table of n prefixes', wholeNumber(1, MAX_PREFIXES))
    .option('-o, --output <file>', 'write the table; .csv and .gz in the name count')
    .addOption(
      new Option('--to <format>', 'the format to write; without -o, to standard output').choices(OUTPUT_FORMATS),
    )
    .option('--sort', 'write in order of address')
    .option('--write-addresses <file>', 'write the traffic as an address list')
    .option('--write-updates <file>', 'write the updates as announce/withdraw text')
    .addHelpText('after', EXAMPLES)
    .action((file: string | undefined, flags: Flags) => run({ ...flags, table: file }));
  addSharedFlags(command, ['seed', 'json']);
  addUpdateFlags(addTrafficFlags(addTableFlags(command, { ownSource: true })));
}
