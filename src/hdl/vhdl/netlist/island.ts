import type { Cell } from '../../../netlist/cell.ts';
import { X } from '../../../netlist/values.ts';
import { BIT, type Bit, type Data, HIGH, LOW, vector } from '../../processes/expressions/data.ts';
import { fail, type Position } from '../../sources.ts';
import { Wiring as VerilogWiring } from '../../verilog/elaborate/logic/wiring.ts';
import { Block, type Body, bitRun, hiddenNet } from '../../verilog/elaborate/model/body.ts';
import type { Definitions } from '../../verilog/elaborate/modules/children.ts';
import { Instantiator } from '../../verilog/elaborate/modules/instances.ts';
import { NO_OVERRIDES } from '../../verilog/elaborate/names/declare.ts';
import type { Expression } from '../../verilog/syntax.ts';
import { realTime } from '../elaborate/delays.ts';
import { OPEN } from '../elaborate/variant.ts';
import { flatten } from '../model/values.ts';
import { refuse } from '../refuse.ts';
import { netValueOf, widthOf } from './encoding.ts';
import type { Flat } from './flatten.ts';
import { foreignPorts, parameterOf, spelledIn } from './foreign.ts';
import { type Word, wordsOf } from './names.ts';
import type { Split } from './split.ts';
import { Role, type Wiring } from './wiring.ts';

const FEMTOSECONDS = 0;

/** Fills the body that stands for an entity and all the VHDL below it. From there on it is flattened as Verilog is. */
export class Island implements Wiring {
  readonly roles: Uint8Array;
  readonly firstBits: Bit[] = [];
  readonly interpreted: Wiring['interpreted'];
  readonly blocks: Block[];
  readonly rails = new Map<Data, number[]>();
  /** The outputs of gates that hold state only for the sake of their timers. */
  readonly mayGlitch: Bit[] = [];
  private readonly namedCells = new Map<Cell, Map<string, Cell>>();

  constructor(
    readonly flat: Flat,
    private readonly split: Split,
    readonly body: Body,
    private readonly isMixed: boolean,
  ) {
    const { at } = body.module;
    this.interpreted = split.interpreted;
    this.roles = new Uint8Array(flat.types.length);
    for (const type of flat.types) this.firstBits.push(body.allocate(widthOf(type), at));
    this.blocks = [body.root];
    for (const { name, parent } of flat.scopes.slice(1)) this.blocks.push(body.addBlock(name, this.blocks[parent]));
  }

  bitsOf(scalars: readonly number[]): Bit[] {
    return scalars.flatMap((scalar) => bitRun(this.firstBits[scalar], widthOf(this.flat.types[scalar])));
  }

  private mark(scalars: Iterable<number>, role: number): void {
    for (const scalar of scalars) this.roles[scalar] |= role;
  }

  /** A vector of Verilog's that is one with some scalars, least significant first. */
  private netFor(name: string, scalars: readonly number[], at: Position): Data {
    const { body } = this;
    if (scalars.some((scalar) => widthOf(this.flat.types[scalar]) === 0))
      refuse(at, `a real or a time at the port ${name}`);
    const bits = this.bitsOf(scalars);
    const first = body.allocate(bits.length, at);
    for (const [i, bit] of bits.entries()) body.aliases.push(bit, first + i);
    return hiddenNet(first, bits.length === 1 ? BIT : vector(bits.length), at, name);
  }

  /** At the top, a record of rails is one port and any other record a port for each field. Verilog sees one vector. */
  addPorts(isTop: boolean): void {
    const { flat, body } = this;
    const [top] = flat.instances;
    for (const { name, type, layout, mode, at } of top.variant.ports) {
      const codes = new Map<Word, { name: string; rails: Word[] }>();
      const onRails = (name: string, rails: Word[]) => {
        for (const rail of rails) codes.set(rail, { name, rails });
      };
      const isWhole = !isTop || !(type.fields ?? type.element?.fields);
      const words = isWhole ? [{ name, scalars: flatten(layout).reverse() }] : wordsOf(name, type, layout, onRails);
      for (const word of words) {
        const code = codes.get(word);
        if (code && code.rails[0] !== word) continue;
        const locals = code
          ? word.scalars.flatMap((_, digit) => code.rails.map((rail) => rail.scalars[digit]))
          : word.scalars;
        const scalars = locals.map((local) => flat.scalarOf(top, local));
        const data = this.netFor(code?.name ?? word.name, scalars, at);
        data.direction = mode === 'in' ? 'input' : mode === 'inout' ? 'inout' : 'output';
        if (code)
          this.rails.set(
            data,
            scalars.map((_, i) => i % code.rails.length),
          );
        else if (type.kind === 'array' && type.range?.step === 1)
          data.shape = { ...data.shape, range: [0, data.shape.width - 1] };
        this.mark(
          scalars,
          (data.direction === 'output' ? 0 : Role.outsideDrives) | (mode === 'in' ? 0 : Role.outsideReads),
        );
        body.ports.push({ data, start: body.portBits.length });
        for (const bit of bitRun(data.firstBit, data.shape.width)) body.portBits.push(bit);
      }
    }
  }

