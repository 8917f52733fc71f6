import type { Cell } from '../../../../netlist/cell.ts';
import { type Bit, type Data, LOW, NO_BIT, wordShape } from '../../../processes/expressions/data.ts';
import { convert, isStatic, locate, type Reference } from '../../../processes/expressions/typed.ts';
import { fail, type Position, unsupported } from '../../../sources.ts';
import type { Expression, Name } from '../../syntax.ts';
import { type Block, type Body, bitRun, type Delay, NO_DELAY, type Site } from '../model/body.ts';
import { Binder, NEEDS_INTERPRETER, nameOf } from '../names/bind.ts';
import { declareImplicitNet } from '../names/declare.ts';
import { integerIndex } from '../names/genvar.ts';
import { type BlastContext, blast, drivenBits } from './blast.ts';
import { Formula } from './formula.ts';
import { FALSE, Logic, MOST_LEAVES, type Term, truthTables } from './logic.ts';
import { wireCell } from './wire-cell.ts';

/** Turns the expressions of one block into bits and gates. */
export class Wiring {
  readonly binder: Binder;
  readonly body: Body;

  constructor(readonly block: Block) {
    this.binder = new Binder(block);
    this.body = block.body;
  }

  /** The rise and fall of `#(rise, fall, off)`. */
  delay(values: readonly (Expression | undefined)[] | undefined, at: Position): Delay {
    if (!values) return NO_DELAY;
    if (values.length > 3 || values.length === 0) fail(at, `cannot use ${values.length} delays`, 'give one to three');
    const rise = this.ticks(values[0], at);
    const fall = values.length > 1 ? this.ticks(values[1], at) : rise;
    return { rise, fall, off: values.length > 2 ? this.ticks(values[2], at) : undefined };
  }

  ticks(value: Expression | undefined, at: Position): number {
    if (!value) fail(at, 'cannot use an empty delay');
    const units = value.kind === 'number' ? Number(value.value) : this.binder.number(value);
    return this.body.elaboration.gateTicks(units, this.body.module.timescale, at);
  }

  /** Declares a one-bit net for each plain name in a connection that is not declared. */
  declareImplicitNets(expression: Expression): void {
    if (expression.kind === 'name') this.netNamed(expression);
    else if (expression.kind === 'unary') this.declareImplicitNets(expression.of);
    else if (expression.kind === 'concatenation') for (const part of expression.parts) this.declareImplicitNets(part);
    else if (expression.kind === 'binary') {
      this.declareImplicitNets(expression.left);
      this.declareImplicitNets(expression.right);
    }
  }

  private netNamed({ name, at }: Name): Data | undefined {
    const entry = this.block.find(name);
    if (entry) return entry.kind === 'data' ? entry : undefined;
    return this.body.module.implicitNets ? declareImplicitNet(this.block, name, at) : undefined;
  }

  /** One unsigned bit of a declared net, by its name or a plain index. This is most of a netlist, and needs no binder. */
  private plainBit(expression: Expression, side: 'firstBit' | 'drivenBit'): Bit | undefined {
    const named = expression.kind === 'select' ? expression.of : expression;
    const data = named.kind === 'name' ? this.block.find(named.name) : undefined;
    if (data?.kind !== 'data' || !data.netType || data.firstBit === NO_BIT) return undefined;
    const { range, element, width, signed, unpacked } = data.shape;
    if (expression.kind !== 'select') return width === 1 && !signed && !unpacked ? data[side] : undefined;
    if (expression.right || !range || element?.width !== 1 || element.signed || element.unpacked) return undefined;
    const index = expression.index ?? integerIndex(expression.left, this.block);
    if (index === undefined) return undefined;
    const position = (index - range[1]) * (range[0] >= range[1] ? 1 : -1);
    return position >= 0 && position < width ? data[side] + position : undefined;
  }

  /** The bits of a reference whose indices are constant. Those out of range are `outside`. */
  bitsOf(reference: Reference, side: 'read' | 'driven', outside: Bit): Bit[] {
    const { source, words, bits, shape, at } = reference;
    if (source.kind !== 'data' || shape.real || !isStatic(words) || !isStatic(bits)) throw NEEDS_INTERPRETER;
    const { width } = wordShape(source.shape);
    const word = locate(words, source.shape.width / width);
    const window = locate(bits, word.width * width);
    if (window.width < shape.width) {
      const { sources, fourStates } = this.body.elaboration;
      sources.warn(at, `this select reaches outside ${source.name}`, `such bits read as ${fourStates ? 'x' : 0}`);
      if (fourStates && side === 'read') throw NEEDS_INTERPRETER;
      if (window.width === 0) return new Array(shape.width).fill(outside);
    }
    if (source.firstBit === NO_BIT && shape.unpacked) unsupported(at, 'a whole memory as a connection');
    const first =
      side === 'read' ? this.body.wordBit(source, word.offset, width) : source.drivenBit + word.offset * width;
    const run = bitRun(first + window.offset, window.width);
    return run.length === shape.width
      ? run
      : Array.from({ length: shape.width }, (_, i) => run[i - window.skip] ?? outside);
  }

