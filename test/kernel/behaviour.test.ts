import { describe, expect, test } from 'vitest';
import { createKernel } from '../../src/kernel/index.ts';
import { MAX_NETS, MAX_PINS } from '../../src/kernel/instance.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { KINDS, planFor, recorded } from './setup.ts';

describe.each(KINDS)('%s kernel', (kind) => {
  /** One gate on inputs of its own. */
  function single(cell, inputCount, riseTicks, fallTicks = riseTicks) {
    const builder = new NetlistBuilder('single');
    const inputs = builder.nets(inputCount);
    const z = builder.gate(cell, inputs, { riseTicks, fallTicks });
    const [a, b] = inputs;
    const run = recorded(kind, builder.build());
    const wave = () => run.waveOf(z).map(([time, level]) => `${level}@${time}`);
    const toggle = (net, ...times) => {
      for (const [i, time] of times.entries()) run.kernel.drive(net, (i + 1) % 2, time);
    };
    return { ...run, a, b, z, wave, toggle };
  }

  describe('inertial delay', () => {
    test('drops a pulse shorter than the delay, and passes one as long', () => {
      const { kernel, faults, a, wave, toggle } = single('BUF', 1, 10, 4);
      toggle(a, 100, 109, 200, 210);
      expect(kernel.run()).toBe('quiet');
      expect(wave()).toEqual(['1@210', '0@214']);
      expect([kernel.now, kernel.transitions, faults]).toEqual([214, 2, []]);
    });

    test('starts the delay anew after a cancelled change', () => {
      const { kernel, a, wave, toggle } = single('BUF', 1, 10);
      toggle(a, 100, 103, 105);
      kernel.run();
      expect(wave()).toEqual(['1@115']);
    });

    test('keeps the first due time while further inputs agree', () => {
      const { kernel, a, b, wave, toggle } = single('OR2', 2, 10);
      toggle(a, 100, 106);
      toggle(b, 104);
      kernel.run();
      expect(wave()).toEqual(['1@110']);
    });

    test('reports a cancelled pulse on a gate that holds state', () => {
      const { kernel, faults, a, b, z, wave, toggle } = single('TH22', 2, 10);
      toggle(a, 100, 103);
      toggle(b, 100, 107);
      kernel.run();
      expect(wave()).toEqual([]);
      expect(faults).toEqual([{ kind: 'cancelled-pulse', time: 107, nets: [z] }]);
      expect(kernel.now).toBe(107);
    });

    test('shows a gate simultaneous changes together, whatever their order', () => {
      const { kernel, faults, a, b, wave, toggle } = single('TH22', 2, 10);
      toggle(b, 50);
      toggle(a, 10, 50);
      kernel.run();
      expect([wave(), faults]).toEqual([[], []]);
    });

    test('takes delays of 10^12 ticks, cancelled or not', () => {
      const { kernel, a, z, wave, toggle } = single('BUF', 1, 1e12 + 1, 3);
      toggle(a, 5, 1e12, 3e12, 5e12);
      expect(kernel.run(4e12)).toBe('time');
      expect([kernel.now, kernel.pending(z), kernel.nextEventTime]).toEqual([4e12, 4e12 + 1, 4e12 + 1]);
      kernel.run();
      expect(wave()).toEqual(['1@4000000000001', '0@5000000000003']);
      expect([kernel.pending(z), kernel.nextEventTime]).toEqual([undefined, Infinity]);
    });
  });

  test('a flip-flop takes the D that stood before a simultaneous edge', () => {
    const { kernel, a: d, b: clock, wave, toggle } = single('DFF', 2, 5);
    toggle(d, 10);
    toggle(clock, 10, 20, 30);
    kernel.run();
    expect(wave()).toEqual(['1@35']);
  });

  test('the last of the drives that are due together wins', () => {
    const { kernel, a, b, waveOf } = single('AND2', 2, 1);
    kernel.drive(a, 1, 9);
    kernel.drive(b, 0, 9);
    kernel.run(4);
    kernel.drive(a, 0, 5);
    kernel.drive(b, 1, 5);
    kernel.run();
    expect([waveOf(a), waveOf(b)]).toEqual([[], [[9, 1]]]);
  });

  test('counts transitions of gates, and energy of every net', () => {
    const builder = new NetlistBuilder('energy');
    const a = builder.net();
    builder.gate('INV', [a], { riseTicks: 2 });
    const { kernel } = recorded(kind, builder.build(), {}, new Float32Array([100, 1.5]));
    kernel.drive(a, 1, 10);
    kernel.run();
    expect([kernel.transitions, kernel.energyFj, [...kernel.transitionCounts()]]).toEqual([2, 103, [1, 2]]);
  });

  test('calls watchers in order, then timers, then what waits for the tick to settle', () => {
    const { kernel, a, z } = single('BUF', 1, 0);
    const calls = [];
    kernel.after(5, () => {
      calls.push('timer');
      kernel.whenSettled(() => calls.push('settled'));
    });
    kernel.watch([z], () => calls.push('output'));
    kernel.watch([a], () => {
      calls.push('first');
      endThird();
    });
    kernel.watch([a, a], () => calls.push('second'));
    const endThird = kernel.watch([a], () => calls.push('third'));
    kernel.drive(a, 1, 5);
    kernel.run();
    expect(calls).toEqual(['first', 'second', 'timer', 'output', 'settled']);
  });

  test('a wavefront watch has hysteresis, and sees DATA that is there already', () => {
    const { kernel, a, b, toggle } = single('AND2', 2, 1);
    const calls = [];
    toggle(a, 1, 3, 4, 6);
    toggle(b, 2, 7);
    kernel.watchWavefront([a, b], 2, (isData) => calls.push(`${isData}@${kernel.now}`));
    kernel.run(5);
    kernel.watchWavefront([a, b], 2, (isData) => calls.push(`late ${isData}@${kernel.now}`));
    kernel.run();
    expect(calls).toEqual(['true@2', 'late true@5', 'false@7', 'late false@7']);
  });

  test('goes on after stop, and after a callback throws', () => {
    const { kernel, a, wave, toggle } = single('BUF', 1, 0);
    toggle(a, 5, 20);
    const end = kernel.watch([a], () => kernel.stop());
    expect([kernel.run(), kernel.now, wave()]).toEqual(['stopped', 5, []]);
    end();
    kernel.after(1, () => kernel.run());
    expect(() => kernel.run()).toThrow('Cannot run a kernel from one of its own callbacks');
    expect([kernel.run(), wave()]).toEqual(['quiet', ['1@5', '0@20']]);
  });

  test('force holds an output while the state follows the inputs', () => {
    const { kernel, a, b, z, faults, wave, toggle } = single('TH22', 2, 10);
    kernel.force(z, 0);
    toggle(a, 5, 30);
    toggle(b, 5);
    kernel.after(50, () => kernel.release(z));
    kernel.after(70, () => kernel.force(z, 0));
    kernel.run();
    expect([wave(), faults]).toEqual([['1@60', '0@70'], []]);
  });

  test('an upset stays in a gate that holds, and heals in one that does not', () => {
    const holding = single('TH22', 2, 10);
    const healing = single('AND2', 2, 10);
    for (const { kernel, a, z } of [holding, healing]) {
      kernel.drive(a, 1);
      kernel.after(20, () => kernel.upset(z));
      kernel.run();
    }
    expect([holding.wave(), healing.wave()]).toEqual([['1@20'], ['1@20', '0@30']]);
  });

  test('reports both rails high once for each clash, but not rails that swap', () => {
    const builder = new NetlistBuilder('rails');
    const [low, high] = builder.nets(2);
    builder.bus('x', [low], [high]);
    builder.bus('alias', [low], [high]);
    const { kernel, faults } = recorded(kind, builder.build());
    kernel.drive(low, 1, 1);
    kernel.drive(high, 1, 2);
    kernel.drive(low, 0, 2);
    kernel.drive(low, 1, 3);
    kernel.run();
    expect(faults).toEqual([{ kind: 'both-rails', time: 3, nets: [low, high] }]);
  });

  describe('zero-delay loops', () => {
    test('names the nets of a loop of gates, and does not go on', () => {
      const builder = new NetlistBuilder('loop');
      const [enable, back] = builder.nets(2);
      const out = builder.gate('NAND2', [enable, back], { initial: 1 });
      builder.gate('BUF', [out], { output: back, initial: 1 });
      const { kernel, faults } = recorded(kind, builder.build());
      kernel.drive(enable, 1, 7);
      expect([kernel.run(), kernel.run()]).toEqual(['stopped', 'stopped']);
      expect(faults).toEqual([{ kind: 'zero-delay-loop', time: 7, nets: [back, out] }]);
    });

    test.each(['watch', 'after', 'whenSettled'])('finds a loop through %s', (way) => {
      const { kernel, faults, a } = single('BUF', 1, 1);
      const again = {
        watch: () => kernel.drive(a, 1 - kernel.level(a)),
        after: () => kernel.after(0, again),
        whenSettled: () => kernel.whenSettled(again),
      }[way];
      kernel.watch([a], again);
      kernel.after(3, again);
      expect(kernel.run()).toBe('stopped');
      expect(faults).toMatchObject([{ kind: 'zero-delay-loop', time: 3 }]);
    });

    test('does not mistake a long chain for a loop', () => {
      const builder = new NetlistBuilder('chain');
      let net = builder.net();
      for (let i = 0; i < 15_000; i++) net = builder.gate('BUF', [net]);
      const { kernel, faults } = recorded(kind, builder.build());
      kernel.drive(0, 1);
      expect([kernel.run(), kernel.level(net), kernel.now, faults]).toEqual(['quiet', 1, 0, []]);
    });
  });

  test('delivers a trace of many batches whole, and holds many drives at once', () => {
    const { kernel, a, z, waveOf } = single('BUF', 1, 1);
    for (let i = 20_000; i > 0; i--) kernel.drive(a, i % 2, 2 * i);
    kernel.run();
    expect(waveOf(z).join()).toBe(Array.from({ length: 20_000 }, (_, i) => [2 * i + 3, 1 - (i % 2)]).join());
  });

  test('refuses to go past the last tick that it can count exactly', () => {
    const { kernel, a, wave, toggle } = single('BUF', 1, 2 ** 52 + 2);
    toggle(a, 1, 2 ** 52 + 5);
    expect(() => kernel.run()).toThrow('cannot simulate past 2^53 ticks');
    expect(wave()).toEqual([`1@${2 ** 52 + 3}`]);
  });

  test('runs an empty netlist', () => {
    expect(recorded(kind, new NetlistBuilder('empty').build()).kernel.run()).toBe('quiet');
  });

  test('refuses what it cannot do', () => {
    const { kernel, a, z } = single('BUF', 1, 1);
    expect(() => kernel.drive(z, 1)).toThrow('because a gate drives it');
    expect(() => kernel.force(a, 1)).toThrow('because it has no gate');
    for (const net of [-1, 2, 0.5, undefined]) {
      expect(() => kernel.drive(net, 1)).toThrow('not a net');
      expect(() => kernel.watch([a, net], () => {})).toThrow('not a net');
    }
    for (const ticks of [-1, NaN, 2 ** 53]) expect(() => kernel.after(ticks, () => {})).toThrow('Cannot wait');
    expect(() => single('BUF', 1, 2 ** 53)).toThrow('cannot simulate a gate delay');
  });
});

test('the WebAssembly kernel reads ahead in a large netlist, with the same result', () => {
  const builder = new NetlistBuilder('wide');
  const a = builder.net();
  for (let i = 0; i < 80_000; i++)
    builder.gate('BUF', [builder.gate('BUF', [a], { riseTicks: i % 7 })], { riseTicks: 3 });
  const netlist = builder.build();
  const kernel = createKernel({ netlist, delays: planFor(netlist) });
  kernel.drive(a, 1, 1);
  kernel.run();
  expect([kernel.now, kernel.transitions]).toEqual([10, 160_000]);
});

test('the WebAssembly kernel refuses a netlist that would not fit its memory', () => {
  const empty = new NetlistBuilder('huge').build();
  for (const size of [{ netCount: MAX_NETS + 1 }, { pins: { length: MAX_PINS + 1 } }]) {
    expect(() => createKernel({ netlist: { ...empty, ...size }, delays: planFor(empty) })).toThrow(
      'cannot simulate huge',
    );
  }
});
