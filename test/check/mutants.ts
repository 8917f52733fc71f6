import { buildCircuit } from '../../src/circuits/index.ts';
import { design, toNcl, when } from '../../src/design/index.ts';
import { findCell, THRESHOLD_GATES, thresholdForm } from '../../src/netlist/library.ts';
import { describeGate, netName } from '../../src/netlist/names.ts';
import { cellAt, inputsOf } from '../../src/netlist/netlist.ts';
import { simulate } from '../../src/sim/index.ts';
import { randomTokens } from '../../src/sim/tokens/vectors.ts';

export const SUBJECTS = {
  adder: () => buildCircuit('mix', { width: 3 }),
  loop: () => buildCircuit('accumulator', { width: 3 }),
  ram: () =>
    toNcl(
      design('ram', (d) => {
        const ram = d.ram('ram', { shape: 2, contents: [3n, 0n, 1n, 2n], nullColumn: true });
        const replies = d
          .input({ address: 2, on: 1 })
          .stage(({ address, on }) => ({ on, reply: ram.read(address, { when: on }) }));
        d.output(replies.map(({ on, reply }) => ({ on, next: when(reply.found, () => reply.word.add(1)) })));
      }),
    ),
  select: () =>
    toNcl(
      design('select', (d) => {
        const compared = d.input({ a: 3, b: 3 }).stage(({ a, b }) => ({ a, b, less: b.ge(a) }));
        d.output(compared.stage(({ a, b, less }) => ({ z: less.choose(a.and(b), a.or(b)) })));
      }),
    ),
};

const gatesOf = (netlist) =>
  [...netlist.cellOf.keys()].filter((gate) => thresholdForm(cellAt(netlist, gate)?.name ?? ''));

const rewired = (netlist, gate, pin, net) => ({
  ...netlist,
  pins: netlist.pins.with(netlist.pinStart[gate] + pin, net),
});

/** Each gives a mutant and what was done, or nothing if the gate that it drew does not suit. */
const MUTATIONS = {
  'swap a gate'(netlist, gate, random) {
    const { name, pins } = cellAt(netlist, gate);
    const { base } = thresholdForm(name);
    const others = Object.keys(THRESHOLD_GATES).map((other) => findCell(other + name.slice(base.length)));
    const cell = random.pick(others.filter((other) => other.pins.length === pins.length && other.name !== name));
    const cellOf = netlist.cellOf.with(gate, netlist.cells.length);
    return [{ ...netlist, cells: [...netlist.cells, cell], cellOf }, `becomes ${cell.name}`];
  },
  'cross rails'(netlist, gate, random) {
    const pin = random.int(inputsOf(netlist, gate).length);
    const rail = inputsOf(netlist, gate)[pin];
    const bits = netlist.buses.flatMap(({ rail0, rail1 }) => rail0.map((net, bit) => [net, rail1[bit]]));
    const twin = bits.find((rails) => rails.includes(rail))?.find((net) => net !== rail);
    return twin === undefined ? undefined : [rewired(netlist, gate, pin, twin), `reads ${netName(netlist, twin)}`];
  },
  'drop a completion input'(netlist, gate, random) {
    const isCompletion = netName(netlist, gate).match(/completion|done|ki$|ko$/);
    if (!isCompletion || !/^TH(22|33|44)B?$/.test(cellAt(netlist, gate).name)) return undefined;
    const inputs = inputsOf(netlist, gate);
    const pin = random.int(inputs.length);
    return [rewired(netlist, gate, pin, inputs[(pin + 1) % inputs.length]), `loses ${netName(netlist, inputs[pin])}`];
  },
};

export function* mutantsOf(netlist, random, countEach) {
  const gates = gatesOf(netlist);
  for (const [kind, mutate] of Object.entries(MUTATIONS)) {
    const seen = new Set();
    for (let tries = 0; seen.size < countEach && tries < 100 * countEach; tries++) {
      const gate = random.pick(gates);
      const [mutant, change] = mutate(netlist, gate, random) ?? [];
      const about = `${describeGate(netlist, gate)} ${change}`;
      if (!mutant || seen.has(about)) continue;
      seen.add(about);
      yield { kind, mutant, about };
    }
  }
}

/**
 * Whether plain simulation, which owes nothing to the checker, can tell a mutant from its original: under fixed
 * delays, under adversarial ones, or with any one gate slow.
 */
export function changesBehaviour(original, mutant) {
  const tokens = randomTokens(original.ports, 32, 99);
  const expected = JSON.stringify(simulate(original).feed(tokens).outputs, (_, value) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  const differs = (netlist, options, pace = {}) => {
    const { outputs, findings } = simulate(netlist, options).feed(tokens, { ...pace, watchdogTransitions: 20_000 });
    return (
      findings.length > 0 ||
      JSON.stringify(outputs, (_, value) => (typeof value === 'bigint' ? String(value) : value)) !== expected
    );
  };
  const withSlow = (gate, edge) => ({ ...mutant, [edge]: mutant[edge].with(gate, 50_000) });
  const uneven = { skewPs: 3000, sourceDelayPs: 2000, sinkDelayPs: 2000 };
  return (
    differs(mutant, {}) ||
    [1, 2, 3, 4].some((seed) => differs(mutant, { delays: 'adversarial', seed }, uneven)) ||
    gatesOf(mutant).some((gate) => ['riseTicks', 'fallTicks'].some((edge) => differs(withSlow(gate, edge), {})))
  );
}
