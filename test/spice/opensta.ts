import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { needProgram, scratchFolder } from '../outside.ts';

/** All that OpenSTA prints when it has read a library and a module `top`, and then runs these commands. */
export function openSta(context, liberty, verilog, commands) {
  const sta = needProgram(context, 'sta');
  const cwd = scratchFolder();
  const script = ['read_liberty cells.lib', 'read_verilog top.v', 'link_design top', ...commands, ''].join('\n');
  for (const [name, text] of Object.entries({ 'cells.lib': liberty, 'top.v': verilog, 'run.tcl': script })) {
    writeFileSync(join(cwd, name), text);
  }
  const { stdout, stderr } = spawnSync(sta, ['-no_splash', '-no_init', '-exit', 'run.tcl'], { cwd, encoding: 'utf8' });
  return stdout + stderr;
}