  addForeigners(definitions: Definitions, spell: (name: string) => string): void {
    const { flat, body } = this;
    for (const { child, instance, scope } of flat.foreigners) {
      const { at, label } = child;
      const type = spell(child.name);
      const definition = body.elaboration.text.definitions.get(type);
      // The names of the connections stand in a block that traces do not show.
      const block = Object.assign(new Block(body, '', this.blocks[scope]), { index: this.blocks[scope].index });
      const ports = foreignPorts(body.elaboration, type, child);
      const values = child.ports.map(({ scalars: locals }, i): Expression | undefined => {
        if (locals.every((local) => local === OPEN)) return undefined;
        if (locals.includes(OPEN)) refuse(at, 'a port of a Verilog module that is open in part');
        const scalars = locals.map((local) => flat.scalarOf(instance, local)).reverse();
        const [name, { direction }] = [`$${i}`, ports[i]];
        this.mark(
          scalars,
          (direction === 'input' ? 0 : Role.outsideDrives) | (direction === 'output' ? 0 : Role.outsideReads),
        );
        block.define(name, at, this.netFor(ports[i].name, scalars, at));
        return { kind: 'name', at, name };
      });
      const module = definition?.kind === 'module' ? definition : undefined;
      const generics = module ? [...child.generics] : [];
      const parameters = module && {
        names: generics.map(
          ([name]) =>
            spelledIn(body.elaboration.parameterNames(module), name) ??
            fail(at, `cannot find the parameter ${name} of ${type}`),
        ),
        values: generics.map(([, generic]) => parameterOf(generic, module.timescale.unit, at)),
      };
      const names = ports.map(({ name }) => name);
      new Instantiator(new VerilogWiring(block), definitions, () => NO_OVERRIDES).place({
        kind: 'instance',
        at,
        type,
        isGate: false,
        name: label,
        names,
        values,
        parameters,
      });
    }
  }

  /** Messages and the technology know a cell by its entity's name. */
  private named(cell: Cell, name: string): Cell {
    const known = this.namedCells.get(cell) ?? new Map<string, Cell>();
    if (!known.has(name)) this.namedCells.set(cell, known.set(name, { ...cell, name }));
    return known.get(name) as Cell;
  }

  addGates(): void {
    const { flat, body, firstBits } = this;
    const { elaboration } = body;
    const ticks = (time: number, at: Position) =>
      elaboration.gateTicks(time, { unit: FEMTOSECONDS, precision: elaboration.precision }, at);
    const startOf = (scalar: number) => netValueOf(flat.types[scalar], flat.initial[scalar], 0, true);
    const gateCounts = new Map<object, number>();
    for (const { instance, plans } of this.split.gates)
      gateCounts.set(instance, (gateCounts.get(instance) ?? 0) + plans.filter(({ form }) => !form.isWire).length);
    for (const { process, instance, scope, plans } of this.split.gates) {
      const { site: use, variant } = instance;
      const timeOf = (delay: number) => realTime(use?.times, delay);
      // A library cell is best found by the line that uses it.
      const isCell =
        use !== undefined && gateCounts.get(instance) === 1 && variant.items.every(({ kind }) => kind === 'process');
      const site = {
        at: isCell ? use.at : process.at,
        block: this.blocks[scope],
        name: isCell ? undefined : process.label,
      };
      for (const { output, inputs, form } of plans) {
        const [own, ...read] = [output, ...inputs].map((local) => flat.scalarOf(instance, local));
        const [bit, ...pins] = [own, ...read].map((scalar) => firstBits[scalar]);
        this.mark([own], Role.gateDrives);
        this.mark(read, Role.gateReads);
        if (form.isWire || form.tie !== undefined) {
          body.joins.push(bit, form.isWire ? pins[0] : form.tie ? HIGH : LOW);
          continue;
        }
        const timers = form.timers.map(({ cell, value, delay }) => {
          const timer = body.allocate(1, site.at);
          body.addGate(
            this.named(cell, 'timer'),
            timer,
            pins,
            { rise: ticks(timeOf(delay) - timeOf(form.delays[value]), site.at), fall: 0 },
            site,
            0,
          );
          return timer;
        });
        if (timers.length > 0) this.mayGlitch.push(...timers, ...(form.holdsState ? [] : [bit]));
        const [fall, rise] = form.delays.map((delay) => ticks(timeOf(delay), site.at));
        const cell = isCell ? this.named(form.cell, variant.name) : form.cell;
        const state = Number(startOf(own) === 1) | (form.clockPin >= 0 && startOf(read[form.clockPin]) === 1 ? 2 : 0);
        body.addGate(cell, bit, timers.length > 0 ? [...pins, ...timers, bit] : pins, { rise, fall }, site, state);
        body.gates[body.gates.length - 1].starts = startOf(own) < X ? 'at-once' : undefined;
      }
    }
  }

  /** Call it last. It ties what nothing drives, and gives the bits that processes drive. */
  addProcesses(): Bit[] {
    const { flat, body, roles } = this;
    for (const { process, instance } of this.interpreted) {
      const { reads, shown, drives } = process.usage;
      const scalarsOf = (locals: Iterable<number>) => [...locals].map((local) => flat.scalarOf(instance, local));
      this.mark(
        scalarsOf([...reads, ...shown, ...instance.variant.usage.reads, ...instance.variant.usage.shown]),
        Role.processReads,
      );
      this.mark(scalarsOf(drives), Role.processDrives);
    }
    this.mark(flat.globals.types.keys(), Role.processReads);
    const driven: number[] = [];
    for (const [scalar, type] of flat.types.entries()) {
      const role = roles[scalar];
      if (!this.isMixed && role & (Role.gateDrives | Role.gateReads)) roles[scalar] |= Role.zIsX;
      const level = widthOf(type) === 1 ? netValueOf(type, flat.initial[scalar], 0, false) : X;
      if (role & Role.processDrives || (flat.sourceCounts[scalar] > 1 && !(role & Role.gateDrives)))
        driven.push(scalar);
      else if (
        level < X &&
        role & (Role.gateReads | Role.outsideReads) &&
        !(role & (Role.gateDrives | Role.outsideDrives))
      ) {
        body.joins.push(this.firstBits[scalar], level ? HIGH : LOW);
        roles[scalar] |= Role.isTied;
      }
    }
    this.mark(driven, Role.processDrives);
    return this.bitsOf(driven);
  }
}
