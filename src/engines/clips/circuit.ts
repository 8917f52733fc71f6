import { block, type Channel, cat, constant, type Design, design, type Word } from '../../design/index.ts';
import { ramFor } from '../shared/stored.ts';
import { BubblePort, type LaneWrite, noWrite, readOrWrite } from '../shared/write-bubbles.ts';
import { type Layout, ramsOf } from './layout.ts';
import { type Search, startSearch, stepsOf } from './steps.ts';

export interface CircuitOptions {
  width: number;
  /** The power of two that addresses are padded to. */
  paddedWidth: number;
  /** Lookups in a token. Each has its own logic, and its own port of every RAM. */
  lanes: number;
  writable: boolean;
}

const revised = (search: Search, changes?: Partial<Search>): Search => ({ ...search, ...changes });

/** A feed-forward pipeline of the search's steps. A bubble's writes go through the first lane's ports. */
export function clipsCircuit(layout: Layout, { width, paddedWidth, lanes, writable }: CircuitOptions): Design {
  return design('clips', (d) => {
    const eachLane = (bits: number) => new Array<number>(lanes).fill(bits);
    const lookups = { address: eachLane(width), enable: eachLane(1) };
    const port = new BubblePort(d, lookups, writable ? Object.values(ramsOf(layout)).flat() : []);
    let tokens: Channel<{ bubble: Word; searches: Search[] }> = port.entering.map(({ address, enable, bubble }) => ({
      bubble,
      searches: address.map((word, lane) =>
        startSearch(layout, cat(word, constant(0, paddedWidth - width)), enable[lane]),
      ),
    }));

    for (const [position, { name, reads, before }] of stepsOf(layout).entries()) {
      const rams = reads.map(({ from, group }) => ramFor(d, from, group));
      let met = tokens.map((token) => ({ ...token, writes: [] as LaneWrite[] }));
      for (const { from } of reads) {
        met = port
          .meet(met, { lane: from, lag: { registers: position + 1 }, isBubble: ({ bubble }) => bubble })
          .map(({ write, ...token }) => ({ ...token, writes: [...token.writes, write] }));
      }
      const visits = met.stage(({ bubble, searches, writes }) => {
        const asking = searches.map((arrived, lane) => {
          const search = revised(arrived, before?.(arrived));
          const replies = reads.map((read, i) => {
            const { address, wanted } = read.request(search);
            return readOrWrite(rams[i], address, wanted, lane === 0 ? writes[i] : noWrite());
          });
          return { search, replies };
        });
        return { bubble, lane: asking };
      }, name);
      tokens = visits.map(({ bubble, lane }) => ({
        bubble,
        searches: lane.map(({ search, replies }) =>
          block(name, () => reads.reduce((now, read, i) => revised(now, read.take(now, replies[i])), search)),
        ),
      }));
    }
    d.output(tokens.map(({ searches }) => ({ hop: searches.map(({ hop }) => hop) })));
  });
}
