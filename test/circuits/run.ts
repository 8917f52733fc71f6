import { expect } from 'vitest';
import { buildCircuit } from '../../src/circuits/index.ts';
import { simulate } from '../../src/sim/index.ts';

export const STYLES = ['ncl', 'sync'];

/** What a netlist gives under adversarial delays, which must raise no finding. */
export function hostileOutputs(netlist, tokens, seed = 1) {
  const pace = seed % 2 === 0 ? { sourceDelayPs: 2000, sinkDelayPs: 9000, skewPs: 2000 } : {};
  const { outputs, findings } = simulate(netlist, { delays: 'adversarial', seed }).feed(tokens, pace);
  expect(findings.map(({ message }) => message)).toEqual([]);
  return outputs;
}

export const outputsOf = (name, parameters, style, tokens) =>
  hostileOutputs(buildCircuit(name, parameters, { style }), tokens);
