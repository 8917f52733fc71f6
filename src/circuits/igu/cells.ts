import { type Channel, cat, type Word } from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';
import { type Entries, emptyRam, type Request, type Storage, type Store, type Structure } from './structure.ts';

export interface NetworkShape {
  readonly width: number;
  /** The papers' p and q. */
  readonly inputs: number;
  readonly rails: number;
  /** Every cell that a level has lines for, in place of one. */
  readonly isTree: boolean;
}

/** Its cells take `inputs` lines each, from the top. The lowest `passed` lines go by. */
interface Level {
  readonly cells: Store[];
  readonly inputs: number;
  readonly passed: number;
}

function levelsOf({ width, inputs: most, rails, isTree }: NetworkShape): Level[] {
  if (most <= rails && width > most) {
    throw new InputError(`cannot narrow the key with cells of ${most} inputs because each has ${rails} outputs`, {
      remedy: `set cell-inputs to at least ${rails + 1}`,
    });
  }
  const levels: Level[] = [];
  for (let lines = width; ; ) {
    const inputs = Math.min(most, lines);
    const count = isTree ? Math.floor(lines / inputs) : 1;
    const cells = Array.from({ length: count }, (_, i) => emptyRam(`cell${levels.length + 1}_${i + 1}`, inputs, rails));
    levels.push({ cells, inputs, passed: lines - count * inputs });
    if (lines === inputs) return levels;
    lines -= count * (inputs - rails);
  }
}

const lowestLine = ({ cells, inputs, passed }: Level, cell: number) => passed + (cells.length - 1 - cell) * inputs;

/**
 * A LUT cascade or tree. Each cell numbers the patterns that registered keys put on its inputs, and gives 0 for any
 * other. So a stranger's lines never again equal a registered key's, and nothing is left to check.
 */
export class CellNetwork implements Structure {
  readonly held = [];
  readonly stores: Store[];
  private readonly levels: Level[];

  constructor(
    private readonly shape: NetworkShape,
    entries: Entries,
  ) {
    this.levels = levelsOf(shape);
    this.stores = this.levels.flatMap(({ cells }) => cells);
    // A pattern takes the index of the first key that has it. That is unique in its cell, and right in the last one.
    for (const [key, index] of entries) {
      this.walk(key, ({ words }, address) => {
        words[address] ||= BigInt(index);
        return words[address];
      });
    }
  }

  lookup(key: bigint): number {
    return Number(this.walk(key, ({ words }, address) => words[address]));
  }

  holding(entries: Entries): Structure {
    return new CellNetwork(this.shape, entries);
  }

  circuit(requests: Channel<Request>, storage: Storage): Channel<Word> {
    let tokens = requests.map((request) => ({ request, lines: request.key }));
    for (const [position, level] of this.levels.entries()) {
      const read = tokens.stage(
        ({ request, lines }) => ({
          request,
          passed: lines.slice(0, level.passed),
          cell: level.cells.map((cell, i) => {
            const address = lines.slice(lowestLine(level, i)).resize(level.inputs);
            return storage.access(cell, request, address, request.write.not());
          }),
        }),
        `level${position + 1}`,
      );
      tokens = read.map(({ request, passed, cell }) => ({
        request,
        lines: cat(...cell.map(({ word }) => word), passed),
      }));
    }
    return tokens.map(({ lines }) => lines);
  }

  private walk(key: bigint, read: (cell: Store, address: number) => bigint): bigint {
    return this.levels.reduce((lines, level) => {
      const rails = level.cells.reduce((above, cell, i) => {
        const address = BigInt.asUintN(level.inputs, lines >> BigInt(lowestLine(level, i)));
        return (above << BigInt(cell.width)) | read(cell, Number(address));
      }, 0n);
      return (rails << BigInt(level.passed)) | BigInt.asUintN(level.passed, lines);
    }, key);
  }
}
