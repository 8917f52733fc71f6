import type { Net, Netlist } from '../../netlist/netlist.ts';
import { resetsOf } from '../../netlist/outside.ts';
import { EVERY_CHANGE, PORT_TICKS } from '../assembly/protocol.ts';
import { copyIn, type Instance } from '../instance.ts';
import type { OpenAccess, RamPort, RamServer } from './server.ts';

/** Joins the RAM ports of assembly/rams.ts to their servers. */
export class WasmPorts {
  private readonly servers: RamServer[] = [];
  private readonly records = new Map<RamServer, number>();
  private words = new Int32Array(0);
  private floats = new Float64Array(0);

  constructor(
    private readonly instance: Instance,
    private readonly netlist: Netlist,
  ) {}

  attach(port: RamPort, server: RamServer): void {
    const { core } = this.instance;
    const list = (nets: readonly Net[] = []) => copyIn(this.instance, Int32Array.from([nets.length, ...nets]));
    const resets = resetsOf(this.netlist);
    const id = this.servers.push(server) - 1;
    if (id === 0) core.setResets(list(resets.map(({ net, activeLevel }) => 2 * net + activeLevel)));
    const record = core.addPort(id, server.address.length, server.word.length, port.memory.nullColumn);
    this.records.set(server, record);
    const watch = (nets: readonly Net[], needed: number) => {
      const address = core.addPortWatch(record, nets.length, needed);
      for (const net of nets) core.watchNet(address, net);
      core.startWatch(address);
      return address;
    };
    if (port.kind === 'clocked-ram') {
      const { clock, enable, write = -1, isNull = -1 } = port;
      core.wirePort(record, list(port.address), list(port.dataIn), write, list(port.dataOut), isNull);
      core.clockPort(record, clock, enable);
      watch([clock], EVERY_CHANGE);
      return;
    }
    const { address, write, dataIn, dataOut, isNull, ki, ko } = port;
    const [writes, nulls] = [write?.rail1[0] ?? -1, isNull?.rail1[0] ?? -1];
    core.wirePort(record, list(address.rail1), list(dataIn?.rail1), writes, list(dataOut.rail1), nulls);
    const watchWhole = (rails: readonly Net[]) => watch(rails, rails.length / 2);
    const asking = watchWhole([address, write ?? []].flat().flatMap(({ rail0, rail1 }) => [...rail0, ...rail1]));
    const giving = dataIn ? watchWhole([...dataIn.rail0, ...dataIn.rail1]) : 0;
    watch([ki, ...resets.map(({ net }) => net)], EVERY_CHANGE);
    core.shakeHands(record, asking, giving, list(dataOut.rail0), isNull?.rail0[0] ?? -1, ki, ko);
  }

  /** `mailbox` has the access's ticks, then its address, and then its word. */
  access(id: number, mailbox: number, isWrite: boolean, nowTicks: number): void {
    const server = this.servers[id];
    const { address, word } = server;
    const first = (mailbox >>> 2) + 2 * PORT_TICKS;
    const wordAt = first + address.length;
    this.renewViews();
    for (let chunk = 0; chunk < address.length; chunk++) address[chunk] = this.words[first + chunk];
    for (let chunk = 0; isWrite && chunk < word.length; chunk++) word[chunk] = this.words[wordAt + chunk];
    const { latency, acknowledge, cycle, returnToNull } = server.access(isWrite, nowTicks);
    this.renewViews();
    const { words, floats } = this;
    for (let chunk = 0; chunk < word.length; chunk++) words[wordAt + chunk] = word[chunk];
    const at = mailbox >>> 3;
    floats[at] = latency;
    floats[at + 1] = acknowledge;
    floats[at + 2] = cycle;
    floats[at + 3] = returnToNull;
  }

  /** Puts a port where such an access leaves it. The nets must have their levels already. */
  leaveOpen({ server, ticks, hasAnswer, readyTicks }: OpenAccess): void {
    const record = this.records.get(server) as number;
    this.instance.core.leaveOpen(record, hasAnswer, readyTicks, ticks.acknowledge, ticks.returnToNull);
  }

  finishWrite(id: number): void {
    this.servers[id].finishWrite();
  }

  /** A view is empty once the memory has grown. */
  private renewViews(): void {
    if (this.words.length > 0) return;
    this.words = new Int32Array(this.instance.memory.buffer);
    this.floats = new Float64Array(this.instance.memory.buffer);
  }
}
