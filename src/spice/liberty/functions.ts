// A cell's behaviour in Liberty's terms: `function`, `statetable`, `ff` and `latch`.
import { type Cube, cover, levelOf, variableOf } from '../cells/cover.ts';
import { after, type Behaviour, bit, movesOf, type State } from '../measure/behaviour.ts';
import { type ClockedKind, isAt, isFree, type Kind, type PinLevel } from '../measure/kind.ts';
import { attribute, group, keyword, type Lines, quoted } from './syntax.ts';

/** What stands in the cell's group, and what in the group of each output. */
export interface Description {
  readonly ofCell: Lines;
  readonly ofOutputs: Lines;
}

/** A row's value is undefined where it cannot occur. */
type Rows = ReadonlyMap<number, number>;

export const literalText = (name: string, level: number): string => (level ? name : `!${name}`);

const cubesOf = (variables: number, rows: Rows, value = 1): Cube[] =>
  cover(
    variables,
    (row) => rows.get(row) === value,
    (row) => rows.get(row) !== 1 - value,
  );

function expression(names: readonly string[], rows: Rows): string {
  const product = (cube: Cube) =>
    cube.map((each) => literalText(names[variableOf(each)], levelOf(each))).join('&') || '1';
  return cubesOf(names.length, rows).map(product).join(' | ') || '0';
}

/** A name for the cell's state that no pin has. */
function stateName({ inputs, outputs }: Behaviour): string {
  let name = 'IQ';
  while ([...inputs, ...outputs].some((pin) => pin === name || pin === `${name}N`)) name = `I${name}`;
  return name;
}

/** A row over the inputs and then the state, which is the first output. */
const rowOf = ({ inputs }: Behaviour, levels: number, { outputs }: State) => levels | ((outputs & 1) << inputs.length);

/** The outputs in terms of the inputs and the state. */
function outputFunctions(behaviour: Behaviour, type: string): Lines {
  const { inputs, outputs, states } = behaviour;
  const state = stateName(behaviour);
  return outputs.map((_, output) => {
    const alike = states.filter((each) => bit(each.outputs, output) === (each.outputs & 1)).length;
    if (alike === states.length) return attribute(type, state);
    const rows = new Map(states.map((each) => [rowOf(behaviour, each.inputs, each), bit(each.outputs, output)]));
    return attribute(type, alike === 0 ? `!${state}` : expression([...inputs, state], rows));
  });
}

function stateTable(behaviour: Behaviour): Lines {
  const { inputs } = behaviour;
  const next = new Map(
    movesOf(behaviour).map((move) => [rowOf(behaviour, after(move).inputs, move.from), after(move).outputs & 1]),
  );
  // Inputs that leave the output at one level whichever it had, and so decide it.
  const deciding = new Map<number, number>();
  const high = 1 << inputs.length;
  const levelsOf = (cube: Cube) =>
    inputs.map((_, pin) => (cube.includes(2 * pin) ? 'L' : cube.includes(2 * pin + 1) ? 'H' : '-'));
  for (const { inputs: levels } of behaviour.states) {
    const [fromLow, fromHigh] = [next.get(levels), next.get(levels | high)];
    if (fromLow === fromHigh || fromLow === undefined || fromHigh === undefined)
      deciding.set(levels, fromLow ?? fromHigh ?? 0);
  }
  const rows = [1, 0].flatMap((value) =>
    cover(inputs.length, (levels) => deciding.get(levels) === value).map(
      (cube) => `${levelsOf(cube).join(' ')} : - : ${value ? 'H' : 'L'}`,
    ),
  );
  const text = [...rows, `${levelsOf([]).join(' ')} : - : N`].join(', ');
  return group('statetable', `${quoted(inputs.join(' '))}, ${quoted(stateName(behaviour))}`, attribute('table', text));
}

function storage(behaviour: Behaviour, { name, clock, forcing }: ClockedKind): Lines {
  const { inputs, states } = behaviour;
  const state = stateName(behaviour);
  const text = ({ pin, level }: PinLevel) => literalText(inputs[pin], level);
  const before = states.filter((each) => isFree(each, forcing) && !isAt(each, clock));
  const taken = (each: State) => each.next[clock.pin].outputs & 1;
  const rows = new Map(before.map((each) => [rowOf(behaviour, each.inputs, each), taken(each)]));
  // Only a flip-flop's next state may hang on its present one.
  const data =
    name === 'flip-flop'
      ? expression([...inputs, state], rows)
      : expression(inputs, new Map(before.map((each) => [each.inputs, taken(each)])));
  const [clear, preset] = [0, 1].map(
    (value) =>
      forcing
        .filter((each) => each.value === value)
        .map(text)
        .join(' | ') || undefined,
  );
  return group(
    name === 'flip-flop' ? 'ff' : 'latch',
    `${state}, ${state}N`,
    name === 'flip-flop'
      ? [attribute('clocked_on', text(clock)), attribute('next_state', data)]
      : [attribute('enable', text({ ...clock, level: 1 - clock.level })), attribute('data_in', data)],
    attribute('clear', clear),
    attribute('preset', preset),
    clear !== undefined && preset !== undefined && keyword('clear_preset_var1', forcing[0].value ? 'H' : 'L'),
  );
}

export function describe(behaviour: Behaviour, kind: Kind): Description {
  const { inputs, outputs, states } = behaviour;
  switch (kind.name) {
    case 'logic': {
      const rowsOf = (output: number) => new Map(states.map((each) => [each.inputs, bit(each.outputs, output)]));
      return { ofCell: [], ofOutputs: outputs.map((_, i) => attribute('function', expression(inputs, rowsOf(i)))) };
    }
    case 'hysteresis':
      return { ofCell: stateTable(behaviour), ofOutputs: outputFunctions(behaviour, 'state_function') };
    case 'flip-flop':
    case 'latch':
      return { ofCell: storage(behaviour, kind), ofOutputs: outputFunctions(behaviour, 'function') };
    case 'clock-gate':
      return {
        ofCell: [keyword('clock_gating_integrated_cell', 'latch_posedge'), storage(behaviour, kind)],
        ofOutputs: [attribute('function', `${inputs[kind.clock.pin]}&${stateName(behaviour)}`)],
      };
    case 'other':
      return { ofCell: [], ofOutputs: [] };
  }
}
