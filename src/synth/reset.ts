import { type Bit, FALSE, nodeOf, TRUE } from '../design/logic.ts';
import { resetLevelOf } from '../netlist/port-names.ts';
import type { Warn } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { Levels, UNKNOWN } from './evaluate.ts';
import type { Imported } from './import.ts';
import { type Rtl, type RtlMemory, tied } from './rtl.ts';

export interface Reset {
  readonly name: string;
  readonly activeLevel: 0 | 1;
}

const RESET_NAME = /^(i_|sys_?|async_|sync_)?[ans]?(rst|reset)(_?[nbl])?(_?(i|in))?$/i;
const LISTED_REGISTERS = 5;

/** The levels once reset has been held for as many cycles as it takes, whatever the inputs and the state before. */
function holdReset({ logic, registers }: Rtl, reset: Bit, level: number): Levels {
  const levels = new Levels(logic);
  levels.set(reset, level);
  for (let open = registers; ; ) {
    levels.settle();
    const settled = open.map(({ q, next }) => [q, levels.at(next)]).filter(([, next]) => next !== UNKNOWN);
    if (settled.length === 0) return levels;
    for (const [q, next] of settled) levels.set(q, next);
    open = open.filter(({ q }) => levels.at(q) === UNKNOWN);
  }
}

/** `wanted` is a name, with `~` in front if it is active low, or `none`. */
export function findReset({ rtl, clock, asynchronous }: Imported, wanted?: string): Reset | undefined {
  if (wanted === 'none' || (wanted === undefined && clock === undefined)) return undefined;
  const ports = rtl.inputs.filter(({ name, bits }) => bits.length === 1 && name !== clock);
  const clears = ({ bits }: (typeof ports)[number]) => asynchronous.find((bit) => nodeOf(bit) === nodeOf(bits[0]));
  const port =
    wanted === undefined
      ? (ports.find(({ name }) => RESET_NAME.test(name)) ?? ports.find(clears))
      : ports.find(({ name }) => name === wanted.replace(/^~/, ''));
  if (!port && wanted === undefined) return undefined;
  if (!port)
    throw unknownName(
      'a one-bit input for the reset named',
      wanted ?? '',
      ports.map(({ name }) => name),
    );
  const { name, bits } = port;
  if (wanted?.startsWith('~')) return { name, activeLevel: 0 };
  const pin = clears(port);
  if (pin !== undefined) return { name, activeLevel: pin === bits[0] ? 1 : 0 };
  // Names mislead, so the active level is the one that defines more registers.
  const [low, high] = [0, 1].map((level) => {
    const levels = holdReset(rtl, bits[0], level);
    return rtl.registers.filter(({ q }) => levels.at(q) !== UNKNOWN).length;
  });
  return { name, activeLevel: low === high ? resetLevelOf(name) : low > high ? 0 : 1 };
}

function writtenInReset(memory: RtlMemory, levels: Levels): RtlMemory {
  const contents = [...memory.contents];
  for (const port of memory.writes) {
    const [address, data] = [levels.word(port.address), levels.word(port.data)];
    const isKnown = address !== undefined && data !== undefined && address < memory.depth;
    if (isKnown && levels.at(port.enable) === 1) contents[Number(address)] = data;
  }
  return { ...memory, contents: Array.from(contents, (word) => word ?? 0n) };
}

/** The registers that can never leave their first level, as constants. */
function stuckRegisters({ logic, registers }: Rtl): Map<number, Bit> {
  const levels = new Levels(logic);
  for (const { q, initial } of registers) levels.set(q, Number(initial ?? false));
  for (let stuck = registers; ; ) {
    levels.settle();
    const moving = stuck.filter(({ q, next }) => levels.at(next) !== levels.at(q));
    if (moving.length === 0) return new Map(stuck.map(({ q }) => [nodeOf(q), levels.at(q) ? TRUE : FALSE]));
    for (const { q } of moving) levels.set(q, UNKNOWN);
    stuck = stuck.filter(({ q }) => levels.at(q) !== UNKNOWN);
  }
}

function warnOfUndefined({ registers }: Rtl, warn?: Warn): void {
  const loose = registers.filter(({ initial }) => initial === undefined);
  const names = [...new Set(loose.map(({ name }) => name))];
  if (names.length === 0) return;
  const more = names.length > LISTED_REGISTERS ? ` and ${names.length - LISTED_REGISTERS} more` : '';
  warn?.({
    severity: 'warning',
    message: `no reset or initial value defines ${names.slice(0, LISTED_REGISTERS).join(', ')}${more}`,
    place: loose[0].placeOf?.(),
    remedy: 'such registers start at 0',
  });
}

/** The RTL from the first cycle after reset on. Clock and reset are no longer among its inputs. */
export function afterReset({ rtl, clock }: Imported, reset: Reset | undefined, warn?: Warn): Rtl {
  const bitOf = (port: string) => rtl.inputs.find(({ name }) => name === port)?.bits[0] as Bit;
  const constants = new Map<number, Bit>(clock === undefined ? [] : [[nodeOf(bitOf(clock)), FALSE]]);
  let { registers, memories } = rtl;
  if (reset) {
    const levels = holdReset(rtl, bitOf(reset.name), reset.activeLevel);
    registers = registers.map((one) =>
      levels.at(one.q) === UNKNOWN ? one : { ...one, initial: levels.at(one.q) === 1 },
    );
    memories = memories.map((memory) => writtenInReset(memory, levels));
    constants.set(nodeOf(bitOf(reset.name)), reset.activeLevel ? FALSE : TRUE);
  }
  const running = tied({ ...rtl, registers, memories }, constants);
  warnOfUndefined(running, warn);
  return tied(running, stuckRegisters(running));
}
