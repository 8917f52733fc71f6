import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** SOAK=n in the environment makes each randomised test try n times as many cases. */
export const SOAK = Number(process.env.SOAK || 1);
if (!Number.isInteger(SOAK) || SOAK < 1) throw new Error(`SOAK must be 1 or more, not "${process.env.SOAK}"`);

/** The seeds from 1 on: `count` of them, or more in a soak. */
export const soakSeeds = (count) => Array.from({ length: count * SOAK }, (_, i) => i + 1);

function lacking(context, what) {
  if (process.env.CI) throw new Error(`${what}, and CI must have it`);
  context.skip(what);
}

/** The path of a file in ../shared. Skips the test when it is absent, or fails it in CI. */
export function needShared(context, path) {
  const full = join(root, '../shared', path);
  if (!existsSync(full)) lacking(context, `../shared/${path} is absent`);
  return full;
}

/** The path of a program. Skips the test when it is absent, or fails it in CI. */
export function needProgram(context, name) {
  const full = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!full) lacking(context, `${name} is not on PATH`);
  return full;
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'nclsim-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** What `node` takes to start the command: the build, or with NCLSIM_FROM_SOURCE set, the sources as they stand. */
export const commandLine = process.env.NCLSIM_FROM_SOURCE
  ? ['--import', join(root, 'node_modules/tsx/dist/loader.mjs'), join(root, 'src/cli/main.ts')]
  : [join(root, 'dist/cli/main.js')];

export function nclsim(args, options = {}) {
  return spawnSync(process.execPath, [...commandLine, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
}

/** Skips the test when no Slurm was set up for it, or fails it in CI. A real cluster is never used. */
export function needSlurm(context) {
  if (!process.env.NCLSIM_TEST_SLURM) lacking(context, 'the tests do not run under .ci/slurm');
}
