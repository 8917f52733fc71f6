import { NetlistBuilder } from '../../src/netlist/builder.ts';

export const busOf = (b, name, width, options?) => b.bus(name, b.nets(width), b.nets(width), options);

/** The thesis's CoCD: a TH12 for each bit, then a tree of TH44 and smaller. */
export function completion(b, bus) {
  let level = bus.rail0.map((net, bit) => b.gate('TH12', [net, bus.rail1[bit]]));
  while (level.length > 1) {
    const groups = Array.from({ length: Math.ceil(level.length / 4) }, (_, i) => level.slice(4 * i, 4 * i + 4));
    level = groups.map((nets) => (nets.length === 1 ? nets[0] : b.gate(`TH${nets.length}${nets.length}`, nets)));
  }
  return level[0];
}

/** A chain of NCL registers. `cellAt(stage, rail, bit)` may put another cell in place of a register's gate. */
export function nclPipeline({ stages = 3, width = 8, cellAt = () => undefined } = {}) {
  const b = new NetlistBuilder('pipe');
  const rst = b.net('rst');
  b.reset = { net: rst, activeLevel: 1 };
  let request = b.net('ko');
  let bus = busOf(b, 'x', width);
  const input = b.channel('in', [bus], request);
  let output = input;
  for (let stage = 0; stage < stages; stage++) {
    b.within(`s${stage}`, () => {
      const ki = b.net('ki');
      const hold = (rail) => (net, bit) => {
        const cell = cellAt(stage, rail, bit) ?? 'TH22N';
        return b.gate(cell, cell.startsWith('TIE') ? [] : [net, ki, rst]);
      };
      bus = b.bus('x', bus.rail0.map(hold(0)), bus.rail1.map(hold(1)));
      b.gate('INV', [completion(b, bus)], { output: request });
      request = ki;
      output = b.channel(stage === stages - 1 ? 'out' : `c${stage}`, [bus], ki);
    });
  }
  b.ports = { style: 'ncl', inputs: [input], outputs: [output] };
  return b.build();
}

/** Registers with `depth` inverters before each, all stalled by `ready`, behind a two-level clock tree. */
export function clockedPipeline({ stages = 3, width = 8, depth = 4, handshake = true } = {}) {
  const b = new NetlistBuilder('pipe');
  const [rst, clock, ready, validIn] = ['rst', 'clk', 'ready', 'valid'].map((name) => b.net(name));
  b.reset = { net: rst, activeLevel: 1 };
  const buffer = (net) => b.within('clock', () => b.gate('BUF', [net], { steady: true }));
  const trunk = buffer(clock);
  const input = b.signal('x', b.nets(width));
  let nets = [validIn, ...input.nets];
  for (let stage = 0; stage < stages; stage++) {
    const leaf = buffer(trunk);
    b.within(`s${stage}`, () => {
      nets = nets.map((net) => {
        let d = net;
        for (let i = 0; i < depth; i++) d = b.gate('INV', [d]);
        const output = b.net();
        return b.gate('DFFN', [handshake ? b.gate('MUX2', [output, d, ready]) : d, leaf, rst], { output });
      });
      b.signal('q', nets);
    });
  }
  const output = b.within('out', () => b.signal('x', nets.slice(1)));
  b.ports = {
    style: 'sync',
    clock,
    inputs: [{ name: 'in', signals: [input], ...(handshake && { valid: validIn, ready }) }],
    outputs: [{ name: 'out', signals: [output], ...(handshake && { valid: nets[0], ready }) }],
  };
  return b.build();
}

export const memoryOf = (changes = {}) => ({
  name: 'ram',
  width: 16,
  depth: 1024,
  contents: [],
  nullColumn: false,
  group: 'data',
  ...changes,
});

/** An SRAM port with nothing around it. */
export function bareRam(memory, style = 'ncl') {
  const b = new NetlistBuilder('bank');
  const addressBits = Math.ceil(Math.log2(memory.depth));
  if (style === 'ncl') {
    const [address, write] = [busOf(b, 'address', addressBits), busOf(b, 'write', 1)];
    const dataIn = busOf(b, 'dataIn', memory.width, { conditional: true });
    const dataOut = busOf(b, 'data', memory.width, { conditional: memory.nullColumn });
    const isNull = memory.nullColumn ? busOf(b, 'isNull', 1) : undefined;
    const [ko, ki] = [b.net('ko'), b.net('ki')];
    b.macro({ kind: 'ncl-ram', scope: 0, memory, address, write, dataIn, ko, dataOut, isNull, ki });
    const inputs = [b.channel('in', [address, write, dataIn], ko)];
    b.ports = { style, inputs, outputs: [b.channel('out', isNull ? [dataOut, isNull] : [dataOut], ki)] };
    return b.build();
  }
  const signal = (name, width) => b.signal(name, b.nets(width));
  const signals = [signal('address', addressBits), signal('write', 1), signal('dataIn', memory.width)];
  const [address, [write], dataIn] = signals.map(({ nets }) => nets);
  const [clock, enable, data] = [b.net('clk'), b.net('valid'), signal('data', memory.width)];
  b.macro({ kind: 'clocked-ram', scope: 0, memory, clock, enable, address, write, dataIn, dataOut: data.nets });
  const valid = b.gate('DFF', [b.gate('ANDN2', [enable, write]), clock]);
  const inputs = [{ name: 'in', signals, valid: enable }];
  b.ports = { style: 'sync', clock, inputs, outputs: [{ name: 'out', signals: [data], valid }] };
  return b.build();
}

export const counting = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => ({ x: BigInt(((from + i) * 37) % 256) }));
