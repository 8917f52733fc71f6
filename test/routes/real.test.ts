import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readPaths } from '../../src/routes/formats/detect.ts';
import { Input } from '../../src/routes/formats/input.ts';
import { describeTable, formatPrefix, generateTable, readTable } from '../../src/routes/index.ts';
import { surveyFile } from '../../src/routes/survey.ts';
import { needProgram, needShared, SOAK } from '../outside.ts';

const PEERS = 'routeviews-jinx-peers-20140530.txt.gz';
const RIB = 'routeviews-jinx-rib.20140530.2200.bz2';
const UPDATES = 'routeviews-jinx-updates.20150401.0000.bz2';
/** A soak also takes the files that need seconds each. */
const soak = (...rows) => (SOAK > 1 ? rows : []);
const quiet = { warn() {} };

test.for([
  [PEERS, 2883, 0],
  ['ipasn_20080501_v12.dat.gz', 270_849, 0],
  [RIB, 497_323, 84],
  ...soak(['ipasn6_20151101.dat.gz', 606_138, 27_693]),
  ['routeviews-v6-20151101.txt.gz', 0, 27_693],
  ['formats/bird-mrtdump_rib.mrt', 6, 0],
  ['formats/bird6-mrtdump_rib.mrt', 0, 5],
  ['formats/openbgpd_rib_table.mrt', 11, 10],
  ['formats/quagga_rib.mrt', 3, 3],
  ['formats/ixp-CL.txt.gz', 3039, 0],
  ['formats/ixp-PY.txt.gz', 386, 0],
  ['formats/ntc-ios-wrapped.txt', 3, 0],
  ['formats/ntc-ios-multipath.txt', 31, 0],
  ['formats/ntc-ios-show-ip-route.txt', 32, 0],
  ['formats/ntc-linux-ip-route.txt', 8, 0],
])('%s has %i and %i prefixes, and no warning', { timeout: 60_000 }, async ([name, ipv4, ipv6], context) => {
  const warn = ({ message }) => expect.unreachable(message);
  const { tables } = await surveyFile(needShared(context, `tables/${name}`), { warn });
  const count = (width) => tables.find((table) => table.width === width)?.routes.length ?? 0;
  expect([count(32), count(128)]).toEqual([ipv4, ipv6]);
});

test('real updates and a real capture', async (context) => {
  const survey = (name) => surveyFile(needShared(context, `tables/${name}`), quiet);
  expect(await survey(UPDATES)).toMatchObject({ announcements: 8160, withdrawals: 451, ipv4: 6219, ipv6: 1 });
  expect(await survey('formats/pcapplusplus-example-snap54.pcap.gz')).toMatchObject({ packets: 4631, ipv4: 27 });
});

test('an interrupted download is refused with that cause', { timeout: 60_000 }, async (context) => {
  await expect(readTable(needShared(context, 'tables/formats/rib.20140523.0600_firstMB.bz2'))).rejects.toThrow(
    'truncated',
  );
});

test.for([
  'formats/bird-mrtdump_rib.mrt',
  'formats/bird6-mrtdump_rib.mrt',
  'formats/openbgpd_rib_table.mrt',
  'formats/quagga_rib.mrt',
  UPDATES,
  ...soak(RIB, 'formats/rib.20140523.0600_firstMB.bz2'),
])('every path of %s agrees with bgpdump', { timeout: 120_000 }, (name, context) => {
  const path = needShared(context, `tables/${name}`);
  const dump = execFileSync(needProgram(context, 'bgpdump'), ['-q', '-m', path], { maxBuffer: 2 ** 28 });
  const pathsOf = (content) => {
    const lines = [];
    const add = ({ prefix, label, peer, rank, originAs, update }) =>
      lines.push([formatPrefix(prefix, prefix.width), label, peer.address, peer.as, rank, originAs, update].join(' '));
    readPaths(new Input(path, { ...quiet, allowTruncated: true }, content), add, {});
    return lines;
  };
  const [ours, theirs] = [pathsOf(), pathsOf(dump)];
  expect(ours.length).toBe(dump.toString().match(/\|[ABW]\|/g).length);
  expect(ours.flatMap((line, i) => (line === theirs[i] ? [] : [[line, theirs[i]]])).slice(0, 5)).toEqual([]);
});

test.for([PEERS, 'routeviews-v6-20151101.txt.gz', ...soak('ipasn_20080501_v12.dat.gz', 'ipasn6_20151101.dat.gz')])(
  'a synthetic table has the shape of %s',
  { timeout: 60_000 },
  async (name, context) => {
    const table = await readTable(needShared(context, `tables/${name}`), quiet);
    const real = describeTable(table);
    const made = describeTable(generateTable({ prefixes: real.prefixes, width: table.width, seed: 9 }));
    const distance = (a, b) => a.reduce((sum, count, i) => sum + Math.abs(count - (b[i] ?? 0)), 0) / real.prefixes / 2;
    expect(Math.abs(made.trieNodes / real.trieNodes - 1)).toBeLessThan(0.1);
    expect(distance(real.nesting, made.nesting)).toBeLessThan(0.06);
    expect(distance(real.lengths, made.lengths)).toBeLessThan(0.08);
  },
);

test('the binary trie of the exchange table has 9,406 nodes', async (context) => {
  expect(describeTable(await readTable(needShared(context, `tables/${PEERS}`))).trieNodes).toBe(9406);
});
