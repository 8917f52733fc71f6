import { findNets, netName, pathOf } from '../../netlist/names.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { formatTime } from '../../support/time.ts';
import { writeVcd } from '../../traces/write/writer.ts';
import type { CheckFinding, Witness } from '../findings/finding.ts';
import { formatToken, play, subjectOf } from './scenario.ts';
import { asTraced } from './slow.ts';
import type { Sent } from './testbed.ts';

/** A trace of a larger circuit keeps to the blocks that a finding names. */
const MAX_NETS_TRACED_WHOLE = 2000;
const LEAD_PS = 20_000;

/** A net as the debugger reads it: by name, or by number if the name would be misread. */
function wordOf(netlist: Netlist, net: Net): string {
  const name = netName(netlist, net);
  return /^[\w$.[\]:/-]+$/.test(name) && findNets(netlist, name).join() === String(net) ? name : `@${net}`;
}

const timeWord = (timePs: number) => formatTime(timePs, 15).replace(' ', '');

/** A token as `send` takes it. */
export function formatSent({ ports }: Netlist, { port, token }: Sent): string {
  const fields = formatToken(token);
  return ports?.inputs.length === 1 && fields ? fields : `${port} ${fields}`.trim();
}

/** The debugger's commands that play a witness again, up to its fault. */
export function replayScript(netlist: Netlist, witness: Witness): string[] {
  const { tokens, slow, delays, seed, maxInFlight, pauses, timePs } = witness;
  const needsSeed = delays !== 'fixed' || pauses || netlist.macros.some(({ kind }) => kind === 'mutex');
  return [
    ...(needsSeed ? [`delays ${delays} ${seed}`] : []),
    ...slow.map(({ net, level, delayPs, reader }) => {
      const edge = level === undefined ? [] : [level ? 'rise' : 'fall'];
      const branch = reader === undefined ? [] : ['to', wordOf(netlist, reader)];
      return ['slow', wordOf(netlist, net), timeWord(delayPs), ...edge, ...branch].join(' ');
    }),
    ...(pauses ? [`pause ${timeWord(pauses.sourceDelayPs)} ${timeWord(pauses.sinkDelayPs)}`] : []),
    ...(maxInFlight === undefined ? [] : [`limit ${maxInFlight}`]),
    ...tokens.map((sent) => `send ${formatSent(netlist, sent).replace(/[;#\\]/g, '\\$&')}`),
    ...(tokens.length === 0 && netlist.ports ? ['send'] : []),
    `run to ${timeWord(timePs)}`,
  ];
}

/** The time around a fault that is worth showing: from before its slowed gate's delay until a little after. */
export function spanOf({ timePs, slow }: Witness): { fromPs: number; toPs: number } {
  const slowPs = Math.max(0, ...slow.map(({ delayPs }) => delayPs));
  return { fromPs: Math.max(0, timePs - slowPs - LEAD_PS), toPs: timePs + Math.min(LEAD_PS, timePs) / 2 };
}

/** Writes a VCD of the time around a finding. One that was found without simulating has none. */
export function writeWitness(
  netlist: Netlist,
  { witness, nets }: CheckFinding,
  path: string,
  conditions: Parameters<typeof subjectOf>[1] = {},
): boolean {
  if (!witness) return false;
  const { fromPs, toPs } = spanOf(witness);
  const blocks = nets.map((net) => pathOf(netlist, netlist.scopeOf[net]).split('.')[0]);
  const scopes =
    netlist.netCount > MAX_NETS_TRACED_WHOLE && nets.length > 0 && !blocks.includes('')
      ? [...new Set(blocks)]
      : undefined;
  let close = () => {};
  try {
    play(subjectOf(netlist, conditions), witness, {
      untilPs: toPs,
      prepare(simulation) {
        const trace = writeVcd(asTraced(simulation, netlist), path, { fromPs, toPs, scopes });
        close = () => trace.close();
      },
    });
  } finally {
    close();
  }
  return true;
}
