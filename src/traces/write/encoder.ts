import { netOfChange, type TraceBatch, valueOfChange } from '../../kernel/kernel.ts';
import type { Net } from '../../netlist/netlist.ts';
import { type NetValue, X, Z } from '../../netlist/values.ts';
import type { Decoder } from './decoded.ts';
import { idText, type Layout } from './layout.ts';

const [NEWLINE, SPACE, HASH, ZERO, VECTOR] = Buffer.from('\n #0b');
/** The states of a bus, each as the character that shows it. DATA is shown as its bits, and one with an unknown rail as partial. */
const [NULL, PARTIAL, ILLEGAL, DATA] = Buffer.from('zxu1');
const VALUE_CHARACTERS = Buffer.from('01xz');
const DECODED_STATES = { NULL, partial: PARTIAL, illegal: ILLEGAL };
const BUFFER_BYTES = 1 << 18;
const FOUR_DIGITS = new Uint32Array(10_000).map((_, n) => Buffer.from(String(n).padStart(4, '0')).readUint32LE());

/** Turns changes into the lines of a VCD file. `sink` only ever gets whole lines. */
export class Encoder {
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private used = 0;
  /** The tick whose changes are being taken in, and the last one that was written as a time. */
  private tick = -1;
  private stamped = -1;
  private highTime = -1;
  private highDigits = Buffer.alloc(0);

  /** Two entries for each net, side by side for the cache: its identifier, and its first link, or 0. */
  private readonly netTable: Uint32Array;
  /** Three entries for each rail of each bus: the bus, the bit's other rail, and the net's next link. */
  private readonly links: Int32Array;
  private readonly values: Uint8Array;
  private readonly dataBits: Int32Array;
  private readonly illegalBits: Int32Array;
  private readonly unknownRails: Int32Array;
  /** A vector that is written whole counts as a bus, after the real ones, and is always DATA. */
  private readonly widths: Int32Array;
  private readonly ids: number[];
  private readonly shown: Uint8Array;
  private readonly isTouched: Uint8Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;

  /** The nets whose changes it needs. */
  readonly nets: Net[] = [];

  constructor(
    private readonly layout: Layout,
    private readonly unitsPerTick: number,
    valueAt: (net: Net) => NetValue,
    private readonly sink: (bytes: Uint8Array) => void,
    private readonly zIsX?: Uint8Array,
  ) {
    const { netIds, buses, words } = layout;
    const levelOf = (net: Net) => Number(valueAt(net) === 1);
    this.widths = Int32Array.from([...buses.map((bus) => bus.rail0.length), ...words.map(({ nets }) => nets.length)]);
    this.ids = [...layout.busIds, ...words.map(({ id }) => id)];
    this.bytes = Buffer.alloc(BUFFER_BYTES + 64 + this.widths.reduce((a, b) => Math.max(a, b), 0));
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
    this.netTable = new Uint32Array(2 * netIds.length);
    this.values = new Uint8Array(netIds.length);
    this.dataBits = new Int32Array(this.ids.length);
    this.illegalBits = new Int32Array(this.ids.length);
    this.unknownRails = new Int32Array(this.ids.length);
    this.shown = new Uint8Array(this.ids.length);
    this.isTouched = new Uint8Array(this.ids.length);
    this.touched = new Int32Array(this.ids.length);
    const links = [0];
    const link = (bus: number, rail: Net, other: Net) => {
      this.netTable[2 * rail + 1] = links.push(bus, other, this.netTable[2 * rail + 1]) - 3;
      if (valueAt(rail) >= X) this.unknownRails[bus]++;
    };
    buses.forEach(({ rail0, rail1, decoder }, bus) => {
      for (const net of decoder?.nets ?? []) link(bus, net, net);
      for (let bit = 0; bit < rail0.length && !decoder; bit++) {
        link(bus, rail0[bit], rail1[bit]);
        link(bus, rail1[bit], rail0[bit]);
        this.dataBits[bus] += levelOf(rail0[bit]) | levelOf(rail1[bit]);
        this.illegalBits[bus] += levelOf(rail0[bit]) & levelOf(rail1[bit]);
      }
    });
    for (const [i, { nets }] of words.entries()) for (const net of nets) link(buses.length + i, net, net);
    this.links = Int32Array.from(links);
    for (let net = 0; net < netIds.length; net++) {
      this.netTable[2 * net] = netIds[net];
      if (netIds[net] === 0 && this.netTable[2 * net + 1] === 0) continue;
      this.nets.push(net);
      this.values[net] = valueAt(net);
    }
  }

  /** Writes the changes from `start` up to but not including `end`. This is the hot loop. */
  write({ times, changes }: TraceBatch, start: number, end: number): void {
    const { bytes, view, netTable, values } = this;
    const lineLength = this.layout.idLength + 2;
    for (let i = start; i < end; i++) {
      if (times[i] !== this.tick) {
        this.endTick();
        this.tick = times[i];
      }
      const net = netOfChange(changes[i]);
      const value = valueOfChange(changes[i]);
      const id = netTable[2 * net];
      const link = netTable[2 * net + 1];
      if (link !== 0 && values[net] !== value) this.railChanged(link, values[net], value);
      values[net] = value;
      if (id === 0) continue;
      if (this.stamped !== this.tick) this.stamp(this.tick);
      const at = this.used;
      bytes[at] = VALUE_CHARACTERS[value === Z && this.zIsX?.[net] ? X : value];
      view.setUint32(at + 1, id, true);
      bytes[at + lineLength - 1] = NEWLINE;
      this.used = at + lineLength;
      if (this.used > BUFFER_BYTES) this.flush();
    }
  }

