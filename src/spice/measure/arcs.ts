// The delays, slews, energies, capacitances and leakage of one cell.
import { range } from '../../support/lists.ts';
import { after, type Behaviour, bit, type Move, movesOf, type State, switched } from './behaviour.ts';
import { experiment, type Lab, type Observation, type Specimen } from './experiment.ts';
import { type Grid, gridOf, mean, type Scale, type Table, timed, typicalPoint } from './grid.ts';
import { hurried, type Step, synchronise, tour } from './tour.ts';

/** How thoroughly a cell is measured. */
export interface Plan {
  /**
   * Which arcs are measured at more than the typical point: `all`, all over the grid, or one for each edge of each
   * input or of the output, along a row and a column. The others take the shape of their tables from that one.
   */
  readonly swept: 'all' | 'input-edges' | 'output-edges';
  readonly leakageStates: number;
  /** The most states from which one edge of one pin is measured where it switches an output, and where it does not. */
  readonly mostArcs: number;
  readonly mostQuiet: number;
  /** A pin that is high only at the start. One state in which it is high stands for all. */
  readonly resetPin?: number;
}

/** An input's edge switches an output. */
export interface Arc {
  readonly move: Move;
  readonly output: number;
  /** Whether every other state with these edges was measured too. */
  readonly hasAllSiblings: boolean;
  readonly delayPs: Table;
  readonly slewPs: Table;
  /** This output's share of the energy, less that of its load and of the pin's capacitance. */
  readonly energyFj: Table;
}

/** An input's edge switches nothing outside the cell. */
export interface QuietEdge {
  readonly move: Move;
  /** Less that of the pin's capacitance. */
  readonly energyFj: number;
}

export interface CellTables {
  readonly grid: Grid;
  readonly arcs: readonly Arc[];
  readonly quiet: readonly QuietEdge[];
  /** For each input, as it falls and as it rises. */
  readonly pinFf: readonly (readonly [number, number])[];
  readonly leakageNw: number;
}

/** The level that a move's pin goes to. */
export const edgeOf = (move: Move): number => bit(after(move).inputs, move.pin);

/** The level that an arc's output goes to. */
export const outputEdge = ({ move, output }: Arc): number => bit(after(move).outputs, output);

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

/** Moves with the same key are siblings: the same edge of the same pin does the same to the outputs. */
const siblingKey = (move: Move) =>
  `${move.pin} ${edgeOf(move)} ${switched(move)} ${after(move).outputs & switched(move)}`;
/** Moves with the same key look the same from outside. */
const moveKey = ({ from, pin }: Move) => `${from.inputs} ${from.outputs} ${pin} ${from.next[pin].outputs}`;

/** At most `count` items, spread evenly, with the first and the last. */
const sample = <T>(items: readonly T[], count: number): readonly T[] =>
  items.length <= count
    ? items
    : range(count).map((i) => items[Math.round((i * (items.length - 1)) / (count - 1 || 1))]);

function chooseMoves(behaviour: Behaviour, { mostArcs, mostQuiet, resetPin }: Plan) {
  const distinct = groupBy(movesOf(behaviour), moveKey).map(([move]) => move);
  const inReset = (move: Move) => resetPin !== undefined && bit(move.from.inputs | after(move).inputs, resetPin) === 1;
  return groupBy(distinct, siblingKey).map((siblings) => {
    const working = siblings.filter((move) => !inReset(move));
    const isArc = switched(siblings[0]) !== 0;
    const moves = working.length > 0 ? sample(working, isArc ? mostArcs : mostQuiet) : sample(siblings, isArc ? 2 : 1);
    return { moves, isArc, areAll: moves.length === siblings.length };
  });
}

/** What was seen of each move. One that was made several times has several observations. */
class Seen {
  private readonly byMove = new Map<string, Observation[]>();

  add(steps: readonly Step[], observations: readonly Observation[]): this {
    for (const [i, { move }] of steps.entries()) {
      if (move) this.byMove.set(moveKey(move), [...this.of(move), observations[i]]);
    }
    return this;
  }

  of(move: Move): Observation[] {
    return this.byMove.get(moveKey(move)) ?? [];
  }
}

/** Makes the moves at points of a grid, with one deck for each load. The result is by `[slew][load]`. */
async function sweep(lab: Lab, specimen: Specimen, scale: Scale, moves: readonly Move[], isFull: boolean) {
  const { slewsPs, loadsFf } = gridOf(scale, isFull);
  const typical = typicalPoint(scale);
  const start = synchronise(specimen.behaviour, 0);
  const seen = slewsPs.map(() => loadsFf.map(() => new Seen()));
  const column = async (loadFf: number, load: number) => {
    let { state } = start;
    const tours = slewsPs.map((slewPs) => {
      if (!isFull && slewPs !== typical.slewPs && loadFf !== typical.loadFf) return [];
      const made = tour(state, moves, hurried);
      state = made.state;
      return timed(made.steps, scale, { slewPs, loadFf });
    });
    const opening = timed(start.steps, scale, { ...typical, loadFf });
    const observations = (await experiment(lab, specimen, loadFf, [...opening, ...tours.flat()])).slice(opening.length);
    for (const [slew, steps] of tours.entries()) seen[slew][load].add(steps, observations.splice(0, steps.length));
  };
  if (moves.length > 0) await Promise.all(loadsFf.map(column));
  return seen;
}

/** Nodes inside a stack drift for a long time, and their current is not leakage. */
const LEAKAGE_REST = 100;

