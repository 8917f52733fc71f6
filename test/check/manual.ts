import { spawnSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandLine, root } from '../outside.ts';

/** Runs a line as a user's shell would. */
export function shell(line, cwd, input?) {
  const script = `nclsim() { "\${NCLSIM[@]}" "$@"; }; NCLSIM=("$@"); ${line}`;
  return spawnSync('bash', ['-c', script, 'bash', process.execPath, ...commandLine], {
    cwd,
    input,
    encoding: 'utf8',
    timeout: 120_000,
  });
}

/** The page with each `console` block as its commands print it now, in a folder that gets the page's files. */
export function withTranscripts(page, folder) {
  symlinkSync(join(root, 'netlists'), join(folder, 'netlists'));
  for (const [, name, text] of page.matchAll(/```verilog (\S+)\n(.*?)```/gs)) writeFileSync(join(folder, name), text);
  return page.replace(/```console\n(.*?)```/gs, (_, block) => {
    const lines = block.split('\n').filter((line) => line.startsWith('$ '));
    return `\`\`\`console\n${lines.map((line) => `${line}\n${shell(`${line.slice(2)} 2>&1`, folder).stdout}`).join('')}\`\`\``;
  });
}
