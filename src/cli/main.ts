#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { formatDiagnostic, InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { commands } from './commands/index.ts';
import { checkNode, optimizeLater } from './node-version.ts';
import { explainUsage } from './print/usage.ts';

const { version, engines } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

// The console drops a failed write in silence. A reader that has left, such as `head`, is no failure.
process.stdout.once('error', (error: NodeJS.ErrnoException) => {
  process.stdout.on('error', () => {});
  if (error.code === 'EPIPE') return;
  const cause = error.code === 'ENOSPC' ? 'the disk is full' : error.message;
  console.error(formatDiagnostic({ severity: 'error', message: `cannot write standard output because ${cause}` }));
  process.once('exit', () => {
    process.exitCode = 2;
  });
});

const program = new Command('nclsim')
  .description('Simulate NULL Convention Logic circuits, and the IP lookup hardware built from them.')
  .version(version)
  .addHelpText('after', '\nStart with `nclsim lookup`, or `nclsim help COMMAND` for examples.')
  .configureOutput({ outputError: (text) => console.error(explainUsage(text)) })
  .exitOverride();

// Only the command that runs is loaded, which keeps start-up short.
const [first, second] = process.argv.slice(2);
const wanted = first === 'help' ? second : first;

try {
  checkNode(engines.node);
  for (const { name, summary, load } of commands) {
    const command = program.command(name).summary(summary).description(summary);
    if (name === wanted) (await load()).define(command);
  }
  const names = [...commands.map(({ name }) => name), 'help'];
  if (first === 'help' && /^\w/.test(second ?? '') && !names.includes(second))
    throw unknownName('command', second, names);
  // The shortest runs would lose more by that than they gain.
  if (first !== 'run') optimizeLater(first);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof InputError) {
    console.error(formatDiagnostic(error.diagnostic));
    process.exitCode = 2;
  } else {
    throw error;
  }
}
