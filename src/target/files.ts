import { cannotOptimize } from '../design/optimize/goal.ts';
import { isRuleFile, type LoadOptions, loadDesign } from '../hdl/load.ts';
import { InputError } from '../support/diagnostic.ts';
import type { ParameterValues } from '../support/parameters.ts';
import type { Target } from './target.ts';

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
      return { ...(await loadDesign(paths, { ...reading, technology, parameters: values })), parameters: values };
    },
  };
}
