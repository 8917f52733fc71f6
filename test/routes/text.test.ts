import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseAddresses, parseTable, parseUpdates, tableOf } from '../../src/routes/index.ts';
import { listed, read, SAMPLES } from './samples.ts';

const SAVED_AS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n  \n')}`,
  comments: (text) => `# 10.9.9.0/24 [1/0] dev x\n${text.replaceAll('\n', '\n# 10.9.9.0/24 old\n; a note; x\n')}`,
  'a title': (text) => `Routing table of the edge router, 30.05.2014 22:00:00\n${text}`,
  'a title that starts with a date': (text) => `2014-05-30 routes\n${text}`,
  tabs: (text) => text.replace(/ {2,}/g, '\t'),
  'no last line ending': (text) => text.trimEnd(),
  gzip: (text) => gzipSync(text),
};

describe.each(Object.entries(SAMPLES))('%s', (_, [text, routes, options]) => {
  test('gives its routes', () => expect(read(text, options)).toEqual({ routes, warnings: [] }));

  test('is the same however it is saved', () => {
    for (const [how, save] of Object.entries(SAVED_AS)) {
      expect.soft(read(save(text), options), how).toEqual({ routes, warnings: [] });
    }
  });

  test('never drops a line with a damaged address in silence', () => {
    const lines = text.split('\n');
    for (const [index, line] of lines.entries()) {
      const network = /^[^\d]{0,12}(?:[12] +)?\d+\.\d+\.\d+\.0(?=[/\s;]|$)/.exec(line)?.[0];
      if (!network || line.includes('Gateway')) continue;
      for (const damage of ['.256', '.0.0', '.x', '']) {
        const damaged = lines.with(index, line.replace(network, network.slice(0, -2) + damage)).join('\n');
        expect.soft(() => read(damaged, options), damaged).toThrow(`table:${index + 1}: cannot`);
      }
    }
  });
});

test.each([';', ',', '\t', ' ; ', '|', '\u00a0'])('%j separates columns', (separator) => {
  expect(read(SAMPLES.plain[0].replaceAll(' ', separator))).toEqual({ routes: SAMPLES.plain[1], warnings: [] });
});

test.each([
  ['10.0.0.0/33 b', 'its length is not a number from 0 to 32'],
  ['10.0.0.0/ b', 'its length is not a number from 0 to 32'],
  ['10.0.300.0/24 b', '300 is not a number from 0 to 255'],
  ['10.0.0/24 b', 'four octets, not 3'],
  ['10.0.0.0 b', 'it has no length'],
  ['10.0.0.0 NaN b', 'its length is not a number'],
  ['10.0.0.0 255.0.255.0 b', 'its mask is not ones followed by zeros'],
  ['2001:db8:::/32 b', 'at most one ::'],
  ['2001:db8::/129 b', 'from 0 to 128'],
  ['11.0.0.0/8', 'it has no next hop'],
  ['1010* b', 'give it with --width'],
  ['nonsense here', 'cannot read nonsense as a prefix'],
  ['11.0.0.0/8 "b', 'a quote is not closed'],
  ['11.0.0.0/8 \x1b[2J', 'a control character'],
  [`11.0.0.0/8 ${'x'.repeat(65_536)}`, 'longer than 65536 characters'],
])('bad line %# gets its place and cause, or with skipBadLines a warning', (line, cause) => {
  const text = `10.0.0.0/8 a\n${line}\n12.0.0.0/8 c\n`;
  expect(() => read(text)).toThrow('table:2: cannot');
  expect(() => read(text)).toThrow(cause);
  expect(read(text, { skipBadLines: true })).toMatchObject({
    routes: ['10.0.0.0/8 a', '12.0.0.0/8 c'],
    warnings: [{ place: { line: 2 } }],
  });
});

test('a title that holds an address is skipped with a warning', () => {
  expect(read('Routes under 10.0.0.0/8\n10.1.0.0/16 a\n').warnings).toMatchObject([{ place: { line: 1 } }]);
});

test('the first duplicate wins, with a warning only when the next hops differ', () => {
  const { routes, warnings } = read('10.0.0.0/8 a\n10.0.0.0/8 a\n10.0.0.0/8 b\n10.0.0.0/8 c\n');
  expect(routes).toEqual(['10.0.0.0/8 a']);
  expect(warnings).toMatchObject([{ place: { line: 3 }, message: expect.stringContaining('1 more like it') }]);
});

test('host bits are cleared with a warning', () => {
  expect(read('10.1.2.3/8 a\n')).toMatchObject({
    routes: ['10.0.0.0/8 a'],
    warnings: [{ message: 'read 10.1.2.3/8 as 10.0.0.0/8, clearing its host bits' }],
  });
});

test('of two families IPv4 is taken with a warning, unless one is chosen', () => {
  const text = '::/0 six\n10.0.0.0/8 four\n';
  expect(read(text)).toMatchObject({
    routes: ['10.0.0.0/8 four'],
    warnings: [{ remedy: expect.stringContaining('--family') }],
  });
  expect(read(text, { family: 6 })).toEqual({ routes: ['::/0 six'], warnings: [] });
  expect(() => read(SAMPLES.plain[0], { family: 6 })).toThrow('it has no IPv6 routes');
});

