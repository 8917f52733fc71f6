import { bitsFor, type Channel, type DesignBuilder, type Loop, type Word } from '../../design/index.ts';

/**
 * The most frames that cannot deadlock the torus. A deadlock is a cycle of full queues, and the shortest cycles are
 * the rows and columns. In NCL one of them has two registers for each slot, two more in each element and in the
 * resolver, and it moves as long as one register is left over. Every cycle passes a wrap-around queue, so each slot
 * added to all of those lets one more frame in.
 */
export const safeWindow = (size: number, slots: number): number => size * (slots + 1) + 1;

type Credit = { source: Word };

/** The congestion control unit of the circuit: a source may have only so many frames in the torus. */
export class Admission {
  readonly sourceBits: number;
  private readonly returns: Loop<Credit>[];

  constructor(
    private readonly d: DesignBuilder,
    /** By source. */
    private readonly credits: readonly number[],
  ) {
    this.sourceBits = Math.max(1, bitsFor(credits.length - 1));
    // There is room for every credit, so a frame that ends never waits for its source.
    this.returns = credits.map((slots, source) =>
      d.loop({ source: this.sourceBits }, { slots, name: `credits${source}` }),
    );
  }

  /**
   * The first frames pass freely. Each later one takes the credit of one that has ended.
   *
   * NCL lets the bits of a token run ahead of an input that they do not depend on. So the frame takes its `source` from
   * the credit: without that it is incomplete, and no arbiter lets it in.
   */
  admit<T>(number: number, frames: Channel<T>): Channel<T & Credit> {
    const credits = this.credits[number];
    const count = this.d.loop({ spent: bitsFor(credits) }, { initial: {}, name: 'opening' });
    const admitted = frames
      .join(count, (frame, { spent }) => ({ frame, spent, waits: spent.eq(credits) }))
      .receive(
        this.returns[number],
        ({ waits }) => waits,
        (token, { source }) => ({ ...token, source: token.waits.choose(source, number) }),
      );
    count.close(admitted.map(({ spent, waits }) => ({ spent: spent.add(waits.not()) })));
    return admitted.map(({ frame, source }) => ({ ...frame, source }));
  }

  /** Takes the frames that end, row by row and element by element, and gives their sources a credit each. */
  collect(ended: readonly (readonly Channel<Credit>[])[]): void {
    const { d } = this;
    const rows = ended.map((row, i) => d.arbitrate(row, { name: `row${i}` }));
    for (const [number, loop] of this.returns.entries()) {
      const mine = rows.map((row) => row.filter(({ source }) => source.eq(number)));
      loop.close(d.arbitrate(mine, { name: `source${number}` }));
    }
  }
}
