import { withContext } from '../design/context.ts';
import { type Bit, FALSE, invert, TRUE } from '../design/logic.ts';
import { bitsFor, constant, Word } from '../design/word.ts';
import { type Nets, numberOf, pinOf } from './nets.ts';
import type { ReadPort, RtlMemory, WritePort } from './rtl.ts';
import type { YosysCell } from './yosys.ts';

const chunk = <T>(items: readonly T[], index: number, size: number) => items.slice(index * size, (index + 1) * size);

/** The columns of a memory in groups that are always written together. Each becomes a RAM, which has no byte enables. */
function columnGroups(cell: YosysCell): number[][] {
  const width = numberOf(cell, 'WIDTH');
  const groups = new Map<string, number[]>();
  for (let column = 0; column < width; column++) {
    const enables = pinOf(cell, 'WR_EN').filter((_, i) => i % width === column);
    groups.set(enables.join(), [...(groups.get(enables.join()) ?? []), column]);
  }
  return [...groups.values()];
}

function contentsOf(cell: YosysCell, columns: readonly number[]): bigint[] {
  const [init, width] = [cell.parameters.INIT ?? '', numberOf(cell, 'WIDTH')];
  const first = init.indexOf('1');
  return Array.from({ length: first < 0 ? 0 : Math.ceil((init.length - first) / width) }, (_, word) => {
    const digits = columns.map((column) => (init[init.length - 1 - word * width - column] === '1' ? 1 : 0));
    return BigInt(`0b${digits.reverse().join('')}`);
  });
}

/** Gives a memory's read data their drivers. Returns a function that finishes it once every net has one. */
export function addMemory(nets: Nets, cell: YosysCell, name: string): () => RtlMemory[] {
  const { logic } = nets;
  const [width, depth, addressBits] = ['WIDTH', 'SIZE', 'ABITS'].map((parameter) => numberOf(cell, parameter));
  const withWords = <T>(build: () => T) => withContext({ logic, labels: [] }, build);
  const first = numberOf(cell, 'OFFSET') | 0;
  // Wide enough that an address below the first does not wrap round to a word that exists.
  const offsetBits = first < 0 ? addressBits : Math.max(addressBits, bitsFor(first + depth - 1));
  const offset = constant(BigInt.asUintN(offsetBits, BigInt(first)), offsetBits);
  const indexOf = (address: Bit[]) => withWords(() => new Word(address).sub(offset));
  const indexBits = Math.max(1, bitsFor(depth - 1));
  const groups = columnGroups(cell).map((columns) => ({ columns, reads: [] as ReadPort[] }));

  for (let port = 0; port < numberOf(cell, 'RD_PORTS'); port++) {
    for (const { columns, reads } of groups) {
      const inputs = chunk(pinOf(cell, 'RD_ADDR'), port, addressBits);
      let made: ReadPort | undefined;
      const portAt = (address: Bit[]): ReadPort => {
        made ??= { address: indexOf(address).resize(indexBits).bits, data: columns.map(() => logic.input()) };
        if (!reads.includes(made)) reads.push(made);
        return made;
      };
      for (const [i, column] of columns.entries()) {
        nets.drive(pinOf(cell, 'RD_DATA')[port * width + column], {
          inputs,
          make: (bits) => portAt(bits).data[i],
          cell,
        });
      }
    }
  }

  const writesOf = (columns: readonly number[]): WritePort[] => {
    const ports = Array.from({ length: numberOf(cell, 'WR_PORTS') }, (_, port) => {
      const index = indexOf(nets.word(chunk(pinOf(cell, 'WR_ADDR'), port, addressBits)));
      const isInside = index.width > indexBits ? invert(index.slice(indexBits).any().asBit()) : TRUE;
      const enable = logic.and(nets.bit(pinOf(cell, 'WR_EN')[port * width + columns[0]]), isInside);
      const data = nets.word(columns.map((column) => pinOf(cell, 'WR_DATA')[port * width + column]));
      return { enable, index: index.resize(indexBits), data };
    });
    // The later of two writes to one word wins.
    return ports.map(({ enable, index, data }, port) => {
      const isOverwritten = ports
        .slice(port + 1)
        .reduce((any, later) => logic.or(any, logic.and(later.enable, index.eq(later.index).asBit())), FALSE);
      return { enable: logic.and(enable, invert(isOverwritten)), address: index.bits, data };
    });
  };

  return () =>
    groups.map(({ columns, reads }) => ({
      name: groups.length > 1 ? `${name}_${columns.at(-1)}_${columns[0]}` : name,
      width: columns.length,
      depth,
      contents: contentsOf(cell, columns),
      reads,
      writes: withWords(() => writesOf(columns)),
    }));
}
