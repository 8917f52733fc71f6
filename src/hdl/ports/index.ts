import type { NetlistBuilder } from '../../netlist/builder.ts';
import { type Channel, handshakeOf, wiresOf } from '../../netlist/channels.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { CLOCK_NAME } from '../../netlist/port-names.ts';
import { InputError } from '../../support/diagnostic.ts';
import { unknownName } from '../../support/suggest.ts';
import { bundledChannels } from './bundles.ts';
import { clockedChannels } from './clocked.ts';
import { GateEvidence } from './gates.ts';
import { railedChannels } from './railed-channels.ts';
import { findRailed, isSurelyRailed, type Railed } from './rails.ts';
import { isSure, isSureAcknowledge, type Reading, readNames, rolesIn, serves } from './reading.ts';
import { asReset, findReset } from './resets.ts';
import type { Role } from './roles.ts';
import {
  bareName,
  findNamed,
  inputBits,
  isNone,
  listOf,
  type PortOptions,
  SIDES,
  type Side,
  type TopPort,
} from './top-port.ts';

export { findReset, type PortOptions, type TopPort };

class Recogniser {
  private evidence: GateEvidence | undefined;
  /** The ports that the options gave an inverter, and that are therefore in no channel themselves. */
  readonly inverted: string[];

  constructor(
    private readonly builder: NetlistBuilder,
    private readonly all: readonly TopPort[],
    private readonly options: PortOptions,
    private readonly hasProcesses: boolean,
  ) {
    const given = [...listOf(options.ki), ...listOf(options.ko)];
    this.inverted = given.filter((text) => text.startsWith('~')).map(bareName);
  }

  recognise(): void {
    const { options, all } = this;
    if (options.clock !== undefined && options.clock !== 'none') {
      this.asClocked(findNamed(inputBits(all), 'a one-bit input', '--clock', options.clock).port);
      return;
    }
    const clocks = inputBits(all).filter(({ name }) => CLOCK_NAME.test(name));
    const ports = this.besideResets(true).filter((port) => !clocks.includes(port));
    const reading = readNames(ports, options, () => this.hasProcesses || this.gates.hasMemory());
    const { spare, pairs, railed } = reading;
    const roles = [...spare, ...rolesIn(pairs)];
    const isFlagged = roles.some(({ evidence }) => evidence === 'flag');
    const hasK = roles.some(({ evidence, port }) => evidence === 'k' && port.nets.length === 1);
    const isAcknowledged = railed.some(isSurelyRailed) && roles.some(isSureAcknowledge);
    const isSelfTimed = isFlagged || hasK || isAcknowledged;
    // A process may read a clock that no gate does, so there the names must speak against it too.
    const mayBeIdle = isSelfTimed || (!this.hasProcesses && (pairs.length > 0 || railed.some(isSurelyRailed)));
    const idle = clocks.filter((clock) => options.clock === 'none' || (mayBeIdle && this.isIdle(clock)));
    if (idle.length < clocks.length && !isSelfTimed) {
      this.refuseRails(railed, `${clocks[0].name} clocks the circuit`, 'give --clock none if it is self-timed');
      this.asClocked(clocks[0]);
    } else if (pairs.length + railed.length > 0) this.asSelfTimed(ports, reading, idle);
    else if (options.needsChannels && !isSelfTimed && ports.length > 0) this.asClocked();
  }

  private get gates(): GateEvidence {
    this.evidence ??= new GateEvidence(this.builder.build());
    return this.evidence;
  }

  private isIdle({ nets }: TopPort): boolean {
    const outputs = this.all.flatMap((port) => (port.direction === 'input' ? [] : port.nets));
    return this.gates.isIdle(nets[0], outputs);
  }

  /** Gives the builder its resets, and returns the other inputs and outputs. */
  private besideResets(isLoose: boolean): TopPort[] {
    this.builder.reset = findReset(this.all, this.options.reset, isLoose, this.options.held);
    const resets = resetsOf(this.builder).map(({ net }) => net);
    return this.all.filter(
      ({ direction, nets }) => direction === 'output' || (direction === 'input' && !resets.includes(nets[0])),
    );
  }

