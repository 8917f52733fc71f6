import { codesOf } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { stateOf } from '../../sim/environments/deadlock.ts';
import { actorsOf, driversOf } from '../circuit/actors.ts';
import { structureOf } from '../circuit/structure.ts';
import { NONE } from '../runs/history.ts';
import type { CheckFinding } from './finding.ts';
import { formatChain, type Wait, type WaitChain, Waits } from './waits.ts';

/** Nets that would change if the circuit were alive. */
function startsOf(netlist: Netlist, waits: Waits): Net[] {
  const { ports } = netlist;
  const { registers, afterLoop, live } = structureOf(netlist);
  const starts: (Net | undefined)[] = [];
  if (ports?.style === 'ncl') {
    const levels = { level: (net: Net) => waits.levels[net] };
    for (const channel of ports.inputs) {
      const { wantsData, owing, highRails } = stateOf(levels, channel);
      starts.push(
        wantsData === undefined ? waits.laggard(ports.outputs.flatMap(codesOf), highRails.length > 0) : owing[0],
      );
    }
    for (const channel of ports.outputs) {
      const { wantsData = true } = stateOf(levels, channel);
      starts.push(channel.handshake?.bundle?.request ?? waits.laggard(codesOf(channel), wantsData));
    }
  }
  starts.push(
    registers[0]?.request,
    afterLoop.findIndex((isAfter, net) => isAfter + live[net] === 2),
  );
  return starts.filter((net): net is Net => net !== undefined && net >= 0);
}

/** The registers, ports and macros that a chain passes, in order. */
function partiesOf(netlist: Netlist, waits: readonly Wait[]): string[] {
  const structure = structureOf(netlist);
  const actors = actorsOf(netlist);
  const drivers = driversOf(netlist, actors);
  const names = waits.flatMap(({ net }) => {
    const register = structure.requestPins[net]
      ? structure.registers.find(({ gates }) => gates.includes(net))
      : undefined;
    return register ? [structure.nameOf(register)] : drivers[net] >= 0 ? [actors[drivers[net]].name] : [];
  });
  return [...new Set(names)];
}

/** The rail at the heart of a chain: the last that is NULL before the logic that cannot give it, or else the first. */
function missingRail(netlist: Netlist, waits: Waits, { waits: chain, cycleFrom = 0 }: WaitChain): Wait | undefined {
  const { requestPins } = structureOf(netlist);
  const isRail = ({ net }: Wait) => waits.twins[net] !== NONE || requestPins[net] > 0;
  const isMissing = (wait: Wait) => wait.level === 1 && isRail(wait) && !waits.isRuledOut(wait.net);
  const ruledOut = chain.findIndex(({ net }) => waits.isRuledOut(net));
  if (ruledOut > 0) return chain.slice(0, ruledOut).findLast(isMissing) ?? chain[ruledOut - 1];
  return chain.slice(cycleFrom).find(isMissing);
}

/** Why a circuit that has come to rest can never move again. */
export function explainDeadlock(
  netlist: Netlist,
  levels: Uint8Array,
  excuse?: (net: Net) => string | undefined,
): CheckFinding {
  const waits = new Waits(netlist, levels, excuse);
  const [start] = startsOf(netlist, waits);
  if (start === undefined) return { kind: 'deadlock', message: 'nothing can switch', nets: [] };
  const chain = waits.chainFrom(start);
  const { cycleFrom } = chain;
  const last = chain.waits[chain.waits.length - 1];
  const details = formatChain(chain);
  if (cycleFrom === undefined) {
    const message = `${netName(netlist, start)} never changes again, because ${last.text}`;
    return { kind: 'deadlock', message, nets: chain.waits.map(({ net }) => net).reverse(), details };
  }
  const cycle = chain.waits.slice(cycleFrom);
  const parties = partiesOf(netlist, cycle);
  if (parties.length === 1 && parties[0].startsWith('the source')) parties.push('the logic');
  const [first = netName(netlist, last.net), ...rest] = parties;
  const circle =
    rest.length > 0 ? `${first} waits for ${[...rest, first].join(', which waits for ')}` : `${first} waits for itself`;
  const missing = missingRail(netlist, waits, chain);
  const twin = missing ? waits.twins[missing.net] : NONE;
  const isUndecided = twin !== NONE && chain.waits.some(({ net }) => waits.isRuledOut(net));
  const rail =
    missing && [missing.net, ...(isUndecided ? [twin] : [])].map((net) => netName(netlist, net)).join(' or ');
  const nets = [...new Set([...(missing ? [missing] : []), ...cycle].map(({ net }) => net))];
  return { kind: 'deadlock', message: rail ? `${circle}; the missing rail is ${rail}` : circle, nets, details };
}
