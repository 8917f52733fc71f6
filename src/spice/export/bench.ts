// What the three benches share: the frame of the deck, and the commands that judge and measure a run.
import type { Net } from '../../netlist/netlist.ts';
import { range } from '../../support/lists.ts';
import { short } from '../cells/subcircuit.ts';
import { METER_FF, meteredSource } from '../meter.ts';
import { SOLVER_OPTIONS } from '../ngspice.ts';
import { SUPPLY_NODE } from '../read/pins.ts';
import type { Circuit } from './circuit.ts';

/** What a run gave. A figure that does not apply is absent. */
export interface Figures {
  cyclePs?: number;
  latencyPs?: number;
  /** For each token, or each cycle of a circuit without ports, with leakage. */
  energyFj?: number;
}

/** What a bench is written for. */
export interface Setting {
  readonly circuit: Circuit;
  readonly supplyV: number;
  readonly temperatureC: number;
  /** The delay of an inverter with four loads. The bench's edges and pauses are scaled to it. */
  readonly gatePs: number;
}

/** The part of a deck that differs from one kind of circuit to another. */
export interface Bench {
  /** Every net's level at the start. */
  readonly levels: Uint8Array;
  /** Sources and sinks, and the nets that they drive. Other inputs keep their levels. */
  readonly elements: readonly string[];
  readonly driven: ReadonlySet<Net>;
  /** The nodes that the commands look at. */
  readonly saved: readonly string[];
  readonly stopPs: number;
  /** A node that passes 1 V when the run may end early. */
  readonly finished?: string;
  /** Commands that count wrong outputs in `wrong`, and set `cycle` and `latency` in seconds and `charge` in volts of a meter. */
  readonly commands: readonly string[];
  readonly ours: Figures;
}

export const picoseconds = (timePs: number): string => `${short(timePs, 10)}p`;

/** How long the circuit rests before anything moves. */
export const leadPs = ({ gatePs }: Setting): number => 10 * gatePs;

/** A source that starts at a level, and turns to the other at each of these times. */
export function edgeSource(
  { circuit, supplyV, gatePs }: Setting,
  net: Net,
  level: number,
  timesPs: readonly number[],
): string {
  const halfPs = gatePs / 10;
  const edges = timesPs.map((atPs, i) => {
    const from = (level + i) % 2;
    return `\n+ ${picoseconds(atPs - halfPs)} ${from * supplyV} ${picoseconds(atPs + halfPs)} ${(1 - from) * supplyV}`;
  });
  const value = edges.length > 0 ? `pwl(0 ${level * supplyV}${edges.join('')})` : level * supplyV;
  return `v${circuit.node(net)} ${circuit.node(net)} 0 ${value}`;
}

/** Sets `name` to the time at which a node rises past a voltage for the nth time, or to -1. */
export const riseTime = (name: string, node: string, volts: number, nth: number): string[] => [
  `let ${name} = -1`,
  `meas tran ${name} when v(${node})=${volts} rise=${nth}`,
];

/** Sets `name` to the reading of a meter at a time. */
export const reading = (name: string, at: string, meter = `v(charge_${SUPPLY_NODE})`): string[] => [
  `let ${name} = 0`,
  `meas tran ${name} find ${meter} at=${at}`,
];

/** `meas` keeps seven digits, so words are compared in pieces of this many bits. */
const PIECE_BITS = 16;

/** Commands that compare a word with what it should be at some times. `bits` are expressions that are 0 or 1. */
export function wordChecks(
  label: string,
  bits: readonly string[],
  due: readonly { at: string; word?: bigint }[],
): string[] {
  return range(Math.ceil(bits.length / PIECE_BITS)).flatMap((piece) => {
    const own = bits.slice(piece * PIECE_BITS, (piece + 1) * PIECE_BITS);
    const checks = due.flatMap(({ at, word }, token) => {
      if (word === undefined) return [];
      const wanted = BigInt.asUintN(own.length, word >> BigInt(piece * PIECE_BITS));
      const place = bits.length > PIECE_BITS ? ` from bit ${piece * PIECE_BITS}` : '';
      return [
        'let got = -1',
        `meas tran got find word at=${at}`,
        `if abs(got - ${wanted}) > 0.5`,
        `  echo "Token ${token}: ${label}${place} is $&got and should be ${wanted}"`,
        '  let wrong = wrong + 1',
        'end',
      ];
    });
    return [`let word = ${own.map((each, i) => `${2 ** i} * ${each}`).join(' + ')}`, ...checks];
  });
}

const REPORTED = [
  ['cyclePs', 'Cycle time', 'ps', 'cycle * 1e12'],
  ['latencyPs', 'Latency', 'ps', 'latency * 1e12'],
  ['energyFj', 'Energy', 'fJ', 'energy'],
] as const;

/** The lines of a bench that follow those which include the models and the circuit. */
export function benchLines({ circuit, supplyV, temperatureC, gatePs }: Setting, bench: Bench): string[] {
  const { levels, elements, driven, saved, stopPs, finished, commands, ours } = bench;
  const held = circuit.inputs.filter((net) => !driven.has(net));
  const report = REPORTED.filter(([key]) => ours[key] !== undefined).flatMap(([key, label, unit, value]) => [
    `  let figure = ${value}`,
    `  echo "${label}: $&figure ${unit} in ngspice and ${short(ours[key] ?? 0, 5)} ${unit} in nclsim"`,
  ]);
  return [
    ...circuit.instanceLines(levels, supplyV),
    ...meteredSource(SUPPLY_NODE, String(supplyV)),
    ...held.map((net) => `v${circuit.node(net)} ${circuit.node(net)} 0 ${levels[net] * supplyV}`),
    ...elements,
    '* Remove the .save lines to keep every node.',
    ...[...new Set([...saved, ...[...circuit.pins].map((net) => circuit.node(net))])].map((node) => `.save v(${node})`),
    SOLVER_OPTIONS,
    `.temp ${temperatureC}`,
    `.tran ${picoseconds(gatePs / 10)} ${picoseconds(stopPs)} 0 ${picoseconds(gatePs)}`,
    '.control',
    ...(finished ? [`stop when v(${finished}) > 1`] : []),
    'run',
    'let wrong = 0',
    ...commands,
    `let energy = charge * ${METER_FF * supplyV}`,
    'if wrong > 0',
    '  echo "FAIL: $&wrong outputs are wrong or missing"',
    'else',
    ...report,
    '  echo PASS',
    'end',
    'if $?batchmode',
    '  quit',
    'end',
    '.endc',
    '.end',
  ];
}

/** What ngspice printed for a bench. Undefined if it does not pass. */
export function readFigures(log: string): Figures | undefined {
  if (!/^PASS$/m.test(log)) return undefined;
  const printed = REPORTED.map(([key, label]) => [key, new RegExp(`^${label}: (\\S+)`, 'm').exec(log)?.[1]]);
  return Object.fromEntries(printed.flatMap(([key, text]) => (text === undefined ? [] : [[key, Number(text)]])));
}
