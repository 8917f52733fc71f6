// Reads the Standard Parasitic Exchange Format (IEEE 1481).
import { excerpt, type SourceFile } from '../source-file.ts';

/** A port of the design or a pin of an instance. */
export interface Terminal {
  /** What the net's resistors and capacitors call it. */
  node: string;
  /** Absent for a port. */
  instance?: string[];
  pin: string;
  drives: boolean;
}

export interface SpefNet {
  at: number;
  /** The names of instances from the top down, and then the net's own, without escapes. */
  path: string[];
  totalFf: number;
  terminals: Terminal[];
  /** One that couples to another net has two nodes, in either order. */
  capacitors: { nodes: string[]; capacitanceFf: number }[];
  resistors: { from: string; to: string; resistanceKohm: number }[];
}

export interface Spef {
  nets: SpefNet[];
  includesPins: boolean;
}

const GAP = /\s+|\/\/.*|\/\*[\s\S]*?\*\//y;
const WORD = /"(?:[^"\\\n]|\\.){0,4096}"|(?:[^\s"\\/]|\\.|\/(?![/*]\s)){1,4096}/y;
const KEYWORD = /^\*[A-Za-z]/;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const UNITS: Record<string, Record<string, number>> = {
  '*C_UNIT': { F: 1e15, NF: 1e6, PF: 1e3, FF: 1, AF: 1e-3 },
  '*R_UNIT': { OHM: 1e-3, KOHM: 1, MOHM: 1e3 },
};
/** Statements that are read and have no effect, with the attributes that ports carry. */
const PASSED_OVER = new Set(
  `SPEF DESIGN DATE VENDOR PROGRAM VERSION T_UNIT L_UNIT POWER_NETS GROUND_NETS PORTS PHYSICAL_PORTS DEFINE PDEFINE
  VARIATION_PARAMETERS C L S D`
    .split(/\s+/)
    .map((name) => `*${name}`),
);
const LARGEST_VALUE = 1e12;

class Parser {
  private readonly spef: Spef = { nets: [], includesPins: false };
  private readonly names = new Map<string, string>();
  private readonly units = new Map<string, number>();
  private divider = '/';
  private delimiter = ':';
  private brackets = '[]';
  private token = '';
  private at = 0;
  private end = 0;

  constructor(private readonly file: SourceFile) {
    this.advance();
  }

  parse(): Spef {
    if (this.token !== '*SPEF') this.unexpected('*SPEF');
    while (this.token) {
      const { at } = this;
      const keyword = this.advance();
      if (keyword === '*D_NET' || keyword === '*R_NET') this.net(at, keyword === '*R_NET');
      else if (keyword === '*D_PNET' || keyword === '*R_PNET') this.skipToEnd();
      else if (keyword === '*NAME_MAP') this.nameMap();
      else this.header(at, keyword);
    }
    return this.spef;
  }

  /** Returns the token and moves on. At the end of the text, `token` is empty. */
  private advance(): string {
    const { token } = this;
    const { text } = this.file;
    this.at = this.end;
    for (GAP.lastIndex = this.end; GAP.test(text); ) this.at = GAP.lastIndex;
    WORD.lastIndex = this.at;
    if (text.startsWith('/*', this.at)) throw this.file.error(this.at, 'cannot find the end of this comment');
    if (WORD.test(text)) this.end = WORD.lastIndex;
    else if (this.at === text.length) this.end = this.at;
    else
      throw this.file.error(
        this.at,
        text[this.at] === '"' ? 'cannot find the closing quote' : 'cannot read this character',
      );
    this.token = text.slice(this.at, this.end);
    return token;
  }

  private unexpected(wanted: string): never {
    const [what, remedy] = this.token ? [excerpt(this.token), ''] : ['the end of the file', '; it may be cut short'];
    throw this.file.error(this.at, `cannot read ${what} here`, `expected ${wanted}${remedy}`);
  }

  private atStatement(): boolean {
    return this.token === '' || KEYWORD.test(this.token);
  }

  private accept(keyword: string): boolean {
    return this.token === keyword && this.advance() !== '';
  }

  private words(): string[] {
    const words: string[] = [];
    while (!this.atStatement()) words.push(this.advance());
    return words;
  }

  private skipToEnd(): void {
    while (!this.accept('*END')) {
      if (this.token === '' || /^\*[DR]_P?NET$/.test(this.token)) this.unexpected('*END');
      this.advance();
    }
  }

  private header(at: number, keyword: string): void {
    const words = this.words();
    const text = words.join('');
    const refuse = (remedy: string) =>
      this.file.error(at, `cannot use ${excerpt(words.join(' '))} as a ${keyword}`, remedy);
    if (Object.hasOwn(UNITS, keyword)) {
      const unit = Number(words[0]) * UNITS[keyword][words[1]?.toUpperCase()];
      if (words.length !== 2 || !(unit > 0 && unit < Infinity))
        throw refuse(`give a number and ${Object.keys(UNITS[keyword]).join(', ')}`);
      this.units.set(keyword, unit);
    } else if (keyword === '*DIVIDER' || keyword === '*DELIMITER') {
      if (!/^[./:|]$/.test(text)) throw refuse('give one of . / : |');
      this[keyword === '*DIVIDER' ? 'divider' : 'delimiter'] = text;
    } else if (keyword === '*BUS_DELIMITER') this.brackets = text;
    else if (keyword === '*DESIGN_FLOW') this.spef.includesPins = /PIN_CAP\s+INPUT/.test(text);
    else if (!PASSED_OVER.has(keyword))
      throw this.file.error(at, `cannot read ${excerpt(keyword)} here`, 'expected *D_NET');
  }

  private nameMap(): void {
    while (!this.atStatement()) {
      if (!/^\*\d+$/.test(this.token)) this.unexpected('an index such as *12');
      const index = this.advance();
      if (this.atStatement() || /^\*\d+$/.test(this.token)) this.unexpected(`the name for ${index}`);
      this.names.set(index, this.advance());
    }
  }

  /** A name or a node, with its indices replaced by what they stand for. */
  private name(wanted: string): string {
    if (this.atStatement()) this.unexpected(wanted);
    const { at } = this;
    return this.advance().replace(/(?<!\\)\*\d+/g, (index) => {
      const name = this.names.get(index);
      if (name === undefined) throw this.file.error(at, `cannot find ${index} in the *NAME_MAP`);
      return name;
    });
  }

  /** Of min:typ:max, the typical one. */
  private value(unitName: string, wanted: string): number {
    const parts = this.token.split(':');
    if (parts.length % 2 === 0 || parts.length > 3 || !parts.every((part) => NUMBER.test(part)))
      this.unexpected(wanted);
    const unit = this.units.get(unitName);
    if (unit === undefined)
      throw this.file.error(this.at, `cannot use this value because the file gives no ${unitName}`);
    const value = Number(parts[parts.length >> 1]) * unit;
    if (value < 0 || value > LARGEST_VALUE)
      throw this.file.error(this.at, `cannot use ${excerpt(this.token)} as ${wanted}`);
    this.advance();
    // Sensitivities to variation are left out.
    if (this.accept('*SC')) while (/^\d+:/.test(this.token)) this.advance();
    return value;
  }

  private pathOf(name: string): string[] {
    const parts = [''];
    for (let i = 0; i < name.length; i++) {
      const bracket = this.brackets.indexOf(name[i]);
      if (name[i] === this.divider) parts.push('');
      else
        parts[parts.length - 1] +=
          name[i] === '\\' ? (name[++i] ?? '') : bracket >= 0 && this.brackets.length === 2 ? '[]'[bracket] : name[i];
    }
    return parts[0] === '' ? parts.slice(1) : parts;
  }

  private terminal(): Terminal {
    const isPort = this.advance() === '*P';
    const { at } = this;
    const node = this.name('a pin');
    if (!/^[IOB]$/.test(this.token)) this.unexpected('a direction: I, O or B');
    const drives = this.advance() === (isPort ? 'I' : 'O');
    if (isPort) return { node, pin: node, drives };
    const cut = node.lastIndexOf(this.delimiter);
    if (cut <= 0)
      throw this.file.error(at, `cannot read ${excerpt(node)} as a pin`, `expected INSTANCE${this.delimiter}PIN`);
    return {
      node,
      instance: this.pathOf(node.slice(0, cut)),
      pin: this.pathOf(node.slice(cut + 1)).join(this.divider),
      drives,
    };
  }

  private index(): void {
    if (!/^\d+$/.test(this.token)) this.unexpected('the number of an element, or *END');
    this.advance();
  }

  /** Of a reduced net, only the total capacitance is kept. */
  private net(at: number, isReduced: boolean): void {
    const path = this.pathOf(this.name('the name of a net'));
    const totalFf = this.value('*C_UNIT', 'a capacitance');
    const net: SpefNet = { at, path, totalFf, terminals: [], capacitors: [], resistors: [] };
    this.spef.nets.push(net);
    if (isReduced) {
      this.skipToEnd();
      return;
    }
    if (this.accept('*V')) this.advance();
    if (this.accept('*CONN')) {
      while (/^\*[PINCLSD]$/.test(this.token)) {
        if (this.token === '*P' || this.token === '*I') net.terminals.push(this.terminal());
        else if (this.advance()) this.words();
      }
    }
    if (this.accept('*CAP')) {
      while (!this.atStatement()) {
        this.index();
        const nodes = [this.name('a node')];
        if (!/^[-+.\d]/.test(this.token)) nodes.push(this.name('a node or a capacitance'));
        net.capacitors.push({ nodes, capacitanceFf: this.value('*C_UNIT', 'a capacitance') });
      }
    }
    if (this.accept('*RES')) {
      while (!this.atStatement()) {
        this.index();
        const [from, to] = [this.name('a node'), this.name('a node')];
        net.resistors.push({ from, to, resistanceKohm: this.value('*R_UNIT', 'a resistance') });
      }
    }
    if (this.accept('*INDUC')) this.words();
    if (!this.accept('*END')) this.unexpected('*END');
  }
}

export function parseSpef(file: SourceFile): Spef {
  return new Parser(file).parse();
}
