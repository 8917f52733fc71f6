import { expect, test } from 'vitest';
import { createKernel } from '../../src/kernel/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { findCell } from '../../src/netlist/library.ts';
import { Random } from '../../src/support/random.ts';
import { soakSeeds } from '../outside.ts';
import { planFor } from './setup.ts';

const XOR = defineCell('XOR', ['A', 'B'], (pins) => pins === 1 || pins === 2);
const CELLS = [XOR, ...['BUF', 'TH12', 'TH22', 'TH23', 'ANDN2'].map((name) => findCell(name))];

/**
 * One edge spreads over some ticks, and meets a few gates. The kernel stops trying windows where they fail, so each
 * netlist is small, starts at rest, and has at most a few surprises: a glitch, a short or long delay, or a watch.
 */
function play(kind, seed, model) {
  const random = new Random(seed, 'windows');
  const builder = new NetlistBuilder('burst');
  const input = builder.net();
  const levels = [0];
  const place = (cell, pins, delay) => {
    const row = pins.reduce((sum, net, pin) => sum | (levels[net] << (pin + 1)), 0);
    levels.push(cell.table[row]);
    return builder.gate(cell, pins, { riseTicks: delay(), fallTicks: delay(), initial: cell.table[row] });
  };
  const nets = Array.from({ length: 12 }, (_, i) =>
    place(findCell(i % 3 ? 'BUF' : 'INV'), [input], () => 20 + random.int(24)),
  );
  const delay = () => (random.chance(0.7) ? 16 + random.int(16) : random.pick([1 + random.int(16), 300, 900]));
  for (let count = 1 + random.int(8); count > 0; count--) {
    const cell = random.pick(CELLS);
    const pins = cell.pins.map(() => random.pick(nets));
    nets.push(place(cell, pins, delay));
  }
  if (random.chance(0.1)) builder.bus('pair', [random.pick(nets)], [nets.at(-1)]);
  const netlist = builder.build();

  const log = [];
  const note = (what) => log.push(`${what} ${kernel.now} ${kernel.energyFj} ${kernel.transitionCounts()}`);
  const energyFj = Float32Array.from(netlist.initial, () => random.int(64) / 8);
  const onFault = ({ kind, nets }) => note(`${kind} ${nets}`);
  const kernel = createKernel({ netlist, delays: planFor(netlist, { model, seed }), energyFj, onFault }, kind);
  if (random.chance(0.4)) kernel.watch([random.pick(nets), random.pick(nets)], () => note('watch'));
  for (const level of [1, 0]) {
    kernel.drive(input, level, 5);
    if (random.chance(0.2)) kernel.after(20 + random.int(60), () => note('timer'));
    kernel.run(kernel.now + 40 + random.int(40));
    note(nets.map((net) => kernel.pending(net)));
    note(kernel.run());
  }
  return log;
}

test.for(['fixed', 'normal'])('several ticks at a time give what the reference kernel does: %s delays', (model) => {
  for (const seed of soakSeeds(400))
    expect(play('wasm', seed, model), `seed ${seed}`).toEqual(play('reference', seed, model));
});
