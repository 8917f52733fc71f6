import { expect, test } from 'vitest';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { describeGate, findNets, netName } from '../../src/netlist/names.ts';
import { cellAt, inputsOf } from '../../src/netlist/netlist.ts';
import { amended } from '../../src/netlist/signals.ts';

test('gates keep their pins when they are placed out of order, as feedback needs', () => {
  const b = new NetlistBuilder('top');
  const [back, a] = [b.net('back'), b.net('a')];
  const z = b.gate('TH22', [a, back]);
  b.gate('INV', [z], { output: back });
  expect(b.constant(1)).toBe(b.constant(1));
  const netlist = b.build();
  expect([[...inputsOf(netlist, back)], [...inputsOf(netlist, a)], [...inputsOf(netlist, z)]]).toEqual([
    [z],
    [],
    [a, back],
  ]);
  expect([cellAt(netlist, back).name, cellAt(netlist, a), netlist.gateCount]).toEqual(['INV', undefined, 3]);
});

test('wrong connections are refused', () => {
  const b = new NetlistBuilder('top');
  const a = b.net();
  expect(() => b.gate('TH23W', [a, a, a])).toThrow('cannot find cell TH23W; did you mean TH23W2?');
  expect(() => b.gate('TH22', [a])).toThrow('it takes 2: A, B');
  expect(() => b.gate('INV', [a], { output: b.gate('BUF', [a]) })).toThrow('another gate drives it');
  expect(() => b.gate('INV', [99])).toThrow('not a net');
});

test('every net is found by its name, in scopes, ranges and buses', () => {
  const b = new NetlistBuilder('top');
  const up = b.signal('up', b.nets(3), [4, 6]);
  const bus = b.within('a', () => b.within('b', () => b.bus('x', b.nets(2), b.nets(2))));
  const gate = b.within('a', () => b.gate('INV', [0], { instance: 'g', place: { file: 'f.v', line: 3 } }));
  const netlist = b.build();
  for (let net = 0; net < netlist.netCount; net++) expect(findNets(netlist, netName(netlist, net))).toEqual([net]);
  expect(netName(netlist, up.nets[0])).toBe('up[6]');
  expect(findNets(netlist, 'top.a.b.x_1')).toEqual(bus.rail1);
  expect(describeGate(netlist, gate)).toBe(`INV a.g driving a._n${gate} (f.v:3)`);
  expect(() => findNets(netlist, 'a.b.y_1')).toThrow('did you mean a.b.x_1?');
});

test('a netlist keeps the signals that it was built with, in order, however they were named', () => {
  const b = new NetlistBuilder('top');
  const nets = b.nets(600);
  const pair = b.signal('pair', nets.slice(0, 2));
  b.within('inner', () => {
    for (const net of nets) b.nameNet(`n${net}`, net);
  });
  const netlist = b.build();
  b.nameNet('late', nets[0]);
  for (const each of [netlist, amended(netlist, { tickFs: 1 }), { ...netlist }]) {
    expect([netName(each, 1), netName(each, 599), findNets(each, 'inner.n1')]).toEqual(['pair[1]', 'inner.n599', [1]]);
    expect(() => findNets(each, 'late')).toThrow('cannot find net late');
  }
  expect(netlist.signals).toEqual([pair, ...nets.map((net) => ({ scope: 1, name: `n${net}`, nets: [net] }))]);
  expect(netlist.signals).toBe(netlist.signals);
  expect(amended(netlist, { tickFs: 1 })).toEqual({ ...netlist, tickFs: 1 });
});
