import { Scanner } from '../scanner.ts';
import { fail, type Position, type Sources } from '../sources.ts';
import { constant, type Guard, joined, mirrored, negated } from './guard.ts';

export interface Rule {
  at: Position;
  guard: Guard;
  node: number;
  /** The level that it pulls toward. */
  level: number;
  delayPs: number;
  isWeak: boolean;
}

export interface Exclusion {
  at: Position;
  nodes: number[];
  level: number;
}

/** The rules of all files. A node is a place in `names`. */
export class RuleSet {
  readonly names: string[] = [];
  readonly rules: Rule[] = [];
  /** Nodes that may lose their guard before they switch. */
  readonly unstable: number[] = [];
  /** Pairs of nodes of which at most one may be at a level. */
  readonly exclusions: Exclusion[] = [];
  private readonly nodes = new Map<string, number>();
  private readonly links: number[] = [];

  node(name: string): number {
    let node = this.nodes.get(name);
    if (node === undefined) {
      node = this.names.push(name) - 1;
      this.links.push(node);
      this.nodes.set(name, node);
    }
    return node;
  }

  connect(a: number, b: number): void {
    this.links[this.find(b)] = this.find(a);
  }

  /** The one node that stands for all that are connected with this one. */
  find(start: number): number {
    const { links } = this;
    let node = start;
    for (; links[node] !== node; node = links[node]) links[node] = links[links[node]];
    return node;
  }
}

type Attributes = { delayPs?: number; isWeak: boolean; isUnstable: boolean };

