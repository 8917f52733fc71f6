import type { RoutingTable } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import type { Parameters } from '../../support/parameters.ts';
import { histogramOf } from '../ip-split/estimate.ts';
import { DECODER_WIDTH } from '../ip-split/index.ts';
import { type Decoders, equalDecoders } from '../ip-split/terms.ts';
import { type BucketField, FlatPrefixes } from './field.ts';
import { searchDecoders, searchField, termHistogram } from './search.ts';

export type BucketParameters = {
  'bucket-start': number;
  'bucket-bits': number;
  'search-field': boolean;
  k: number;
  decoders: string;
  draws: number;
  seed: number;
};

export const BUCKET_PARAMETERS: Parameters<BucketParameters> = {
  'bucket-start': { about: 'first bit of the bucket field, from 1 at the top (BIs)', default: 9, min: 1, max: 32 },
  'bucket-bits': { about: 'bits of the bucket field (n)', default: 8, min: 1, max: 12 },
  'search-field': { about: 'take the field of least estimated cost instead', default: false },
  k: DECODER_WIDTH,
  decoders: { about: 'equal for k bits each, sizes such as 5,4,4,4,3,2,3, or search', default: 'equal' },
  draws: { about: 'random series that decoders=search tries', default: 3000, min: 1, max: 1_000_000 },
  seed: { about: 'seed of those draws', default: 1 },
};

/** The choices that do not change when the terms are made anew. */
export interface Plan {
  readonly width: number;
  readonly field: BucketField;
  readonly decoders: Decoders;
}

function parseDecoders(text: string, keyWidth: number): Decoders {
  const sizes = text.split(',').map((size) => (/^\s*\d+\s*$/.test(size) ? Number(size) : 0));
  if (sizes.includes(0)) {
    throw new InputError(`cannot set decoders to ${JSON.stringify(text)}`, {
      remedy: 'give equal, search, or sizes such as 5,4,4,4,3,2,3',
    });
  }
  const total = sum(sizes);
  if (total <= keyWidth) return sizes;
  throw new InputError(`cannot decode ${total} bits because only ${keyWidth} lie outside the bucket field`, {
    remedy: 'give fewer or smaller decoders',
  });
}

export function planBuckets({ width, routes }: RoutingTable, parameters: BucketParameters): Plan {
  const given = { start: parameters['bucket-start'] - 1, bits: parameters['bucket-bits'] };
  const field = parameters['search-field'] ? searchField(new FlatPrefixes(routes, width), given) : given;
  const end = field.start + field.bits;
  if (end > width) {
    throw new InputError(
      `cannot take bits ${field.start + 1} to ${end} as the bucket field because an address has ${width}`,
      {
        remedy: 'lower bucket-start or bucket-bits',
      },
    );
  }
  const { decoders, k, draws, seed } = parameters;
  const keyWidth = width - field.bits;
  if (decoders === 'equal') return { width, field, decoders: equalDecoders(keyWidth, k) };
  if (decoders !== 'search') return { width, field, decoders: parseDecoders(decoders, keyWidth) };
  return { width, field, decoders: searchDecoders(termHistogram(histogramOf(routes, width), field), draws, seed) };
}
