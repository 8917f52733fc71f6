import { type CircuitData, NONE, type RunData, type TokenData } from '../drawing/data.ts';
import { stateOf } from '../drawing/states.ts';
import { historyOf } from '../drawing/timeline.ts';

/** The times at which a register or port has become wholly DATA or NULL, or at which the clock rises. */
export function wavefrontsOf(circuit: CircuitData, run: RunData): TokenData[] {
  const { isClocked, clock, blocks, ports, words } = circuit;
  const holders = [...ports, ...blocks.filter(({ kind }) => kind === 'register')].filter(
    (each) => each.words.length > 0,
  );
  const watched =
    isClocked && clock !== NONE
      ? [{ name: 'the clock', nets: [clock] }]
      : (holders.length > 0 ? holders : words.map(({ name }, word) => ({ name, words: [word] }))).map((holder) => ({
          name: holder.name,
          nets: holder.words.flatMap((word) => words[word].rails.flat()),
        }));
  const groups = watched.map(({ nets }) => ({
    nets,
    read: (values: Uint8Array) => ({ text: stateOf(circuit, nets, values) }),
  }));
  const moments = historyOf(run, groups).flatMap((history, index) =>
    history.slice(1).flatMap(({ text: state, timePs }) => {
      if (state !== 'data' && (isClocked || state !== 'null')) return [];
      return [{ timePs, text: `${watched[index].name} ${isClocked ? 'rises' : `is ${state.toUpperCase()}`}` }];
    }),
  );
  return moments.sort((a, b) => a.timePs - b.timePs);
}

/** What changes at a time, in words. */
export function describeEvent(
  { netNames }: CircuitData,
  { timesPs, starts, changes }: RunData,
  timePs: number,
): string {
  const step = timesPs.indexOf(timePs);
  const made = step < 0 ? [] : changes.slice(starts[step], starts[step + 1]);
  const verbs = ['falls', 'rises', 'becomes x', 'floats'];
  const named = made.slice(0, 4).map((change) => `${netNames[change >> 2]} ${verbs[change & 3]}`);
  return [...named, ...(made.length > named.length ? [`and ${made.length - named.length} more`] : [])].join(', ');
}
