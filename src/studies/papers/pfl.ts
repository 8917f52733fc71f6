import { against } from '../../report/model.ts';
import { showNumber } from '../../report/numbers.ts';
import { generateUpdates, sampleTable } from '../../routes/index.ts';
import { lookupsPerCycle, millionsPerSecond } from './bench.ts';
import { claimsOf } from './claims.ts';
import type { Paper } from './paper.ts';

const engine = 'pfl';
/** The smallest design of Table I, and a table that it has room for, updates included. */
const SLOTS = '512,128';
const SMALL_TABLE = 300;
const UPDATES = 100;

export const pfl: Paper = {
  name: engine,
  title: 'Čiča and Smiljanić: the parallelized frugal lookup',
  steps: 3,
  async measure(bench) {
    await bench.step('pfl, subtrees');
    const ipv4 = bench.table({ prefixes: 143_000 });
    const ipv6 = bench.table({ prefixes: 1600, width: 128 });
    const [four, six] = [ipv4, ipv6].map(({ table }) => bench.model(bench.job(table, { engine })).figures);
    const middleLevels = (six.level4 ?? 0) + (six.level5 ?? 0) + (six.level6 ?? 0);

    await bench.step('pfl, updates');
    const small = sampleTable(ipv4.table, SMALL_TABLE, bench.seed);
    const updates = generateUpdates(small, { count: UPDATES, seed: bench.seed });
    const parameters = { slots: SLOTS };
    const mixed = await bench.run(bench.job(small, { engine, parameters, updates, lookups: UPDATES }));
    const updateCycles = (mixed.lookups / lookupsPerCycle(mixed) - mixed.lookups) / mixed.writeTokens;

    await bench.step('pfl, DRAM');
    const inDram = await bench.circuit(
      bench.job(small, { engine, parameters: { ...parameters, 'external-memory': 'dram' } }),
    );
    const caption =
      `Subtrees are counted on ${ipv4.name}, and on ${ipv6.name}. ` +
      `The clocked circuit has ${SLOTS.replace(',', ' and ')} slots, and holds ${small.routes.length} prefixes.`;
    return [
      claimsOf(engine, caption, [
        {
          statement: 'Few subtrees are not empty: at most 911 in level 3, for up to 143K prefixes',
          source: 'Section III',
          measure: 'subtrees in level 3',
          value: four.level3 ?? 0,
          basis: 'predicted',
          ...against(911, 'or less'),
          cause:
            "Each /16 with a longer route needs one. The paper's tables are unusually clustered: Henriksson and " +
            "Verbauwhede's Table 1 shows 2,788 for the 16,416 prefixes of mae-east.",
        },
        {
          statement: 'So too for an IPv6 table of 1.6K prefixes',
          source: 'Section III',
          measure: 'subtrees in levels 4 to 6',
          value: middleLevels,
          basis: 'predicted',
          ...against(145 + 46 + 131, 'or less'),
          cause: `The paper's table has five prefixes for each of these subtrees, and this one ${showNumber(ipv6.table.routes.length / middleLevels, { decimals: 1 })}.`,
        },
        {
          statement: 'An update is as fast as a search',
          source: 'Abstract',
          measure: 'cycles an update',
          value: updateCycles,
          basis: 'predicted',
          ...against(1, 'or less'),
          cause:
            'The operation after a Clear waits to hear whether the slot is free. The paper leaves that hazard open.',
        },
        {
          statement: 'DRAM for the next hops would keep the speed',
          source: 'Section III',
          measure: 'lookups a second',
          value: millionsPerSecond(inDram),
          unit: 'M',
          basis: 'derived',
          ...against(38.1, 'or more'),
          cause: "The DRAM's row cycle sets the period.",
        },
      ]),
    ];
  },
};
