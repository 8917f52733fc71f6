import {
  bitsFor,
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  mux,
  select,
  type Word,
} from '../../design/index.ts';
import { accessTogether } from '../../design/off-chip.ts';
import { ramAt } from '../shared/external.ts';
import { inBeats } from './beats.ts';
import type { Image } from './image.ts';
import {
  COMMANDS,
  cargoShape,
  type NodeWords,
  type Sizes,
  type Slot,
  scanStep,
  scansIn,
  searchStep,
  slotShape,
  toIndexBank,
} from './slot.ts';

const is = ({ cargo }: Pick<Slot, 'cargo'>, command: keyof typeof COMMANDS) => cargo.command.eq(COMMANDS[command]);

/** The input port, and the root table. */
function entering(d: DesignBuilder, image: Image, sizes: Sizes): Channel<Slot> {
  const { nodeBits, entryBits, keyBits, tableBits, hasWritePath } = sizes;
  const at = hasWritePath ? Math.max(nodeBits, entryBits) : 0;
  const commands = d.input({ address: image.width, table: tableBits, at, ...cargoShape(sizes) });
  const rooted =
    tableBits === 0
      ? commands.map((command) => ({ command, root: { word: constant(image.roots[0], nodeBits) } }))
      : commands.stage((command) => {
          const roots = d.ram('table', { shape: nodeBits, contents: image.roots, group: 'rootRam' });
          return { command, root: roots.read(command.table) };
        }, 'roots');
  return rooted.map(({ command: { address, table, at, ...cargo }, root }) => {
    const isSearch = is({ cargo }, 'search');
    return {
      ...{ valid: constant(1), matched: constant(0), key: address.top(keyBits), cargo },
      searching: isSearch.and(table.lt(image.roots.length)),
      node: isSearch.choose(root.word, at.resize(nodeBits)),
      best: at.resize(entryBits),
    };
  });
}

/** For each block, a multiplexer that its owner register sets to one bank. A block that is not addressed stays idle. */
function addressCrossbar(slots: readonly Slot[], owners: readonly Word[], sizes: Sizes) {
  const placeBits = bitsFor(sizes.blockNodes - 1);
  return owners.map((owner, number) => {
    const offers = slots.map((slot, bank) => {
      const isMine = slot.node.slice(placeBits).eq(number);
      const wants = slot.searching.or(scansIn(slot, bank, sizes));
      const [reads, child, end] = [wants, is(slot, 'child'), is(slot, 'end')].map((bit) => bit.and(isMine));
      return { reads, writes: { child, end }, place: slot.node.slice(0, placeBits), data: slot.cargo.data };
    });
    return select(owner, offers);
  });
}

type Request = ReturnType<typeof addressCrossbar>[number];

function blockAccesses(d: DesignBuilder, image: Image, sizes: Sizes, request: Request, number: number) {
  const { blockNodes, hasWritePath } = sizes;
  const access = (store: keyof NodeWords, bits: number) => {
    const contents = image.words[store].slice(number * blockNodes, (number + 1) * blockNodes);
    const ram = d.ram(store, { shape: bits, contents, depth: blockNodes, group: 'trieRam' });
    const { reads, writes, place, data } = request;
    if (!hasWritePath) return ram.read(place, { when: reads });
    return ram.access(place, { when: reads.or(writes[store]), write: writes[store], data: data.resize(bits) });
  };
  return block(`block${number}`, () => ({
    child: access('child', sizes.childBits),
    end: access('end', sizes.endBits),
  }));
}

/**
 * All banks move in lockstep, as the crossbar needs: a token of this ring is a beat, with one slot for each bank. It
 * passes the address crossbar, the blocks, the data crossbar and the banks' logic, and its slots then move on by one
 * bank. Returns the slots that leave the last bank, with the node that they read there.
 */
