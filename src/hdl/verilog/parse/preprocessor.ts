import { dirname, isAbsolute, join } from 'node:path';
import { isFile } from '../../../support/files.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { readText } from '../../../support/text.ts';
import { LIMITS } from '../../limits.ts';
import type { Timescale } from '../../processes/expressions/typed.ts';
import { fail, type Position, type Sources, unsupported } from '../../sources.ts';
import { Lexer } from './lexer.ts';

export interface PreprocessorOptions {
  /** Macros defined before the first file. */
  defines?: Readonly<Record<string, string>>;
  includeFolders?: readonly string[];
}

interface Macro {
  parameters?: { name: string; fallback?: string }[];
  text: string;
}

interface Input {
  source: string;
  offset: number;
  origin: Position;
  inMacro: boolean;
}

/** Powers of ten of a femtosecond. */
export const UNIT_EXPONENTS = new Map(['fs', 'ps', 'ns', 'us', 'ms', 's'].map((unit, index) => [unit, 3 * index]));
const ONE_SECOND: Timescale = { unit: 15, precision: 15, isDefault: true };

/** These say nothing about what a simulation does. */
const WITHOUT_EFFECT = new Set(
  `celldefine endcelldefine delay_mode_path delay_mode_distributed suppress_faults nosuppress_faults
  enable_portfaults disable_portfaults end_keywords protect endprotect`.split(/\s+/),
);
const WITHOUT_EFFECT_TO_LINE_END = new Set(['line', 'begin_keywords', 'default_decay_time']);
const REFUSED = new Set(['delay_mode_zero', 'delay_mode_unit', 'protected', 'pragma', 'uselib']);

const QUOTED = String.raw`"(?:[^"\\\n]|\\[\s\S])*"`;
const COMMENT = String.raw`//.*|/\*[\s\S]*?\*/`;
const MACRO_TEXT_PIECE = new RegExp(String.raw`\`"|${QUOTED}|${COMMENT}|\\\n|[^\n]`, 'y');
const ARGUMENT_PIECE = new RegExp(String.raw`${QUOTED}|${COMMENT}|[\s\S]`, 'y');
const SKIPPED_PIECE = new RegExp(String.raw`${QUOTED}|${COMMENT}|\`(?:ifn?def|elsif|else|endif)\b`, 'g');
const SUBSTITUTED_PIECE = new RegExp(String.raw`\`\`|\`"|${QUOTED}|[\w$]+`, 'g');
const TIMESCALE = /\s*(10{0,2})\s*([munpf]?s)\s*\/\s*(10{0,2})\s*([munpf]?s)\b/y;

/** The tokens of files after directives and macros. Macros and the timescale carry over from one file to the next. */
export class Preprocessor extends Lexer {
  timescale = ONE_SECOND;
  implicitNets: string | undefined = 'wire';
  openInputs: number | undefined;
  /** False in a second reading, since the first has given directives their effect. */
  protected obeysDirectives = true;

  private readonly macros = new Map<string, Macro>();
  private readonly outerInputs: Input[] = [];
  private readonly conditions: { at: Position; taken: boolean }[] = [];
  private readonly included = new Map<string, { text: string; origin: Position }>();
  private expandedCharacters = 0;
  private missingMacro: { name: string; at: Position; remedy: string } | undefined;

  constructor(
    readonly sources: Sources,
    protected readonly options: PreprocessorOptions,
  ) {
    super();
    for (const [name, text] of Object.entries({ NCLSIM: '1', ...options.defines })) this.macros.set(name, { text });
  }

  open(name: string, text: string): void {
    this.sources.givenNames.push(name);
    this.resume({ source: text, offset: 0, origin: this.sources.add(name, text), inMacro: false });
    this.next();
  }

  next(): void {
    for (;;) {
      this.scan();
      if (!this.obeysDirectives) return;
      if (this.kind === 'directive') this.directive(this.text.slice(1), this.at);
      else if (this.kind !== 'end' || !this.leaveInput()) return;
    }
  }

  private leaveInput(): boolean {
    const outer = this.outerInputs.pop();
    if (outer) this.resume(outer);
    else if (this.conditions.length > 0) this.missingEndif();
    return outer !== undefined;
  }

  private resume(input: Input): void {
    ({ source: this.source, offset: this.offset, origin: this.origin, inMacro: this.inMacro } = input);
  }

  private enter(what: string, at: Position, input: Input): void {
    if (this.outerInputs.length >= LIMITS.expansionDepth) {
      const message = `cannot expand ${what} because it is nested more than ${LIMITS.expansionDepth} deep`;
      fail(at, message, 'see whether it refers to itself');
    }
    const { source, offset, origin, inMacro } = this;
    this.outerInputs.push({ source, offset, origin, inMacro });
    this.resume(input);
  }

