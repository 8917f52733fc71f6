import { sensesOf } from '../../netlist/cell.ts';
import type { Net } from '../../netlist/netlist.ts';
import { NONE } from '../runs/history.ts';
import type { ClosedCircuit, Element } from './closed.ts';

/** An order of changes that ends badly. */
export interface Counterexample {
  kind: 'withdrawn' | 'interference' | 'illegal-code' | 'deadlock';
  /** The gate that lost its inputs, or the two rails. */
  nets: readonly Net[];
  /** The nets that change, in order. */
  firings: Net[];
  levels: Uint8Array;
}

export interface Exploration {
  /** `open`: the budget ran out. */
  result: 'proved' | 'open' | Counterexample;
  states: number;
}

interface Node {
  key: string;
  parent: number;
  /** The changes that lead here from the parent. */
  firings: Net[];
  excited: bigint;
  /** What changes on the way to its successors, and later also beyond them. */
  fired: bigint;
  sources: number[];
}

type Fault = Pick<Counterexample, 'kind' | 'nets'>;
const maskOf = (nets: readonly Net[]) => nets.reduce((mask, net) => mask | (1n << BigInt(net)), 0n);

/**
 * Visits every state that a closed circuit can reach under any gate delays.
 *
 * Most orders of changes lead to the same place, so only one is followed where that loses nothing: a gate goes first
 * and alone if, whatever the others do while it waits, it keeps its inputs and its change takes none from another.
 * These are Godefroid's persistent sets, with "whatever the others do" found by three-valued simulation.
 */
class Explorer {
  states = 0;
  private work = 0;
  private readonly elements: readonly (Element | undefined)[];
  private readonly levels: Uint8Array;
  private readonly words: Uint16Array;
  private readonly readers: { gate: Net; bit: number }[][];
  /** Every cycle of states has a change of one of these, so only the states after them need to be remembered. */
  private readonly turnsAround: boolean[];
  private readonly excited = new Set<Net>();
  private readonly mayChange: Int32Array;
  private readonly loosePins: Uint16Array;
  private readonly looseStamps: Int32Array;
  private stamp = 0;
  private readonly nodes: Node[] = [];
  private readonly ids = new Map<string, number>();

  constructor(
    circuit: ClosedCircuit,
    private readonly budget: number,
    private readonly reduces: boolean,
  ) {
    const { length } = circuit.elements;
    this.elements = circuit.elements;
    this.levels = circuit.levels.slice();
    this.words = new Uint16Array(length);
    this.mayChange = new Int32Array(length);
    this.loosePins = new Uint16Array(length);
    this.looseStamps = new Int32Array(length);
    this.readers = this.elements.map(() => []);
    for (const [gate, element] of this.elements.entries()) {
      for (const [pin, net] of element?.inputs.entries() ?? []) this.readers[net].push({ gate, bit: 1 << pin });
    }
    const lowering = new Map(this.elements.flatMap((element) => (element ? [[element.cell, 0]] : [])));
    for (const cell of lowering.keys()) lowering.set(cell, sensesOf(cell).lowering);
    this.turnsAround = this.elements.map(
      (element) =>
        element?.inputs.some(
          (net, pin) =>
            this.elements[net] && !element.rivals?.includes(net) && ((lowering.get(element.cell) ?? 0) >> pin) & 1,
        ) ?? false,
    );
  }

  run(): Exploration['result'] {
    const { nodes } = this;
    this.remember(NONE, []);
    for (let next = 0, batch = 1; ; batch *= 2) {
      for (; next < nodes.length; next++) {
        const end = this.expand(next, false);
        if (end) return end;
      }
      // Parts that are independent would go round for ever while the others wait, so there every order is tried.
      const unfair = this.unfairNodes();
      if (unfair.length === 0) return 'proved';
      for (const id of unfair.slice(-batch)) {
        const end = this.expand(id, true);
        if (end) return end;
      }
    }
  }

