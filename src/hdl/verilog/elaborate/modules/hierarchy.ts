import type { Cell } from '../../../../netlist/cell.ts';
import { LIMITS } from '../../../limits.ts';
import { fail, type Position } from '../../../sources.ts';
import type { Module, Primitive } from '../../syntax.ts';
import { looksLikeMutex, warnOfStandIn } from '../cells/mutexes.ts';
import { checkThresholdModule, checkThresholdPrimitive } from '../cells/thresholds.ts';
import { primitiveCell } from '../cells/udp.ts';
import { type Block, Body } from '../model/body.ts';
import { type BuiltIn, findBuiltIn } from '../model/cells.ts';
import type { Elaboration } from '../model/elaboration.ts';
import { checkOverrides, declareItems, type Overrides } from '../names/declare.ts';
import type { Definitions } from './children.ts';
import { BodyBuilder } from './module.ts';

/** Another language, whose entities stand among the modules. */
export interface GuestLanguage {
  /** The module that the options name as the top. */
  top: string | undefined;
  fill(body: Body, overrides: Overrides, definitions: Definitions, isTop: boolean): void;
  /** Called before each build of the design. */
  restart(): void;
}

/** Builds the modules and primitives of one design, each once for each set of parameters. */
export class Hierarchy implements Definitions {
  private readonly globals: Block;
  private readonly bodies = new Map<Module, Map<string, Body | undefined>>();
  private readonly primitives = new Map<Primitive, { cell: Cell; pins: string[] }>();
  private depth = 0;

  /** `tabulate` turns the processes of a body into gates where it can. A design without processes needs none. */
  constructor(
    readonly elaboration: Elaboration,
    private readonly tabulate?: (body: Body) => void,
    private readonly guest?: GuestLanguage,
  ) {
    this.globals = new Body(elaboration.emptyModule('$unit'), elaboration, undefined).root;
    declareItems(this.globals, elaboration.text.globals);
  }

  bodyOf(module: Module, overrides: Overrides, at: Position): Body {
    const { elaboration } = this;
    const variants = this.bodies.get(module) ?? new Map<string, Body | undefined>();
    let key = '';
    for (const [name, { value, unknown, floating, width, signed, real }] of overrides)
      key += `${name} ${value} ${unknown || 0} ${floating || 0} ${width} ${signed} ${real} `;
    const known = variants.get(key);
    if (known) return known;
    if (variants.has(key)) fail(at, `cannot build ${module.name} because it contains itself`);
    if (++this.depth > LIMITS.moduleDepth) {
      const message = `cannot build ${module.name} because modules are nested more than ${LIMITS.moduleDepth} deep`;
      fail(at, message, 'see whether its recursion ends');
    }
    elaboration.countGenerated(1, at);
    if (!module.guest) checkOverrides(overrides, elaboration.parameterNames(module), module.name, at);
    this.bodies.set(module, variants.set(key, undefined));
    const body = new Body(module, elaboration, this.globals);
    const replacement = this.replacementOf(module);
    if (module.refusal && !replacement) throw module.refusal;
    const builder = new BodyBuilder(body, this, this.tabulate);
    if (module.guest) {
      this.guest?.fill(body, overrides, this, this.depth === 1);
      builder.finish();
    } else builder.build(overrides, replacement);
    if (!replacement && !module.guest) checkThresholdModule(body);
    variants.set(key, body);
    this.depth--;
    return body;
  }

  private replacementOf(module: Module): BuiltIn | undefined {
    const { elaboration } = this;
    const { cells = {}, variedDelays } = elaboration.options;
    if (Object.hasOwn(cells, module.name)) return elaboration.builtIn(module.name);
    if (this.depth === 1 || !(variedDelays || module.refusal) || !looksLikeMutex(module)) return undefined;
    warnOfStandIn(elaboration.sources, module);
    return findBuiltIn('MUTEX');
  }

  hasBuilt(moduleName: string): boolean {
    return [...this.bodies.keys()].some(({ name }) => name === moduleName);
  }

  primitive(primitive: Primitive): { cell: Cell; pins: string[] } {
    let made = this.primitives.get(primitive);
    if (!made) {
      made = {
        cell: primitiveCell(primitive, this.elaboration),
        pins: primitive.ports.map(({ name }) => name),
      };
      checkThresholdPrimitive(primitive, made.cell, this.elaboration.sources);
      this.primitives.set(primitive, made);
    }
    return made;
  }
}