  /** Follows changes without writing them. */
  skip({ changes }: TraceBatch, start: number, end: number): void {
    for (let i = start; i < end; i++) {
      const net = netOfChange(changes[i]);
      const value = valueOfChange(changes[i]);
      if (this.values[net] !== value) this.railChanged(this.netTable[2 * net + 1], this.values[net], value);
      this.values[net] = value;
    }
  }

  /** Writes every value under a keyword such as `$dumpvars`; under `$dumpoff`, as unknown. */
  dump(keyword: '$dumpvars' | '$dumpon' | '$dumpoff' | '$dumpall', tick: number): void {
    const { netIds } = this.layout;
    const known = keyword !== '$dumpoff';
    this.tick = tick;
    this.stamp(tick);
    this.line(keyword);
    for (const net of this.nets) {
      const isX = !known || (this.values[net] === Z && this.zIsX?.[net]);
      if (netIds[net] !== 0) this.line(`${'01xz'[isX ? X : this.values[net]]}${idText(netIds[net])}`);
    }
    for (let bus = 0; bus < this.ids.length; bus++) this.writeBus(bus, known ? this.stateOf(bus) : PARTIAL);
    this.line('$end');
    this.isTouched.fill(0);
    this.touchedCount = 0;
  }

  /** Writes the buses that this tick has changed. Waiting until now keeps simultaneous rails from showing as partial. */
  endTick(): void {
    for (let i = 0; i < this.touchedCount; i++) {
      const bus = this.touched[i];
      this.isTouched[bus] = 0;
      const state = this.stateOf(bus);
      if (state === this.shown[bus] && state !== DATA) continue;
      this.stamp(this.tick);
      this.writeBus(bus, state);
    }
    this.touchedCount = 0;
  }

  stamp(tick: number): void {
    if (tick <= this.stamped) return;
    this.stamped = tick;
    const time = tick * this.unitsPerTick;
    const high = Math.floor(time / 10_000);
    if (high === 0) {
      this.line(`#${time}`);
      return;
    }
    // All but the last four digits seldom change.
    if (high !== this.highTime) {
      this.highTime = high;
      this.highDigits = Buffer.from(String(high));
    }
    const { bytes, highDigits } = this;
    let at = this.used;
    bytes[at++] = HASH;
    for (let i = 0; i < highDigits.length; i++) bytes[at++] = highDigits[i];
    this.view.setUint32(at, FOUR_DIGITS[(time - high * 10_000) | 0], true);
    bytes[at + 4] = NEWLINE;
    this.used = at + 5;
  }

  flush(): void {
    const { used } = this;
    this.used = 0;
    if (used > 0) this.sink(this.bytes.subarray(0, used));
  }

  private line(text: string): void {
    this.used += this.bytes.write(`${text}\n`, this.used, 'latin1');
    if (this.used > BUFFER_BYTES) this.flush();
  }

  private railChanged(firstLink: number, from: NetValue, to: NetValue): void {
    const { links } = this;
    for (let link = firstLink; link !== 0; link = links[link + 2]) {
      const bus = links[link];
      const counts = this.values[links[link + 1]] === 1 ? this.illegalBits : this.dataBits;
      counts[bus] += Number(to === 1) - Number(from === 1);
      this.unknownRails[bus] += (to >> 1) - (from >> 1);
      if (this.isTouched[bus]) continue;
      this.isTouched[bus] = 1;
      this.touched[this.touchedCount++] = bus;
    }
  }

  private decode(bus: number): ReturnType<Decoder['read']> | undefined {
    return this.layout.buses[bus].decoder?.read({ level: (net) => Number(this.values[net] === 1) });
  }

  private stateOf(bus: number): number {
    if (bus >= this.layout.buses.length) return DATA;
    const decoded = this.decode(bus);
    if (decoded !== undefined) return typeof decoded === 'bigint' ? DATA : DECODED_STATES[decoded];
    if (this.illegalBits[bus] > 0) return ILLEGAL;
    if (this.unknownRails[bus] > 0) return PARTIAL;
    if (this.dataBits[bus] === 0) return NULL;
    return this.dataBits[bus] === this.widths[bus] ? DATA : PARTIAL;
  }

  private writeBus(bus: number, state: number): void {
    const { bytes, values } = this;
    const width = this.widths[bus];
    let at = this.used;
    this.shown[bus] = state;
    if (width > 1) bytes[at++] = VECTOR;
    if (state === DATA && bus >= this.layout.buses.length) {
      const { nets } = this.layout.words[bus - this.layout.buses.length];
      for (let bit = width - 1; bit >= 0; bit--) bytes[at++] = VALUE_CHARACTERS[values[nets[bit]]];
    } else if (state === DATA && this.layout.buses[bus].decoder) {
      at += bytes.write(`${this.decode(bus)?.toString(2)}`.padStart(width, '0'), at, 'latin1');
    } else if (state === DATA) {
      const { rail1 } = this.layout.buses[bus];
      for (let bit = width - 1; bit >= 0; bit--) bytes[at++] = ZERO + values[rail1[bit]];
    } else {
      bytes[at++] = state;
    }
    if (width > 1) bytes[at++] = SPACE;
    this.view.setUint32(at, this.ids[bus], true);
    at += this.layout.idLength;
    bytes[at++] = NEWLINE;
    this.used = at;
    if (at > BUFFER_BYTES) this.flush();
  }
}
