import { type Design, placeRegisters, type StyleOptions } from '../../design/index.ts';
import { cannotOptimize, WORKLOAD_SEED } from '../../design/optimize/goal.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import type { Token } from '../../sim/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { firstOf } from '../../support/lists.ts';
import type { ParameterValues } from '../../support/parameters.ts';
import { Random } from '../../support/random.ts';
import { plainGates, type StimulusOptions, type Target } from '../target.ts';
import type { UserModule } from './load.ts';
import { callWith, declaredIn } from './parameters.ts';

/** A `Circuit` has this form, and so have the exports of any other design module once `default` is called `design`. */
interface Written {
  parameters?: unknown;
  design?: unknown;
  place?: unknown;
  stimulus?(parameters: ParameterValues, random: Random): Iterable<Token>;
}

export const hasField = (value: unknown, field: string): boolean =>
  typeof value === 'object' && value !== null && field in value;
const isDesign = (value: unknown): value is Design => hasField(value, 'logic') && hasField(value, 'links');
const isNetlist = (value: unknown): value is Netlist => hasField(value, 'cellOf');

function refuseRebuilding(path: string, { ports }: Netlist, options: StyleOptions): void {
  if ((options.optimize ?? 'none') !== 'none') throw cannotOptimize(path);
  const isRestyled = options.style === 'sync' && ports?.style !== 'sync';
  if (!isRestyled && options.completion === undefined && !options.clockGating) return;
  const message = `cannot change the style, completion or clock gating of ${path} because it exports finished gates`;
  throw new InputError(message, { remedy: 'export a design' });
}

/** A module whose default export is a design, a netlist, a function of parameters that gives either, or a `Circuit`. */
export function designTarget(module: UserModule): Target {
  const { path, exports } = module;
  const isCircuit = hasField(exports.default, 'design') || hasField(exports.default, 'place');
  const written = (isCircuit ? exports.default : { ...exports, design: exports.default }) as Written;
  const declared = written.parameters === undefined ? undefined : declaredIn(path, written.parameters);
  return {
    kind: 'module',
    name: path,
    files: module.files,
    parameters: declared ?? {},
    takesOtherParameters: !declared,
    styles: isNetlist(written.design) ? [written.design.ports?.style ?? 'ncl'] : ['ncl', 'sync'],
    async build({ parameters = {}, ...options } = {}) {
      const make = (options.style !== 'sync' && written.place) || (written.design ?? written.place);
      if (typeof make !== 'function' && Object.keys(parameters).length > 0) {
        throw new InputError(`cannot give --param to ${path} because its default export is not a function`, {
          remedy: "end it with export default ({ width = 8 }) => design('name', (d) => { ... })",
        });
      }
      const { result, values } = await callWith<unknown>(path, declared, parameters, (given) =>
        typeof make === 'function' ? module.guard('build the design', () => make.call(written, given, options)) : make,
      );
      const tokensOf = ({ count, seed = 1 }: StimulusOptions) =>
        module.guard('make the stimulus', () => {
          const tokens = written.stimulus?.(values, new Random(seed, 'stimulus'));
          return tokens && [...firstOf(tokens, count)];
        });
      const builtOf = (netlist: Netlist) => ({
        ...plainGates(netlist, module.files),
        parameters: values,
        stimulus(wanted: StimulusOptions) {
          const [tokens, port] = [tokensOf(wanted), netlist.ports?.inputs[0]];
          return tokens && port && { tokens: { [port.name]: tokens } };
        },
      });
      if (isDesign(result)) {
        const workload = (count: number) => ({ tokens: tokensOf({ count, seed: WORKLOAD_SEED }) });
        const { design, netlist } = placeRegisters(written.stimulus ? { ...result, workload } : result, options);
        return { ...builtOf(netlist), design };
      }
      if (!isNetlist(result)) {
        const what = typeof make === 'function' ? 'its function returns' : 'its default export is';
        throw new InputError(`cannot run ${path} because ${what} neither a design nor a netlist`, {
          remedy: `end it with ${typeof make === 'function' ? 'return' : 'export default'} design('name', (d) => { ... })`,
        });
      }
      if (make !== written.place || !written.design) refuseRebuilding(path, result, options);
      return builtOf(result);
    },
  };
}
