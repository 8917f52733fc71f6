// Runs the studies that the manual quotes, and rewrites its tables and plots from their reports:
//   npm run results -- [--tables FOLDER] [--keep] [PAGE...]
// FOLDER holds the routing tables that the commands name. Reports stay in .results/, and --keep uses those that are there.
// A study that fails, as it does on any finding or wrong answer, ends the run and leaves its page as it was.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { partsOf, partText } from './pages.ts';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { tables: { type: 'string', default: join(root, '../shared/tables') }, keep: { type: 'boolean' } },
});
const finished = new Set<string>();

/** The folder of a study's report. Pages that show the same command share one run. */
function reportFolder(study: readonly string[]): string {
  const digest = createHash('sha256').update(study.join(' ')).digest('hex').slice(0, 8);
  const folder = join(root, '.results', `${study[0]}-${digest}`);
  if (finished.has(folder) || (values.keep && existsSync(join(folder, 'report.json')))) return folder;

  console.error(`nclsim study ${study.join(' ')}`);
  const args = study.map((word, i) => (study[i - 1] === '--table' ? resolve(values.tables, word) : word));
  const started = performance.now();
  const { status } = spawnSync(process.execPath, [join(root, 'dist/cli/main.js'), 'study', ...args, '--out', folder], {
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  if (status !== 0) process.exit(status ?? 1);
  console.error(`  ${Math.round((performance.now() - started) / 1000)} s`);
  finished.add(folder);
  return folder;
}

function rewrite(path: string): void {
  for (const { study } of partsOf(readFileSync(path, 'utf8'))) reportFolder(study);
  // Read again, since the page may have been edited while its studies ran.
  const before = readFileSync(path, 'utf8');
  let page = before;
  for (const { study, id, start, end } of partsOf(before).reverse()) {
    const folder = reportFolder(study);
    const placeImage = (name: string) => {
      const image = join(root, 'docs/images', `${name}.svg`);
      copyFileSync(join(folder, `${name}.svg`), image);
      return relative(dirname(path), image).replaceAll('\\', '/');
    };
    const report = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
    page = `${page.slice(0, start)}\n${partText(report, id, placeImage)}\n${page.slice(end)}`;
  }
  if (page === before) return;
  writeFileSync(path, page);
  console.error(`Rewrote ${relative(root, path)}`);
}

const manual = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' }).map((file) => join('docs', file));
const everyPage = [...manual, 'README.md'].filter((file) => file.endsWith('.md')).map((file) => join(root, file));
for (const path of positionals.length > 0 ? positionals : everyPage) rewrite(resolve(path));
