// Flip-flops, latches and clock gates, in the usual forms with clocked inverters.
import { Network, OUTPUT, parallel, series } from './network.ts';
import { WIDTHS } from './sizes.ts';

/** A clock and its opposite. What it drives is open while `on` is high. */
interface Phase {
  on: string;
  off: string;
}

/** A pin that forces the stored value while it is high. */
export interface Reset {
  pin: string;
  level: 0 | 1;
}

const opposite = ({ on, off }: Phase): Phase => ({ on: off, off: on });

/** The phase that is open while the clock is high, from two inverters. */
function highPhase(network: Network, clock: string): Phase {
  const off = network.opposite(clock);
  return { on: network.inverter('clock', off, WIDTHS.inner), off };
}

/** One latch. `name` follows `data` while the phase is open, and the node returned is its opposite. */
function addLatch(network: Network, name: string, data: string, open: Phase, reset?: Reset): string {
  const inverse = `not_${name}`;
  network.stage(inverse, series(open.on, data), series(open.off, data), WIDTHS.inner);
  network.stage(inverse, series(open.off, name), series(open.on, name), WIDTHS.holding);
  if (reset === undefined) {
    network.inverter(name, inverse, WIDTHS.inner);
  } else if (reset.level === 0) {
    network.stage(name, parallel(inverse, reset.pin), series(inverse, reset.pin), WIDTHS.inner);
  } else {
    const running = network.opposite(reset.pin);
    network.stage(name, series(inverse, running), parallel(inverse, running), WIDTHS.inner);
  }
  return inverse;
}

/** Drives the output from the latch whose opposite node this is. */
function addOutput(network: Network, inverse: string): void {
  network.inverter(OUTPUT, inverse, WIDTHS.output);
  network.stored.set(inverse, { inverted: true });
}

export function latchNetwork(pins: readonly string[], data: string, gate: string): Network {
  const network = new Network(pins);
  addOutput(network, addLatch(network, 'held', data, highPhase(network, gate)));
  return network;
}

export function flipFlopNetwork(pins: readonly string[], data: string, clock: string, reset?: Reset): Network {
  const network = new Network(pins);
  const high = highPhase(network, clock);
  addLatch(network, 'master', data, opposite(high), reset);
  addOutput(network, addLatch(network, 'slave', 'master', high, reset));
  return network;
}

export function clockGateNetwork(pins: readonly string[], enable: string, clock: string): Network {
  const network = new Network(pins);
  addLatch(network, 'enabled', enable, opposite(highPhase(network, clock)));
  network.stage('gated', series(clock, 'enabled'), parallel(clock, 'enabled'), WIDTHS.inner);
  network.inverter(OUTPUT, 'gated', WIDTHS.output);
  return network;
}