test('a path under a bad network is not credited to the one before', () => {
  const text = '*  10.0.0.0/8  192.0.2.1\n*  11.0.0.0/88 192.0.2.2\n*>             192.0.2.3 0 i\n';
  expect(read(text, { skipBadLines: true }).routes).toEqual(['10.0.0.0/8 192.0.2.1']);
});

test('a router row with no next hop is an error at its own line, and at the end a truncation', () => {
  const text = '*> 10.0.0.0/8 192.0.2.1\n*> 198.51.100.128/27\n';
  expect(() => read(`${text}*> 11.0.0.0/8 192.0.2.1\n`)).toThrow(
    'table:2: cannot use this route because it has no next hop',
  );
  expect(() => read(text)).toThrow('it is truncated');
  expect(read(text, { allowTruncated: true }).routes).toEqual(['10.0.0.0/8 192.0.2.1']);
});

test('a second VRF gets a warning, and a network given by name an error', () => {
  const vrf = (name) => `VRF: ${name}\nS 10.0.0.0/8 [1/0] via 192.0.2.1\n`;
  expect(read(vrf('red') + vrf('red')).warnings).toEqual([]);
  expect(read(vrf('red') + vrf('blue')).warnings).toMatchObject([{ place: { line: 3 } }]);
  expect(() => read(`${vrf('red')}S Server1 255.255.255.255 [1/0] via 192.0.2.2\n`)).toThrow('table:3: cannot read');
});

test('a plain file that stops in a line points to --allow-truncated', () => {
  expect(() => read('10.0.0.0/8 a\n11.0.')).toThrow('--allow-truncated');
  expect(read('10.0.0.0/8 a\n11.0.', { allowTruncated: true }).routes).toEqual(['10.0.0.0/8 a']);
  expect(read('; Prefixes-v4   : 9\n1.0.0.0/24\t1\n').warnings[0].message).toContain('the header states 9');
});

test.each([
  ['', 'it has no routes'],
  ['# nothing\n', 'it has no routes'],
  ['<!DOCTYPE html><p>404', 'it is a web page'],
  ['announce 10.0.0.0/8 a\n', 'it holds updates'],
  ['PK\x03\x04', 'a zip archive'],
  ['\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0', 'binary data'],
])('%j is refused with its cause', (content, cause) => expect(() => parseTable(content)).toThrow(cause));

describe('address lists', () => {
  test.each([
    '10.0.0.1\n255.255.255.255\n',
    'Trace of May\n\n10.0.0.1/32 # first\n0xFFFFFFFF\n',
    '167772161\n11111111111111111111111111111111',
    'address,next_hop\n10.0.0.1,a\n255.255.255.255,\n',
    '"No.","Time","Source","Destination"\n"1","0.0","1.1.1.1","10.0.0.1"\n"2","0.1","1.1.1.1","255.255.255.255"\n',
    'src dst\n1.1.1.1 10.0.0.1\n1.1.1.1 255.255.255.255\n',
  ])('%j', (text) => {
    expect(parseAddresses(text, 32, { warn: ({ message }) => expect.unreachable(message) })).toEqual([
      0x0a000001n,
      0xffffffffn,
    ]);
  });

  test('refuses what is not an address of the family', () => {
    expect(() => parseAddresses('10.0.0.1\n::1\n', 32)).toThrow('addresses:2: cannot use ::1 because it is IPv6');
    expect(() => parseAddresses('10.0.0.1\n10.0.0.0/8\n', 32)).toThrow('addresses:2');
    expect(() => parseAddresses('1010\n101\n', 4)).toThrow('it has 3 bits, not 4');
    expect(() => parseAddresses('4294967296\n', 32)).toThrow('does not fit');
  });
});

describe('update text', () => {
  const table = tableOf(32, [['10.0.0.0/8', 'a']]);

  test.each([
    'announce 11.0.0.0/8 b\nwithdraw 10.0.0.0/8\nannounce 10.0.0.0/8 a\n',
    'action,prefix,next_hop\nA,11.0.0.0/8,b\nW,10.0.0.0/8,\nA,10.0.0.0/8,a\n',
    '+11.0.0.0/8 b\n-10.0.0.0/8\n+ 00001010* a\n',
    'add 11.0.0.0 255.0.0.0 b\ndel 10.0.0.0/8 a\nadd 10.0.0.0/8 via a\n',
  ])('%j extends the labels', (text) => {
    const { updates, hops } = parseUpdates(text, table);
    expect(hops).toEqual(['a', 'b']);
    expect(listed({ width: 32, routes: updates, hops })).toEqual(['11.0.0.0/8 b', '10.0.0.0/8 -', '10.0.0.0/8 a']);
  });

  test('refuses an unknown action, a missing next hop and a table', () => {
    expect(() => parseUpdates('anounce 11.0.0.0/8 b\n', table)).toThrow('updates:1: cannot read this update');
    expect(() => parseUpdates('announce 11.0.0.0/8\n', table)).toThrow('no next hop');
    expect(() => parseUpdates(SAMPLES.bgpdump[0], table)).toThrow('it holds a table');
  });
});
