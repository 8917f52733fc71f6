// An instance of an interface is a block of the module that holds it. A port that takes one is a block too, a view with
// the same signals, each joined to the real one. Processes see through the view: `Binder` leads them to the real block.
import { didYouMean } from '../../../../support/suggest.ts';
import { type Bit, type Data, NO_BIT, vector } from '../../../processes/expressions/data.ts';
import { type Constant, constant } from '../../../processes/expressions/typed.ts';
import { valueOfText } from '../../../processes/expressions/values.ts';
import { fail, type Position } from '../../../sources.ts';
import type { Expression, InterfacePort, Item, Modport, Module } from '../../syntax.ts';
import type { Wiring } from '../logic/wiring.ts';
import { type Block, type Body, bitRun, hiddenNet, type Port } from '../model/body.ts';
import { NEEDS_INTERPRETER, nameOf } from '../names/bind.ts';
import { declareItems, type Overrides } from '../names/declare.ts';

/** Among a view's parameters, the name of its interface. */
const TYPE = '$interface';

const isDeclaration = ({ kind }: Item) =>
  kind === 'declaration' || kind === 'parameter' || kind === 'typedef' || kind === 'routine';

const modportsOf = ({ items }: Module) => items.filter((item): item is Modport => item.kind === 'modport');

const signalsOf = (block: Block, { items }: Module): Data[] =>
  [
    ...new Set(items.flatMap((item) => (item.kind === 'declaration' ? [block.entries.get(item.name) as Data] : []))),
  ].filter(({ shape }) => !shape.real && !shape.event);

/** Makes the block for an instance or a view, and declares the interface's items in it. */
export function declareBundle(outer: Block, name: string, module: Module, overrides: Overrides, isView = false): Block {
  if (module.refusal) throw module.refusal;
  const block = outer.body.addBlock(name, outer);
  block.bundle = { module, overrides };
  declareItems(block, isView ? module.items.filter(isDeclaration) : module.items, overrides);
  return block;
}

/** `given` is what `bundleOverrides` passed down. */
export function declareView(
  { root, elaboration }: Body,
  { at, name, type, modport }: InterfacePort,
  given: Overrides,
): Block {
  const actual =
    given.get(TYPE)?.text ?? type ?? fail(at, `cannot tell which interface port ${name} takes`, 'name its type');
  if (type !== undefined && type !== actual)
    fail(given.get(TYPE)?.at ?? at, `cannot connect a ${actual} to port ${name}, which takes a ${type}`);
  const { interfaces } = elaboration.text;
  const module =
    interfaces.get(actual) ?? fail(at, `cannot find interface ${actual}`, didYouMean(actual, interfaces.keys()));
  const known = modportsOf(module).map((each) => each.name);
  if (modport !== undefined && !known.includes(modport))
    fail(at, `cannot find modport ${modport} of ${actual}`, didYouMean(modport, known));
  const block = declareBundle(root, name, module, new Map([...given].filter(([key]) => key !== TYPE)), true);
  root.define(name, at, block);
  return block;
}

/** Makes a view into a port, once all that drives it is known. Its variables are nets from then on. */
export function finishView(block: Block, { at, name, modport }: InterfacePort): Omit<Port, 'start'> {
  const module = block.bundle?.module as Module;
  const directions = modportsOf(module).find((each) => each.name === modport)?.directions;
  const members = signalsOf(block, module)
    .filter(({ firstBit }) => firstBit !== NO_BIT)
    .map((data) => {
      const isDriven = block.body.tabulated.has(data) || block.body.drivenMembers.has(data);
      if (isDriven && directions?.get(data.name) === 'input')
        fail(at, `cannot drive ${name}.${data.name} because ${modport} makes it an input`);
      data.netType ??= 'wire';
      data.direction = undefined;
      return {
        data,
        isDriven,
        direction: directions ? directions.get(data.name) : isDriven ? ('output' as const) : ('input' as const),
      };
    });
  const width = members.reduce((sum, { data }) => sum + data.shape.width, 0);
  return { data: { ...hiddenNet(NO_BIT, vector(width), at, name), direction: 'inout' }, view: { block, members } };
}

/** The instance or view that a connection names, with or without a modport after it. */
export function bundleAt(given: Expression | undefined, { binder }: Wiring, port: string, at: Position): Block {
  const bundleOf = (expression: Expression) => {
    try {
      const found = binder.resolve(expression);
      return found.kind === 'found' && found.entry.kind === 'block' && found.entry.bundle ? found.entry : undefined;
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      return undefined;
    }
  };
  if (!given) fail(at, `cannot leave the interface port ${port} unconnected`);
  const before = given.kind === 'member' ? bundleOf(given.of) : undefined;
  if (before?.bundle && modportsOf(before.bundle.module).some(({ name }) => name === nameOf(given))) return before;
  return (
    bundleOf(given) ??
    fail(given.at, `cannot connect ${nameOf(given)} to port ${port}`, 'name an interface of this module')
  );
}

/** What a module must know of the interface at one of its ports, in the form of `defparam` values. */
export function bundleOverrides(port: string, { bundle }: Block, at: Position): [string, Constant][] {
  if (!bundle) return [];
  const { name } = bundle.module;
  const type = { ...constant(at, valueOfText(name), 8 * name.length, false), text: name };
  return [[TYPE, type] as const, ...bundle.overrides].map(([parameter, value]) => [`${port}.${parameter}`, value]);
}

/** The bits of `actual` that meet those of a view. */
export function bundleBits(actual: Block, { members }: NonNullable<Port['view']>, wiring: Wiring): Bit[] {
  return members.flatMap(({ data: { name }, isDriven }) => {
    const data = actual.entries.get(name) as Data;
    if (isDriven) wiring.body.drivenMembers.add(data);
    if (isDriven && !data.netType) wiring.makeNet(data);
    return bitRun(data.netType ? data.drivenBit : data.firstBit, data.shape.width);
  });
}
