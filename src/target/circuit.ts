import { buildCircuit, type Circuit, circuitStimulus } from '../circuits/index.ts';
import { resolveParameters } from '../support/parameters.ts';
import { plainGates, type Target } from './target.ts';

export function circuitTarget({ name, parameters: declared, design }: Circuit): Target {
  return {
    kind: 'circuit',
    name,
    parameters: declared,
    styles: design ? ['ncl', 'sync'] : ['ncl'],
    async build({ parameters = {}, ...style } = {}) {
      const netlist = buildCircuit(name, parameters, style);
      return {
        ...plainGates(netlist),
        parameters: resolveParameters(name, declared, parameters),
        stimulus(options) {
          const tokens = circuitStimulus(name, parameters, options);
          return tokens && netlist.ports && { tokens: { [netlist.ports.inputs[0].name]: tokens } };
        },
      };
    },
  };
}