/** The mean power at rest, over a sample of the states outside reset. */
async function measureLeakage(lab: Lab, specimen: Specimen, scale: Scale, plan: Plan): Promise<number> {
  const { behaviour } = specimen;
  const { resetPin, leakageStates } = plan;
  const start = synchronise(behaviour, 0);
  const isWorking = ({ inputs }: State) => resetPin === undefined || !bit(inputs, resetPin);
  const states = behaviour.states.filter(isWorking).sort((a, b) => a.inputs - b.inputs);
  const arrivals = sample(states, leakageStates).flatMap(
    (state) => movesOf(behaviour).find((move) => after(move) === state) ?? [],
  );
  const constant = { inputs: 0, expected: start.state.outputs };
  const visits = arrivals.length > 0 ? tour(start.state, arrivals, hurried).steps : [constant];
  const typical = typicalPoint(scale);
  const steps = timed([...start.steps, ...visits], scale, { ...typical, slewPs: 10 * typical.slewPs });
  const slow = steps.map((step) => ({ ...step, restPs: step.restPs * LEAKAGE_REST }));
  const observations = await experiment(lab, specimen, typical.loadFf, slow);
  return mean(observations.filter((_, i) => steps[i].move || arrivals.length === 0).map(({ leakageNw }) => leakageNw));
}

/** Makes each move once at the typical point. That also checks the cell against its behaviour. */
async function survey(lab: Lab, specimen: Specimen, scale: Scale, moves: readonly Move[]): Promise<Seen> {
  if (moves.length === 0) return new Seen();
  const start = synchronise(specimen.behaviour, 0);
  const typical = typicalPoint(scale);
  const steps = timed([...start.steps, ...tour(start.state, moves).steps], scale, typical);
  return new Seen().add(steps, await experiment(lab, specimen, typical.loadFf, steps));
}

export async function measureTables(lab: Lab, specimen: Specimen, scale: Scale, plan: Plan): Promise<CellTables> {
  const { behaviour } = specimen;
  const families = chooseMoves(behaviour, plan);
  const surveyed = await survey(
    lab,
    specimen,
    scale,
    families.flatMap(({ moves }) => moves),
  );
  const arcFamilies = families.filter(({ isArc }) => isArc);
  const isFull = plan.swept === 'all';
  const leaders = arcFamilies.map(({ moves }) => moves[0]);
  const leaderOf = (first: Move) =>
    (plan.swept === 'output-edges' && leaders.find((move) => after(move).outputs === after(first).outputs)) || first;
  const sweptMoves = isFull ? arcFamilies.flatMap(({ moves }) => moves) : [...new Set(leaders.map(leaderOf))];
  const [swept, leakageNw] = await Promise.all([
    sweep(lab, specimen, scale, sweptMoves, isFull),
    measureLeakage(lab, specimen, scale, plan),
  ]);

  const moves = families.flatMap((family) => family.moves);
  const capacitanceFf = (pin: number, edge: number) => {
    const own = moves.filter((move) => move.pin === pin && edgeOf(move) === edge);
    return mean(own.map((move) => mean(surveyed.of(move).map((each) => each.pinFf))));
  };
  const pinFf = behaviour.inputs.map((_, pin) => [capacitanceFf(pin, 0), capacitanceFf(pin, 1)] as const);
  const chargingFj = (capacitanceFf: number, level: number) => level * capacitanceFf * lab.supplyV ** 2;
  const insideFj = (move: Move, { energyFj }: Observation) =>
    energyFj - chargingFj(mean(pinFf[move.pin]), edgeOf(move));

  const grid = gridOf(scale, isFull);
  const typical = typicalPoint(scale);
  const [row, column] = [grid.slewsPs.indexOf(typical.slewPs), grid.loadsFf.indexOf(typical.loadFf)];
  const tableOf = (move: Move, leader: Move, read: (observation: Observation, loadFf: number) => number): Table => {
    const at = (seen: Seen, made: Move, load: number) =>
      mean(seen.of(made).map((each) => read(each, grid.loadsFf[load])));
    const shape = (slew: number, load: number) =>
      at(swept[slew][load], leader, load) - at(swept[row][column], leader, column);
    return swept.map((seenAtLoads, slew) =>
      seenAtLoads.map((seen, load) =>
        isFull ? at(seen, move, load) : at(surveyed, move, column) + shape(slew, column) + shape(row, load),
      ),
    );
  };
  const arcsOf = (move: Move, leader: Move, hasAllSiblings: boolean): Arc[] => {
    const outputs = range(behaviour.outputs.length).filter((output) => bit(switched(move), output));
    const rising = outputs.filter((output) => bit(after(move).outputs, output)).length;
    return outputs.map((output) => ({
      move,
      output,
      hasAllSiblings,
      delayPs: tableOf(move, leader, (each) => each.outputs[output].delaysPs.at(-1) ?? 0),
      slewPs: tableOf(move, leader, (each) => each.outputs[output].slewPs),
      energyFj: tableOf(
        move,
        leader,
        (each, loadFf) => (insideFj(move, each) - chargingFj(loadFf, rising)) / outputs.length,
      ),
    }));
  };
  return {
    grid,
    arcs: arcFamilies.flatMap(({ moves, areAll }) => moves.flatMap((move) => arcsOf(move, leaderOf(moves[0]), areAll))),
    quiet: moves
      .filter((move) => !switched(move))
      .map((move) => ({ move, energyFj: mean(surveyed.of(move).map((each) => insideFj(move, each))) })),
    pinFf,
    leakageNw,
  };
}
