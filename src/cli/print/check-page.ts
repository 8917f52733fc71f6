import { join } from 'node:path';
import type { CheckOptions, CheckReport } from '../../check/check.ts';
import type { CriticalCycle } from '../../check/cycle.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { checkReportFolder } from '../../report/write.ts';
import { printable } from '../../support/diagnostic.ts';
import { writeOutput } from '../../support/files.ts';
import { checkViewSize, viewCheck } from '../../view/index.ts';

/** Refuses a page that cannot be made or written. The function returned writes it. */
export function startPage(netlist: Netlist, folder: string, inputs: readonly (string | undefined)[]) {
  checkViewSize(netlist);
  checkReportFolder(folder, inputs);
  return async (report: CheckReport, options: CheckOptions, cycle?: CriticalCycle): Promise<void> => {
    const path = join(folder, 'index.html');
    writeOutput(path, await viewCheck(netlist, report, { ...options, cycle }), { inputs });
    console.error(printable(`Wrote ${path}`));
  };
}
