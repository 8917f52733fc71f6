import {
  bitsFor,
  block,
  type Channel,
  cat,
  constant,
  type Design,
  type DesignBuilder,
  design,
  firstValid,
  type Word,
} from '../../design/index.ts';
import { accessTogether } from '../../design/off-chip.ts';
import { checkBuildable } from '../shared/cells.ts';
import { type Place, ramAt } from '../shared/external.ts';
import { bitmapWords, type Layout, type Module, nextHopWords } from './layout.ts';
import { type Found, processSubtree, searchSubtree } from './subtree.ts';
import { type Located, locateFixed, locateInRegisters, type Request, verdictShape } from './tags.ts';

/** Registers in a level's module. */
const MODULE_STAGES = 2;

/** A Search, unless `add` or `clear` is set. */
interface Operation {
  address: Word;
  length: Word;
  hop: Word;
  add: Word;
  clear: Word;
}

export interface CircuitOptions {
  width: number;
  hopBits: number;
  writable: boolean;
  /** Of the next-hop RAM. */
  place: Place;
}

function operationsOf(d: DesignBuilder, { width, hopBits, writable }: CircuitOptions): Channel<Operation> {
  if (writable) return d.input({ address: width, length: bitsFor(width), hop: hopBits, add: 1, clear: 1 });
  const none = constant(0);
  return d
    .input({ address: width })
    .map(({ address }) => ({ address, length: none, hop: none, add: none, clear: none }));
}

function requestOf({ level }: Module, { address, length, add, clear }: Operation): Request {
  const ends = cat(...level.depths.map((depth) => length.eq(level.start + depth)).reverse());
  return {
    tag: address.top(level.start),
    digit: address.shl(level.start).top(level.stride),
    searches: add.or(clear).not(),
    adds: add.and(ends.any()),
    clears: clear.and(ends.any()),
    ends,
  };
}

/** One level: the match among its tags, the bitmap RAM, and the subtree processor. */
function levelModule(
  d: DesignBuilder,
  module: Module,
  operations: Channel<Operation>,
  writable: boolean,
): Channel<Found> {
  const { level, word } = module;
  const ram = d.ram('bitmaps', {
    shape: word,
    contents: bitmapWords(module),
    depth: level.capacity,
    group: 'bitmapRam',
  });
  const read = (located: Channel<Located>) =>
    located.stage((token) => ({ ...token, reply: ram.read(token.slot, { when: token.isStored }) }), 'match');
  const requests = operations.map((operation) => requestOf(module, operation));
  if (writable && !level.isDirect) {
    const feedback = d.loop(verdictShape(level), { name: 'verdict' });
    const { found, verdicts } = processSubtree(d, module, ram, read(locateInRegisters(d, level, requests, feedback)));
    feedback.close(verdicts);
    return found;
  }
  const visits = read(requests.map((request) => locateFixed(level, request)));
  if (writable) return processSubtree(d, module, ram, visits).found;
  return visits.stage((visit) => searchSubtree(module, visit), 'subtree');
}

/** The levels side by side, then the central module: the deepest hit is the address in the next-hop RAM. */
export function pflCircuit(layout: Layout, options: CircuitOptions): Design {
  const { modules, nodeBits } = layout;
  const tagBits = modules.reduce((sum, { level }) => sum + (level.isDirect ? 0 : level.capacity * level.start), 0);
  checkBuildable('pfl', tagBits, options.writable ? 'bits in registers' : 'wired inputs');
  return design('pfl', (d) => {
    const operations = operationsOf(d, options);
    const nextHops = ramAt(d, options.place, 'next_hops', {
      shape: options.hopBits,
      contents: nextHopWords(layout),
      depth: layout.nextHopWords,
      group: 'prefixRam',
    });
    let central = operations
      .map(({ add, hop }) => ({ add, hop, offers: [] as { valid: Word; value: Word }[] }))
      .buffer(MODULE_STAGES);
    for (const module of modules) {
      const name = `level${module.level.start / modules[0].level.stride + 1}`;
      const found = block(name, () => levelModule(d, module, operations, options.writable));
      central = central.join(found, (token, { hit, slot, node }) => {
        const subtree = block(name, () => slot.resize(nextHops.addressWidth - nodeBits).add(module.base));
        return { ...token, offers: [{ valid: hit, value: cat(subtree, node.resize(nodeBits)) }, ...token.offers] };
      });
    }
    const read = accessTogether(
      central,
      ({ add, hop, offers }) => {
        const { valid, value } = firstValid(offers);
        return { token: {}, requests: [{ memory: nextHops, address: value, when: valid, write: add, data: hop }] };
      },
      'central',
    );
    d.output(read.map(({ replies: [{ word }] }) => ({ hop: word })));
  });
}
