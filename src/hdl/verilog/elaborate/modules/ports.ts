import { BIT, type Data, vector } from '../../../processes/expressions/data.ts';
import { fail } from '../../../sources.ts';
import type { Expression, ModulePort } from '../../syntax.ts';
import { Wiring } from '../logic/wiring.ts';
import { type Body, hiddenNet, type Port } from '../model/body.ts';
import { nameOf } from '../names/bind.ts';

function declared({ root }: Body, reference: Expression): Data {
  const name = nameOf(reference);
  const data = root.entries.get(name);
  if (data?.kind !== 'data' || !data.direction) {
    fail(reference.at, `cannot find the direction of port ${name}`, 'declare it as input, output or inout');
  }
  if (data.shape.event) fail(reference.at, `cannot use the event ${name} as a port`);
  return data;
}

const partsOf = (expression: Expression): Expression[] =>
  expression.kind === 'concatenation' && !expression.times
    ? expression.parts.toReversed().flatMap(partsOf)
    : [expression];

/** Synthesis writes a port that was an array as `.a({\a[1] , \a[0] })`. It gets a net of its own, joined to its parts. */
function gathered(body: Body, { name, at }: ModulePort, of: Expression): Data {
  const [wiring, parts] = [new Wiring(body.root), partsOf(of)];
  const [direction = 'input', ...others] = new Set(parts.map((part) => declared(body, part).direction));
  if (others.length > 0) fail(at, 'cannot gather nets of different directions in one port');
  const bits = parts.flatMap(
    (part) =>
      (direction === 'input' ? wiring.targets(part) : wiring.wires(part)) ??
      fail(part.at, 'cannot use a changing index in a port'),
  );
  const first = body.allocate(Math.max(1, bits.length), at);
  for (const [i, bit] of bits.entries()) body.aliases.push(bit, first + i);
  const shape = bits.length > 1 ? vector(bits.length) : BIT;
  const data: Data = { ...hiddenNet(first, shape, at, name), direction };
  // Within the module the name may be taken, and then keeps its meaning there.
  if (!name.startsWith('$')) body.root.entries.add(name, data);
  return data;
}

/** Fills in the ports of a body whose nets are declared. */
export function listPorts(body: Body, views: ReadonlyMap<string, Omit<Port, 'start'>>): void {
  const { module, ports, portBits } = body;
  for (const port of module.ports) {
    const { data, view } = views.get(port.name) ?? {
      data: port.of ? gathered(body, port, port.of) : declared(body, port),
    };
    ports.push({ data, start: portBits.length, view });
    for (const member of view?.members ?? [{ data, isDriven: false }]) {
      const { direction, drivenBit, firstBit, shape } = member.data;
      for (let i = 0; i < shape.width; i++) portBits.push((direction === 'input' ? drivenBit : firstBit) + i);
    }
  }
}

/** The signals at a body's ports. Those of an interface port `in` are named as `in_ack` is. */
export function portSignals({ ports }: Body): Data[] {
  return ports.flatMap(({ data: port, view }) => {
    const used = view?.members.filter(({ direction }) => direction !== undefined);
    return used?.map(({ data, direction }) => ({ ...data, name: `${port.name}_${data.name}`, direction })) ?? [port];
  });
}
