// What the pins of a user's subcircuit are: supplies by their names, and the rest by the ports of its cell.
import { InputError } from '../../support/diagnostic.ts';
import { didYouMean } from '../../support/suggest.ts';
import { positional, type Subcircuit } from './definitions.ts';
import { keywordOf } from './statements.ts';

/** What every deck calls its supply. */
export const SUPPLY_NODE = 'supply';

export interface RailNames {
  /** Names of supply and ground pins, besides the usual ones. */
  power?: readonly string[];
  ground?: readonly string[];
}

/** The deck's node for a pin that is named like a supply, a well or ground. */
export function railOf(pin: string, { power = [], ground = [] }: RailNames): string | undefined {
  const isAmong = (names: readonly string[]) => names.some((name) => name.toLowerCase() === pin.toLowerCase());
  if (isAmong(power)) return SUPPLY_NODE;
  if (isAmong(ground) || /^(?:[ad]?(?:vss|gnd)\w*|vgnd|vnb|vpw|vbn|vsubs?|ground|0)!?$/i.test(pin)) return '0';
  return /^(?:[ad]?(?:vdd|vcc)\w*|v?pwr|vpb|vnw|vbp|power)!?$/i.test(pin) ? SUPPLY_NODE : undefined;
}

/** The deck's node for each pin of a subcircuit. `ports` has the node for each of the cell's ports, by name. */
export function matchPins(
  { name, pins, header }: Subcircuit,
  ports: ReadonlyMap<string, string>,
  options: RailNames,
): string[] {
  const names = [...ports.keys()];
  const isSame = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();
  const mismatch = (cause: string, remedy: string) =>
    new InputError(`cannot match the pins of ${name} because ${cause}`, { place: header.place, remedy });
  const nodes = pins.map((pin) => {
    const node = ports.get(names.find((port) => isSame(port, pin)) ?? '') ?? railOf(pin, options);
    if (node) return node;
    const remedy = didYouMean(pin, names) ?? 'if it is a supply, name it with --power or --ground';
    throw mismatch(`its module has no port ${pin}`, remedy);
  });
  const absent = names.find((port) => !pins.some((pin) => isSame(port, pin)));
  if (absent) throw mismatch(`the subcircuit has no pin ${absent}`, 'pins are matched by name, in any letter case');
  return nodes;
}

/** Lines that feed the supplies which subcircuits use without having them as pins. */
export function globalRails(subcircuits: readonly Subcircuit[], options: RailNames): string[] {
  const loose = subcircuits.flatMap(({ pins, body }) =>
    body
      .filter((statement) => /^[mx]/.test(keywordOf(statement)))
      .flatMap((statement) => positional(statement).slice(1, -1))
      .map((node) => node.toLowerCase())
      .filter((node) => !pins.some((pin) => pin.toLowerCase() === node)),
  );
  // To ngspice, 0 and gnd are ground already. A name that only starts like a supply's is a node inside the cell.
  const isRail = (node: string) =>
    /^(?:v(?:dd|cc|ss|pwr|gnd|pb|nb)!?|gnd!)$/.test(node) ||
    [...(options.power ?? []), ...(options.ground ?? [])].some((name) => name.toLowerCase() === node);
  return [...new Set(loose)]
    .filter(isRail)
    .flatMap((node, i) => [`.global ${node}`, `vrail${i} ${node} ${railOf(node, options)} 0`]);
}
