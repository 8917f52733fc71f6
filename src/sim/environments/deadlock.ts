import type { Kernel } from '../../kernel/kernel.ts';
import { netName } from '../../netlist/names.ts';
import type { Channel, Net, Netlist } from '../../netlist/netlist.ts';
import { listNames, type Problem } from '../findings.ts';
import { bitCount, dataBits } from '../tokens/words.ts';

interface ChannelState {
  channel: Channel;
  wavefront: 'NULL' | 'partial' | 'DATA';
  wantsData: boolean;
  /** Both rails of each bit that is NULL. */
  lowPairs: [Net, Net][];
  highRails: Net[];
}

function stateOf(kernel: Kernel, channel: Channel): ChannelState {
  const buses = channel.buses.filter((bus) => !bus.conditional || dataBits(kernel, bus) > 0);
  const pairs = buses.flatMap((bus) => bus.rail0.map((net, bit): [Net, Net] => [net, bus.rail1[bit]]));
  const lowPairs = pairs.filter(([rail0, rail1]) => !kernel.level(rail0) && !kernel.level(rail1));
  const highRails = pairs.flat().filter((net) => kernel.level(net));
  const wavefront = lowPairs.length === bitCount(buses) ? 'NULL' : lowPairs.length === 0 ? 'DATA' : 'partial';
  const wantsData = channel.request === undefined || kernel.level(channel.request) === 1;
  return { channel, wavefront, wantsData, lowPairs, highRails };
}

function awaitsSender(netlist: Netlist, state: ChannelState, wantsData: boolean): Problem {
  const { channel, lowPairs, highRails } = state;
  const name = (net: Net) => netName(netlist, net);
  const message = wantsData
    ? `channel ${channel.name} waits for DATA on ${listNames(lowPairs, (pair) => pair.map(name).join('/'))}`
    : `channel ${channel.name} waits for NULL on ${listNames(highRails, name)}`;
  return { kind: 'deadlock', message, nets: wantsData ? lowPairs.flat() : highRails };
}

function awaitsReceiver(netlist: Netlist, { channel, wavefront, wantsData }: ChannelState): Problem {
  const nets = channel.request === undefined ? [] : [channel.request];
  const request = listNames(nets, (net) => netName(netlist, net));
  const message = `channel ${channel.name} holds ${wavefront}, but its request ${request} stays ${wantsData ? 'high' : 'low'}`;
  return { kind: 'deadlock', message, nets };
}

/**
 * Why NCL channels that have come to rest are stuck, or nothing if all are empty and ask for DATA. A wavefront that
 * stopped halfway is the best clue. Failing that, a stall backs up, so its cause is at the last channel that is held.
 * `bareWantsData` is what the environment waits for on channels that have no request.
 */
export function diagnoseChannels(netlist: Netlist, kernel: Kernel, bareWantsData = true): Problem | undefined {
  const states = netlist.channels.map((channel) => stateOf(kernel, channel));
  const wants = (state: ChannelState) => (state.channel.request === undefined ? bareWantsData : state.wantsData);
  const partial = states.find(({ wavefront }) => wavefront === 'partial');
  if (partial) return awaitsSender(netlist, partial, wants(partial));

  const isHeld = (state: ChannelState) => (state.wavefront === 'DATA') === wants(state);
  const last = states.findLastIndex(isHeld);
  const starved = states.slice(last + 1).find((state) => last >= 0 || state.wavefront === 'DATA');
  const next = starved && awaitsSender(netlist, starved, wants(starved));
  if (last < 0 || states[last].channel.request === undefined) return next;
  const held = awaitsReceiver(netlist, states[last]);
  return next ? { ...held, message: `${held.message}; ${next.message}`, nets: [...held.nets, ...next.nets] } : held;
}
