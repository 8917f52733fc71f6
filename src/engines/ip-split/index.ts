import { type Design, design } from '../../design/index.ts';
import { NO_ROUTE, type Route } from '../../routes/table.ts';
import type { Parameter } from '../../support/parameters.ts';
import { type Engine, hopCode } from '../engine.ts';
import { checkBuildable } from '../shared/cells.ts';
import { longestFirst, NO_ROW, RowIndex, SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { firstLine } from '../shared/ternary.ts';
import { andInputs, andLuts, cheapestK, histogramOf } from './estimate.ts';
import { andTerm, type Decoders, decodeKey, equalDecoders } from './terms.ts';

export const DECODER_WIDTH: Parameter<number> = {
  about: 'address bits into each decoder',
  default: 8,
  min: 1,
  max: 32,
};

function splitCircuit(routes: readonly Route[], width: number, decoders: Decoders, hopBits: number): Design {
  return design('ip_split', (d) => {
    const ram = d.ram('hops', { shape: hopBits, contents: routes.map(({ hop }) => hopCode(hop)), group: 'hopRam' });
    const replies = d
      .input({ address: width })
      .stage(({ address }) => decodeKey(address, decoders, routes), 'decode')
      .stage((decoded) => ({ lines: routes.map((route) => andTerm(decoded, decoders, route)) }), 'match')
      .stage(({ lines }) => {
        const { hit, index } = firstLine(lines);
        return { hop: ram.read(index, { when: hit }) };
      }, 'encode');
    d.output(replies.map(({ hop }) => ({ hop: hop.word })));
  });
}

export const ipSplit: Engine<{ k: number }> = {
  name: 'ip-split',
  about: 'Shared decoders and one wired AND for each prefix',
  source: SARBISHEI,
  maxWidth: 32,
  takesUpdates: false,
  parameters: { k: DECODER_WIDTH },
  compile(table, { k }) {
    const { width } = table;
    const routes = longestFirst(table.routes);
    const index = new RowIndex(width, routes);
    const decoders = equalDecoders(width, k);
    const histogram = histogramOf(routes, width);
    const inputs = andInputs(histogram, decoders);
    const cheapest = cheapestK(histogram);
    const hopBits = hopBitsOf(table);
    return {
      nodes: routes.length,
      stages: 4,
      memoryBits: routes.length * hopBits,
      lookup(address) {
        const row = index.firstMatch(address);
        return row === NO_ROW ? NO_ROUTE : routes[row].hop;
      },
      figures: () => ({
        decoders: { label: 'decoders (v)', value: decoders.length },
        meanAndSize: { label: 'inputs of an AND', value: inputs / Math.max(1, routes.length) },
        encoderInputs: { label: 'inputs of the priority encoder', value: routes.length },
        andLuts: { label: 'estimated LUTs of the ANDs', value: andLuts(histogram, decoders) },
        cheapestK: { label: 'k with the fewest', value: cheapest.k },
        cheapestAndLuts: { label: 'estimated LUTs at that k', value: cheapest.luts },
      }),
      design() {
        checkBuildable('ip-split', routes.length, 'wired terms');
        return splitCircuit(routes, width, decoders, hopBits);
      },
    };
  },
};
