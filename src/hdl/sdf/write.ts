// Writes calculated delays in the Standard Delay Format (IEEE 1497).
import { inputsOf, type Net, type Netlist, NO_CELL, type ScopeId, TECHNOLOGY_DELAY } from '../../netlist/netlist.ts';
import { resolveConditions, type SimulationOptions } from '../../sim/options.ts';
import { InputError } from '../../support/diagnostic.ts';
import { toPs } from '../../support/time.ts';
import type { Arc, Binding } from '../../technology/calculation/binding.ts';
import type { Calculation } from '../../technology/calculation/calculate.ts';
import { checkPs } from '../../technology/calculation/checks.ts';
import { planDelays } from '../../technology/delays.ts';
import type { Expression } from '../../technology/liberty/expression.ts';

const identifier = (name: string) => name.replace(/\W/g, '\\$&');
const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;
const nanoseconds = (ps: number) => (ps / 1000).toFixed(5);
/** What a library's `sdf_cond` may hold if it is to be copied. */
const PLAIN_CONDITION = /^[\w\s!~&|^='()[\]]+$/;

function isBalanced(text: string): boolean {
  let depth = 0;
  for (let i = 0; i < text.length && depth >= 0; i++) depth += Number(text[i] === '(') - Number(text[i] === ')');
  return depth === 0;
}

function conditionText(when: Expression): string {
  if (typeof when !== 'object') return typeof when === 'string' ? identifier(when) : `1'b${when}`;
  const part = (of: Expression) =>
    typeof of === 'object' && of.operator !== '!' && of.operator !== when.operator
      ? `(${conditionText(of)})`
      : conditionText(of);
  return when.operator === '!' ? `!${part(when.of)}` : `${part(when.left)} ${when.operator} ${part(when.right)}`;
}

/** The text of an IOPATH up to its values, and what closes it. Arcs with the same text share an entry. */
function pathOf({ timing }: Arc, from: string, to: string): [string, string] {
  const written = timing.sdfCondition?.replaceAll('\\', '');
  const isPlain = written !== undefined && PLAIN_CONDITION.test(written) && isBalanced(written);
  const condition = timing.when === undefined ? undefined : isPlain ? written : conditionText(timing.when);
  const path = `(IOPATH ${from} ${to}`;
  return condition === undefined ? [path, ')'] : [`(COND ${condition} ${path}`, '))'];
}

class Writer {
  constructor(
    private readonly netlist: Netlist,
    /** At the best slews, at a run's, and at the worst. */
    private readonly calculations: readonly Calculation[],
  ) {}

  private scopePath(scope: ScopeId): string[] {
    const { scopes } = this.netlist;
    return scope > 0 ? [...this.scopePath(scopes[scope].parent), identifier(scopes[scope].name)] : [];
  }

  /** A gate is named, or else is the inside of the instance that its scope is, or else is known by its number. */
  instanceOf(gate: Net): string {
    const { instanceNames, scopeOf, cells, cellOf, places } = this.netlist;
    const isInside = cells[cellOf[gate]].liberty || (places[gate] && instanceNames[gate] === undefined);
    return [
      ...this.scopePath(scopeOf[gate]),
      ...(isInside ? [] : [identifier(instanceNames[gate] ?? `g${gate}`)]),
    ].join('/');
  }

  private value(psIn: (calculation: Calculation) => number | undefined): string {
    const times = this.calculations.map(psIn);
    return times.includes(undefined) ? '()' : `(${times.map((ps) => nanoseconds(ps as number)).join(':')})`;
  }

  /** The gate of a library's cell has its pin names, and a built-in one its own. */
  private static outputOf({ cell }: Binding): string {
    return identifier(cell.liberty?.output ?? 'Z');
  }

  paths(gate: Net, binding: Binding): string[] {
    const entries = new Map<string, { end: string; arcs: number[] }>();
    for (const [index, arc] of binding.arcs.entries()) {
      const [start, end] = pathOf(arc, identifier(binding.cell.pins[arc.pin]), Writer.outputOf(binding));
      entries.set(start, { end, arcs: [...(entries.get(start)?.arcs ?? []), index] });
    }
    const delay = (arcs: readonly number[], edge: number, level: number) =>
      this.value(({ arcPs, arcStart, wirePs }) => {
        const times = arcs.flatMap((index) => {
          const arc = binding.arcs[index];
          const wire = wirePs?.[2 * (this.netlist.pinStart[gate] + arc.pin) + arc.pinLevel] ?? 0;
          return arc.edge === edge && arc.level === level ? [arcPs[arcStart[gate] + index] - wire] : [];
        });
        return times.length > 0 ? Math.max(...times) : undefined;
      });
    // Each is an edge of the output and a level of the gate. An enable has 01, 10, 0z, z1, 1z and z0.
    const columns =
      binding.cell.liberty?.role === 'enable'
        ? [
            [1, 1],
            [0, 1],
            [1, 0],
            [1, 1],
            [0, 0],
            [0, 1],
          ]
        : [
            [1, 1],
            [0, 0],
          ];
    // An entry without a condition is for all the paths between its pins, so it must come first.
    const sorted = [...entries].sort(([, a], [, b]) => a.end.length - b.end.length);
    return sorted.map(
      ([start, { end, arcs }]) =>
        `${start} ${columns.map(([edge, level]) => delay(arcs, edge, level)).join(' ')}${end}`,
    );
  }

  checks(gate: Net, { pins, cell }: Binding): string[] {
    return pins.flatMap((pin, index) =>
      (['setup', 'hold'] as const).flatMap((kind) => {
        const check = pin?.checks.find((each) => each.kind === kind);
        const clock = cell.pins[pins.findIndex((each) => each?.name === check?.clock)];
        const edge = (level: number, name: string) => `(${level ? 'posedge' : 'negedge'} ${identifier(name)})`;
        return [1, 0].flatMap((level) => {
          const time = this.value((calculation) => checkPs(calculation, gate, index, kind, level));
          return check && time !== '()'
            ? `(${kind.toUpperCase()} ${edge(level, cell.pins[index])} ${edge(check.clockLevel, clock)} ${time})`
            : [];
        });
      }),
    );
  }

  /** The wires into an instance. They are written by the pin at which they end, which needs no name for the net. */
  wires(gate: Net, { pins, cell }: Binding): string[] {
    const { pinStart } = this.netlist;
    return [...inputsOf(this.netlist, gate).keys()].flatMap((pin) => {
      if (!pins[pin] || !this.calculations[0].elmorePs?.[pinStart[gate] + pin]) return [];
      const times = [1, 0].map((level) => this.value(({ wirePs }) => wirePs?.[2 * (pinStart[gate] + pin) + level]));
      return `(PORT ${identifier(cell.pins[pin])} ${times.join(' ')})`;
    });
  }
}

function cellText(type: string, instance: string, delays: readonly string[], checks: readonly string[] = []): string {
  const indented = (lines: readonly string[]) => lines.map((line) => `\n      ${line}`).join('');
  const timingCheck = checks.length > 0 ? `\n    (TIMINGCHECK${indented(checks)})` : '';
  return `  (CELL (CELLTYPE ${quoted(type)}) (INSTANCE ${instance})\n    (DELAY (ABSOLUTE${indented(delays)}))${timingCheck})\n`;
}

/**
 * The delays that the technology gives a netlist's gates, as the pieces of an SDF file. A library's are min:typ:max at
 * the best slews, at those that a run takes, and at the worst. Gates with delays of their own are left out.
 *
 * @example
 * writeFileSync('mapped.sdf', [...sdfPieces(netlist, { technology, corner: 'slow' })].join(''));
 */
export function* sdfPieces(netlist: Netlist, options: SimulationOptions = {}): Generator<string> {
  const conditions = resolveConditions(options);
  const { technology, corner } = conditions;
  const { library } = corner;
  const gates = [...netlist.cellOf.keys()].filter(
    (net) =>
      netlist.cellOf[net] !== NO_CELL &&
      netlist.riseTicks[net] === TECHNOLOGY_DELAY &&
      inputsOf(netlist, net).length > 0,
  );
  if (gates.length === 0) {
    throw new InputError(`cannot write SDF for ${netlist.name} because the technology times none of its gates`, {
      remedy: 'name the library of its cells with --tech',
    });
  }
  const calculations = library
    ? (['best', 'mean', 'worst'] as const).map((slews) => library.calculate(netlist, slews, technology.boundary))
    : [];
  const writer = new Writer(netlist, calculations);
  const plan = planDelays(netlist, { ...conditions, delays: 'fixed' });
  yield `(DELAYFILE
  (SDFVERSION "3.0")
  (DESIGN ${quoted(netlist.name)})
  (PROGRAM "nclsim")
  (DIVIDER /)
  (VOLTAGE ${library?.supplyV ?? technology.supplyV})
  (TEMPERATURE ${library?.temperatureC ?? corner.temperatureC})
  (TIMESCALE 1ns)\n`;
  for (const gate of gates) {
    const { name } = netlist.cells[netlist.cellOf[gate]];
    const binding = calculations[0]?.bindings[gate];
    if (binding?.arcs.length) {
      const delays = [...(binding.isPrimary ? writer.wires(gate, binding) : []), ...writer.paths(gate, binding)];
      yield cellText(name, writer.instanceOf(gate), delays, binding.isPrimary ? writer.checks(gate, binding) : []);
    } else if (!binding) {
      const [rise, fall] = [plan.riseTicks[gate], plan.fallTicks[gate]].map((ticks) =>
        nanoseconds(toPs(ticks, netlist.tickFs)),
      );
      yield cellText(name, writer.instanceOf(gate), [`(DEVICE (${rise}) (${fall}))`]);
    }
  }
  yield ')\n';
}
