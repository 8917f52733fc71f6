import { findNets } from '../netlist/names.ts';
import type { Net, Netlist } from '../netlist/netlist.ts';
import { InputError } from '../support/diagnostic.ts';
import { formatTime, parseTimePs, toPs, toTicks } from '../support/time.ts';
import { parseWord } from './words.ts';

/** A value for a net or vector at a time. */
export interface Setting {
  path: string;
  nets: readonly Net[];
  value: bigint;
  atPs: number;
}

/** Refuses a time that would be rounded to a different one. */
export function checkWholeTicks({ tickFs }: Netlist, timePs: number): void {
  if (Math.abs(toPs(toTicks(timePs, tickFs), tickFs) - timePs) <= timePs * 1e-12) return;
  const message = `cannot use the time ${formatTime(timePs, 12)} because the design counts in steps of ${formatTime(tickFs / 1000)}`;
  throw new InputError(message, { remedy: 'give a multiple of that, or a finer `timescale; without one it is 1 s' });
}

/** Reads `NET=VALUE` or `NET=VALUE@TIME`. */
export function parseSetting(netlist: Netlist, text: string): Setting {
  const [, path, written, time = '0'] = /^([^=]+)=([^@]*)(?:@(.*))?$/.exec(text) ?? [];
  const value = path === undefined ? undefined : parseWord(written.trim());
  if (value === undefined) {
    throw new InputError(`cannot read --set ${text}`, {
      remedy: 'give NET=VALUE or NET=VALUE@TIME, such as rst=0@5ns',
    });
  }
  const atPs = parseTimePs(time);
  checkWholeTicks(netlist, atPs);
  return { path: path.trim(), nets: findNets(netlist, path.trim()), value, atPs };
}

/** The nets that feeding tokens drives. */
export function netsDrivenByFeed({ ports, reset }: Netlist): Set<Net> {
  const nets: (Net | undefined)[] = [reset?.net];
  if (ports?.style === 'ncl') {
    const rails = ports.inputs.flatMap(({ buses }) => buses.flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]));
    return new Set(
      [...nets, ...rails, ...ports.outputs.map(({ request }) => request)].filter((net) => net !== undefined),
    );
  }
  const data =
    ports?.inputs.flatMap(({ signals, valid }) => [valid, ...signals.flatMap((signal) => signal.nets)]) ?? [];
  const readies = ports?.outputs.map(({ ready }) => ready) ?? [];
  return new Set([...nets, ports?.clock, ...data, ...readies].filter((net) => net !== undefined));
}
