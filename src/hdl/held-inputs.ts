import { type Netlist, NO_CELL } from '../netlist/netlist.ts';
import { toWord } from '../sim/tokens/tokens.ts';
import { forEachBit } from '../sim/tokens/words.ts';
import { InputError } from '../support/diagnostic.ts';
import { netsDrivenByFeed, parseSetting } from './free-run.ts';
import type { TopPort } from './ports/top-port.ts';

/** The name in `NAME=VALUE` or `NAME[BIT]=VALUE`. */
const settingName = (text: string): string => text.split(/[=[]/)[0].trim();

/** The inputs among the loose ports that no `--set` names. */
export const unsetInputs = (loose: readonly TopPort[], settings: readonly string[] = []): TopPort[] =>
  loose.filter(({ name, direction }) => direction !== 'output' && !settings.map(settingName).includes(name));

/** The netlist with the inputs that `--set` names at their levels from power-up. */
export function withHeldInputs(netlist: Netlist, settings: readonly string[] = []): Netlist {
  const fed = netsDrivenByFeed(netlist);
  const initial = netlist.initial.slice();
  for (const text of settings) {
    const { path, nets, value, atPs } = parseSetting(netlist, text);
    if (atPs > 0) throw new InputError(`cannot set ${path} at a time because --set here holds it throughout`);
    if (nets.some((net) => fed.has(net) || netlist.cellOf[net] !== NO_CELL)) {
      throw new InputError(`cannot hold ${path} because a gate, a port's handshake or the reset drives it`);
    }
    forEachBit(
      toWord(value, nets.length, () => `set ${path}`),
      nets.length,
      (bit, level) => {
        initial[nets[bit]] = level;
      },
    );
  }
  return { ...netlist, initial };
}
