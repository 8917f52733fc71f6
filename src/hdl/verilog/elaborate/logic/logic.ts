import { type Bit, HIGH, LOW } from '../../../processes/expressions/data.ts';
import { NEEDS_INTERPRETER } from '../names/bind.ts';

/** A Boolean function of a few leaves. A leaf is a wire, or stands for a term that gets a gate of its own. */
export interface Term {
  readonly leaves: readonly Term[];
  /** `test ? yes : no`. Absent in a leaf. */
  readonly parts?: readonly [test: Term, yes: Term, no: Term];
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
  constructor(private readonly mayCut: boolean) {}

  wire(bit: Bit): Term {
    const term = this.wires.get(bit) ?? leaf({ bit });
    this.wires.set(bit, term);
    return term;
  }

  choose(test: Term, yes: Term, no: Term): Term {
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE) return test;
    if (++this.count > MOST_TERMS) throw NEEDS_INTERPRETER;
    const parts: [Term, Term, Term] = [test, yes, no];
    for (;;) {
      const leaves = [...new Set(parts.flatMap((part) => part.leaves))];
      if (leaves.length <= MOST_LEAVES) return { leaves, parts };
      if (!this.mayCut) throw NEEDS_INTERPRETER;
      const widest = parts.reduce((a, b) => (b.leaves.length > a.leaves.length ? b : a));
      const cut = this.cuts.get(widest) ?? leaf({ standsFor: widest });
      this.cuts.set(widest, cut);
      parts[parts.indexOf(widest)] = cut;
    }
  }

  not = (a: Term): Term => this.choose(a, FALSE, TRUE);
  and = (a: Term, b: Term): Term => this.choose(a, b, FALSE);
  or = (a: Term, b: Term): Term => this.choose(a, TRUE, b);
  xor = (a: Term, b: Term): Term => this.choose(b, this.not(a), a);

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
