import { widthOf } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import { sum } from '../../support/lists.ts';
import { type Engine, hopCode } from '../engine.ts';
import { type ExternalSettings, externalParameter, stagesAt } from '../shared/external.ts';
import { hopBitsOf, rehearse } from '../shared/stored.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { pflCircuit } from './circuit.ts';
import { layoutOf, type Module, provideSlots } from './layout.ts';
import { Levels } from './levels.ts';

type Settings = ExternalSettings & { stride: number; 'leaves-only': boolean; slots: string; writable: boolean };

export const pfl: Engine<Settings> = {
  name: 'pfl',
  about: 'Bitmaps of the subtrees that are not empty, found by associative match in all levels at once',
  source: 'Z. Čiča and A. Smiljanić, "Frugal IP Lookup Based on a Parallel Search", 2009',
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    stride: { about: 'address bits a level (s)', default: 8, min: 2, max: 8 },
    'leaves-only': { about: "the modified design, which stores only a subtree's leaves", default: false },
    slots: {
      about: 'subtrees in each associative level, such as 512,128; empty sizes them from the data',
      default: '',
    },
    writable: { about: 'build Add, Clear and the tag registers even without updates', default: false },
    ...externalParameter('the next-hop RAM'),
  },
  compile(table, { stride, 'leaves-only': leavesOnly, slots, writable, 'external-memory': place }, updates) {
    const { host, grown } = rehearse(() => new Levels(table, stride, leavesOnly), updates);
    provideSlots(host, grown, slots);
    const layout = layoutOf(host, leavesOnly);
    const hopBits = hopBitsOf(table);
    const total = (bitsInSlot: (module: Module) => number) =>
      layout.modules.reduce((sum, module) => sum + module.level.capacity * bitsInSlot(module), 0);
    const bitmapBits = total(({ word }) => widthOf(word));
    const tagBits = total(({ level }) => (level.isDirect ? 0 : level.start + 1));
    const subtrees = host.all.map((level) => level.subtrees);
    const byLevel = subtrees.flatMap((value, i) =>
      host.all[i].isDirect || value === 0 ? [] : [[`level${i + 1}`, { label: `subtrees in level ${i + 1}`, value }]],
    );
    const cost = new UpdateCost();
    return {
      nodes: sum(subtrees),
      stages: 2 + stagesAt(place),
      memoryBits: bitmapBits + tagBits + layout.nextHopWords * hopBits,
      lookup: (address) => host.lookup(address),
      update: (update) =>
        cost.count(
          host.apply(update).map(({ address, length, hop }) => ({
            fields: { address, length, hop: hopCode(hop), [hop === NO_ROUTE ? 'clear' : 'add']: 1 },
          })),
        ),
      figures: () => ({
        ...Object.fromEntries(byLevel),
        bitmapBits: { label: 'bitmaps and counters', value: bitmapBits, unit: 'bits' },
        tagBits: { label: 'tag registers and free flags', value: tagBits, unit: 'bits' },
        nextHopWords: { label: 'words in the next-hop RAM', value: layout.nextHopWords },
        ...cost.figures(),
      }),
      design: () =>
        pflCircuit(layout, { width: table.width, hopBits, place, writable: writable || updates.length > 0 }),
    };
  },
};
