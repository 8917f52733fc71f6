import {
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkOutputs, fileError, OutputFile, writeOutput } from '../../src/support/files.ts';
import { scratchFolder } from '../outside.ts';

function folderWithFile() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'old'), 'old', { mode: 0o600 });
  return [folder, join(folder, 'old')];
}

test('text and bytes arrive in order, in new folders, and only at commit', () => {
  const path = join(scratchFolder(), 'a/b/out');
  const file = new OutputFile(path);
  for (const piece of ['é', Buffer.from('b'), 'c'.repeat(70_000), 'd']) file.write(piece);
  expect(existsSync(path)).toBe(false);
  file.commit();
  file.discard();
  expect(readFileSync(path, 'utf8')).toBe(`éb${'c'.repeat(70_000)}d`);
});

test('a failure leaves the previous result and nothing else', () => {
  const [folder, path] = folderWithFile();
  function* failing() {
    yield 'x'.repeat(100_000);
    throw new Error('failed');
  }
  expect(() => writeOutput(path, failing())).toThrow('failed');
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['old'], 'old']);
});

test('a replaced file keeps its permissions, and a link stays a link', () => {
  const [folder, path] = folderWithFile();
  symlinkSync(path, join(folder, 'link'));
  writeOutput(join(folder, 'link'), 'new');
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', 0o600]);
});

test('an input is safe under any of its names', () => {
  const [folder, path] = folderWithFile();
  symlinkSync(path, join(folder, 'soft'));
  linkSync(path, join(folder, 'hard'));
  for (const name of ['old', './old', 'soft', 'hard', 'absent/../old']) {
    expect(() => writeOutput(`${folder}/${name}`, 'new', { inputs: [path] })).toThrow('overwrite the input');
  }
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test('impossible outputs are refused with their cause', () => {
  const [folder, path] = folderWithFile();
  expect(() => writeOutput(folder, '')).toThrow('it is a folder');
  expect(() => writeOutput(join(path, 'inside'), '')).toThrow('a part of its path is a file');
  expect(() => checkOutputs([join(folder, 'new'), join(folder, 'new')])).toThrow('another output');
  const failure = (code) => fileError('write', 'f', Object.assign(new Error(), { code })).message;
  expect(failure('EACCES')).toContain('permission is denied');
  expect(failure('ENOSPC')).toContain('the disk is full');
});

test('a device is written in place', () => {
  checkOutputs(['/dev/null', '/dev/null'], ['/dev/null']);
  writeOutput('/dev/null', 'x');
  expect(statSync('/dev/null').isCharacterDevice()).toBe(true);
});