function searchRing(d: DesignBuilder, image: Image, sizes: Sizes, fresh: Channel<Slot>) {
  const { clocks, blocks, blockNodes } = sizes;
  const banks = sizes.banks + Number(image.isIndexOnly);
  const beats = block('beats', () => inBeats(d, fresh, (banks - 1) * clocks));
  // It has room for every beat, so the last one reaches the output without another behind it.
  const movedShape = Array.from({ length: banks - 1 }, (_, bank) => slotShape(sizes, bank + 1));
  const moved = d.loop(movedShape, { slots: clocks, name: 'banks' });
  const configuration = d.loop(
    { begun: bitsFor(clocks), owner: new Array<number>(blocks).fill(bitsFor(banks - 1)) },
    { initial: { owner: image.words.owner }, name: 'configuration' },
  );
  // The ring is empty at reset, so the first beats make their own empty slots.
  const gathered = beats
    .join(configuration, (first, state) => ({ first, ...state }))
    .receive(
      moved,
      ({ begun }) => begun.eq(clocks),
      (token, later) => ({ ...token, slots: [token.first, ...later] }),
    );
  configuration.close(
    gathered.map(({ first, begun, owner }) => ({
      begun: begun.add(begun.ne(clocks)),
      owner: owner.map((bank, number) =>
        is(first, 'owner').and(first.node.eq(number)).choose(first.cargo.data.resize(bank.width), bank),
      ),
    })),
  );
  const addressed = gathered
    .map(({ slots, owner }) => ({ slots, requests: block('addresses', () => addressCrossbar(slots, owner, sizes)) }))
    .buffer(Number(clocks > 3));
  const read = addressed
    .stage(
      ({ slots, requests }) => ({
        slots,
        block: requests.map((request, i) => blockAccesses(d, image, sizes, request, i)),
      }),
      'memory',
    )
    .map(({ slots, block: replies }) => {
      const words = replies.map(({ child, end }) => ({ child: child.word, end: end.word }));
      const nodeOf = (slot: Slot) => select(slot.node.slice(bitsFor(blockNodes - 1)), words);
      return block('data', () => slots.map((slot) => ({ slot, node: nodeOf(slot) })));
    })
    .buffer(Number(clocks > 2));
  const step = ({ slot, node }: { slot: Slot; node: NodeWords }, bank: number) =>
    block(`bank${bank}`, () => {
      const stepped = bank < sizes.banks ? scanStep(searchStep(slot, node, bank, sizes), node, bank, sizes) : slot;
      return image.isIndexOnly && bank === sizes.banks - 1 ? toIndexBank(stepped) : stepped;
    });
  moved.close(read.map((all) => all.slice(0, -1).map(step)));
  return read
    .map((all) => ({ slot: step(all[banks - 1], banks - 1), node: all[banks - 1].node }))
    .filter(({ slot }) => slot.valid);
}

type Found = { slot: Slot; hop: Word };

function externalHops(d: DesignBuilder, image: Image, sizes: Sizes, slots: Channel<Slot>): Channel<Found> {
  const { hopBits, externalEntries: depth } = sizes;
  const options = { shape: hopBits, contents: image.words.hop, depth, group: 'nextHopRam' };
  const memory = ramAt(d, sizes.hopPlace, 'next_hops', options);
  const ask = (slot: Slot) => {
    const [write, data] = [is(slot, 'hop'), slot.cargo.data.resize(hopBits)];
    return { token: slot, requests: [{ memory, address: slot.best, when: slot.matched.or(write), write, data }] };
  };
  return accessTogether(slots, ask, 'external').map(({ token, replies }) => ({ slot: token, hop: replies[0].word }));
}

/** A scan's answer takes the place of a next hop. */
const withScans = ({ slot, hop }: Found): Found => ({ slot, hop: hop.or(is(slot, 'scan').and(slot.best.bit(0))) });

/** Keeps each search's result under its context, where the command `result` reads it in any order. */
function resultBuffer(d: DesignBuilder, { hopBits, contextBits }: Sizes, found: Channel<Found>): Channel<Word> {
  if (contextBits === 0) return found.map(({ hop }) => hop);
  const ram = d.ram('results', { shape: hopBits, depth: 2 ** contextBits, group: 'resultRam' });
  return found
    .stage(({ slot, hop }) => {
      const write = is(slot, 'search');
      return { hop, kept: ram.access(slot.cargo.context, { when: write.or(is(slot, 'result')), write, data: hop }) };
    }, 'buffer')
    .map(({ hop, kept }) => hop.or(kept.word));
}

export function nseCircuit(image: Image, sizes: Sizes): Design {
  return design('st_nse_crossbar_trie', (d) => {
    const left = searchRing(d, image, sizes, entering(d, image, sizes));
    const onChip = ({ slot, node }: { slot: Slot; node: NodeWords }) => ({
      slot,
      hop: mux(slot.best.bit(0), node.end, node.child).resize(sizes.hopBits).onlyIf(slot.matched),
    });
    const slots = left.map(({ slot }) => slot);
    const found = image.isIndexOnly ? left.map(onChip) : externalHops(d, image, sizes, slots);
    const results = resultBuffer(d, sizes, sizes.scans ? found.map(withScans) : found).map((hop) => ({ hop }));
    d.output(sizes.queueSlots > 0 ? results.fifo(sizes.queueSlots, 'queue') : results);
  });
}
