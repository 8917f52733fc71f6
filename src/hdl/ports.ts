import type { NetlistBuilder } from '../netlist/builder.ts';
import type { Bus, Channel, ClockedChannel, Net, Netlist } from '../netlist/netlist.ts';
import { CLOCK_NAME, RESET_NAME, railPairs, resetLevelOf } from '../netlist/port-names.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';

export interface TopPort {
  name: string;
  direction: 'input' | 'output' | 'inout';
  /** Least significant first. */
  nets: readonly Net[];
  /** For each net, 0 or 1, when the port's type says which rail it is. */
  rails?: readonly number[];
  /** Declared `[0:1]`, so that index 0 is the upper bit. */
  isRising?: boolean;
}

/** Names for when the guess is wrong. `~` in front of `ki`, `ko` or `reset` means that the port is inverted. */
export interface PortOptions {
  ki?: string;
  ko?: string;
  /** A name, or `none`. */
  reset?: string;
  clock?: string;
  /** Two patterns such as `*_n,*_p` for rail 0 and rail 1, `interleaved`, or `none`. */
  rails?: string;
  /** Tokens will be sent, so single-rail logic without a clock gets one that nothing reads. */
  needsChannels?: boolean;
}

const isBit = (direction: string) => (port: TopPort) => port.direction === direction && port.nets.length === 1;

function named(ports: readonly TopPort[], flag: string, direction: string, given: string): TopPort {
  const candidates = ports.filter(isBit(direction));
  const port = candidates.find(({ name }) => name === given.replace(/^~/, ''));
  if (port) return port;
  throw unknownName(
    `a one-bit ${direction} for ${flag} named`,
    given,
    candidates.map(({ name }) => name),
  );
}

export function findReset(ports: readonly TopPort[], given?: string): Netlist['reset'] {
  if (given === 'none') return undefined;
  const port = given
    ? named(ports, '--reset', 'input', given)
    : ports.filter(isBit('input')).find(({ name }) => RESET_NAME.test(name));
  return port && { net: port.nets[0], activeLevel: given ? (given.startsWith('~') ? 0 : 1) : resetLevelOf(port.name) };
}

interface RailedPort {
  name: string;
  ports: TopPort[];
  rail0: readonly Net[];
  rail1: readonly Net[];
}

function dualRailPorts(ports: TopPort[], rails: string | undefined): RailedPort[] {
  if (rails === 'none') return [];
  if (rails !== undefined && rails !== 'interleaved' && !/^[^*,]*\*[^*,]*,[^*,]*\*[^*,]*$/.test(rails)) {
    throw new InputError(`cannot read ${rails} as names of rails`, { remedy: "give '*_n,*_p', interleaved or none" });
  }
  const byName = new Map(ports.map((port) => [port.name, port]));
  const patterns = rails === undefined ? undefined : rails === 'interleaved' ? [] : [rails];
  const untyped = ports.filter((port) => !port.rails).map(({ name }) => name);
  const found = new Map<TopPort, RailedPort>();
  for (const { name, rails: names } of railPairs(untyped, patterns)) {
    const [low, high] = names.flatMap((each) => byName.get(each) ?? []);
    if (low.direction !== high.direction || low.nets.length !== high.nets.length) continue;
    const pair = { name, ports: [low, high], rail0: low.nets, rail1: high.nets };
    found.set(low, pair).set(high, pair);
  }
  const packed = (port: TopPort): RailedPort[] => {
    const { name, nets, isRising } = port;
    if (!port.rails && (rails === 'interleaved' ? nets.length % 2 : nets.length !== 2)) return [];
    const rail = (level: number) =>
      nets.filter((_, bit) => (port.rails?.[bit] ?? (bit % 2) ^ Number(!!isRising)) === level);
    return [{ name, ports: [port], rail0: rail(0), rail1: rail(1) }];
  };
  return [...new Set(ports.flatMap((port) => found.get(port) ?? packed(port)))];
}

/** The ports called `word`, `STEM_word` or `word_STEM`, by stem. */
function handshakes(ports: readonly TopPort[], word: string, direction: string): Map<string, TopPort> {
  const pattern = new RegExp(`^(?:(.+)_${word}|${word}(?:_(.+))?)$`, 'i');
  const found = new Map<string, TopPort>();
  for (const port of ports.filter(isBit(direction))) {
    const match = pattern.exec(port.name);
    if (match) found.set(match[1] ?? match[2] ?? '', port);
  }
  return found;
}

/** Sorts fields into channels: each goes to the longest stem that starts its name, or else to the only or plain one. */
function byStem<T extends { name: string }>(fields: T[], stems: string[]): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  const longestFirst = stems.toSorted((a, b) => b.length - a.length);
  for (const field of fields) {
    const own = longestFirst.find((stem) => field.name === stem || field.name.startsWith(`${stem}_`));
    const stem = own ?? (stems.length === 1 ? stems[0] : '');
    groups.set(stem, [...(groups.get(stem) ?? []), field]);
  }
  return groups;
}

