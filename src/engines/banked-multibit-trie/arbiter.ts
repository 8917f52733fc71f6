import { type Channel, cat, constant, type DesignBuilder, mux, type Word } from '../../design/index.ts';

/** Lookups side by side. An update travels as a batch with no lane enabled. */
export interface Batch<C> {
  address: Word[];
  enable: Word[];
  command: C;
}

/** Lanes that may go down the pipeline together. `last` marks the end of their batch. */
export type Group<C> = Batch<C> & { last: Word };

/** Equation 3.11 of the thesis: the mean size of a group, for uniform addresses. */
export function meanGroupSize(keyBits: number, lanes: number): number {
  let [mean, reaches] = [0, 1];
  for (let size = 1; size <= lanes; size++) {
    mean += reaches;
    reaches *= Math.max(0, 1 - size / 2 ** keyBits);
  }
  return mean;
}

/** Counts the groups that a stream of keys makes. */
export class GroupCounter {
  private groups = 0;
  private keys = 0;
  private readonly members = new Set<number>();

  /** With `inBatches`, a group also closes after every `lanes` keys of the stream, as in the circuit. */
  constructor(
    private readonly lanes: number,
    private readonly inBatches: boolean,
  ) {}

  get meanSize(): number {
    return this.keys / this.groups;
  }

  add(key: number): void {
    const { members, lanes } = this;
    if (members.size === lanes || members.has(key) || (this.inBatches && this.keys % lanes === 0)) members.clear();
    if (members.size === 0) this.groups++;
    members.add(key);
    this.keys++;
  }
}

/** Issues a batch in arrival order, and closes a group before a lane whose key repeats a member's. */
export function inGroups<C>(
  d: DesignBuilder,
  batches: Channel<Batch<C>>,
  { lanes, width, keyOf }: { lanes: number; width: number; keyOf: (address: Word) => Word },
): Channel<Group<C>> {
  if (lanes === 1) return batches.stage((batch) => batch, 'group').map(withLast) as Channel<Group<C>>;
  // Lane 0 never has to wait.
  const each = (bits: number) => Array.from({ length: lanes }, (_, lane) => (lane > 0 ? bits : 0));
  const held = d.loop({ address: each(width), enable: each(1) }, { initial: {}, name: 'held' });
  const isFree = ({ enable }: { enable: Word[] }) =>
    cat(...enable)
      .any()
      .not();
  const split = held.receive(batches, isFree, (state, { command, ...fresh }) => {
    const { address, enable } = mux(isFree(state), fresh, state);
    const keys = address.map(keyOf);
    let isClosed = constant(0);
    const waits = enable.map((enabled, lane) => {
      const clashes = keys.slice(0, lane).map((key, earlier) => key.eq(keys[lane]).and(enable[earlier]));
      isClosed = isClosed.or(
        cat(...clashes)
          .any()
          .and(enabled),
      );
      return enabled.and(isClosed);
    });
    const issued = enable.map((enabled, lane) => enabled.and(waits[lane].not()));
    const cut = (words: Word[]) => words.map((word, lane) => (lane > 0 ? word : constant(0, 0)));
    return {
      state: { address: cut(address), enable: cut(waits) },
      group: { address, enable: issued, command, last: isClosed.not() },
    };
  });
  held.close(split.map(({ state }) => state));
  return split.stage(({ group }) => group, 'group') as Channel<Group<C>>;
}

const withLast = <T>(batch: T) => ({ ...batch, last: constant(1) });

/** Puts the answers of a batch's groups together again. A lane that a group leaves out has the port 0. */
export function inBatches<T extends { hop: Word[]; last: Word }>(
  d: DesignBuilder,
  groups: Channel<T>,
  { lanes, portBits }: { lanes: number; portBits: number },
): Channel<T> {
  if (lanes === 1) return groups.filter(({ last }) => last);
  const gathered = d.loop(new Array<number>(lanes).fill(portBits), { initial: [], name: 'gathered' });
  return groups
    .scan(gathered, (earlier, group) => {
      const hop = group.hop.map((port, lane) => port.or(earlier[lane]));
      return { state: hop.map((port) => port.onlyIf(group.last.not())), output: { ...group, hop } };
    })
    .filter(({ last }) => last);
}
