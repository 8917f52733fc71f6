import { block, type Channel, cat, constant, type Design, design, type Word } from '../../design/index.ts';
import { accessTogether } from '../../design/off-chip.ts';
import { type Place, ramAt } from '../shared/external.ts';
import { ramOptionsOf } from '../shared/stored.ts';
import { BubblePort, type LaneWrite, noWrite, readOrWriteRequest } from '../shared/write-bubbles.ts';
import { type Layout, ramsOf } from './layout.ts';
import { type Search, stagesOf, startSearch, stepsOf } from './steps.ts';

export interface CircuitOptions {
  width: number;
  /** The power of two that addresses are padded to. */
  paddedWidth: number;
  /** Lookups in a token. Each has its own logic, and its own port of every RAM. */
  lanes: number;
  writable: boolean;
  /** Of the RAMs that the paper has on other chips. */
  place: Place;
}

const revised = (search: Search, changes?: Partial<Search>): Search => ({ ...search, ...changes });

/** A feed-forward pipeline of the search's steps. A bubble's writes go through the first lane's ports. */
export function clipsCircuit(layout: Layout, options: CircuitOptions): Design {
  const { width, paddedWidth, lanes, writable, place } = options;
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

    let registers = 1;
    for (const step of stepsOf(layout)) {
      const { name, reads, before } = step;
      const rams = reads.map(({ from, group, isExternal }) =>
        ramAt(d, isExternal ? place : 'on-chip', from.name, ramOptionsOf(from, group)),
      );
      let met = tokens.map((token) => ({ ...token, writes: [] as LaneWrite[] }));
      for (const { from } of reads) {
        met = port
          .meet(met, { lane: from, lag: { registers }, isBubble: ({ bubble }) => bubble })
          .map(({ write, ...token }) => ({ ...token, writes: [...token.writes, write] }));
      }
      registers += stagesOf(step, place);
      const visits = accessTogether(
        met,
        ({ bubble, searches: arrived, writes }) => {
          const searches = arrived.map((search) => revised(search, before?.(search)));
          const requests = searches.flatMap((search, lane) =>
            reads.map((read, i) => {
              const { address, wanted } = read.request(search);
              return { memory: rams[i], ...readOrWriteRequest(address, wanted, lane === 0 ? writes[i] : noWrite()) };
            }),
          );
          return { token: { bubble, searches }, requests };
        },
        name,
      );
      tokens = visits.map(({ token: { bubble, searches }, replies }) => ({
        bubble,
        searches: searches.map((search, lane) =>
          block(name, () =>
            reads.reduce((now, read, i) => revised(now, read.take(now, replies[lane * reads.length + i])), search),
          ),
        ),
      }));
    }
    d.output(tokens.map(({ searches }) => ({ hop: searches.map(({ hop }) => hop) })));
  });
}
