// A signal ends a process without its exit handlers, and a handler of signals would have to wait for a long write to
// end. So temporary files are cleared from outside, by a shell that waits for this process's end of a pipe to close.
import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';

/** Starts the name of each temporary file. The number alone could be that of a process on another machine. */
export const PARTIAL_PREFIX = `nclsim-${process.pid}-${Math.random().toString(36).slice(2, 8)}-`;

const SCRIPT = 'read line; rm -f -- "$1/$2"*.partial';
const janitors = new Map<string, ChildProcess>();

/** Has this process's temporary files in a folder removed if it dies. Without a shell, nothing is done. */
export function hireJanitor(folder: string): void {
  if (janitors.has(folder) || process.platform === 'win32') return;
  const { spawn }: typeof import('node:child_process') = createRequire(import.meta.url)('node:child_process');
  try {
    // It shares standard error, so that whoever waits for that to close finds the folder clean.
    const janitor = spawn('/bin/sh', ['-c', SCRIPT, 'sh', folder, PARTIAL_PREFIX], {
      detached: true,
      stdio: ['pipe', 'ignore', 'inherit'],
    });
    janitor.on('error', () => {}).unref();
    (janitor.stdin as Socket | null)?.unref();
    janitors.set(folder, janitor);
  } catch {
    // The output matters more than its leftovers.
  }
}

export function dismissJanitors(): void {
  for (const janitor of janitors.values()) if (janitor.pid !== undefined) janitor.kill('SIGKILL');
  janitors.clear();
}
