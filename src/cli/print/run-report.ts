import { runReport } from '../../report/run.ts';
import { recordWavefronts } from '../../report/wavefronts.ts';
import type { Simulation } from '../../sim/simulation.ts';
import { InputError } from '../../support/diagnostic.ts';
import { isStandardOutput } from '../../support/files.ts';
import type { BuiltTarget } from '../../target/target.ts';
import { checkReportFlags, type ReportFlags, saveReport } from '../flags/report.ts';
import { commandSettings, styleSettings } from '../flags/settings.ts';
import type { SharedFlags } from '../flags/shared.ts';
import type { Outcome } from './run.ts';

type Flags = ReportFlags & SharedFlags & { results?: string; fileList?: string[] };
type Inputs = readonly (string | undefined)[];

/** Refuses a report that cannot be made or written. Call it before the run. */
export function checkReport({ netlist }: BuiltTarget, flags: ReportFlags, inputs: Inputs): void {
  if (!netlist.ports) {
    throw new InputError(`cannot use --report because ${netlist.name} has no ports, and a report is about tokens`, {
      remedy: 'name the design under the bench with --top, or its rails with --rails',
    });
  }
  checkReportFlags(flags, inputs);
}

/** Starts to watch the ports, which alone see every token. The function returned writes the report. */
export function startReport(simulation: Simulation, source: BuiltTarget, flags: Flags, inputs: Inputs) {
  const { name, ports } = simulation.netlist;
  const recorded = commandSettings(flags, {
    settings: { ...(source.topPorts.length === 0 && styleSettings(flags)), clockPeriodPs: simulation.clockPeriodPs },
    technology: simulation.conditions.technology,
    parameters: source.parameters,
    files: [...inputs, ...(flags.fileList ?? [])],
  });
  const kept = [...inputs, isStandardOutput(flags.results) ? undefined : flags.results];
  const channels = ports?.style === 'ncl' ? [...ports.inputs, ...ports.outputs] : [];
  const finishWavefronts = channels.length > 1 ? recordWavefronts(simulation, { channels }) : undefined;
  return async ({ feed, mismatches = [] }: Partial<Outcome>): Promise<void> => {
    if (!feed) return;
    const { delays, seed } = simulation.conditions;
    const plot = finishWavefronts?.();
    const blocks = plot?.paths.length ? [{ ...plot, id: 'wavefronts', title: 'The first tokens' }] : [];
    const description = {
      title: name,
      settings: { style: ports?.style ?? '', delays, seed },
      area: simulation.area(),
      figures: mismatches.length > 0 ? [{ label: 'Mismatches', value: mismatches.length }] : [],
      sections: [{ title: 'Wavefronts', blocks }],
    };
    await saveReport(flags, () => runReport(feed, description), kept, { ...recorded, tokens: feed.sent });
  };
}