  /** Each expansion counts a little beyond its text, so that a flood of empty ones ends too. */
  private charge(what: string, at: Position, text: string): void {
    this.expandedCharacters += text.length + 16;
    if (this.expandedCharacters > LIMITS.expandedCharacters) {
      fail(at, `cannot expand ${what} because expansions come to more than ${LIMITS.expandedCharacters} characters`);
    }
  }

  private directive(name: string, at: Position): void {
    if (name === 'ifdef' || name === 'ifndef') {
      const taken = this.isDefined(name, at) === (name === 'ifdef');
      this.conditions.push({ at, taken });
      if (!taken) this.skipBranch();
    } else if (name === 'elsif' || name === 'else' || name === 'endif') this.branch(name, at);
    else if (name === 'define') this.define();
    else if (name === 'undef') this.macros.delete(this.word(name));
    else if (name === 'include') this.include(at);
    else if (name === 'timescale') this.readTimescale(at);
    else if (name === 'default_nettype') this.readDefaultNetType(at);
    else if (name === 'resetall')
      [this.timescale, this.implicitNets, this.openInputs] = [ONE_SECOND, 'wire', undefined];
    else if (name === 'unconnected_drive') this.openInputs = this.readPull(at);
    else if (name === 'nounconnected_drive') this.openInputs = undefined;
    else if (WITHOUT_EFFECT_TO_LINE_END.has(name)) this.restOfLine();
    else if (REFUSED.has(name)) unsupported(at, `the directive \`${name}`);
    else if (!WITHOUT_EFFECT.has(name)) this.expand(name, at);
  }

  private word(directive: string): string {
    this.scan();
    if (!/^\w/.test(this.text)) fail(this.at, `cannot read \`${directive} because no name follows it`);
    return this.text;
  }

  /** Reads the name after a condition. */
  private isDefined(directive: string, at: Position): boolean {
    const name = this.word(directive);
    if (name === '__ICARUS__' && !this.macros.has(name)) {
      this.sources.warn(at, 'Icarus takes the other branch of this condition', 'to take it too, give -D __ICARUS__');
    }
    return this.macros.has(name);
  }

  private branch(name: string, at: Position): void {
    const condition = this.conditions.at(-1) ?? fail(at, `cannot match this \`${name} with an \`ifdef`);
    if (name === 'endif') {
      this.conditions.pop();
      return;
    }
    const holds = name === 'else' || this.isDefined(name, at);
    if (holds && !condition.taken) condition.taken = true;
    else this.skipBranch();
  }

  /** Stops in front of the directive that ends the branch. The text between need not be Verilog. */
  private skipBranch(): void {
    let depth = 0;
    SKIPPED_PIECE.lastIndex = this.offset;
    for (let found = SKIPPED_PIECE.exec(this.source); found; found = SKIPPED_PIECE.exec(this.source)) {
      if (found[0].startsWith('`if')) depth++;
      else if (found[0][0] === '`' && depth === 0) {
        this.offset = found.index;
        return;
      } else if (found[0] === '`endif') depth--;
    }
    this.missingEndif();
  }

  private missingEndif(): never {
    return fail(this.conditions[this.conditions.length - 1].at, 'cannot find the `endif of this condition');
  }

  private define(): void {
    const name = this.word('define');
    const parameters = this.source[this.offset] === '(' ? this.readArguments(name, this.at) : undefined;
    this.macros.set(name, {
      parameters: parameters?.map((text) => {
        const [, parameter, fallback] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
        return { name: parameter.trim(), fallback };
      }),
      text: this.restOfLine(),
    });
  }

