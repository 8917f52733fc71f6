import type { Route } from '../../routes/table.ts';
import { InputError } from '../../support/diagnostic.ts';
import { sum } from '../../support/lists.ts';
import { type Engine, hopCode, type WriteToken } from '../engine.ts';
import { noRoom } from '../shared/host-ram.ts';
import { SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { caredBits } from '../shared/wired-rows.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { arrayTcam } from './array.ts';
import { cellsOf, staticTcam, writableTcam } from './gates.ts';
import { Partitions, peakRoutes } from './partitions.ts';
import { TcamRows } from './rows.ts';

type Settings = { cells: 'array' | 'gates'; partitions: number; writable: boolean };

/** The token that puts a route into a row, or without one takes the row out of use. */
function writeToken(place: { row: number; partition?: number }, route: Route | undefined, width: number): WriteToken {
  if (!route) return { fields: { write: 1, ...place } };
  const { value, ...cells } = cellsOf(route, width);
  return { fields: { write: 1, ...place, address: value, ...cells, nextHop: hopCode(route.hop) } };
}

export const tcam: Engine<Settings> = {
  name: 'tcam',
  about: 'Ternary CAM with a next-hop RAM: the baseline that searches every row',
  source: `the conventional design, as surveyed in ${SARBISHEI}`,
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    cells: { about: "the technology's CAM array, or ordinary gates", default: 'array', choices: ['array', 'gates'] },
    partitions: { about: 'arrays, of which a lookup searches one, as in CoolCAM', default: 1, min: 1, max: 64 },
    writable: { about: 'give the cells a write port, as updates always do', default: false },
  },
  compile(table, settings, updates) {
    const { width } = table;
    const writable = settings.writable || updates.length > 0;
    const inGates = settings.cells === 'gates';
    if (inGates && settings.partitions > 1) {
      throw new InputError('cannot partition a TCAM of gates', { remedy: 'set cells to array, or partitions to 1' });
    }
    const partitions = new Partitions(table, settings.partitions);
    const updatesIn = partitions.deal(updates);
    const banks = partitions.deal(table.routes).map((routes, i) => {
      const host = new TcamRows({ ...table, routes });
      const capacity = Math.max(1, peakRoutes(routes, updatesIn[i]));
      return { host, start: partitions.starts[i], routes: host.rows, capacity };
    });
    const capacities = banks.map(({ capacity }) => capacity);
    const [capacity, hopBits, { routes }] = [sum(capacities), hopBitsOf(table), banks[0]];
    const cellBits = capacity * (2 * width + 1);
    const cost = new UpdateCost();
    return {
      nodes: sum(banks.map((bank) => bank.routes.length)),
      stages: 4,
      memoryBits: cellBits + capacity * hopBits,
      lookup: (address) => banks[partitions.holding(address)].host.lookup(address),
      figures: () => ({
        ternaryCells: { label: 'ternary cells', value: capacity * width },
        comparedBits: {
          label: 'compared a lookup',
          value: inGates && !writable ? caredBits(routes) : Math.max(...capacities) * width,
          unit: 'bits',
        },
        registerBits: { label: 'cells in registers', value: inGates && writable ? cellBits : 0, unit: 'bits' },
        ...cost.figures(),
      }),
      design() {
        if (!inGates) return arrayTcam(banks, { width, hopBits, writable });
        return (writable ? writableTcam : staticTcam)(routes, { width, hopBits, capacity });
      },
      update(update) {
        const touched = partitions.touchedBy(update);
        const isFull = (i: number) => banks[i].routes.length === capacities[i] && banks[i].host.adds(update);
        if (!writable || touched.some(isFull)) throw noRoom('the TCAM');
        const tokens = touched.flatMap((partition) => {
          const { host } = banks[partition];
          const placeOf = (row: number) => (banks.length > 1 ? { row, partition } : { row });
          return host.apply(update).map((row) => writeToken(placeOf(row), host.rows[row], width));
        });
        return cost.count(tokens);
      },
    };
  },
};
