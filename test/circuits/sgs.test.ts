import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/check/index.ts';
import { buildCircuit, circuitStimulus } from '../../src/circuits/index.ts';
import { codeOneHot, SELECTORS, selectFirst } from '../../src/circuits/sgs/selector.ts';
import { constant, design } from '../../src/design/index.ts';
import { simulate } from '../../src/sim/index.ts';
import { hostileOutputs, STYLES } from './run.ts';

const NAME = 'sgs-scheduler';
const range = (count) => Array.from({ length: count }, (_, i) => i);
const column = (token, field, inputs) => range(inputs).map((input) => Number(token[`${field}_${input}`]));

/** The plain greedy loop over counts of cells. In slot t, input i decides slot t + inputs - 1 - i. */
function greedy(tokens, { ports, inputs, cells }) {
  const unscheduled = range(inputs).map(() => Array(ports + 1).fill(0));
  const held = Array(inputs).fill(0);
  const matchings = range(tokens.length + inputs).map(() => Array(inputs).fill(0));
  for (const [slot, token] of tokens.entries()) {
    for (const [input, arrival] of column(token, 'arrival', inputs).entries()) {
      if (arrival >= 1 && arrival <= ports && held[input] < cells) {
        unscheduled[input][arrival]++;
        held[input]++;
      }
      const matching = matchings[slot + inputs - 1 - input];
      const output = unscheduled[input].findIndex((count, wanted) => count > 0 && !matching.includes(wanted));
      if (output > 0) {
        matching[input] = output;
        unscheduled[input][output]--;
      }
      if (matchings[slot][input] > 0) held[input]--;
    }
  }
  return matchings.slice(0, tokens.length);
}

/** From the ports alone: no output is used twice, no cell is overwritten or overtaken, and no pair could be added. */
function faultsOf(tokens, outputs, { ports, inputs, cells }) {
  const queues = range(inputs).map(() => range(ports + 1).map(() => []));
  const faults = [];
  for (const [slot, result] of outputs.entries()) {
    const [matching, leaving, stored] = ['output', 'cell', 'stored'].map((field) => column(result, field, inputs));
    const used = matching.filter((output) => output > 0);
    if (new Set(used).size < used.length) faults.push(`${slot}: an output is used twice`);
    for (const [input, own] of queues.entries()) {
      const isFree = stored[input] <= cells && !own.flat().some(({ cell }) => cell === stored[input]);
      if (!isFree) faults.push(`${slot}: input ${input} overwrites a cell`);
      if (stored[input] > 0) own[tokens[slot][`arrival_${input}`]].push({ cell: stored[input], slot });
      const wasKnown = (queue) => queue[0]?.slot <= slot - (inputs - 1 - input);
      if (matching[input] > 0) {
        const queue = own[matching[input]];
        if (!wasKnown(queue) || queue.shift().cell !== leaving[input])
          faults.push(`${slot}: input ${input} sends the wrong cell`);
      } else if (own.some((queue, output) => wasKnown(queue) && !used.includes(output))) {
        faults.push(`${slot}: input ${input} could be matched`);
      }
    }
  }
  return faults;
}

function expectScheduled(parameters, tokens, outputs) {
  const { ports, inputs = ports, cells = 16 * ports } = parameters;
  const sizes = { ports, inputs, cells };
  expect(faultsOf(tokens, outputs, sizes)).toEqual([]);
  expect(outputs.map((result) => column(result, 'output', inputs))).toEqual(greedy(tokens, sizes));
}

