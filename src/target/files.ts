import { cannotOptimize } from '../design/optimize/goal.ts';
import { isRuleFile, type LoadedDesign, type LoadOptions, loadDesign } from '../hdl/load.ts';
import { isPlainDualRail } from '../netlist/channels.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { InputError, type Warn } from '../support/diagnostic.ts';
import type { ParameterValues } from '../support/parameters.ts';
import type { Target } from './target.ts';

const QUIETLY = { dump: false, print: () => {}, warn: () => {} };

/** Under `ki` and `ko`, what looks like a merge is more often a join that does not wait. */
async function withMerges({ netlist, bench }: LoadedDesign, warn?: Warn): Promise<Netlist> {
  const { ports } = netlist;
  if (ports?.style !== 'ncl' || ports.inputs.length < 2 || isPlainDualRail(ports)) return netlist;
  const { withMergesFound } = await import('../check/runs/merges.ts');
  return withMergesFound(netlist, bench && ((simulation) => bench.start(simulation, QUIETLY)), warn);
}

/** A user's Verilog or production rules. */
export function filesTarget(paths: readonly string[], reading: LoadOptions = {}): Target {
  return {
    kind: paths.some(isRuleFile) ? 'rules' : 'verilog',
    name: paths[0],
    parameters: {},
    takesOtherParameters: true,
    styles: ['ncl'],
    async build({
      parameters,
      style,
      completion,
      clockGating,
      optimize = 'none',
      technology = reading.technology,
    } = {}) {
      if (style === 'sync' || completion || clockGating) {
        const what = clockGating ? 'clock-gating' : completion ? 'completion' : 'style';
        throw new InputError(`cannot change the ${what} of a netlist`, {
          remedy: `--${what} is for built-in circuits and design modules`,
        });
      }
      if (optimize !== 'none') throw cannotOptimize(paths[0]);
      const given = Object.entries(parameters ?? {}).filter(([, value]) => value !== undefined);
      const values = parameters && (Object.fromEntries(given) as ParameterValues);
      const design = await loadDesign(paths, { ...reading, technology, parameters: values });
      const netlist = reading.ports?.takeTurns === undefined ? await withMerges(design, reading.warn) : design.netlist;
      return { ...design, netlist, parameters: values };
    },
  };
}
