import { agreement } from '../../design/ncl/completion.ts';
import type { Rails } from '../../design/ncl/rails.ts';
import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';

/*
 * One unit of 32 words. Names that end in N are active low, as the bit lines are. TH22 is its own dual, so on such
 * nets it falls once both inputs are active and rises once both are idle.
 */

export const UNIT_WORDS = 32;
const WORDS_PER_SEGMENT = 4;
const IDLE_HIGH = { initial: 1 };

/** What the bank offers all its units. Each is a single rail that returns to zero, or a pair of rails. */
export interface Request {
  /** One-hot. */
  readonly rows: readonly Net[];
  readonly read: Net;
  readonly write: Net;
  /** DATA only when a word that is not Null is written. */
  readonly data: readonly Rails[];
  /** With the Null column; DATA only in a write. */
  readonly isNull?: Rails;
}

/** All idle in a unit that is not selected. */
export interface Answer {
  readonly dataN: readonly Rails[];
  /** The access is over, and gives no word: a write, or a read of Null. */
  readonly emptyN: Net;
  readonly written: Net;
}

/** What the columns of a unit share. */
interface Site {
  readonly builder: NetlistBuilder;
  readonly enable: Net;
  readonly guarded: boolean;
}

interface Column {
  readonly cells: readonly Net[];
  readonly linesN: Rails;
  /** Rises when the selected cell holds the write data, and falls when the whole column is idle again. */
  readonly done: Net;
}

/** Precharged high. The selected cell pulls down the line of the level that it holds. */
function bitLine(builder: NetlistBuilder, wordLines: readonly Net[], cells: readonly Net[], level: number): Net {
  const pins = cells.flatMap((cell, row) => [wordLines[row], cell]);
  const segments = Array.from({ length: UNIT_WORDS / WORDS_PER_SEGMENT }, (_, i) =>
    builder.gate(`SRAMPASS${level}`, pins.slice(2 * WORDS_PER_SEGMENT * i, 2 * WORDS_PER_SEGMENT * (i + 1))),
  );
  return builder.gate('SRAMLINE', segments, { ...IDLE_HIGH, name: `BL${level}n` });
}

/** Cells, bit lines, write completion, and a write driver that fires only if the selected cell must change. */
function column({ builder, enable, guarded }: Site, wordLines: readonly Net[], dataN: Rails, initial = 0): Column {
  const drives = [builder.net('drive0'), builder.net('drive1')];
  const cells = wordLines.map((wordLine) => builder.gate('SRAM6T', [wordLine, ...drives], { initial }));
  const linesN: Rails = [bitLine(builder, wordLines, cells, 0), bitLine(builder, wordLines, cells, 1)];
  const compared = [dataN[0], linesN[0], dataN[1], linesN[1]];
  const complete = builder.gate('WRCMPLT', compared, { name: 'WRCMPLT' });
  const incomplete = builder.gate('WRINCMPLT', compared, { name: 'WRINCMPLT' });
  const driving = builder.gate('TH22', [enable, incomplete], { name: 'WEN_G' });
  for (const rail of [0, 1]) builder.gate('ANDN2', [driving, dataN[rail]], { output: drives[rail] });
  // In silicon the driver's nets are the bit lines, so the thesis's detector sees a write as soon as they have moved.
  if (!guarded) return { cells, linesN, done: builder.gate('TH13', [complete, ...drives], { name: 'done' }) };
  // WRCMPLT falls with the first of its inputs. The next word line must wait for the last, and for the driver.
  const matchedN = [0, 1].map((rail) => builder.gate('TH22', [dataN[rail], linesN[rail]], IDLE_HIGH));
  const busy = [builder.gate('NAND2', matchedN), builder.gate('TH14', [complete, driving, ...drives])];
  return { cells, linesN, done: builder.gate('TH33', [complete, ...busy], { name: 'done' }) };
}

/** The word lines of the rows, for as long as `open` lets them through. */
function gatedRows(builder: NetlistBuilder, name: string, rows: readonly Net[], open: Net, drive: boolean): Net[] {
  const buffered = builder.gate('BUF', [open]);
  const gated = rows.map((row) => builder.gate('TH22', [row, buffered]));
  const lines = drive ? gated.map((line) => builder.gate('BUF', [line])) : gated;
  builder.signal(name, lines);
  return lines;
}

/** Unless it is `guarded`, a write waits neither for the cell to flip nor for the bit lines to recover. */
export function placeUnit(builder: NetlistBuilder, select: Net, request: Request, guarded: boolean): Answer {
  const enable = builder.gate('BUF', [builder.gate('TH22', [select, request.write])], { name: 'WEN' });
  const readN = builder.gate('BUF', [builder.gate('TH22B', [select, request.read], IDLE_HIGH)], IDLE_HIGH);
  const both = (place: (rail: number) => Net): Rails => [place(0), place(1)];
  const admit = (rails: Rails) =>
    both((rail) => builder.gate('TH22B', [rails[rail], enable], { ...IDLE_HIGH, name: `DIN${rail}n` }));
  const whenLow = (a: Net, b: Net) => builder.gate('TH22', [a, b], IDLE_HIGH);

  const site = { builder, enable, guarded };
  const placeArray = (wordLines: readonly Net[]) => {
    const columns = request.data.map((rails, bit) =>
      builder.within(`bit${bit}`, () => column(site, wordLines, admit(rails))),
    );
    for (let row = 0; row < UNIT_WORDS; row++)
      builder.signal(
        `word${row}`,
        columns.map(({ cells }) => cells[row]),
      );
    const dataN = columns.map(({ linesN }) => both((rail) => whenLow(linesN[rail], readN)));
    return {
      dataN,
      stored: agreement(
        builder,
        columns.map(({ done }) => done),
      ),
    };
  };

  const wordLines = gatedRows(builder, 'WL', request.rows, select, !request.isNull);
  const { isNull } = request;
  if (!isNull) {
    const { dataN, stored } = placeArray(wordLines);
    builder.signal('written', [stored]);
    return { dataN, written: stored, emptyN: builder.gate('INV', [stored], IDLE_HIGH) };
  }

  const flag = builder.within('null', () => {
    const dataN = admit(isNull);
    const placed = column(site, wordLines, dataN, 1);
    builder.signal('flags', placed.cells);
    return { ...placed, dataN };
  });
  // A word's old flag must not open the array while Null is written over it.
  const open = builder.gate('NAND2', [whenLow(flag.linesN[0], readN), whenLow(flag.linesN[0], flag.dataN[0])]);
  const { dataN, stored } = placeArray(gatedRows(builder, 'arrayWL', wordLines, open, true));
  const storesNull = builder.gate('INV', [flag.dataN[1]]);
  const written = builder.gate('TH33W2', [flag.done, stored, storesNull], { name: 'written' });
  return { dataN, written, emptyN: builder.gate('ANDN2', [whenLow(flag.linesN[1], readN), written], IDLE_HIGH) };
}
