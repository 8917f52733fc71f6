import { fanOutAt, gateOf, HEADING, levelOf, ROW_SHIFT, rowOf, setRow } from './gates';
import { ROWS } from './memory';
import { tellWatches } from './observers';
import { countChanges } from './round';

/** Enters changes that another kernel has worked out. No gate is evaluated, so together they must leave none excited. */
export function skipChanges(net: u32, count: f64, hasGate: bool): void {
  countChanges(net, u64(count), hasGate);
  if (!(u64(count) & 1)) return;
  if (hasGate) setRow(net, rowOf(net) ^ HEADING);
  for (let done: u32 = 0; done < gateOf(net).fanOutBytes; done += 4) {
    const entry = load<u32>(fanOutAt(net, done));
    store<u32>(entry >> ROW_SHIFT, load<u32>(entry >> ROW_SHIFT, ROWS) ^ (1 << entry), ROWS);
  }
  tellWatches(net, 2 * i32(levelOf(net)) - 1);
}
