import { constant, type Design, design } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import { type Engine, hopCode } from '../engine.ts';
import { checkBuildable } from '../shared/cells.ts';
import { SARBISHEI } from '../shared/rows.ts';
import { hopBitsOf } from '../shared/stored.ts';
import { Buckets } from './buckets.ts';
import { findSlots, MATCH_STAGES } from './circuit.ts';
import { BUCKET_PARAMETERS, type BucketParameters, planBuckets } from './plan.ts';

function bucketCircuit(buckets: Buckets, hopBits: number): Design {
  const { routes, owners, plan, terms } = buckets;
  checkBuildable('ip-split-bucket', terms, 'terms in buckets');
  const hasDefault = routes[owners[terms]].hop !== NO_ROUTE;
  return design('ip_split_bucket', (d) => {
    const contents = Array.from(owners, (position) => hopCode(routes[position].hop));
    const ram = d.ram('hops', { shape: hopBits, contents, group: 'hopRam' });
    const queries = d.input({ address: plan.width }).map(({ address }) => ({ address, riders: constant(0, 0) }));
    const replies = findSlots(queries, buckets).stage(
      ({ valid, slot }) => ({ hop: ram.read(slot, { when: hasDefault ? undefined : valid }) }),
      'fetch',
    );
    d.output(replies.map(({ hop }) => ({ hop: hop.word })));
  });
}

export const ipSplitBucket: Engine<BucketParameters> = {
  name: 'ip-split-bucket',
  about: 'IP-Split with its terms in buckets, so that the priority encoder is small',
  source: SARBISHEI,
  maxWidth: 32,
  takesUpdates: false,
  parameters: BUCKET_PARAMETERS,
  compile(table, parameters) {
    const buckets = new Buckets(table.routes, planBuckets(table, parameters));
    const hopBits = hopBitsOf(table);
    return {
      nodes: buckets.terms,
      stages: MATCH_STAGES + 2,
      memoryBits: buckets.owners.length * hopBits,
      lookup: (address) => buckets.routes[buckets.owners[buckets.slotFor(address)]].hop,
      figures: () => buckets.figures(),
      design: () => bucketCircuit(buckets, hopBits),
    };
  },
};
