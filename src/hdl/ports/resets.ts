import type { Control } from '../../netlist/channels.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { RESET_NAME, railPairs, resetLevelOf } from '../../netlist/port-names.ts';
import { wordsOf } from './roles.ts';
import { findNamed, inputBits, isNone, listOf, type PortOptions, type TopPort } from './top-port.ts';

const RESET_WORD = / n?a?(rst|reset)[nb]? /;
const ACTIVE_LOW = / n ?a?(rst|reset) |(rst|reset)([nb] | ([nbl]|bar|neg) (i |in )?$)/;

const spaced = (name: string) => ` ${wordsOf(name).join(' ')} `;

/** ACT's names for what is active low start with an underscore. */
function levelByName(name: string): 0 | 1 {
  if (RESET_NAME.test(name)) return resetLevelOf(name);
  return ACTIVE_LOW.test(spaced(name)) || /(^|\.)_/.test(name) ? 0 : 1;
}

/** Inputs such as pReset and rst_left. A reset that comes as a token is not one. */
function namedLoosely(inputs: readonly TopPort[]): TopPort[] {
  const found = inputs.filter(({ name }) => RESET_WORD.test(spaced(name)) && !/ (req|ack|k[io]) /.test(spaced(name)));
  const rails = railPairs(found.map(({ name }) => name)).flatMap((pair) => pair.rails);
  return found.filter(({ name }) => !rails.includes(name) || /^(rst|reset)(\d|_[np])$/i.test(name));
}

/**
 * The resets among the ports. With `isLoose`, every input with the word in its name is one. That would not do beside
 * a clock, where `soft_reset` is data. Of those that the caller drives itself, which are `held`, only the main one counts.
 */
export function findReset(
  ports: readonly TopPort[],
  given?: PortOptions['reset'],
  isLoose = false,
  held: readonly string[] = [],
): Netlist['reset'] {
  if (isNone('--reset', given)) return undefined;
  const inputs = inputBits(ports);
  const loose = isLoose ? namedLoosely(inputs) : [];
  const main = inputs.find(({ name }) => RESET_NAME.test(name));
  const named = inputs.filter(
    (port) => port === main || ((RESET_NAME.test(port.name) || loose.includes(port)) && !held.includes(port.name)),
  );
  const beyondInit = named.filter(({ name }) => name.toLowerCase() !== 'init');
  const flagged = listOf(given).map((text): Control => {
    const { port, isInverted } = findNamed(inputs, 'a one-bit input', '--reset', text);
    return { net: port.nets[0], activeLevel: isInverted ? 0 : 1 };
  });
  const guessed = (beyondInit.length > 0 ? beyondInit : named).map(
    ({ name, nets }): Control => ({ net: nets[0], activeLevel: levelByName(name) }),
  );
  return asReset(flagged.length > 0 ? flagged : guessed);
}

export function asReset([first, ...others]: readonly Control[]): Netlist['reset'] {
  return others.length > 0 ? { ...first, others } : first;
}
