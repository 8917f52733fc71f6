import { InputError } from '../../../../support/diagnostic.ts';
import type { ParameterValues } from '../../../../support/parameters.ts';
import { unknownName } from '../../../../support/suggest.ts';
import { basedLiteral, integerLiteral } from '../../parse/literal.ts';
import type { Expression, Instantiation, Module } from '../../syntax.ts';
import { Body } from '../model/body.ts';
import type { Elaboration } from '../model/elaboration.ts';
import { Binder } from '../names/bind.ts';
import type { Hierarchy } from './hierarchy.ts';

const NAME_IT = 'name the top module with --top';

const CELL_PORTS = 7;

function listed(modules: readonly Module[]): string {
  const names = modules.slice(0, 8).map(({ name }) => name);
  return `${names.join(', ')}${modules.length > names.length ? ' and others' : ''}`;
}

/** Test benches have no ports. Without one, the top is the unused module that is more than a library cell. */
function guessTops({ text, sources }: Elaboration, modules: Module[]): Module[] {
  if (modules.length === 0) throw new InputError(`cannot find a module in ${sources.fileNames.join(', ')}`);
  const unused = modules.filter(({ name }) => !text.instantiated.has(name));
  // Every module is used by another only when one contains itself, which its elaboration then reports.
  if (unused.length === 0) return modules.slice(-1);
  const benches = unused.filter(
    ({ ports, items, refusal, guest }) => ports.length === 0 && (items.length > 0 || refusal || guest),
  );
  if (benches.length > 0) return benches;
  const isStructure = ({ items, guest }: Module) =>
    guest?.isStructure ||
    items.some((item) => item.kind === 'generate-loop' || item.kind === 'unread') ||
    items.filter((item) => item.kind === 'instance').length > 1;
  const lastFile = sources.fileAt(unused[unused.length - 1].at);
  const designs = unused.filter(isStructure);
  const candidates = designs.length > 0 ? designs : unused;
  const inLastFile = unused.filter(({ at }) => sources.fileAt(at) === lastFile);
  const [top, ...tied] = candidates.length === 1 ? candidates : inLastFile;
  if (tied.length > 0) {
    throw new InputError(`cannot choose among ${listed(candidates)}, since nothing uses any of them`, {
      remedy: NAME_IT,
    });
  }
  // Beside a structure, a module of one gate with few ports is a library's unused cell.
  const others = unused.filter(
    (module) => module !== top && (candidates.includes(module) || module.ports.length > CELL_PORTS),
  );
  if (others.length > 0)
    sources.warn(top.at, `${top.name} is taken as the top, but ${listed(others)} could be too`, NAME_IT);
  return [top];
}

/** A number as Verilog writes it, or else a string. */
function literalOf(text: string, at: number): Expression {
  const [, size, based] = /^(\d*)('s?[bodh][\da-f]+)$/.exec(text.toLowerCase().replaceAll('_', '')) ?? [];
  if (based) return basedLiteral(at, size ? Number(size) : undefined, based);
  if (/^(\d+|0x[\da-f]+)$/i.test(text)) return integerLiteral(at, BigInt(text));
  if (/^-\d+$/.test(text)) return { kind: 'unary', at, operator: '-', of: literalOf(text.slice(1), at) };
  if (/^-?\d*\.?\d+(e[-+]?\d+)?$/i.test(text)) return { kind: 'real', at, value: Number(text) };
  return { kind: 'string', at, text: text.replace(/^"(.*)"$/, '$1') };
}

/** Several top modules, such as a bench and a monitor, stand side by side in one of this name. */
export const ROOT_NAME = '$root';

export function elaborateTop(hierarchy: Hierarchy, name: string | undefined, parameters: ParameterValues): Body {
  const { elaboration } = hierarchy;
  const modules = [...elaboration.text.definitions.values()].filter((definition) => definition.kind === 'module');
  const tops = name === undefined ? guessTops(elaboration, modules) : modules.filter((module) => module.name === name);
  if (tops.length === 0) {
    throw unknownName(
      'module',
      name ?? '',
      modules.map((module) => module.name),
    );
  }
  const instances = tops.map(({ at, name }): Instantiation => {
    return { kind: 'instance', at, type: name, name, isGate: false, values: [] };
  });
  const top = tops.length === 1 ? tops[0] : { ...elaboration.emptyModule(ROOT_NAME), items: instances };
  elaboration.chooseStates(top);
  const binder = new Binder(new Body(top, elaboration, undefined).root);
  const overrides = Object.entries(parameters).map(([parameter, value]) => {
    return [parameter, binder.constant(literalOf(String(value), top.at))] as const;
  });
  return hierarchy.bodyOf(top, new Map(overrides), top.at);
}
