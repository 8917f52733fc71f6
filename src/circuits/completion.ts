import { type CompletionStyle, completion } from '../design/ncl/completion.ts';
import { busOf, newRails } from '../design/ncl/rails.ts';
import { NetlistBuilder } from '../netlist/builder.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { Circuit } from './circuit.ts';

type Detector = { width: number; guarded: boolean };

/** A detector alone, from the rails `word_0` and `word_1` to `done`. With a handshake, an inverter makes `ko` of that. */
export function completionDetector(
  style: CompletionStyle | undefined,
  { width, guarded }: Detector,
  handshake = false,
): Netlist {
  const builder = new NetlistBuilder('completion');
  const bits = Array.from({ length: width }, () => newRails(builder));
  const word = busOf(builder, 'word', bits);
  const done = builder.within('detector', () => completion(builder, bits, style, { guarded }));
  builder.signal('done', [done]);
  if (handshake) {
    const ko = builder.gate('INV', [done], { name: 'ko', initial: 1 });
    builder.ports = { style: 'ncl', inputs: [builder.channel('in', [word], ko)], outputs: [] };
  }
  return builder.build();
}

export const completionCircuit: Circuit<Detector> = {
  name: 'completion',
  about: 'A completion detector that acknowledges each word; choose its gates with --completion',
  parameters: {
    width: { about: 'bits in a word', default: 32, min: 1, max: 4096 },
    guarded: { about: 'wait for both phases of the feedback, so that no delay matters', default: true },
  },
  place: (parameters, options) => completionDetector(options.completion, parameters, true),
};
