import { type NetValue, X, Z } from '../../../../netlist/values.ts';
import { type Bit, HIGH, LOW } from '../../../processes/expressions/data.ts';
import { NEEDS_INTERPRETER } from '../names/bind.ts';

/** A Boolean function of a few leaves. A leaf is a wire, or stands for a term that gets a gate of its own. */
export interface Term {
  readonly leaves: readonly Term[];
  /** `test ? yes : no`. Absent in a leaf. */
  readonly parts?: readonly [test: Term, yes: Term, no: Term];
  /** With four states: what it is when the test is x, and when it is z. Without these, it is what `yes` and `no` agree on. */
  readonly otherwise?: readonly [ifX: Term, ifZ: Term];
  /** With four states: the x or z that it always is. */
  readonly always?: NetValue;
  /** With four states: whether it can be z. */
  readonly mayFloat?: boolean;
  readonly standsFor?: Term;
  /** The wire that carries it, once there is one. */
  bit?: Bit;
}

export const FALSE: Term = { leaves: [], bit: LOW };
export const TRUE: Term = { leaves: [], bit: HIGH };

/** A table of this many inputs has 2,048 rows. */
export const MOST_LEAVES = 10;
const MOST_TERMS = 200_000;

function leaf(fields: Omit<Term, 'leaves'>): Term {
  const leaves: Term[] = [];
  const term = { leaves, ...fields };
  leaves.push(term);
  return term;
}

/** Builds terms, folding constants. */
export class Logic {
  private readonly wires = new Map<Bit, Term>([
    [LOW, FALSE],
    [HIGH, TRUE],
  ]);
  private readonly cuts = new Map<Term, Term>();
  private count = 0;

  /** Without `mayCut`, a term that would not fit one table is left to the interpreter. */
  constructor(
    private readonly mayCut: boolean,
    readonly fourStates: boolean,
  ) {}

  constant(value: NetValue): Term {
    if (value < X || !this.fourStates) return value === 1 ? TRUE : FALSE;
    return { leaves: [], parts: [FALSE, FALSE, FALSE], always: value, mayFloat: value === Z };
  }

  wire(bit: Bit): Term {
    const term = this.wires.get(bit) ?? leaf({ bit, mayFloat: this.fourStates });
    this.wires.set(bit, term);
    return term;
  }

  /** As `?:`, which passes a z on. */
  choose(test: Term, yes: Term, no: Term): Term {
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE && !test.mayFloat) return test;
    return this.make([test, yes, no]);
  }

  /** One of four terms, as the test is 0, 1, x or z. */
  pick(test: Term, [no, yes, ifX, ifZ]: readonly Term[]): Term {
    if (!this.fourStates || test === TRUE || test === FALSE) return this.choose(test, yes, no);
    if (test.always !== undefined) return test.always === X ? ifX : ifZ;
    return this.make([test, yes, no, ifX, ifZ]);
  }

  private make(terms: Term[]): Term {
    if (++this.count > MOST_TERMS) throw NEEDS_INTERPRETER;
    for (;;) {
      const leaves = [...new Set(terms.flatMap((part) => part.leaves))];
      if (leaves.length <= MOST_LEAVES) {
        const [test, yes, no, ifX, ifZ] = terms;
        return {
          leaves,
          parts: [test, yes, no],
          otherwise: ifX && [ifX, ifZ],
          mayFloat: terms.some((term, i) => i > 0 && term.mayFloat),
        };
      }
      if (!this.mayCut) throw NEEDS_INTERPRETER;
      const widest = terms.reduce((a, b) => (b.leaves.length > a.leaves.length ? b : a));
      const cut = this.cuts.get(widest) ?? leaf({ standsFor: widest, mayFloat: widest.mayFloat });
      this.cuts.set(widest, cut);
      terms[terms.indexOf(widest)] = cut;
    }
  }

  /** The same, but x in place of z. */
  driven = (a: Term): Term => this.choose(a, TRUE, FALSE);
  not = (a: Term): Term => this.choose(a, FALSE, TRUE);
  and = (a: Term, b: Term): Term => this.choose(a, this.driven(b), FALSE);
  or = (a: Term, b: Term): Term => this.choose(a, TRUE, this.driven(b));
  xor = (a: Term, b: Term): Term => this.choose(b, this.not(a), this.driven(a));

  /** 1 if the term has one of the values, and else 0. */
  isAmong = (a: Term, ...values: NetValue[]): Term =>
    this.pick(
      a,
      [0, 1, X, Z].map((value) => (values.includes(value) ? TRUE : FALSE)),
    );

  /** As `===`, except that the `wild` values match anything. */
  matches(a: Term, b: Term, wild: readonly NetValue[] = []): Term {
    return this.pick(
      b,
      [0, 1, X, Z].map((value) => (wild.includes(value) ? TRUE : this.isAmong(a, value, ...wild))),
    );
  }

  /** The results, but all x while any of the operands is x or z. */
  spoiled(results: Term[], operands: readonly Term[]): Term[] {
    if (!this.fourStates) return results;
    const doubt = this.reduce(
      operands.map((operand) => this.xor(operand, operand)),
      this.or,
    );
    return results.map((result) => this.xor(result, doubt));
  }

  /** A balanced tree, which keeps the chain of tables short. */
  reduce(terms: readonly Term[], combine: (a: Term, b: Term) => Term): Term {
    if (terms.length <= 1) return terms[0] ?? FALSE;
    const half = terms.length >> 1;
    return combine(this.reduce(terms.slice(0, half), combine), this.reduce(terms.slice(half), combine));
  }
}

/** Gives the truth tables of terms over `leaves`: bit r is the value when leaf i has the level of bit i of r. */
export function truthTables(leaves: readonly Term[]): (term: Term) => bigint {
  const all = (1n << BigInt(2 ** leaves.length)) - 1n;
  const known = new Map<Term, bigint>(leaves.map((term, i) => [term, all ^ (all / ((1n << BigInt(2 ** i)) + 1n))]));
  known.set(FALSE, 0n).set(TRUE, all);
  const tableOf = (term: Term): bigint => {
    let table = known.get(term);
    if (table === undefined) {
      const [test, yes, no] = (term.parts ?? []).map(tableOf);
      table = (test & yes) | (~test & no);
      known.set(term, table);
    }
    return table;
  };
  return tableOf;
}