  /** Random words on what are plainly rails would only break their code. */
  private refuseRails(railed: readonly Railed[], because: string, remedy: string): void {
    const field = railed.find(isSurelyRailed);
    if (!field || !this.options.needsChannels) return;
    const names = field.ports.map(({ name }) => name).join(' and ');
    throw new InputError(`cannot place the rails ${names} because ${because}`, {
      remedy: `${remedy}, or --rails none if they are plain data`,
    });
  }

  private asClocked(clock?: TopPort): void {
    const { builder } = this;
    const [inputs, outputs] = clockedChannels(this.besideResets(false).filter((port) => port !== clock));
    builder.ports = { style: 'sync', clock: clock?.nets[0] ?? builder.net(), inputs, outputs };
  }

  private asSelfTimed(ports: readonly TopPort[], reading: Reading, idleClocks: readonly TopPort[]): void {
    const { builder, options } = this;
    const bundled = this.bundles(ports, reading);
    const [inputs, outputs] = SIDES.map((side) =>
      withDistinctNames([
        ...this.railedChannels(side, reading),
        ...bundled.flatMap(({ side: own, channel: { name, handshake } }) =>
          own === side ? builder.channel(name, [], handshake) : [],
        ),
      ]),
    );
    checkListedFields(reading, ports);
    const handshakes = [...inputs, ...outputs].flatMap(({ handshake }) => handshake ?? []);
    if (options.reset === undefined && handshakes.length > 0) this.correctResetLevels();
    const hasSleep =
      handshakes.some(({ sleeps }) => sleeps.length > 0) || (options.sleep === undefined && builder.hasName(/^sleep/i));
    const hasBundles =
      handshakes.some(({ bundle }) => bundle?.signals.length) ||
      (bundled.length > 0 && (this.hasProcesses || this.gates.hasRegisters()));
    const { responsePs } = options;
    const because = hasBundles ? 'bundles' : hasSleep ? 'sleep' : responsePs === undefined ? undefined : 'asked';
    const turns = turnsAmong(inputs, options);
    builder.ports = {
      style: 'ncl',
      inputs,
      outputs,
      ...(because && { timed: { because, responsePs } }),
      ...(turns.length > 0 && { turns }),
      ...(idleClocks.length > 0 && { idleClocks: idleClocks.map(({ nets }) => nets[0]) }),
    };
  }

  /** Many a `reset` is active low, and the gates that it leads to show it. */
  private correctResetLevels(): void {
    const { builder } = this;
    const corrected = resetsOf(builder).map(({ net, activeLevel }) => ({
      net,
      activeLevel: this.gates.forcingLevel(net) ?? activeLevel,
    }));
    builder.reset = asReset(corrected);
  }

  private railedChannels(side: Side, { spare, railed }: Reading): Channel[] {
    const fields = railed.filter(({ ports }) => ports[0].direction === side);
    const own = spare.filter(({ kind, port }) => (kind === 'sleep') === (port.direction === side));
    // A request that goes against rails asks for DATA, as `ki` does.
    const asAnswer = (role: Role): Role =>
      role.kind === 'request' ? { ...role, kind: 'acknowledge', evidence: 'hint', isInverted: true } : role;
    return railedChannels(this.builder, side, fields, own.map(asAnswer), this.inverted);
  }

  private bundles(ports: readonly TopPort[], { spare, pairs, railed }: Reading) {
    if (pairs.length === 0) return [];
    const { held = [], phases, rails, isController = false } = this.options;
    const wires = rolesIn(pairs).map(({ port }) => port);
    const unplaced = rails === undefined ? findRailed(ports, {}).filter(isSurelyRailed) : [];
    const controls = spare.filter((role) => isSure(role) || railed.some((field) => serves(role, field)));
    const taken = new Set([
      ...wires,
      ...controls.map(({ port }) => port),
      ...[...railed, ...unplaced].flatMap((field) => field.ports),
    ]);
    const data = ports.filter((port) => !taken.has(port) && !held.includes(port.name));
    const [entering, leaving] = SIDES.map((side) =>
      wires.flatMap(({ direction, nets }) => (direction === side ? nets : [])),
    );
    // A request may steer data both ways under four phases too. There is no telling what a process reads.
    const answers = this.hasProcesses ? undefined : leaving;
    const count = phases ?? (railed.length === 0 && this.gates.answersBothEdges(entering, answers) ? 2 : 4);
    return bundledChannels(pairs, data, count, railed.length > 0 || isController);
  }
}

