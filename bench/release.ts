import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, type Measurement, type Result, root, seconds, sideBySide, Unavailable } from './measure.ts';

/** The commit that speeds are compared with. */
const RELEASE = '75ad05a';

/** The folder of a built copy of that commit: the one that NCLSIM_RELEASE names, or one made from the git history. */
function releaseFolder(): string {
  const folder = process.env.NCLSIM_RELEASE ?? join(root, '.release', RELEASE);
  if (existsSync(join(folder, 'dist/.built'))) return folder;
  if (process.env.NCLSIM_RELEASE) throw new Unavailable(`${folder} holds no build`);
  let archive: Buffer;
  try {
    archive = execFileSync('git', ['archive', RELEASE], { cwd: root, maxBuffer: 2 ** 28, stdio: 'pipe' });
  } catch {
    throw new Unavailable(`the git history lacks ${RELEASE}`);
  }
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder });
  return folder;
}

/** As `nclsim`, for the release. */
export function release(...args: string[]): string[] {
  return [process.execPath, join(releaseFolder(), 'dist/cli/main.js'), ...args];
}

/** Runs a command made by `nclsim` beside the release's, and gives its time as a multiple of the release's. */
export function againstRelease(name: string, command: Command, { atMost = 1, repeats = 3 } = {}): Result {
  const runs = sideBySide({ now: command, before: { ...command, argv: release(...command.argv.slice(2)) } }, repeats);
  const figures = (run: Measurement) => `${seconds(run).toPrecision(3)} s in ${Math.round(run.peakMb)} MB`;
  return {
    name: `${name}: time against ${RELEASE}`,
    value: seconds(runs.now) / seconds(runs.before),
    unit: 'x',
    atMost,
    note: `${figures(runs.now)} against ${figures(runs.before)}`,
  };
}
