import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { checkNode, isOlder } from '../../src/cli/node-version.ts';
import { commandLine, root, scratchFolder } from '../outside.ts';

test.for(['SIGINT', 'SIGKILL'])('%s in the middle of a write leaves only the earlier file', async (signal) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'out.txt'), 'earlier');
  const args = ['table', '--generate', '100', '--lookups', '1000000', '--write-addresses', 'out.txt'];
  const child = spawn(process.execPath, [...commandLine, ...args], { cwd });
  await vi.waitUntil(() => readdirSync(cwd).length > 1, { timeout: 100_000, interval: 5 });
  child.kill(signal);
  expect(await once(child, 'close')).toEqual([null, signal]);
  expect(readdirSync(cwd)).toEqual(['out.txt']);
  expect(readFileSync(join(cwd, 'out.txt'), 'utf8')).toBe('earlier');
});

test('an old Node.js is refused, and no dependency asks for a newer one than we do', () => {
  const read = (name) => JSON.parse(readFileSync(join(root, name), 'utf8'));
  const range = read('package.json').engines.node;
  expect(() => checkNode(range, '20.0.0')).toThrow('cannot run on Node.js 20.0.0; install Node.js 20.19.0 or later');
  for (const version of ['20.19.0', '22.0.0']) expect(() => checkNode(range, version)).not.toThrow();
  const least = ({ engines }) => /\d[\d.]*/.exec(engines?.node ?? '')?.[0] ?? '0';
  const needed = Object.entries(read('package-lock.json').packages).filter(([, { dev }]) => !dev);
  expect(needed.filter(([, entry]) => isOlder(range, least(entry))).map(([name]) => name)).toEqual([]);
});