  /** The bits that a gate, a port or an `assign` drives. `remoteWidth` tells how many a hierarchical name may need. */
  targets(expression: Expression, remoteWidth?: number): Bit[] {
    if (expression.kind === 'name') {
      const data = this.netNamed(expression);
      if (data?.netType) return bitRun(data.drivenBit, data.shape.width);
    }
    const bit = expression.kind === 'select' ? this.plainBit(expression, 'drivenBit') : undefined;
    return bit === undefined ? this.boundTargets(expression, remoteWidth) : [bit];
  }

  private boundTargets(expression: Expression, remoteWidth: number | undefined): Bit[] {
    if (expression.kind === 'concatenation' && !expression.times) {
      return expression.parts.toReversed().flatMap((part) => this.targets(part));
    }
    try {
      const reference = this.binder.reference(expression);
      const { source } = reference;
      if (source.kind !== 'data' || source.shape.real) fail(expression.at, `cannot drive ${nameOf(expression)}`);
      if (!source.netType) this.makeNet(source);
      if (this.body.elaboration.text.interfaces.size > 0) this.body.drivenMembers.add(source);
      return this.bitsOf(reference, 'driven', NO_BIT).map((bit) => (bit === NO_BIT ? this.spare(expression.at) : bit));
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      const width =
        remoteWidth ??
        unsupported(
          expression.at,
          'a net driven through a changing index, or through a hierarchical name in this form',
        );
      const bits = bitRun(this.body.allocate(width, expression.at), width);
      this.body.remotes.push({ name: expression, block: this.block, bits });
      return bits;
    }
  }

  /** SystemVerilog lets one continuous driver drive a variable, which is then a net in all but name. */
  makeNet(data: Data): void {
    data.netType = 'wire';
    if (data.firstBit !== NO_BIT) return;
    data.firstBit = this.body.allocate(data.shape.width, data.at);
    data.drivenBit = data.firstBit;
    const { width } = wordShape(data.shape);
    for (const [word, bit] of this.body.memoryBits.get(data) ?? []) {
      for (let i = 0; i < width; i++) this.body.joins.push(bit + i, data.firstBit + word * width + i);
    }
    this.body.memoryBits.delete(data);
  }

  spare(at: Position): Bit {
    return this.body.allocate(1, at);
  }

  /** The bits of a connection that is only wires, at its own width. */
  wires(expression: Expression): Bit[] | undefined {
    if (expression.kind === 'name') {
      const data = this.netNamed(expression);
      if (data && data.firstBit !== NO_BIT) return bitRun(data.firstBit, data.shape.width);
    }
    if (expression.kind !== 'select' && expression.kind !== 'member') return undefined;
    const bit = expression.kind === 'select' ? this.plainBit(expression, 'firstBit') : undefined;
    if (bit !== undefined) return [bit];
    try {
      return this.bitsOf(this.binder.reference(expression), 'read', LOW);
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      return undefined;
    }
  }

  /** The width of an expression, if that is known before run time. */
  widthOf(expression: Expression): number | undefined {
    this.declareImplicitNets(expression);
    try {
      return this.binder.widthOf(expression);
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      return undefined;
    }
  }

  /** Bits that carry an expression at the given width. */
  sources(expression: Expression, width: number): Bit[] {
    this.declareImplicitNets(expression);
    const outputs = bitRun(this.body.allocate(width, expression.at), width);
    this.assign(outputs, expression, NO_DELAY, { at: expression.at, block: this.block });
    return outputs;
  }

  logic(mayCut: boolean): Logic {
    return new Logic(mayCut, this.body.elaboration.fourStates);
  }

  blastContext(logic: Logic): BlastContext {
    return {
      logic,
      read: (reference) => this.bitsOf(reference, 'read', LOW).map((bit) => logic.wire(bit)),
      fold: (typed) => this.binder.fold(typed),
    };
  }

