import { type Channel, digitsIn, handshakeOf, railsIn } from '../../netlist/channels.ts';
import type { Bus, Net, Netlist } from '../../netlist/netlist.ts';
import { fieldsOf } from '../../sim/tokens/tokens.ts';
import { readCode, readWord } from '../../sim/tokens/words.ts';

type Levels = { level(net: Net): number };

/** How a field that is not dual-rail shows its tokens. */
export interface Decoder {
  /** All that its value depends on. */
  nets: readonly Net[];
  read(levels: Levels): bigint | 'NULL' | 'partial' | 'illegal';
}

/** A variable of a trace that shows tokens. With a decoder, the rails only give its width. */
export type ShownBus = Bus & { decoder?: Decoder; channel?: Channel };

function decodersOf(channel: Channel): Decoder[] {
  const { codes, bundle, acknowledges, idleLevel } = handshakeOf(channel);
  const coded = codes.map((code): Decoder => {
    const digits = digitsIn([code]);
    const read: Decoder['read'] = (levels) => {
      const counts = digits.map((rails) => rails.filter((rail) => levels.level(rail) === 1).length);
      if (counts.some((count) => count > 1)) return 'illegal';
      return !counts.includes(1) ? 'NULL' : counts.includes(0) ? 'partial' : readCode(levels, code);
    };
    return { nets: railsIn([code]), read };
  });
  if (!bundle) return coded;
  const isOffered = (levels: Levels) =>
    bundle.phases === 4
      ? levels.level(bundle.request) === 1
      : acknowledges.every((net) => (levels.level(net) ^ idleLevel) !== levels.level(bundle.request));
  const bundled = bundle.signals.map(({ nets }): Decoder => {
    const read: Decoder['read'] = (levels) => (isOffered(levels) ? readWord(levels, nets) : 'NULL');
    return { nets: [...new Set([...nets, bundle.request, ...(bundle.phases === 2 ? acknowledges : [])])], read };
  });
  return [...coded, ...bundled];
}

/** The one-of-N and bundled fields of the ports. Like a dual-rail bus, each is NULL between its tokens. */
export function decodedFields({ ports }: Netlist): ShownBus[] {
  const channels = ports?.style === 'ncl' ? [...ports.inputs, ...ports.outputs] : [];
  return channels.flatMap((channel) => {
    const decoders = decodersOf(channel);
    const fields = fieldsOf(channel);
    return decoders.map((decoder, i) => {
      const { name, width } = fields[fields.length - decoders.length + i];
      const rails = new Array<Net>(width).fill(decoder.nets[0]);
      return { scope: 0, name, rail0: rails, rail1: rails, decoder, channel };
    });
  });
}