class Recogniser {
  readonly loose: Set<TopPort>;

  constructor(
    private readonly builder: NetlistBuilder,
    ports: readonly TopPort[],
    private readonly options: PortOptions,
  ) {
    this.loose = new Set(ports);
  }

  recognise(): void {
    const { builder, options, loose } = this;
    builder.reset = findReset([...loose], options.reset);
    for (const port of loose) if (port.direction === 'input' && port.nets[0] === builder.reset?.net) loose.delete(port);
    const ports = [...loose].filter(({ direction }) => direction !== 'inout');
    const requests = (word: 'ki' | 'ko', direction: string) => {
      const given = options[word];
      return given ? new Map([['', named(ports, `--${word}`, direction, given)]]) : handshakes(ports, word, direction);
    };
    const [ki, ko] = [requests('ki', 'input'), requests('ko', 'output')];
    const hasHandshake = ki.size + ko.size > 0;
    const clock = options.clock
      ? named(ports, '--clock', 'input', options.clock)
      : ports.filter(isBit('input')).find(({ name }) => CLOCK_NAME.test(name) && !hasHandshake);
    const railed = clock ? [] : dualRailPorts(ports, options.rails);
    // Names such as a0 and a1, and two-bit vectors, are common in Boolean logic too.
    const isAllRails = railed.flatMap((each) => each.ports).length === ports.length;
    const isPlainlyRails =
      options.rails !== undefined || railed.some(({ ports }) => /_[ft0]$|^[ft]_/i.test(ports[0].name));
    if (railed.length > 0 && (hasHandshake || isAllRails || isPlainlyRails)) {
      const inputs = this.channels(railed, 'input', ko, options.ko);
      builder.ports = { style: 'ncl', inputs, outputs: this.channels(railed, 'output', ki, options.ki) };
    } else if (clock || (options.needsChannels && !hasHandshake && ports.length > 0)) {
      if (clock) loose.delete(clock);
      const [inputs, outputs] = this.clockedChannels();
      builder.ports = { style: 'sync', clock: clock?.nets[0] ?? builder.net(), inputs, outputs };
    }
  }

  private take(port: TopPort | undefined): Net | undefined {
    if (port) this.loose.delete(port);
    return port?.nets[0];
  }

  private channels(railed: RailedPort[], side: string, requests: Map<string, TopPort>, given?: string): Channel[] {
    const { builder } = this;
    const own = railed.filter(({ ports }) => ports[0].direction === side);
    return [...byStem(own, [...requests.keys()])].map(([stem, fields]) => {
      const buses = fields.map(({ name, ports, rail0, rail1 }): Bus => {
        for (const port of ports) this.take(port);
        return builder.bus(name, rail0, rail1, { nameRails: false });
      });
      let request = this.take(requests.get(stem));
      if (request !== undefined && given?.startsWith('~')) {
        const [port, options] = [request, { riseTicks: 0, steady: true }];
        request = side === 'input' ? builder.gate('INV', [port], options) : builder.net();
        if (side === 'output') builder.gate('INV', [request], { ...options, output: port });
      }
      return builder.channel(stem || side.replace('put', ''), buses, request);
    });
  }

  private clockedChannels(): ClockedChannel[][] {
    const ports = [...this.loose];
    const sides = ['input', 'output'].map((side, i, both) => ({
      side,
      valids: handshakes(ports, 'valid', side),
      readies: handshakes(ports, 'ready', both[1 - i]),
    }));
    const controls = new Set(sides.flatMap(({ valids, readies }) => [...valids.values(), ...readies.values()]));
    return sides.map(({ side, valids, readies }) => {
      const data = ports.filter((port) => port.direction === side && !controls.has(port));
      const only = (found: Map<string, TopPort>) =>
        valids.size <= 1 && found.size === 1 ? [...found.values()][0] : undefined;
      const groups = byStem(data, [...valids.keys()]);
      // A token may have no fields.
      if (data.length === 0) for (const stem of valids.keys()) groups.set(stem, []);
      return [...groups].map(([stem, fields]) => {
        for (const field of fields) this.take(field);
        const signals = fields.map(({ name, nets }) => ({ scope: 0, name, nets }));
        const [valid, ready] = [this.take(valids.get(stem)), this.take(readies.get(stem) ?? only(readies))];
        return { name: stem || side.replace('put', ''), signals, valid, ready };
      });
    });
  }
}

/** Gives the builder its reset, buses and channels, going by the names of ports. Returns the ports left over. */
export function recognisePorts(
  builder: NetlistBuilder,
  ports: readonly TopPort[],
  options: PortOptions = {},
): TopPort[] {
  if (ports.length === 0) return [];
  const recogniser = new Recogniser(builder, ports, options);
  recogniser.recognise();
  return [...recogniser.loose];
}
