import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Channel, Control } from '../../netlist/channels.ts';
import type { Net } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import type { Railed } from './rails.ts';
import { bestFits, ownWords, type Role } from './roles.ts';
import type { Side } from './top-port.ts';

interface Group {
  acknowledges: Role[];
  fields: Railed[];
}

/** Each field goes to the acknowledges that fit its name. The rest share those that fit none, or the only one. */
function groupsOf(fields: readonly Railed[], acknowledges: readonly Role[]): Group[] {
  const fits = fields.map(({ name }) => {
    const best = bestFits(acknowledges, name);
    return best.some(({ evidence }) => evidence !== 'hint') ? best.filter(({ evidence }) => evidence !== 'hint') : best;
  });
  const sure = acknowledges.filter(({ evidence, fields }) => evidence !== 'hint' && !fields);
  const spare = sure.length === 1 ? sure : sure.filter((role) => !fits.flat().includes(role));
  const groups = new Map<Role | undefined, Group>();
  for (const [i, field] of fields.entries()) {
    const own = fits[i].length > 0 ? fits[i] : spare;
    const group = groups.get(own[0]) ?? { acknowledges: own, fields: [] };
    groups.set(own[0], group);
    group.fields.push(field);
  }
  return [...groups.values()];
}

function nameOf({ acknowledges }: Group, side: Side, isOnly: boolean): string {
  const [role, other] = acknowledges;
  const isNamed = role && !other && (role.evidence === 'k' || ownWords(role.stem).length > 0);
  return (isNamed && !(isOnly && role.evidence === 'flag') && role.stem) || side.replace('put', '');
}

/** An inverter makes a `ki` or `ko` of one acknowledge, so that all that takes only plain ports takes this one. */
function asRequest(builder: NetlistBuilder, port: Net, side: Side): Net {
  const options = { riseTicks: 0, steady: true };
  if (side === 'input') return builder.gate('INV', [port], options);
  const request = builder.net();
  builder.gate('INV', [request], { ...options, output: port });
  return request;
}

/**
 * The channels of the dual-rail and one-of-N fields on one side. `roles` holds the acknowledges that go against them
 * and the sleeps that go with them. `inverted` lists the ports that `--ki` or `--ko` gave with `~`.
 */
export function railedChannels(
  builder: NetlistBuilder,
  side: Side,
  fields: readonly Railed[],
  roles: readonly Role[],
  inverted: readonly string[],
): Channel[] {
  const sleeps = roles.filter(({ kind }) => kind === 'sleep');
  const groups = groupsOf(
    fields,
    roles.filter(({ kind }) => kind === 'acknowledge'),
  );
  return groups.map((group) => {
    const [first] = group.acknowledges;
    const odd = group.acknowledges.find(({ isInverted }) => isInverted !== first.isInverted);
    if (odd) {
      const message = `cannot acknowledge one channel with ${first.port.name} and ${odd.port.name}, which differ in sense`;
      throw new InputError(message, { remedy: 'list the fields of each, as in --ack done=a,b' });
    }
    const name = nameOf(group, side, groups.length === 1);
    const buses = group.fields.flatMap(({ name, rails }) =>
      rails.length === 2 ? builder.bus(name, rails[0], rails[1], { nameRails: false }) : [],
    );
    const codes = group.fields.flatMap(({ name, rails }) => (rails.length > 2 ? { name, rails } : []));
    const own = groups.length === 1 ? sleeps : group.fields.flatMap((field) => bestFits(sleeps, field.name));
    const acknowledges = group.acknowledges.flatMap(({ port }) => port.nets);
    if (codes.length + own.length === 0 && acknowledges.length <= 1) {
      if (!first || first.isInverted) return builder.channel(name, buses, acknowledges[0]);
      if (inverted.includes(first.port.name))
        return builder.channel(name, buses, asRequest(builder, acknowledges[0], side));
    }
    return builder.channel(name, buses, {
      acknowledges,
      idleLevel: !first || first.isInverted ? 1 : 0,
      codes,
      sleeps: [...new Set(own)].map(
        ({ port, isInverted }): Control => ({ net: port.nets[0], activeLevel: isInverted ? 0 : 1 }),
      ),
    });
  });
}