  /** Finds the successors of a state. Returns a result if that ends the search. */
  private expand(id: number, inEveryOrder: boolean): Exploration['result'] | undefined {
    const node = this.nodes[id];
    this.load(node.key);
    node.excited = maskOf([...this.excited]);
    const fault = this.standingFault();
    if (fault) return this.counterexample(fault, id, []);
    for (const [i, first] of (inEveryOrder ? [...this.excited] : this.choices()).entries()) {
      if (i > 0) this.load(node.key);
      const firings: Net[] = [];
      const found = this.follow(first, firings);
      if (found) return this.counterexample(found, id, firings);
      node.fired |= maskOf(firings);
      this.nodes[this.remember(id, firings)].sources.push(id);
      if (this.work > this.budget) return 'open';
    }
    return undefined;
  }

  /** Fires one gate, and then those that can go alone, up to the next state worth remembering. */
  private follow(first: Net, firings: Net[]): Fault | undefined {
    for (let choices = [first]; choices.length === 1; choices = this.choices()) {
      const [net] = choices;
      firings.push(net);
      const fault = this.fire(net) ?? this.standingFault();
      if (fault || this.turnsAround[net] || firings.length > this.elements.length) return fault;
    }
    return undefined;
  }

  private standingFault(): Fault | undefined {
    if (this.excited.size === 0) return { kind: 'deadlock', nets: [] };
    for (const net of this.excited) {
      const element = this.elements[net];
      if (element?.fightsAt !== undefined) return { kind: 'interference', nets: [element.fightsAt] };
      if (element?.isAlarm) return { kind: 'illegal-code', nets: element.inputs };
    }
    return undefined;
  }

  private isExcited(gate: Net, word: number, level = this.levels[gate]): boolean {
    this.work++;
    return (this.elements[gate]?.cell.table[(word << 1) | level] ?? level) !== level;
  }

  private fire(net: Net): Fault | undefined {
    const { words, excited, readers } = this;
    this.states++;
    this.levels[net] ^= 1;
    excited.delete(net);
    for (const { gate, bit } of readers[net]) words[gate] ^= bit;
    let fault: Fault | undefined;
    for (const { gate } of readers[net]) {
      if (this.isExcited(gate, words[gate])) excited.add(gate);
      else if (excited.delete(gate) && !this.elements[gate]?.rivals?.includes(net))
        fault = { kind: 'withdrawn', nets: [gate] };
    }
    return fault;
  }

  /** The gates whose turns must all be tried. Sources go last, so that one token drains before the next multiplies it. */
  private choices(): Net[] {
    const all = [...this.excited].sort((a, b) => a - b);
    if (all.length === 1 || !this.reduces) return all;
    const rivalsOf = (net: Net) => this.elements[net]?.rivals ?? [];
    const isChoice = (net: Net) => rivalsOf(net).some((rival) => this.excited.has(rival));
    for (const net of all) if (!isChoice(net) && this.canGoFirst([net])) return [net];
    for (const net of all) {
      const sides = [net, ...rivalsOf(net)];
      const isFirst = isChoice(net) && sides.every((side) => side >= net && this.excited.has(side));
      if (isFirst && this.canGoFirst(sides)) return sides;
    }
    return all;
  }

  private canGoFirst(held: readonly Net[]): boolean {
    this.spreadChanges(held);
    return held.every(
      (net) =>
        !this.someInputs(net, (word) => !this.isExcited(net, word)) &&
        this.readers[net].every(({ gate }) => held.includes(gate) || this.isHarmless(net, gate)),
    );
  }

  /** Whether the net's change neither takes the gate's turn away, nor hides another change doing so. */
  private isHarmless(net: Net, gate: Net): boolean {
    const bits = this.readers[net].reduce((mask, reader) => (reader.gate === gate ? mask | reader.bit : mask), 0);
    const loose = this.looseOf(gate);
    const levels = this.mayChange[gate] === this.stamp ? [0, 1] : [this.levels[gate]];
    return !levels.some((level) =>
      this.someInputs(gate, (word) => {
        if (!this.isExcited(gate, word, level)) return false;
        const hides = (other: number) =>
          !this.isExcited(gate, other, level) && this.isExcited(gate, other ^ bits, level);
        return !this.isExcited(gate, word ^ bits, level) || (loose !== 0 && this.canLose(gate, word, hides));
      }),
    );
  }

