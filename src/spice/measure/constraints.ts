// Setup and hold times, by halving the time between an edge of the data and the edge of the clock.
import { InputError } from '../../support/diagnostic.ts';
import { edgeOf, groupBy } from './arcs.ts';
import { after, bit, type Move, movesOf } from './behaviour.ts';
import { experiment, type Lab, type Observation, type Specimen, type TimedStep } from './experiment.ts';
import { type Scale, type Table, timed, typicalPoint } from './grid.ts';
import { type ClockedKind, isAt, isFree } from './kind.ts';
import { hurried, movesTo, synchronise } from './tour.ts';

export interface Constraint {
  readonly check: 'setup' | 'hold';
  readonly pin: number;
  /** The level that the data goes to. */
  readonly edge: number;
  /** By the clock's slew, and then the data's. */
  readonly marginPs: Table;
}

export interface Constraints {
  readonly slewsPs: readonly number[];
  readonly constraints: readonly Constraint[];
}

/** The data is too near the clock when the output comes this much later than it otherwise does. */
const PUSH_OUT = 0.1;
/** In units of the scale's slew: the slews measured, and the margin that surely suffices. */
const SLEWS = [0.5, 2.5];
const AMPLE_MARGIN = 12;
const HALVINGS = 8;

/** A race between data and clock, from a state in which the winner decides the output. */
interface Race extends Pick<Constraint, 'check'> {
  readonly move: Move;
  /** The outputs if the margin suffices. */
  readonly wanted: number;
}

function racesOf({ behaviour }: Specimen, { clock, forcing }: ClockedKind): Race[] {
  const outcomes = (move: Move) => ({
    setup: after(move).next[clock.pin].outputs,
    hold: move.from.next[clock.pin].next[move.pin].outputs,
  });
  const deciding = movesOf(behaviour).filter((move) => {
    const isData = move.pin !== clock.pin && isFree(move.from, forcing) && isFree(after(move), forcing);
    return isData && !isAt(move.from, clock) && outcomes(move).setup !== outcomes(move).hold;
  });
  return groupBy(deciding, (move) => `${move.pin} ${edgeOf(move)}`).flatMap((moves) =>
    (['setup', 'hold'] as const).map((check) => {
      // Lateness shows only where the output has to switch.
      const move = moves.find((each) => outcomes(each)[check] !== each.from.outputs) ?? moves[0];
      return { check, move, wanted: outcomes(move)[check] };
    }),
  );
}

export async function measureConstraints(
  lab: Lab,
  specimen: Specimen,
  scale: Scale,
  kind: ClockedKind,
): Promise<Constraints> {
  const { behaviour } = specimen;
  const races = racesOf(specimen, kind);
  const typical = typicalPoint(scale);
  const slewsPs = SLEWS.map((slew) => slew * scale.slewPs);
  const amplePs = AMPLE_MARGIN * scale.slewPs;

  /** Runs every race once, each with its own margin. */
  const runRaces = async (marginsPs: readonly number[], clockSlewPs: number, dataSlewPs: number) => {
    const steps: TimedStep[] = [];
    const finals = races.map(({ check, move }, i) => {
      const start = synchronise(behaviour, steps.at(-1)?.inputs ?? 0);
      const way = hurried(movesTo(start.state, (state) => state === move.from) ?? []);
      const inputs = after(move).inputs ^ (1 << kind.clock.pin);
      const own = { pin: move.pin, ps: check === 'setup' ? -marginsPs[i] : marginsPs[i], slewPs: dataSlewPs };
      const [racing] = timed([{ inputs }], scale, { ...typical, slewPs: clockSlewPs });
      return steps.push(...timed([...start.steps, ...way], scale, typical), { ...racing, lag: own }) - 1;
    });
    const observations = await experiment(lab, specimen, typical.loadFf, steps);
    return finals.map((step) => observations[step]);
  };

  /** The delay of the first output, from the edge that makes it switch. */
  const delayPs = ({ outputs }: Observation, marginPs: number) =>
    (outputs[0].delaysPs.at(-1) ?? 0) + (kind.name === 'latch' ? marginPs : 0);
  const isRight = ({ wanted, move }: Race, { outputs }: Observation) =>
    outputs.every(
      ({ level, delaysPs }, i) =>
        Math.round(level) === bit(wanted, i) && delaysPs.length === bit(wanted ^ move.from.outputs, i),
    );

  const search = async (clockSlewPs: number, dataSlewPs: number) => {
    const bounds = races.map(() => ({ failsPs: -amplePs, passesPs: amplePs }));
    const atEase = await runRaces(
      races.map(() => amplePs),
      clockSlewPs,
      dataSlewPs,
    );
    const failed = races.find((race, i) => !isRight(race, atEase[i]));
    if (failed) {
      const which = `${failed.check} time of ${behaviour.inputs[failed.move.pin]}`;
      throw new InputError(`cannot characterise ${behaviour.name} because the ${which} is over ${amplePs} ps`, {
        remedy: 'check its transistors, and that the supply suits the models',
      });
    }
    for (let round = 0; round < HALVINGS; round++) {
      const marginsPs = bounds.map(({ failsPs, passesPs }) => (failsPs + passesPs) / 2);
      for (const [i, observation] of (await runRaces(marginsPs, clockSlewPs, dataSlewPs)).entries()) {
        const switches = (races[i].wanted ^ races[i].move.from.outputs) & 1;
        const isLate = switches && delayPs(observation, marginsPs[i]) > (1 + PUSH_OUT) * delayPs(atEase[i], amplePs);
        bounds[i][isRight(races[i], observation) && !isLate ? 'passesPs' : 'failsPs'] = marginsPs[i];
      }
    }
    return bounds.map(({ passesPs }) => passesPs);
  };

  const found = await Promise.all(
    slewsPs.map((clockPs) => Promise.all(slewsPs.map((dataPs) => search(clockPs, dataPs)))),
  );
  const constraints = races.map(({ check, move }, i) => ({
    check,
    pin: move.pin,
    edge: edgeOf(move),
    marginPs: found.map((row) => row.map((marginsPs) => marginsPs[i])),
  }));
  return { slewsPs, constraints };
}
