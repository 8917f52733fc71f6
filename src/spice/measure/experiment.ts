// One deck: a cell with a capacitor on each output, and ramps on its inputs. And what is read from its waveforms.
import { InputError } from '../../support/diagnostic.ts';
import { range, sum } from '../../support/lists.ts';
import { short } from '../cells/subcircuit.ts';
import { chargeFc, METER_FF, meteredSource } from '../meter.ts';
import { type Ngspice, SOLVER_OPTIONS, type Transient } from '../ngspice.ts';
import { SUPPLY_NODE } from '../read/pins.ts';
import type { Waveforms } from '../waveforms.ts';
import { type Behaviour, bit, describeLevels } from './behaviour.ts';
import type { Step } from './tour.ts';

/** A cell as transistors, and what it should do. */
export interface Specimen {
  readonly behaviour: Behaviour;
  /** The subcircuit's name, and lines that define it and all that it calls. */
  readonly subcircuit: string;
  readonly lines: readonly string[];
  /** For each pin of the subcircuit, its node in the deck: `inputNode`, `outputNode`, `SUPPLY_NODE` or `0`. */
  readonly nodes: readonly string[];
}

export const inputNode = (pin: number): string => `input${pin}`;
export const outputNode = (pin: number): string => `output${pin}`;

/** Where and under what cells are measured. */
export interface Lab {
  readonly ngspice: Ngspice;
  /** The line that includes the models. */
  readonly models: string;
  readonly supplyV: number;
  readonly temperatureC: number;
}

export interface TimedStep extends Step {
  readonly slewPs: number;
  /** How long the cell is left alone after its inputs have changed. */
  readonly restPs: number;
  /** One pin changes this much later than the others, or earlier, and with a slew of its own. */
  readonly lag?: { readonly pin: number; readonly ps: number; readonly slewPs: number };
}

export interface OutputObservation {
  /** As a fraction of the supply, at the end of the step. */
  readonly level: number;
  /** When it passed half the supply, counted from when the inputs did. */
  readonly delaysPs: readonly number[];
  readonly slewPs: number;
}

export interface Observation {
  readonly outputs: readonly OutputObservation[];
  /** All that the supply and the high inputs gave, less leakage. */
  readonly energyFj: number;
  /** What they still give at the end. */
  readonly leakageNw: number;
  /** For a move: the capacitance that would have taken as much charge as its pin had at half the supply. */
  readonly pinFf: number;
}

/** Slews are the time between these fractions of the supply. */
export const SLEW_THRESHOLDS = [0.2, 0.8] as const;
const rampPs = (slewPs: number) => slewPs / (SLEW_THRESHOLDS[1] - SLEW_THRESHOLDS[0]);

/** An output has settled when it is within this fraction of the supply of its rail. */
const SETTLED = 0.1;
/** A cell that has not settled gets one more try, with rests this many times as long. */
const PATIENCE = 20;

interface Window {
  step: TimedStep;
  startPs: number;
  /** When the inputs pass half the supply. */
  middlePs: number;
  endPs: number;
}

function windowsOf(steps: readonly TimedStep[]): Window[] {
  let endPs = 0;
  return steps.map((step) => {
    const [startPs, lagPs] = [endPs, step.lag?.ps ?? 0];
    const halfPs = rampPs(Math.max(step.slewPs, step.lag?.slewPs ?? 0)) / 2;
    const middlePs = startPs + halfPs + Math.max(0, -lagPs);
    endPs = middlePs + halfPs + Math.max(0, lagPs) + step.restPs;
    return { step, startPs, middlePs, endPs };
  });
}

function rampsOf(pin: number, windows: readonly Window[], supplyV: number): string {
  const changes = windows.filter(({ step }, i) => bit(step.inputs ^ (windows[i - 1]?.step.inputs ?? 0), pin));
  const points = changes.map(({ step, middlePs }) => {
    const own = step.lag?.pin === pin ? step.lag : { ps: 0, slewPs: step.slewPs };
    const [atPs, halfPs, volts] = [middlePs + own.ps, rampPs(own.slewPs) / 2, bit(step.inputs, pin) * supplyV];
    return `\n+ ${short(atPs - halfPs, 12)}p ${supplyV - volts} ${short(atPs + halfPs, 12)}p ${volts}`;
  });
  return points.length > 0 ? `pwl(0 0${points.join('')})` : '0';
}

