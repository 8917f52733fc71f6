import { railPairs } from '../../kernel/guards.ts';
import { type Cell, defineCell, headingOf, MAX_TABLE_BITS } from '../../netlist/cell.ts';
import {
  type Channel,
  type Code,
  codesOf,
  digitsIn,
  handshakeOf,
  type SelfTimedPorts,
} from '../../netlist/channels.ts';
import { findCell } from '../../netlist/library.ts';
import { cellAt, inputsOf, type Net, type Netlist } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { PLACEHOLDER_FIELD } from '../../sim/tokens/tokens.ts';
import { structureOf } from '../circuit/structure.ts';

/** A gate of the circuit, or one that stands for a piece of its surroundings. It drives the net of its own index. */
export interface Element {
  readonly cell: Cell;
  readonly inputs: readonly Net[];
  /** The other sides of a free choice, which may take the turn from it: an input's other rails, or the other grant. */
  readonly rivals?: readonly Net[];
  /** It stands for both rails of a bit being high, and must never be excited. */
  readonly isAlarm?: boolean;
  /** For an alarm that stands for interference instead: the gate that suffers it. */
  readonly fightsAt?: Net;
  /** For a source's rail: what its rise puts in a token. */
  readonly sends?: { port: string; field: string; value: bigint };
}

/** A circuit with its sources, sinks and mutexes as gates, so that it needs nothing from outside. */
export interface ClosedCircuit {
  readonly elements: readonly (Element | undefined)[];
  readonly levels: Uint8Array;
}

const choices = new Map<string, Cell>();

/** High while its request is at a level, unless one of its rivals got there first. */
function choiceCell(rivals: number, asksAt: number): Cell {
  const name = `CHOICE${rivals}${asksAt ? '' : 'N'}`;
  const pins = ['request', ...Array.from({ length: rivals }, (_, i) => `rival${i}`)];
  const cell =
    choices.get(name) ?? defineCell(name, pins, (inputs, level) => (inputs & 1) === asksAt && (inputs < 2 || level));
  choices.set(name, cell);
  return cell;
}

const cellOf = (name: string) => findCell(name) as Cell;

/** Why the circuit cannot be closed, if it cannot. */
export function obstacleToClosing(netlist: Netlist): string | undefined {
  const { ports, macros, cells } = netlist;
  if (macros.some(({ kind }) => kind !== 'mutex')) return 'it has a RAM';
  if (cells.some(({ stateBits }) => stateBits > 1)) return 'a cell has hidden state';
  if (ports?.style !== 'ncl') return undefined;
  if (ports.turns) return 'its inputs take turns';
  const isConditional = [...ports.inputs, ...ports.outputs].some(({ buses }) => buses.some((bus) => bus.conditional));
  if (isConditional) return 'a port has a conditional bus';
  const isWide = ports.inputs.flatMap(codesOf).some(({ rails }) => rails.length >= MAX_TABLE_BITS);
  if (isWide) return 'a one-of-N input has too many rails';
  const isUnpaced = ports.outputs.length === 0 && ports.inputs.some((port) => !handshakeOf(port).acknowledges.length);
  return isUnpaced ? 'an input has neither a request nor outputs to follow' : undefined;
}

/** Puts the gates of the surroundings beside those of the circuit. */
class Closer {
  readonly elements: (Element | undefined)[];
  private readonly running: number[];

  constructor(
    private readonly netlist: Netlist,
    afterReset: Uint8Array,
  ) {
    const { live } = structureOf(netlist);
    this.running = [...afterReset];
    this.elements = this.running.map((_, net) => {
      const cell = cellAt(netlist, net);
      return cell && live[net] ? { cell, inputs: [...inputsOf(netlist, net)] } : undefined;
    });
    this.endReset();
    for (const macro of netlist.macros) if (macro.kind === 'mutex') this.choose(macro.grants, macro.requests, 1);
    if (netlist.ports?.style === 'ncl') {
      for (const port of netlist.ports.outputs) this.addSink(port);
      this.addSources(netlist.ports);
    }
    this.addAlarms();
  }

  get levels(): Uint8Array {
    return Uint8Array.from(this.running);
  }

  private heading({ cell, inputs }: Element, level: number): number {
    const word = inputs.reduce((bits, net, pin) => bits | (this.running[net] << pin), 0);
    return headingOf(cell, word, level);
  }

  private add(element: Element): Net {
    this.running.push(element.isAlarm ? 0 : this.heading(element, 0));
    return this.elements.push(element) - 1;
  }

