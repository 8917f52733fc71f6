import type { Engine } from '../engine.ts';
import { type BankedParameters, CompiledBanks } from './compiled.ts';

export const bankedMultibitTrie: Engine<BankedParameters> = {
  name: 'banked-multibit-trie',
  about: 'Fixed-stride trie in banks with default registers; several lanes, and updates by the circuit itself',
  source: 'J. W. Klaus, "Low Power, High Throughput Internet Routing Table Lookup Using Multi-Bit Tries of SRAM", 2008',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    strides: { about: 'bits in each stage; or entries, bits or area, for the least of that', default: '9,7,8,3,5' },
    lanes: { about: 'lookups side by side (L); the thesis has 16', default: 4, min: 1, max: 64 },
    macros: {
      about: "RAM macros that a stage's banks share; 0 gives each bank its own, as in the thesis",
      default: 32,
      choices: [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512],
    },
    crossbar: {
      about: 'build the multiplexers between lanes and macros, or model them at no cost; auto builds them if it can',
      default: 'auto',
      choices: ['auto', 'gates', 'model'],
    },
    banks: { about: 'banks in each stage after the first, as 128,32; auto gives what is needed', default: 'auto' },
    forgets: { about: "seek a withdrawn route's replacement in its bank alone, which can lose routes", default: false },
  },
  compile: (table, parameters, updates) => new CompiledBanks(table, parameters, updates),
};