function withDistinctNames(channels: readonly Channel[]): Channel[] {
  return channels.map((channel, i) => {
    const earlier = channels.slice(0, i).filter(({ name }) => name === channel.name).length;
    return earlier > 0 ? { ...channel, name: `${channel.name}${earlier + 1}` } : channel;
  });
}

function turnsAmong(inputs: readonly Channel[], { takeTurns }: PortOptions): string[][] {
  if (isNone('--take-turns', takeTurns)) return [];
  const known = inputs.filter((channel) => handshakeOf(channel).acknowledges.length > 0).map(({ name }) => name);
  const groups = listOf(takeTurns).map((text) => text.split(',').map((name) => name.trim()));
  const stray = groups.flat().find((name) => !known.includes(name));
  if (stray !== undefined) throw unknownName('an acknowledged input for --take-turns named', stray, known);
  if (groups.every((group) => new Set(group).size > 1)) return groups;
  throw new InputError('cannot have one input take turns', { remedy: 'list two or more, as in --take-turns a,b' });
}

function checkListedFields({ spare, pairs, railed }: Reading, ports: readonly TopPort[]): void {
  const known = [...railed, ...ports.filter((port) => !railed.some((field) => field.ports.includes(port)))].map(
    ({ name }) => name,
  );
  for (const { port, fields = [] } of [...spare, ...rolesIn(pairs)]) {
    const stray = fields.find((name) => !known.includes(name));
    if (stray !== undefined) throw unknownName(`a field for ${port.name} named`, stray, known);
  }
}

/**
 * Gives the builder its resets, buses and channels, going by the names of ports, and returns the ports left over.
 * `hasProcesses` says that there is more to the circuit than the builder's gates.
 */
export function recognisePorts(
  builder: NetlistBuilder,
  ports: readonly TopPort[],
  options: PortOptions = {},
  hasProcesses = false,
): TopPort[] {
  if (ports.length === 0) return [];
  const recogniser = new Recogniser(builder, ports, options, hasProcesses);
  recogniser.recognise();
  const { ports: found } = builder;
  const channels = found?.style === 'ncl' ? [...found.inputs, ...found.outputs] : [];
  if (options.phases !== undefined && !channels.some(({ handshake }) => handshake?.bundle)) {
    throw new InputError('cannot use --phases because no port is a request', {
      remedy: 'name them with --req and --ack',
    });
  }
  if ((options.responsePs ?? options.takeTurns) !== undefined && channels.length === 0) {
    const flag = options.takeTurns === undefined ? '--port-delay' : '--take-turns';
    throw new InputError(`cannot use ${flag} because no port is self-timed`);
  }
  const clocks = found?.style === 'sync' ? [found.clock] : (found?.idleClocks ?? []);
  const placed = { input: new Set([...clocks, ...resetsOf(builder).map(({ net }) => net)]), output: new Set<number>() };
  for (const [i, side] of SIDES.entries()) {
    for (const { forward, backward } of found?.[`${side}s`].map(wiresOf) ?? []) {
      for (const net of forward) placed[side].add(net);
      for (const net of backward) placed[SIDES[1 - i]].add(net);
    }
  }
  const isServed = (port: TopPort) =>
    recogniser.inverted.includes(port.name) && !!found?.[port.direction === 'input' ? 'outputs' : 'inputs'].length;
  return ports.filter(
    (port) =>
      port.direction === 'inout' ||
      !(isServed(port) || port.nets.every((net) => placed[port.direction as Side].has(net))),
  );
}
