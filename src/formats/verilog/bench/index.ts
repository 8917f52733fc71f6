import { InputError } from '../../../support/diagnostic.ts';
import type { Behaviour } from '../elaborate/elaboration.ts';
import type { Flattened } from '../index.ts';
import type { TestBench } from './host.ts';

function refuse(): never {
  throw new InputError('cannot simulate processes and functions');
}

export const behaviour: Behaviour & { flipFlopsRace(design: Flattened): boolean } = {
  tabulate: () => {},
  constantCall: refuse,
  flipFlopsRace: () => false,
};

export const createBench: (design: Flattened) => TestBench = refuse;