function observe(waveforms: Waveforms, window: Window, { inputs, outputs }: Behaviour, supplyV: number): Observation {
  const { step, startPs, middlePs, endPs } = window;
  const crossings = (pin: number, fraction: number) =>
    waveforms.crossings(outputNode(pin), fraction * supplyV, startPs, endPs);
  const sources = [
    SUPPLY_NODE,
    ...range(inputs.length)
      .filter((pin) => bit(step.inputs, pin))
      .map(inputNode),
  ];
  const givenFc = sum(sources.map((node) => chargeFc(waveforms, node, startPs, endPs)));
  const lastPs = endPs - step.restPs / 1000;
  const leakingFcPerPs = METER_FF * sum(sources.map((node) => waveforms.slopeBefore(`charge_${node}`, lastPs)));
  const pinFc = step.move ? chargeFc(waveforms, inputNode(step.move.pin), startPs, middlePs) : 0;
  return {
    outputs: outputs.map((_, pin) => {
      const [lowPs, highPs] = SLEW_THRESHOLDS.map((fraction) => crossings(pin, fraction).at(-1) ?? middlePs);
      return {
        level: waveforms.until(outputNode(pin), endPs) / supplyV,
        delaysPs: crossings(pin, 0.5).map((timePs) => timePs - middlePs),
        slewPs: Math.abs(highPs - lowPs),
      };
    }),
    energyFj: supplyV * (givenFc - leakingFcPerPs * (endPs - startPs)),
    leakageNw: supplyV * leakingFcPerPs * 1e6,
    pinFf: Math.abs(pinFc) / (supplyV / 2),
  };
}

function transientOf(
  lab: Lab,
  specimen: Specimen,
  loadFf: number,
  steps: readonly TimedStep[],
): Transient<Observation[]> {
  const { behaviour } = specimen;
  // The deck starts with all inputs low, and rests.
  const windows = windowsOf([{ inputs: 0, slewPs: steps[0].slewPs, restPs: steps[0].restPs }, ...steps]);
  const stopPs = windows[windows.length - 1].endPs;
  const longestStepPs = short(Math.min(...steps.map(({ restPs }) => restPs)) / 3);
  const deck = [
    '* One cell, measured by nclsim characterize',
    lab.models,
    ...specimen.lines,
    `xcell ${specimen.nodes.join(' ')} ${specimen.subcircuit}`,
    ...meteredSource(SUPPLY_NODE, String(lab.supplyV)),
    ...behaviour.inputs.flatMap((_, pin) => meteredSource(inputNode(pin), rampsOf(pin, windows, lab.supplyV))),
    ...behaviour.outputs.flatMap((_, pin) => [
      `cload${pin} ${outputNode(pin)} 0 ${short(loadFf)}f`,
      `.save v(${outputNode(pin)})`,
    ]),
    SOLVER_OPTIONS,
    `.temp ${lab.temperatureC}`,
    `.tran ${longestStepPs}p ${short(stopPs, 12)}p 0 ${longestStepPs}p`,
    '.end\n',
  ].join('\n');
  const read = (waveforms: Waveforms) =>
    windows.slice(1).map((window) => observe(waveforms, window, behaviour, lab.supplyV));
  return { purpose: `characterise ${behaviour.name}`, deck, stopPs, read };
}

const wrongOutput = ({ expected }: Step, { outputs }: Observation) =>
  expected === undefined ? -1 : outputs.findIndex(({ level }, pin) => Math.abs(level - bit(expected, pin)) > SETTLED);

/** Takes a cell through steps, and checks its outputs after each. There is one observation for each step. */
export async function experiment(
  lab: Lab,
  specimen: Specimen,
  loadFf: number,
  steps: readonly TimedStep[],
  mayRetry = true,
): Promise<Observation[]> {
  const transient = transientOf(lab, specimen, loadFf, steps);
  const observations = await lab.ngspice.run(transient);
  const at = steps.findIndex((step, i) => wrongOutput(step, observations[i]) >= 0);
  if (at < 0) return observations;
  const longer = steps.map((step) => ({ ...step, restPs: step.restPs * PATIENCE }));
  if (mayRetry) return experiment(lab, specimen, loadFf, longer, false);
  const { name, inputs, outputs } = specimen.behaviour;
  const pin = wrongOutput(steps[at], observations[at]);
  const [now, before] = [at, at - 1].map((i) => describeLevels(inputs, steps[i]?.inputs ?? 0));
  const volts = (observations[at].outputs[pin].level * lab.supplyV).toFixed(2).replace('-0.00', '0.00');
  const found = `${outputs[pin]} is at ${volts} V and should be ${bit(steps[at].expected ?? 0, pin)}`;
  throw new InputError(`${name} does not behave as its Verilog says: at ${now}, after ${before}, ${found}`, {
    remedy: `check its transistors, its pins and the supply; the deck is ${lab.ngspice.keep(transient)}`,
  });
}