describe.for(STYLES)('%s', (style) => {
  test.for([
    { ports: 4, load: 1, cells: 4 },
    { ports: 4, inputs: 5, cells: 7, selector: 'scan' },
    { ports: 4, inputs: 2, cells: 1, selector: 'balanced-scan' },
    { ports: 4, inputs: 2, cells: 1 },
    { ports: 8, load: 0.7 },
    { ports: 256, inputs: 1 },
  ])('Bernoulli arrivals under adversarial delays: %j', (parameters) => {
    const count = parameters.ports > 8 ? 8 : 50;
    const netlist = buildCircuit(NAME, parameters, { style });
    for (const seed of parameters.ports === 4 ? [1, 2] : [1]) {
      const tokens = circuitStimulus(NAME, parameters, { count, seed });
      const outputs = style === 'ncl' ? hostileOutputs(netlist, tokens, seed) : simulate(netlist).feed(tokens).outputs;
      expectScheduled(parameters, tokens, outputs);
    }
  });

  test('one busy output starves the later inputs, and an output that does not exist is ignored', () => {
    const parameters = { ports: 4, inputs: 3, cells: 5 };
    const tokens = range(24).map((slot) => ({
      arrival_0: slot < 10 ? 4 : 0,
      arrival_1: slot < 10 ? 4 : 0,
      arrival_2: 5 + (slot % 3),
    }));
    const { outputs } = simulate(buildCircuit(NAME, parameters, { style })).feed(tokens);
    expectScheduled(parameters, tokens, outputs);
    expect(
      outputs
        .slice(0, 10)
        .map(({ stored_1 }) => Number(stored_1 > 0))
        .join(''),
    ).toBe('1111110000');
    expect(outputs.filter(({ stored_2 }) => stored_2 > 0)).toEqual([]);
  });

  test('nclsim check finds nothing', () => {
    const parameters = { ports: 4, inputs: 3, cells: 4 };
    const tokens = circuitStimulus(NAME, parameters, { count: 12 });
    expect(checkNetlist(buildCircuit(NAME, parameters, { style }), { effort: 'quick', tokens }).findings).toEqual([]);
  });
});

test('the oracle sees a matching that is not valid or not maximal', () => {
  const sizes = { ports: 4, inputs: 2, cells: 4 };
  const tokens = [
    { arrival_0: 1, arrival_1: 0 },
    { arrival_0: 0, arrival_1: 1 },
  ];
  const idle = { output_0: 0, output_1: 0, cell_0: 1, cell_1: 1, stored_0: 0, stored_1: 0 };
  const faults = (last) =>
    faultsOf(
      tokens,
      [
        { ...idle, stored_0: 1 },
        { ...idle, stored_1: 1, ...last },
      ],
      sizes,
    );
  expect(faults({ output_0: 1 })).toEqual([]);
  expect(faults({ output_0: 1, output_1: 1 })).toEqual(['1: an output is used twice']);
  expect(faults({})).toEqual(['1: input 0 could be matched', '1: input 1 could be matched']);
});

/** Runs logic on constants, which fold to its answer. */
function folded(build) {
  let values;
  design('folded', () => {
    values = build().map(({ bits }) => bits.reduceRight((value, bit) => 2 * value + bit, 0));
  });
  return values;
}

test.for([2, 4, 8])('Theorem 1 for every input of %i ports', (ports) => {
  for (const requests of range(2 ** ports)) {
    for (const enable of [0, 1]) {
      const answer = folded(() => Object.values(selectFirst(constant(requests, ports), constant(enable))));
      expect(answer).toEqual([Number(requests > 0), enable * (requests & -requests)]);
    }
  }
});

test.for([4, 8, 16, 32, 64, 128, 256])('Theorem 2 for %i ports', (ports) => {
  const codes = folded(() => range(ports + 1).map((place) => codeOneHot(constant((1n << BigInt(place)) >> 1n, ports))));
  expect(codes).toEqual(range(ports + 1));
});

test('depth grows with log N for the trees, and with N for the scan', () => {
  const depthOf = (selector, ports) => {
    const { logic, outputs } = design('selector', (d) =>
      d.output(d.input({ requests: ports }).map(({ requests }) => SELECTORS[selector](requests))),
    );
    const depths = [];
    for (const { operands } of logic.nodes) depths.push(Math.max(0, ...operands.map((bit) => depths[bit >> 1] + 1)));
    return Math.max(...outputs[0].carried.map(({ next }) => depths[next >> 1]));
  };
  const depths = (selector) => [32, 64, 128, 256].map((ports) => depthOf(selector, ports));
  expect(depths('recursive')).toEqual([13, 16, 19, 22]);
  expect(depths('scan')).toEqual([33, 65, 130, 258]);
});

test('too many queues are refused', () => {
  expect(() => buildCircuit(NAME, { ports: 256 })).toThrow('the limit is 16384 queues');
});
