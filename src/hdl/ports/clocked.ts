import type { ClockedChannel } from '../../netlist/channels.ts';
import { SIDES, type TopPort } from './top-port.ts';

/** The one-bit ports called `word`, `STEM_word` or `word_STEM`, by stem. */
function handshakes(ports: readonly TopPort[], word: string, direction: string): Map<string, TopPort> {
  const pattern = new RegExp(`^(?:(.+)[_.]${word}|${word}(?:_(.+))?)$`, 'i');
  const found = new Map<string, TopPort>();
  for (const port of ports.filter((each) => each.direction === direction && each.nets.length === 1)) {
    const match = pattern.exec(port.name);
    if (match) found.set(match[1] ?? match[2] ?? '', port);
  }
  return found;
}

/** Sorts fields into channels: each goes to the longest stem that starts its name, or else to the only or plain one. */
function byStem(fields: TopPort[], stems: string[]): Map<string, TopPort[]> {
  const groups = new Map<string, TopPort[]>();
  const longestFirst = stems.toSorted((a, b) => b.length - a.length);
  for (const field of fields) {
    const own = longestFirst.find((stem) => `${field.name.replace('.', '_')}_`.startsWith(`${stem}_`));
    const stem = own ?? (stems.length === 1 ? stems[0] : '');
    groups.set(stem, [...(groups.get(stem) ?? []), field]);
  }
  return groups;
}

/** The input and the output channels of a clocked circuit: plain words, under any valid and ready. */
export function clockedChannels(ports: readonly TopPort[]): ClockedChannel[][] {
  const sides = SIDES.map((side, i) => ({
    side,
    valids: handshakes(ports, 'valid', side),
    readies: handshakes(ports, 'ready', SIDES[1 - i]),
  }));
  const controls = new Set(sides.flatMap(({ valids, readies }) => [...valids.values(), ...readies.values()]));
  return sides.map(({ side, valids, readies }) => {
    const data = ports.filter((port) => port.direction === side && !controls.has(port));
    const onlyReady = valids.size <= 1 && readies.size === 1 ? [...readies.values()][0] : undefined;
    const groups = byStem(data, [...valids.keys()]);
    // A token may have no fields.
    if (data.length === 0) for (const stem of valids.keys()) groups.set(stem, []);
    return [...groups].map(([stem, fields]) => ({
      name: stem || side.replace('put', ''),
      signals: fields.map(({ name, nets }) => ({ scope: 0, name, nets })),
      valid: valids.get(stem)?.nets[0],
      ready: (readies.get(stem) ?? onlyReady)?.nets[0],
    }));
  });
}