  /** Whether one loose net's change turns the word into one that the test accepts. */
  private canLose(gate: Net, word: number, test: (word: number) => boolean): boolean {
    const inputs = this.elements[gate]?.inputs ?? [];
    return inputs.some((net) => {
      const bits = inputs.reduce((mask, other, pin) => (other === net ? mask | (1 << pin) : mask), 0);
      const cannotTurnBack = ((word ^ this.words[gate]) & bits) !== 0 && !this.mayTurnBack(net);
      return this.mayChange[net] === this.stamp && !cannotTurnBack && test(word ^ bits);
    });
  }

  private mayTurnBack(net: Net): boolean {
    return this.someInputs(net, (word) => this.isExcited(net, word, this.levels[net] ^ 1));
  }

  private looseOf(gate: Net): number {
    return this.looseStamps[gate] === this.stamp ? this.loosePins[gate] : 0;
  }

  /** Whether the test accepts any word that the gate's inputs may come to show. */
  private someInputs(gate: Net, test: (word: number) => boolean): boolean {
    const loose = this.looseOf(gate);
    for (let flips = loose; ; flips = (flips - 1) & loose) {
      if (test(this.words[gate] ^ flips)) return true;
      if (flips === 0) return false;
    }
  }

  /** Marks every net that may change while the held gates wait. */
  private spreadChanges(held: readonly Net[]): void {
    const { mayChange } = this;
    const stamp = ++this.stamp;
    const open = [...this.excited].filter((net) => !held.includes(net));
    for (const net of open) mayChange[net] = stamp;
    for (const net of open) {
      for (const { gate, bit } of this.readers[net]) {
        this.loosePins[gate] = this.looseOf(gate) | bit;
        this.looseStamps[gate] = stamp;
        if (mayChange[gate] === stamp || held.includes(gate)) continue;
        if (!this.someInputs(gate, (word) => this.isExcited(gate, word))) continue;
        mayChange[gate] = stamp;
        open.push(gate);
      }
    }
  }

  private remember(parent: number, firings: Net[]): number {
    const key = Buffer.from(this.levels).toString('latin1');
    this.work += key.length;
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.nodes.push({ key, parent, firings, excited: 0n, fired: 0n, sources: [] }) - 1;
      this.ids.set(key, id);
    }
    return id;
  }

  private load(key: string): void {
    const { levels, words, elements, excited } = this;
    for (let net = 0; net < key.length; net++) levels[net] = key.charCodeAt(net);
    excited.clear();
    for (let gate = 0; gate < elements.length; gate++) {
      words[gate] = elements[gate]?.inputs.reduce((word, net, pin) => word | (levels[net] << pin), 0) ?? 0;
      if (this.isExcited(gate, words[gate])) excited.add(gate);
    }
  }

  /** Following one order is sound only if no excited gate is put off for ever. These are the states where one is. */
  private unfairNodes(): number[] {
    const { nodes } = this;
    const stale = new Set(nodes.toReversed());
    for (const node of stale) {
      stale.delete(node);
      for (const source of node.sources.map((id) => nodes[id])) {
        if ((source.fired | node.fired) === source.fired) continue;
        source.fired |= node.fired;
        stale.add(source);
      }
    }
    return nodes.flatMap(({ excited, fired }, id) => ((excited & ~fired) === 0n ? [] : id));
  }

  private counterexample(fault: Fault, id: number, last: readonly Net[]): Counterexample {
    const parts = [last];
    for (let at = id; at !== NONE; at = this.nodes[at].parent) parts.push(this.nodes[at].firings);
    return { ...fault, firings: parts.reverse().flat(), levels: this.levels.slice() };
  }
}

/** `budget` counts evaluations of gates. Without `reduces` every order is followed, which tests compare against. */
export function explore(circuit: ClosedCircuit, budget: number, reduces = true): Exploration {
  const explorer = new Explorer(circuit, budget, reduces);
  return { result: explorer.run(), states: explorer.states };
}
