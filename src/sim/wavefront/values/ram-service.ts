import type { NclRamPort } from '../../../netlist/macros.ts';
import type { Bus, Net } from '../../../netlist/netlist.ts';
import type { AccessCost } from '../../../technology/ram-cost.ts';
import { LANES, type LaneWords, RamLanes } from '../../lanes.ts';
import type { RamStore } from '../../models/ram-store.ts';
import type { Core } from '../core.ts';
import { BusPlanes, PARTS } from './buses.ts';

/** Answers a RAM port's requests in a batch, and notes what each was. */
export class RamService {
  /** For each part, the lanes that read, those of them that found Null, and those that wrote. */
  readonly reads = new Int32Array(PARTS);
  readonly nullReads = new Int32Array(PARTS);
  readonly writes = new Int32Array(PARTS);
  /** Of the batch's writes, in order. */
  readonly writeCosts: AccessCost[] = [];
  /** By wave, the address that was asked for. Only kept for waves that are served one at a time. */
  readonly addresses: number[] = [];

  private readonly lanes: RamLanes;
  private readonly asked: number;
  private readonly address: BusPlanes;
  private readonly dataOut: BusPlanes;
  private readonly write?: BusPlanes;
  private readonly dataIn?: BusPlanes;
  private readonly isNull?: BusPlanes;

  constructor(
    private readonly core: Core,
    readonly port: NclRamPort,
    readonly store: RamStore,
    wordOf: (net: Net) => number,
  ) {
    const lanes = new RamLanes(store, port.address.rail1.length, (cost) => this.writeCosts.push(cost));
    const planesOf = (bus: Bus, words?: LaneWords) => new BusPlanes(core, bus, wordOf, words);
    this.lanes = lanes;
    this.asked = wordOf(port.ko);
    this.address = planesOf(port.address, lanes.address);
    this.dataOut = planesOf(port.dataOut, lanes.dataOut);
    this.write = port.write && planesOf(port.write);
    this.dataIn = port.dataIn && planesOf(port.dataIn, lanes.dataIn);
    this.isNull = port.isNull && planesOf(port.isNull);
  }

  serveBatch(): void {
    this.writeCosts.length = 0;
    for (let part = 0; part < PARTS; part++) this.serve(part, -1, 0);
  }

  /** Starts a batch whose waves are served one at a time. */
  clear(): void {
    this.writeCosts.length = 0;
    for (let part = 0; part < PARTS; part++) this.serve(part, 0, 0);
  }

  serveWave(wave: number): void {
    const lane = wave % LANES;
    if (!((this.core.words[this.asked + (wave >> 5)] >>> lane) & 1)) return;
    this.serve(wave >> 5, 1 << lane, ~(1 << lane));
    this.addresses[wave] = this.lanes.address.number(lane);
  }

  private serve(part: number, served: number, kept: number): void {
    const { lanes, write, isNull } = this;
    const { words } = this.core;
    const asking = words[this.asked + part] & served;
    const writing = write ? words[write.rail1[0] + part] & asking : 0;
    const reading = asking & ~writing;
    if (asking !== 0) this.address.read(part);
    if (writing !== 0) this.dataIn?.read(part);
    const found = lanes.serve(reading, writing);
    const nulls = this.store.memory.nullColumn ? reading & ~found : 0;
    this.reads[part] = (this.reads[part] & kept) | reading;
    this.nullReads[part] = (this.nullReads[part] & kept) | nulls;
    this.writes[part] = (this.writes[part] & kept) | writing;
    this.dataOut.drive(part, isNull ? reading & ~nulls : reading, kept);
    if (!isNull) return;
    isNull.lanes.rows[0] = nulls;
    isNull.drive(part, reading, kept);
  }
}
