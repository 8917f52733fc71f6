import type { Kernel } from '../../kernel/kernel.ts';
import { type Channel, codesOf, digitsIn, handshakeOf, railsIn } from '../../netlist/channels.ts';
import { netName } from '../../netlist/names.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { listNames, type Problem } from '../findings.ts';

interface ChannelState {
  channel: Channel;
  wavefront: 'NULL' | 'partial' | 'DATA';
  /** Absent where there is no acknowledge. */
  wantsData?: boolean;
  /** The acknowledges that have not answered the wavefront. */
  owing: Net[];
  /** The rails of each digit that is NULL. */
  lowDigits: Net[][];
  highRails: Net[];
}

/** A two-phase channel counts as holding DATA while its request is unanswered, and as empty otherwise. */
export function stateOf(kernel: Pick<Kernel, 'level'>, channel: Channel): ChannelState {
  const { acknowledges, idleLevel, bundle } = handshakeOf(channel);
  const isHigh = (net: Net) => kernel.level(net) === 1;
  const digits = digitsIn(codesOf(channel).filter((code) => !code.conditional || railsIn([code]).some(isHigh)));
  const lowDigits = digits.filter((rails) => !rails.some(isHigh));
  const highRails = digits.flat().filter(isHigh);
  const wavefront = lowDigits.length === digits.length ? 'NULL' : lowDigits.length === 0 ? 'DATA' : 'partial';
  const owing = acknowledges.filter((net) => (kernel.level(net) === idleLevel) === (wavefront !== 'NULL'));
  const state = { channel, owing, lowDigits, highRails };
  if (bundle?.phases === 2) return { ...state, wavefront: owing.length > 0 ? 'DATA' : 'NULL', wantsData: true };
  const wantsData = acknowledges.length === 0 ? undefined : owing.length > 0 === (wavefront !== 'NULL');
  return { ...state, wavefront, wantsData };
}

function awaitsSender(netlist: Netlist, state: ChannelState, wantsData: boolean): Problem {
  const { channel, lowDigits, highRails } = state;
  const name = (net: Net) => netName(netlist, net);
  const request = channel.handshake?.bundle?.request;
  if (request !== undefined) {
    return { kind: 'deadlock', message: `channel ${channel.name} waits for ${name(request)}`, nets: [request] };
  }
  const message = wantsData
    ? `channel ${channel.name} waits for DATA on ${listNames(lowDigits, (rails) => rails.map(name).join('/'))}`
    : `channel ${channel.name} waits for NULL on ${listNames(highRails, name)}`;
  return { kind: 'deadlock', message, nets: wantsData ? lowDigits.flat() : highRails };
}

function awaitsReceiver(netlist: Netlist, kernel: Kernel, { channel, wavefront, owing }: ChannelState): Problem {
  const answer = `${channel.handshake ? 'acknowledge' : 'request'} ${listNames(owing, (net) => netName(netlist, net))}`;
  const message = `channel ${channel.name} holds ${wavefront}, but its ${answer} stays ${kernel.level(owing[0]) ? 'high' : 'low'}`;
  return { kind: 'deadlock', message, nets: owing };
}

/**
 * Why NCL channels that have come to rest are stuck, or nothing if all are empty and ask for DATA. A wavefront that
 * stopped halfway is the best clue. Failing that, a stall backs up, so its cause is at the last channel that is held.
 * `bareWantsData` is what the environment waits for on channels that have no request.
 */
export function diagnoseChannels(netlist: Netlist, kernel: Kernel, bareWantsData = true): Problem | undefined {
  const states = netlist.channels.map((channel) => stateOf(kernel, channel));
  const wants = (state: ChannelState) => state.wantsData ?? bareWantsData;
  const partial = states.find(({ wavefront }) => wavefront === 'partial');
  if (partial) return awaitsSender(netlist, partial, wants(partial));

  const isHeld = (state: ChannelState) => (state.wavefront === 'DATA') === wants(state);
  const last = states.findLastIndex(isHeld);
  const starved = states.slice(last + 1).find((state) => last >= 0 || state.wavefront === 'DATA');
  const next = starved && awaitsSender(netlist, starved, wants(starved));
  if (last < 0 || states[last].owing.length === 0) return next;
  const held = awaitsReceiver(netlist, kernel, states[last]);
  return next ? { ...held, message: `${held.message}; ${next.message}`, nets: [...held.nets, ...next.nets] } : held;
}