  /** A continuous assignment, as gates where it can be. With `separate`, the outputs never merge with their sources. */
  assign(outputs: Bit[], value: Expression, delay: Delay, site: Site, separate = false): void {
    const { body } = this;
    const operands: Bit[] = [];
    const form = outputs.length === 1 ? this.formOf(value, operands) : undefined;
    const known = form === undefined ? undefined : body.elaboration.gateForms.get(form);
    if (known) {
      body.addGate(
        known.cell,
        outputs[0],
        known.operands.map((place) => operands[place]),
        delay,
        site,
      );
      return;
    }
    let terms: Term[];
    let driven: Term[] | undefined;
    try {
      const typed = convert(this.binder.bind(value), { width: outputs.length, signed: false });
      const context = this.blastContext(this.logic(true));
      [terms, driven] = [blast(typed, context), drivenBits(typed, context)];
      // A vector has one inertial delay for all its bits, which separate gates can only come close to.
      const isDelayedVector = outputs.length > 1 && delay.rise + delay.fall > 0;
      const floatsSlowly = delay.off !== undefined && body.elaboration.fourStates;
      if ((isDelayedVector || floatsSlowly) && !driven && !body.elaboration.options.gatesOnly) throw NEEDS_INTERPRETER;
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      body.interpret({ ...site, ...delay, value, outputs });
      return;
    }
    for (const [i, output] of outputs.entries()) {
      if (!driven) this.place(terms[i], output, delay, site, separate);
      else if (driven[i] !== FALSE) {
        const [data, enable] = [this.bitFor(terms[i], site), this.bitFor(driven[i], site)];
        body.switches.push({
          ...site,
          ...delay,
          output,
          data,
          inverts: false,
          enable,
          activeLevel: 1,
          form: 'assignment',
        });
      }
    }
    if (form !== undefined && terms[0].parts && terms[0].leaves.every((leaf) => !leaf.standsFor)) {
      const { cell, inputs } = body.gates[body.gates.length - 1];
      body.elaboration.gateForms.set(form, { cell, operands: inputs.map((bit) => operands.indexOf(bit)) });
    }
  }

  /**
   * An expression of single unsigned bits as text, with their places in `operands` for their names. Expressions of
   * one form make the same gate, and a netlist of assignments has few forms.
   */
  private formOf(expression: Expression, operands: Bit[]): string | undefined {
    if (expression.kind === 'unary') {
      const of = this.formOf(expression.of, operands);
      return of && `(${expression.operator}${of})`;
    }
    if (expression.kind === 'binary') {
      const left = this.formOf(expression.left, operands);
      const right = left && this.formOf(expression.right, operands);
      return right && `(${left}${expression.operator}${right})`;
    }
    if (expression.kind === 'choice') {
      const parts = [expression.test, expression.yes, expression.no].map((part) => this.formOf(part, operands));
      return parts.includes(undefined) ? undefined : `(${parts.join('?')})`;
    }
    const bit = this.plainBit(expression, 'firstBit');
    if (bit === undefined || operands.length > MOST_LEAVES) return undefined;
    if (!operands.includes(bit)) operands.push(bit);
    return String(operands.indexOf(bit));
  }

  private bitFor(term: Term, site: Site): Bit {
    if (term.bit === undefined) {
      term.bit = this.spare(site.at);
      this.place(term.standsFor ?? term, term.bit, NO_DELAY, { at: site.at, block: site.block });
    }
    return term.bit;
  }

  /** One table for the term. */
  place(term: Term, output: Bit, delay: Delay, site: Site, separate = false): void {
    const { body } = this;
    if (!term.parts && !separate && delay.rise + delay.fall === 0) {
      body.joins.push(body.withStrengths(output, site), this.bitFor(term, site));
      return;
    }
    const cell = this.cellFor(term);
    const inputs = term.leaves.map((leaf) => this.bitFor(leaf, site));
    body.addGate(cell, output, inputs, delay, site);
  }

  private cellFor(term: Term): Cell {
    const { elaboration } = this.body;
    const plain = () => elaboration.logicCell(term.leaves.length, truthTables(term.leaves)(term));
    if (!elaboration.fourStates) return plain();
    const formula = new Formula(term.leaves, [term]);
    const { key } = formula;
    const cell = elaboration.formulaCells.get(key) ?? { ...plain(), fourStates: formula.rule() };
    elaboration.formulaCells.set(key, cell);
    return cell;
  }

  buffer(output: Bit, input: Bit, delay: Delay, site: Site): void {
    this.body.addGate(wireCell(this.body.elaboration.fourStates), output, [input], delay, site);
  }
}
