import type { Cell } from '../../netlist/cell.ts';
import { isPlainDualRail } from '../../netlist/channels.ts';
import { describeGate, pathOf } from '../../netlist/names.ts';
import { cellAt, inputsOf, type Net, type Netlist, type Ports } from '../../netlist/netlist.ts';
import { causePinCount, firingTerms } from '../../netlist/terms.ts';
import { InputError } from '../../support/diagnostic.ts';

export type NclPorts = Ports & { style: 'ncl' };

export function refusal({ name }: Netlist, because: string): InputError {
  return new InputError(`cannot run ${name} at activity level because ${because}`, {
    remedy: 'that level takes feed-forward NCL only; use the gate or module level',
  });
}

/** Refuses what can be told from the ports and macros alone. */
export function checkStructure(netlist: Netlist): NclPorts {
  const { ports, macros } = netlist;
  if (ports?.style === 'sync') throw refusal(netlist, 'it is clocked, and its glitches depend on delays');
  if (!ports || ports.inputs.length === 0) throw refusal(netlist, 'it has no input port');
  if (!isPlainDualRail(ports)) throw refusal(netlist, 'its ports are not all dual-rail under ki and ko');
  for (const macro of macros) {
    if (macro.kind !== 'ncl-ram') {
      const what = macro.kind === 'mutex' ? 'an arbiter, whose choices depend on delays' : 'a clocked RAM';
      throw refusal(netlist, `${pathOf(netlist, macro.scope) || 'its top'} has ${what}`);
    }
    if (macro.write && macros.some((other) => other !== macro && 'memory' in other && other.memory === macro.memory)) {
      throw refusal(
        netlist,
        `RAM ${macro.memory.name} is written and has several ports, whose order depends on delays`,
      );
    }
  }
  return ports;
}

interface Rule {
  readonly terms: readonly number[];
  /** Whether the cell switches once each way, in whatever order its pins do. */
  readonly isSafe: boolean;
}

function ruleOf(cell: Cell, restingPins: number, level: number, movable: number): Rule {
  const terms = firingTerms(cell, restingPins, level, movable);
  const output = (changed: number, state: number) => cell.table[((restingPins ^ changed) << 1) | state] & 1;
  if (cell.stateBits > 1 || cell.clockPin !== undefined) return { terms, isSafe: false };
  // A register gate comes back only once its request has turned too.
  const requests = terms.reduce((pins, term) => pins & ~term, movable);
  let isSafe = terms.length === 0 || output(requests, 1 - level) === level;
  for (let changed = 1; changed <= movable && isSafe; changed++) {
    const hasFired = (changed & ~movable) === 0 && terms.some((term) => (changed & term) === term);
    if (hasFired) isSafe = output(changed, 1 - level) !== level;
  }
  return { terms, isSafe };
}

/** Tells which pins make each gate switch from rest. A request that only lets a wavefront pass is not among them. */
export class Rules {
  private readonly rules = new Map<number, Rule>();

  constructor(
    private readonly netlist: Netlist,
    private readonly restingLevel: (net: Net) => number,
    /** Nets without a gate that change. */
    private readonly driven: ReadonlySet<Net>,
  ) {}

  /** The gate switches for a token if all the nets of any one product do. */
  productsOf(gate: Net): Net[][] {
    const { netlist } = this;
    const cell = cellAt(netlist, gate);
    if (!cell) return [];
    const inputs = [...inputsOf(netlist, gate)];
    const mask = (test: (net: Net) => unknown) =>
      inputs.reduce((bits, net, pin) => (test(net) ? bits | (1 << pin) : bits), 0);
    const [restingPins, level] = [mask(this.restingLevel), this.restingLevel(gate)];
    const causes = 2 ** causePinCount(cell) - 1;
    const key = (netlist.cellOf[gate] * 2 ** 14 + restingPins) * 2 + level;
    let rule = this.rules.get(key) ?? ruleOf(cell, restingPins, level, causes);
    this.rules.set(key, rule);
    // The pins that could undo it may be tied off, or be a reset under another name.
    if (!rule.isSafe) rule = ruleOf(cell, restingPins, level, causes & mask((net) => this.canChange(net)));
    if (!rule.isSafe) {
      throw refusal(netlist, `${describeGate(netlist, gate)} may glitch or keep state, unlike a threshold gate`);
    }
    return rule.terms.map((term) => inputs.filter((_, pin) => (term >> pin) & 1));
  }

  private canChange(net: Net): boolean {
    const seen = new Set([net]);
    for (const behind of seen) {
      if (this.driven.has(behind)) return true;
      for (const input of inputsOf(this.netlist, behind)) seen.add(input);
    }
    return false;
  }
}