  private join(name: string, nets: readonly Net[]): Net {
    return nets.reduce((all, net) => this.add({ cell: cellOf(name), inputs: [all, net] }));
  }

  private completion(digits: readonly Net[][]): Net {
    const each = digits.map((rails) => this.join('OR2', rails));
    return this.join('C2', each);
  }

  /** Reset ends everywhere at once. */
  private endReset(): void {
    const { running } = this;
    const { still } = structureOf(this.netlist);
    for (const { net, activeLevel } of resetsOf(this.netlist)) running[net] = activeLevel ^ 1;
    for (let isMoving = true; isMoving; ) {
      isMoving = false;
      for (const [net, element] of this.elements.entries()) {
        if (!element || !still[net] || this.heading(element, running[net]) === running[net]) continue;
        running[net] ^= 1;
        isMoving = true;
      }
    }
  }

  private choose(rails: readonly Net[], requests: readonly Net[], asksAt: number, sends?: Element['sends'][]): void {
    for (const [side, net] of rails.entries()) {
      const rivals = rails.toSpliced(side, 1);
      const inputs = [requests[side], ...rivals];
      this.elements[net] = { cell: choiceCell(rivals.length, asksAt), inputs, rivals, sends: sends?.[side] };
    }
  }

  private addSink(port: Channel): void {
    const { acknowledges, idleLevel } = handshakeOf(port);
    const digits = digitsIn(codesOf(port));
    const whole = acknowledges.length === 0 || isByDigit(port) ? undefined : this.completion(digits);
    for (const [digit, net] of acknowledges.entries()) {
      const inputs = [whole ?? this.completion([digits[digit]])];
      this.elements[net] = { cell: cellOf(idleLevel ? 'INV' : 'BUF'), inputs };
    }
  }

  private addSources({ inputs, outputs }: SelfTimedPorts): void {
    let follower: Net | undefined;
    const follow = () =>
      this.add({ cell: cellOf('INV'), inputs: [this.completion(digitsIn(outputs.flatMap(codesOf)))] });
    for (const port of inputs) {
      const { acknowledges, idleLevel, codes } = handshakeOf(port);
      if (acknowledges.length === 0) follower ??= follow();
      const whole = acknowledges.length === 0 ? follower : isByDigit(port) ? undefined : this.join('C2', acknowledges);
      const names = [...port.buses, ...codes].map(({ name }) => name);
      for (const [i, code] of codesOf(port).entries()) {
        const field = names[i] ?? PLACEHOLDER_FIELD;
        for (const [digit, rails] of digitsIn([code]).entries()) {
          const weight = BigInt(rails.length) ** BigInt(digit);
          const sends = rails.map((_, value) => ({ port: port.name, field, value: BigInt(value) * weight }));
          const paces = rails.map(() => whole ?? acknowledges[digit]);
          this.choose(rails, paces, acknowledges.length === 0 ? 1 : idleLevel, sends);
        }
      }
    }
  }

  private addAlarms(): void {
    const { netlist } = this;
    const { live } = structureOf(netlist);
    const twins = railPairs(netlist);
    const codes: Code[] = netlist.channels.flatMap(({ handshake }) => handshake?.codes ?? []);
    const pairs = [
      ...twins.flatMap((rail, i) => (i % 2 ? [] : [[rail, twins[i + 1]]])),
      ...digitsIn(codes).flatMap((rails) =>
        rails.flatMap((rail, i) => rails.slice(i + 1).map((other) => [rail, other])),
      ),
    ];
    for (const inputs of pairs) {
      if (!inputs.every((rail) => live[rail] && !this.elements[rail]?.sends)) continue;
      this.add({ cell: cellOf('AND2'), inputs, isAlarm: true });
    }
    for (const { gate, cell, inputs } of netlist.fights ?? []) {
      if (live[gate]) this.add({ cell, inputs, isAlarm: true, fightsAt: gate });
    }
  }
}

/** Whether each digit of the port's one field has an acknowledge of its own, and so may run ahead of the others. */
function isByDigit(port: Channel): boolean {
  const [code, other] = codesOf(port);
  return !other && code.rails[0].length === handshakeOf(port).acknowledges.length;
}

/** `afterReset` has the level of each net as reset ends. */
export function closeCircuit(netlist: Netlist, afterReset: Uint8Array): ClosedCircuit {
  const { elements, levels } = new Closer(netlist, afterReset);
  return { elements, levels };
}