  private restOfLine(): string {
    let text = '';
    while (this.match('name', MACRO_TEXT_PIECE)) {
      if (this.text.startsWith('//') && this.text.endsWith('\\')) this.offset++;
      text += /^(\/[/*]|\\\n)/.test(this.text) ? ' ' : this.text;
    }
    return text.trim();
  }

  private readArguments(name: string, at: Position): string[] {
    const given = [''];
    let depth = 0;
    this.offset++;
    while (this.match('name', ARGUMENT_PIECE)) {
      const piece = /^\/[/*]/.test(this.text) ? ' ' : this.text;
      if (depth === 0 && piece === ')') return given.map((text) => text.trim());
      if ('([{'.includes(piece)) depth++;
      if (')]}'.includes(piece)) depth--;
      if (depth === 0 && piece === ',') given.push('');
      else given[given.length - 1] += piece;
    }
    return fail(at, `cannot find the end of the arguments of macro ${name}`, 'add )');
  }

  private expand(name: string, at: Position): void {
    const macro = this.macros.get(name) ?? this.predefined(name, at);
    const text = macro.parameters ? this.substitute(name, macro.parameters, macro.text, at) : macro.text;
    this.charge(`macro ${name}`, at, text);
    this.enter(`macro ${name}`, at, { source: text, offset: 0, origin: at, inMacro: true });
  }

  private predefined(name: string, at: Position): Macro {
    if (name === '__FILE__') return { text: JSON.stringify(this.sources.fileAt(at).name) };
    if (name === '__LINE__') return { text: String(this.sources.place(at).line) };
    const remedy = didYouMean(name, this.macros.keys()) ?? `define it with -D ${name}=…`;
    this.missingMacro = { name, at, remedy };
    this.sources.warn(at, `macro ${name} is not defined, so it stands for nothing`, remedy);
    return { text: '' };
  }

  /** A mistake in the line of a macro that is not defined is that macro's doing. */
  protected refuseMissingMacro(): void {
    if (!this.missingMacro) return;
    const { name, at, remedy } = this.missingMacro;
    const [used, here] = [this.sources.place(at), this.sources.place(this.at)];
    if (used.file === here.file && used.line === here.line) fail(at, `cannot find macro ${name}`, remedy);
  }

  private substitute(name: string, parameters: NonNullable<Macro['parameters']>, text: string, at: Position): string {
    while (this.peekCharacter() === '' && this.inMacro) this.leaveInput();
    const given = this.peekCharacter() === '(' ? this.readArguments(name, at) : [];
    const missing = parameters.some(({ fallback }, index) => index >= given.length && fallback === undefined);
    if (missing || given.length > parameters.length) {
      fail(at, `cannot expand macro ${name} with ${given.length} arguments`, `it takes ${parameters.length}`);
    }
    const values = new Map(parameters.map((formal, index) => [formal.name, given[index] || (formal.fallback ?? '')]));
    values.set('``', '').set('`"', '"');
    return text.replace(SUBSTITUTED_PIECE, (piece) => {
      const value = values.get(piece);
      if (value) this.charge(`macro ${name}`, at, value);
      return value ?? piece;
    });
  }

  private include(at: Position): void {
    this.next();
    if (this.kind !== 'string') fail(at, 'cannot read `include because no file name in quotes follows it');
    const name = this.text.slice(1, -1);
    const neighbours = [this.sources.fileAt(at).name, ...this.sources.givenNames].map((file) => dirname(file));
    const folders = ['.', ...(this.options.includeFolders ?? []), ...neighbours];
    const path = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
    if (path === undefined) fail(at, `cannot find the included file ${name}`, 'name its folder with -I');
    let file = this.included.get(path);
    if (file) this.charge(`the include of ${name}`, at, file.text);
    else {
      const text = readText(path);
      file = { text, origin: this.sources.add(path, text) };
      this.included.set(path, file);
    }
    this.enter(`the include of ${name}`, at, { source: file.text, offset: 0, origin: file.origin, inMacro: false });
  }

  private readTimescale(at: Position): void {
    TIMESCALE.lastIndex = 0;
    const text = this.restOfLine().replace(/`(\w+)/g, (use, name) => this.macros.get(name)?.text ?? use);
    const found = TIMESCALE.exec(text) ?? fail(at, 'cannot read this `timescale', 'write it as `timescale 1ns/1ps');
    const [unit, precision] = [1, 3].map((i) => found[i].length - 1 + (UNIT_EXPONENTS.get(found[i + 1]) ?? 0));
    if (precision > unit) fail(at, 'cannot use this `timescale because its precision is coarser than its unit');
    this.timescale = { unit, precision };
    const rest = text.slice(found[0].length);
    if (rest) this.enter('`timescale', at, { source: rest, offset: 0, origin: at, inMacro: true });
  }

  private readDefaultNetType(at: Position): void {
    const type = this.word('default_nettype');
    if (!/^(none|u?wire|tri([01]|and|or|reg)?|wand|wor)$/.test(type)) fail(at, `cannot use ${type} as a type of net`);
    this.implicitNets = type === 'none' ? undefined : type;
  }

  private readPull(at: Position): number {
    const level = ['pull0', 'pull1'].indexOf(this.word('unconnected_drive'));
    return level >= 0 ? level : fail(at, 'cannot read this `unconnected_drive', 'give pull0 or pull1');
  }
}
