import { X, Z } from '../../../netlist/values.ts';
import { type Bit, type Data, LOW, NO_BIT, wordShape } from '../../processes/expressions/data.ts';
import { convert, isConstant, type Reference, type Typed, valueOfConstant } from '../../processes/expressions/typed.ts';
import { bitOf } from '../../processes/expressions/unknowns.ts';
import { type BlastContext, blast } from '../elaborate/logic/blast.ts';
import { type Logic, type Term, TRUE } from '../elaborate/logic/logic.ts';
import type { Wiring } from '../elaborate/logic/wiring.ts';
import { NEEDS_INTERPRETER } from '../elaborate/names/bind.ts';
import type { Assignment, CaseStatement, Control, Expression, Statement } from '../syntax.ts';

/** One assignment to a bit, which happens when `when` holds. */
export interface Write {
  when: Term;
  value: Term;
  ticks: number;
  blocking: boolean;
}

const MOST_WRITTEN_BITS = 1024;

export function giveUp(): never {
  throw NEEDS_INTERPRETER;
}

/** Runs statements on terms instead of values, to learn what they write as a function of what they read. */
export class Execution {
  readonly logic: Logic;
  readonly writes = new Map<Bit, { data: Data; list: Write[] }>();
  private readonly context: BlastContext;

  constructor(readonly wiring: Wiring) {
    this.logic = wiring.logic(false);
    const { fold } = wiring.blastContext(this.logic);
    this.context = {
      logic: this.logic,
      fold,
      read: (reference) => this.readable(reference).map((bit) => this.current(bit)),
    };
  }

  readable(reference: Reference): Bit[] {
    const { source } = reference;
    return source.kind === 'data' && source.firstBit !== NO_BIT ? this.wiring.bitsOf(reference, 'read', LOW) : giveUp();
  }

  private current(bit: Bit): Term {
    const writes = this.writes.get(bit)?.list.filter(({ blocking }) => blocking) ?? [];
    return writes.reduce((old, { when, value }) => this.logic.choose(when, value, old), this.logic.wire(bit));
  }

  /** Runs a statement that starts `ticks` after the block wakes, and returns when it ends at the earliest. */
  run(statement: Statement, when: Term, ticks = 0): number {
    const { logic } = this;
    if (statement.kind === 'assignment') return this.assign(statement, when, ticks);
    if (statement.kind === 'case') return this.case(statement, when, ticks);
    if (statement.kind === 'timed')
      return this.run(statement.body, when, ticks + this.delayOf(statement.control, true));
    if (statement.kind === 'if') {
      const test = logic.isAmong(
        logic.reduce(blast(this.wiring.binder.condition(statement.test), this.context), logic.or),
        1,
      );
      const end = this.run(statement.yes, logic.and(when, test), ticks);
      return Math.min(end, statement.no ? this.run(statement.no, logic.and(when, logic.not(test)), ticks) : ticks);
    }
    if (statement.kind !== 'block' || statement.join || statement.items.length > 0) giveUp();
    return statement.body.reduce((start, inner) => this.run(inner, when, start), ticks);
  }

  /** A blocking delay makes the block deaf for a while, which no gate is. A check needs gates, and takes it for theirs. */
  private delayOf(control: Control | undefined, blocks: boolean): number {
    if (!control) return 0;
    const { binder, body } = this.wiring;
    if (control.kind === 'event' || (blocks && !body.elaboration.options.gatesOnly)) giveUp();
    return isConstant(binder.bind(control.amount)) ? this.wiring.ticks(control.amount, control.at) : giveUp();
  }

  private case(statement: CaseStatement, when: Term, ticks: number): number {
    const { logic, context } = this;
    const { arms } = statement;
    const bound = this.wiring.binder.caseLabels(statement);
    const actual = blast(bound.subject, context);
    const wild: number[] = { none: [], z: [Z], xz: [X, Z] }[bound.wildcards];
    const matchesLabel = (label: Typed) => {
      const written = isConstant(label) ? valueOfConstant(context.fold(label)) : 0n;
      const bits = blast(label, context).map((bit, i) => {
        const value = bitOf(written, i);
        return value < X
          ? logic.matches(actual[i], bit, wild)
          : wild.includes(value)
            ? TRUE
            : logic.isAmong(actual[i], value, ...wild);
      });
      return logic.reduce(bits, logic.and);
    };
    let [open, end] = [when, Infinity];
    for (const [i, { labels, body }] of arms.entries()) {
      const matches = logic.reduce(bound.labels[i].map(matchesLabel), logic.or);
      if (labels.length > 0) end = Math.min(end, this.run(body, logic.and(open, matches), ticks));
      open = logic.and(open, logic.not(matches));
    }
    const otherwise = arms.find(({ labels }) => labels.length === 0);
    return Math.min(end, otherwise ? this.run(otherwise.body, open, ticks) : ticks);
  }

  private targets(target: Expression): { data: Data; bit: Bit }[] {
    if (target.kind === 'concatenation') return target.parts.toReversed().flatMap((part) => this.targets(part));
    const reference = this.wiring.binder.reference(target);
    const { source: data } = reference;
    if (data.kind !== 'data' || data.netType) giveUp();
    const { body, block } = this.wiring;
    const isOwn = block.find(data.name) === data;
    if (isOwn && body.elaboration.text.reachedNames.has(data.name)) giveUp();
    return this.readable(reference).map((bit) => (bit === LOW ? giveUp() : { data, bit }));
  }

  private assign({ target, value, blocking, control }: Assignment, when: Term, start: number): number {
    const { binder } = this.wiring;
    const ticks = start + this.delayOf(control, blocking);
    const bits = this.targets(target);
    if (this.writes.size + bits.length > MOST_WRITTEN_BITS) giveUp();
    const terms = blast(convert(binder.bind(value), { width: bits.length, signed: false }), this.context);
    for (const [i, { data, bit }] of bits.entries()) {
      const list = this.writes.get(bit)?.list ?? [];
      if (list.some((earlier) => earlier.blocking !== blocking)) giveUp();
      this.writes.set(bit, {
        data,
        list: [
          ...list,
          { when, value: wordShape(data.shape).twoState ? this.logic.isAmong(terms[i], 1) : terms[i], ticks, blocking },
        ],
      });
    }
    return blocking ? ticks : start;
  }
}
