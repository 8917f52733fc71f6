import type { Engine } from '../engine.ts';
import { CompiledTorus, type TorusParameters } from './compiled.ts';

export const safilTorus: Engine<TorusParameters> = {
  name: 'safil-torus',
  about: 'Binary trie spread over a torus of processing elements; answers leave out of order',
  source: 'A. Özkaner, "Prototype Development and Verification of an IP Lookup Engine on FPGA", 2012',
  maxWidth: 32,
  takesUpdates: true,
  parameters: {
    size: { about: 'elements along a side; the thesis has 8', default: 4, min: 2, max: 16 },
    selectors: { about: 'input ports; the thesis has 16', default: 2, min: 1, max: 64 },
    'partition-bits': { about: 'address bits that pick a root (r)', default: 4, min: 1, max: 12 },
    words: { about: "words in an element's RAM; 0 sizes each from the table", default: 0, max: 2 ** 24 },
    slots: { about: 'frames in each queue of the circuit', default: 2, min: 1, max: 1024 },
    window: { about: 'frames that the circuit admits at once; 0 gives each selector `size`', default: 0, max: 4096 },
    'resolver-fifos': { about: 'give a resolver a queue for each selector', default: true },
    'fifo-depth': { about: "frames in an element's FIFO, in the cycle model", default: 1024, min: 1, max: 65536 },
    threshold: { about: 'percent of that FIFO at which the cycle model throttles', default: 50, max: 100 },
  },
  compile: (table, parameters, updates) => new CompiledTorus(table, parameters, updates),
};
