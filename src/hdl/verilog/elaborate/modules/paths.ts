import { bitIndex } from '../../../../netlist/names.ts';
import { type Bit, type Data, NO_BIT } from '../../../processes/expressions/data.ts';
import { fail } from '../../../sources.ts';
import type { Expression, SpecifyPath } from '../../syntax.ts';
import { decisionsOf, type Test, testOf } from '../logic/conditions.ts';
import { Wiring } from '../logic/wiring.ts';
import { type Body, bitRun, type Delay, type Floating, type PathGroup } from '../model/body.ts';
import { NEEDS_INTERPRETER, nameOf } from '../names/bind.ts';

const DELAY_COUNTS = [1, 2, 3, 6, 12];

export function bitName({ name, shape, firstBit }: Data, bit: Bit): string {
  const { range } = shape;
  return range ? `${name}[${bitIndex({ scope: 0, name, nets: [], range }, bit - firstBit)}]` : name;
}

function terminals(wiring: Wiring, expressions: Expression[], notFor: string): { data: Data; bit: Bit }[] {
  return expressions.flatMap((expression) => {
    const data = wiring.block.entries.get(nameOf(expression));
    const refuse = () => fail(expression.at, `cannot use ${nameOf(expression)} at this end of a path`, 'name a port');
    if (data?.kind !== 'data' || !data.direction || data.direction === notFor) return refuse();
    try {
      const bits = wiring.bitsOf(wiring.binder.reference(expression), 'read', NO_BIT);
      return bits.includes(NO_BIT) ? refuse() : bits.map((bit) => ({ data, bit }));
    } catch (error) {
      if (error !== NEEDS_INTERPRETER) throw error;
      return refuse();
    }
  });
}

/** Three values are rise, fall and turn-off. From six on they are 0 to 1, 1 to 0, 0 to z, z to 1, 1 to z and z to 0. */
function floatingDelays(wiring: Wiring, { delays, at }: SpecifyPath, driven: Delay): Floating {
  if (delays.length < 3) return { on: driven, off: driven };
  const pair = (rise: number, fall: number) => wiring.delay([delays[rise], delays[fall]], at);
  return delays.length === 3 ? { on: driven, off: pair(2, 2) } : { on: pair(3, 5), off: pair(2, 4) };
}

/** Gives each output that has paths a second set of bits for its drivers. Call it before anything drives them. */
export function declarePaths(wiring: Wiring, paths: readonly SpecifyPath[]): void {
  const { body } = wiring;
  const groups = new Map<Bit, PathGroup>();
  for (const syntax of paths) {
    const { at, delays, full } = syntax;
    if (!DELAY_COUNTS.includes(delays.length)) fail(at, `cannot use ${delays.length} delays`, 'give 1, 2, 3, 6 or 12');
    const delay = wiring.delay(delays.slice(0, 2), at);
    const floating = floatingDelays(wiring, syntax, delay);
    const [inputs, outputs] = [terminals(wiring, syntax.inputs, ''), terminals(wiring, syntax.outputs, 'input')];
    if (!full && inputs.length !== outputs.length && inputs.length > 1) {
      fail(at, `cannot pair ${inputs.length} inputs with ${outputs.length} outputs`, 'write *> to join each with all');
    }
    for (const [i, { data, bit }] of outputs.entries()) {
      if (!groups.has(bit)) {
        const early = body.allocate(data.shape.width, at);
        for (let k = 0; k < data.shape.width; k++) {
          groups.set(data.firstBit + k, { early: early + k, late: data.drivenBit + k, paths: [] });
        }
        data.drivenBit = early;
      }
      for (const input of full || inputs.length === 1 ? inputs : [inputs[i]]) {
        const names = { from: bitName(input.data, input.bit), to: bitName(data, bit) };
        groups.get(bit)?.paths.push({ syntax, ...names, input: input.bit, ...delay, floating, condition: true });
      }
    }
  }
  for (const group of groups.values()) {
    if (group.paths.length > 0) body.pathGroups.push(group);
    else body.joins.push(group.late, group.early);
  }
}

/**
 * Finds the gates that can take a path's delay themselves, which saves a buffer for each cell, and the switches that
 * must, so that the cell's output can float.
 */
export function findPathDrivers({ pathGroups, gates, switches, links, traits, joins, connections }: Body): void {
  if (pathGroups.length === 0) return;
  for (const group of pathGroups) {
    const { early } = group;
    const [gate, ...others] = gates.filter(({ output }) => output === early);
    const own = switches.filter(({ output }) => output === early);
    const isShared = traits.some(({ bit }) => bit === early) || links.some(({ ends }) => ends.includes(early));
    if (isShared || others.length > 0 || joins.includes(early) || connections.includes(early)) continue;
    if (gate?.rise === 0 && gate.fall === 0 && own.length === 0) group.gate = gate;
    if (gate || own.length !== 1) continue;
    Object.assign(own[0], { output: group.late, group });
    group.isSwitched = true;
  }
}

/** Works out when each path applies. Call it once every net is declared. */
export function bindConditions({ pathGroups, root }: Body): void {
  const tests = new Map<SpecifyPath, Test>();
  for (const { syntax } of pathGroups.flatMap(({ paths }) => paths)) {
    if (syntax.condition && !tests.has(syntax)) tests.set(syntax, testOf(syntax.condition, new Wiring(root)));
  }
  for (const { paths } of pathGroups) {
    for (const path of paths) {
      const { input, syntax } = path;
      const rivals = syntax.ifnone ? paths.filter((other) => other.input === input) : [];
      const applies: Test = (levelOf) =>
        (!syntax.edge || levelOf(input) === Number(syntax.edge === 'posedge')) &&
        tests.get(syntax)?.(levelOf) !== false &&
        !rivals.some((rival) => tests.get(rival.syntax)?.(levelOf));
      path.condition = decisionsOf(applies, syntax.at);
    }
  }
}

function isRead({ gates, joins, connections, switches, links }: Body, bit: Bit): boolean {
  return (
    links.some(({ ends, enable }) => enable === bit || ends.includes(bit)) ||
    gates.some(({ inputs }) => inputs.includes(bit)) ||
    switches.some(({ data, enable }) => data === bit || enable === bit) ||
    joins.includes(bit) ||
    connections.includes(bit)
  );
}

/** A path counts from its input, and so covers whatever takes time on the way, another output included. */
export function markPlainPaths(body: Body): void {
  const { pathGroups, ports, hasDelays } = body;
  if (pathGroups.length === 0 || hasDelays) return;
  const inputs = ports.flatMap(({ data }) =>
    data.direction === 'output' ? [] : bitRun(data.firstBit, data.shape.width),
  );
  const read = pathGroups.filter(({ late }) => isRead(body, late));
  for (const group of pathGroups) {
    const covered = new Set(group.paths.flatMap(({ input, condition }) => (condition === true ? [input] : [])));
    group.isPlain = read.every((other) => other === group) && inputs.every((bit) => covered.has(bit));
  }
}