/** As in prsim. */
const DEFAULT_DELAY_PS = 10;
const WEAK_DELAY_PS = 20;
const LONGEST_PS = 1e12;
const MOST_NESTING = 200;
const GAP = /\s+|\/\/.*|#(?!>).*|\/\*[\s\S]*?\*\//y;
const WORD = /[-=#]>|"[^"\n]*"|[\w$](?:[\w$.]|::|\[[\d,]+\])*|[-+~&|()[\]=,;:<*]/y;
const ARROWS = ['->', '=>', '#>'];
/** These say how to draw transistors, and nothing about what a rule does. */
const LAYOUT_ATTRIBUTES = ['keeper', 'iskeeper', 'comb', 'output', 'loadcap', 'oresis', 'N_reff', 'P_reff'];
const UNCHECKED = ['exclhi', 'excllo', 'timing', 'rand_init'];

class Parser extends Scanner {
  private readonly warned = new Set<string>();

  constructor(
    text: string,
    origin: Position,
    private readonly set: RuleSet,
    private readonly sources: Sources,
  ) {
    super(text, origin, GAP, WORD);
  }

  parse(): void {
    while (this.token) {
      const { at, token } = this;
      if (this.accept(';')) continue;
      if (this.accept('=') || this.accept('connect')) this.set.connect(this.node(), this.node());
      else if (/^mk_excl(hi|lo)?$/.test(token)) {
        const level = Number(this.advance() !== 'mk_excllo');
        this.set.exclusions.push({ at, level, nodes: this.nodeList() });
      } else if (this.accept('hazard')) this.set.unstable.push(...this.nodeList());
      else if (UNCHECKED.includes(token)) this.unchecked();
      else if (
        ['defproc', 'import', 'prs', 'bool'].includes(token) &&
        /^[ \t]*["\w{]/.test(this.text.substr(this.end, 9))
      ) {
        fail(at, `cannot read ${token} because only flat rules are supported`, 'flatten the design with aflat');
      } else this.rule();
    }
  }

  private nodeList(): number[] {
    const nodes: number[] = [];
    this.expect('(');
    do nodes.push(this.node());
    while (this.accept(','));
    this.expect(')');
    return nodes;
  }

  private unchecked(): void {
    const { at } = this;
    const name = this.advance();
    this.expect('(');
    while (!this.accept(')'))
      if (!this.token || ARROWS.includes(this.token)) this.unexpected(')');
      else this.advance();
    const effect = name === 'rand_init' ? 'has no effect, since every node starts at 0' : 'is read but not checked';
    if (!this.warned.has(name)) this.sources.warn(at, `${name} ${effect}`);
    this.warned.add(name);
  }

  private rule(): void {
    const { at } = this;
    const { isWeak, isUnstable, delayPs = isWeak ? WEAK_DELAY_PS : DEFAULT_DELAY_PS } = this.attributes();
    const guard = this.guard(0);
    if (!ARROWS.includes(this.token)) this.unexpected('->, => or #>');
    const arrow = this.advance();
    const node = this.node();
    if (this.token !== '+' && this.token !== '-') this.unexpected('+ or -');
    const level = Number(this.advance() === '+');
    this.set.rules.push({ at, guard, node, level, delayPs, isWeak });
    const opposite = arrow !== '->' && (arrow === '=>' ? negated(guard) : mirrored(guard));
    if (opposite) this.set.rules.push({ at, guard: opposite, node, level: level ^ 1, delayPs, isWeak });
    if (isUnstable) this.set.unstable.push(node);
  }

  /** Words before the guard, as aflat writes them, or `[name=value; ...]`, as ACT does. */
  private attributes(): Attributes {
    const attributes: Attributes = { isWeak: false, isUnstable: false };
    for (;;) {
      if (this.accept('after')) attributes.delayPs = this.number();
      else if (this.accept('weak')) attributes.isWeak = true;
      else if (this.accept('unstab')) attributes.isUnstable = true;
      else if (this.accept('[')) {
        do this.attribute(attributes);
        while (this.accept(';') || this.accept(','));
        this.expect(']');
      } else return attributes;
    }
  }

  private attribute(attributes: Attributes): void {
    const { at } = this;
    const name = this.advance();
    const value = this.accept('=') || name === 'after' ? this.number() : 1;
    if (name === 'after') attributes.delayPs = value;
    else if (name === 'weak') attributes.isWeak = value !== 0;
    else if (name === 'unstab') attributes.isUnstable = value !== 0;
    else if (!LAYOUT_ATTRIBUTES.includes(name)) {
      fail(at, `cannot use the attribute ${name}`, 'after, weak and unstab are supported');
    }
  }

  private number(): number {
    if (!/^\d+(\.\d+)?$/.test(this.token)) this.unexpected('a number');
    if (Number(this.token) > LONGEST_PS) fail(this.at, `cannot use ${this.token} because it is over a second`);
    return Number(this.advance());
  }

  private guard(depth: number): Guard {
    const products: Guard[] = [];
    do {
      const factors = [this.factor(depth)];
      while (this.accept('&')) factors.push(this.factor(depth));
      products.push(joined(true, factors));
    } while (this.accept('|'));
    return joined(false, products);
  }

  private factor(depth: number): Guard {
    if (depth > MOST_NESTING) fail(this.at, `cannot read a guard nested more than ${MOST_NESTING} deep`);
    if (this.accept('~')) return negated(this.factor(depth + 1));
    if (this.token === 'true' || this.token === 'false') return constant(this.advance() === 'true');
    if (!this.accept('(')) return { node: this.node(), level: 1 };
    const inner = this.guard(depth + 1);
    this.expect(')');
    return inner;
  }

  private node(): number {
    const { token } = this;
    if (!/^["$a-z_]/i.test(token)) this.unexpected('a node');
    const name = token[0] === '"' ? token.slice(1, -1) : token;
    if (!/^[^\s\p{Cc}]+$/u.test(name)) fail(this.at, `cannot name a node ${token}`, 'give a name without spaces');
    this.advance();
    return this.set.node(name);
  }
}

export function parseRules(name: string, text: string, set: RuleSet, sources: Sources): void {
  new Parser(text, sources.add(name, text), set, sources).parse();
}
