import { PrefixList } from '../../routes/prefix-list.ts';
import { NO_ROUTE, type Route, type RoutingTable, type Update } from '../../routes/table.ts';
import { type Engine, hopCode, type WriteToken } from '../engine.ts';
import { noRoom } from '../shared/host-ram.ts';
import { SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { caredBits } from '../shared/wired-rows.ts';
import { UpdateCost } from '../shared/write-bubbles.ts';
import { cellsOf, staticTcam, writableTcam } from './circuit.ts';
import { TcamRows } from './rows.ts';

/** The most routes that the table holds at any time. */
function peakRoutes({ routes }: RoutingTable, updates: readonly Update[]): number {
  if (updates.length === 0) return routes.length;
  const known = new PrefixList<Update>();
  let [held, peak] = [0, 0];
  for (const update of [...routes, ...updates]) {
    const found = known.add(update);
    held += Number(update.hop !== NO_ROUTE) - Number(found >= 0 && known.items[found].hop !== NO_ROUTE);
    if (found >= 0) known.items[found] = update;
    peak = Math.max(peak, held);
  }
  return peak;
}

function writeToken(row: number, route: Route | undefined, width: number): WriteToken {
  if (!route) return { fields: { write: 1, row } };
  const { value, ...cells } = cellsOf(route, width);
  return { fields: { write: 1, row, address: value, ...cells, nextHop: hopCode(route.hop) } };
}

export const tcam: Engine<{ writable: boolean }> = {
  name: 'tcam',
  about: 'Plain ternary CAM with a next-hop RAM: the baseline that searches every row',
  source: `the conventional design, as surveyed in ${SARBISHEI}`,
  maxWidth: 128,
  takesUpdates: true,
  parameters: {
    writable: { about: 'hold the cells in registers with a write port, as updates always do', default: false },
  },
  compile(table, parameters, updates) {
    const { width } = table;
    const writable = parameters.writable || updates.length > 0;
    const host = new TcamRows(table);
    const { rows } = host;
    const layout = { width, hopBits: hopBitsOf(table), capacity: Math.max(1, peakRoutes(table, updates)) };
    const { capacity, hopBits } = layout;
    const cost = new UpdateCost();
    return {
      nodes: rows.length,
      stages: 4,
      memoryBits: capacity * (2 * width + 1 + hopBits),
      lookup: (address) => host.lookup(address),
      figures: () => ({
        ternaryCells: { label: 'ternary cells', value: capacity * width },
        comparedBits: {
          label: 'compared a lookup',
          value: writable ? capacity * width : caredBits(rows),
          unit: 'bits',
        },
        registerBits: { label: 'cells in registers', value: writable ? capacity * (2 * width + 1) : 0, unit: 'bits' },
        ...cost.figures(),
      }),
      design: () => (writable ? writableTcam : staticTcam)(rows, layout),
      update(update) {
        if (!writable || (rows.length === capacity && host.adds(update))) throw noRoom('the TCAM');
        return cost.count(host.apply(update).map((row) => writeToken(row, rows[row], width)));
      },
    };
  },
};
