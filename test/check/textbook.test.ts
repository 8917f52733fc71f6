import { describe, expect, test } from 'vitest';
import { checkNetlist, MAX_FINDINGS_PER_KIND } from '../../src/check/check.ts';
import { buildCircuit } from '../../src/circuits/index.ts';
import { design, toClocked, toNcl } from '../../src/design/index.ts';
import { NetlistBuilder } from '../../src/netlist/builder.ts';
import { defineCell } from '../../src/netlist/cell.ts';
import { findCell } from '../../src/netlist/library.ts';
import { netName } from '../../src/netlist/names.ts';
import { cellAt, inputsOf } from '../../src/netlist/netlist.ts';
import { nclPipeline } from '../sim/circuits.ts';
import { block, fromText, kindsOf, pipeline, replay, ring } from './support.ts';

const FAULTY = [
  ['an AND that does not wait', () => block('and_incomplete'), ['input-incomplete'], /DATA before input a_0 has risen/],
  ['no hysteresis', () => block('xor_without_hysteresis'), ['input-incomplete'], /NULL before input a_0 has fallen/],
  ['a gate orphan', () => block('xor_orphan'), ['orphan'], /TH12 either driving e \(.*blocks.v:35:3\) to rise/],
  ['a wrong term', () => block('xor_crossed'), ['illegal-code'], /both rails of z are high/],
  ['a missing term', () => block('xor_missing_term'), ['deadlock'], /the missing rail is z_0 or z_1/],
  ['a pulse', () => block('glitch'), ['unstable'], /INV invert driving n/],
  ['who came first', () => block('first_come'), ['unstable', 'race'], /calls that off/],
  ['a mistyped net', () => block('undriven'), ['undriven', 'deadlock'], /nothing drives b0/],
  ['incomplete logic in a pipeline', () => pipeline(1), ['input-incomplete'], /acknowledge DATA before TH22N p.zero/],
  ['a bit left out of completion', () => pipeline(2), ['input-incomplete', 'orphan'], /before b_., from the source/],
  ['a register with no reset', () => pipeline(3), ['not-reset'], /TH22 r.zero driving z_0 .* r_0=0, ki=1/],
  ['ki is not read', () => pipeline(4), ['orphan'], /without waiting for ki/],
  [
    'a ring of two',
    () => ring('ring_of_two'),
    ['deadlock'],
    /^a waits for b, which waits for a; the missing rail is b_0$/,
  ],
  [
    'an empty ring',
    () => ring('ring_without_token'),
    ['deadlock'],
    /^a waits for c, which waits for b, which waits for a;/,
  ],
  ['two rails from one', () => ring('ring_with_illegal_code'), ['illegal-code'], /both rails of b are high/],
];

describe('textbook faults', () => {
  test.for(FAULTY)('%s', async ([, make, kinds, message]) => {
    const netlist = await make();
    const report = checkNetlist(netlist);
    expect(report.verdict).toBe('failed');
    expect(kindsOf(report)).toEqual(kinds);
    expect(report.findings[0].message).toMatch(message);
    for (const finding of report.findings.filter(({ witness, kind }) => witness && kind !== 'race')) {
      expect(replay(netlist, finding)).toContain(`  ${finding.kind}: `);
    }
  });

  test.for([
    ['and_complete', block],
    ['xor_minterms', block],
    ['xor_observable', block],
    [0, pipeline],
    ['ring_of_three', ring],
  ])('the sound twin %s is proved', async ([name, make]) => {
    expect(checkNetlist(await make(name))).toMatchObject({ verdict: 'proved', findings: [], notes: [] });
  });

  test('input-completeness is told apart by direction', async () => {
    const towards = async (name) => [...new Set(checkNetlist(await block(name)).findings.map(({ toward }) => toward))];
    expect(await towards('and_incomplete')).toEqual(['DATA', 'NULL']);
    expect(await towards('xor_without_hysteresis')).toEqual(['NULL']);
  });

  test('the replay of a race gives the other output', async () => {
    const netlist = await block('first_come');
    const race = checkNetlist(netlist).findings.find(({ kind }) => kind === 'race');
    const [, wrong, right] = /is (z=.) instead of (z=.)/.exec(race.message);
    expect(replay(netlist, race)).toContain(`out gives ${wrong}`);
    expect(replay(netlist, { witness: { ...race.witness, delays: 'fixed' } })).toContain(`out gives ${right}`);
  });

  test('a fault on one input in 1,024 is found, and that input alone is given', () => {
    const b = new NetlistBuilder('needle');
    const x = b.bus('x', b.nets(10), b.nets(10));
    const bits = x.rail0.map((net, bit) => b.gate('TH12', [net, x.rail1[bit]]));
    const complete = bits.reduce((sofar, net) => b.gate('TH22', [sofar, net]));
    const wide = defineCell('WIDE', [...'ABCDEFGHIJ'], (inputs, level) => inputs === 1023 || (inputs !== 0 && level));
    const needle = b.gate(
      wide,
      x.rail0.map((net, bit) => ((0x2a5 >> bit) & 1 ? x.rail1[bit] : net)),
    );
    const z = b.bus('z', [b.gate('TH12', [complete, needle])], [b.constant(0)]);
    b.ports = { style: 'ncl', inputs: [b.channel('in', [x])], outputs: [b.channel('out', [z])] };
    const { findings } = checkNetlist(b.build());
    const { witness } = findings.find(({ kind }) => kind === 'orphan');
    expect(witness.tokens).toEqual([{ port: 'in', token: { x: 0x2a5n } }]);
  });

  test('crossing both rails of a bit makes another function, and no fault', async () => {
    const inverter = await fromText(
      'module m (input a_0, a_1, output z_0, z_1); BUF (z_0, a_1); BUF (z_1, a_0); endmodule',
    );
    expect(checkNetlist(inverter).verdict).toBe('proved');
  });

  test.for([
    ['wire s = a & b, h = a | b; assign #1 z = s | z & h;', 'proved'],
    ['and (s, a, b); or (h, a, b); and (k, h, z); or (z, s, k);', 'proved'],
    ['and (s, a, b); or #1 (h, a, b); and (k, h, z); or #1 (z, s, k);', 'failed'],
    ['and (s, a, b); buf #1 (z, s);', 'failed'],
  ])('a cell written as %s is %s', async ([body, verdict]) => {
    const netlist = await fromText(`
      module c (output z, input a, b); ${body} endmodule
      module top (input a_0, a_1, b_0, b_1, output z_0, z_1);
        c g0 (p, a_0, b_0), g1 (q, a_0, b_1), g2 (r, a_1, b_0), g3 (z_1, a_1, b_1);
        or (z_0, p, q, r);
      endmodule`);
    expect(checkNetlist(netlist).verdict).toBe(verdict);
  });

  test("a user's own cells are understood, even with no delays", async () => {
    const text = (length) => `
      module c #(parameter START = 0) (output z, input a, b, rst); assign z = rst ? START : a & b | z & (a | b); endmodule
      module ring (input rst);
        wire [${length - 1}:0] q;
        for (genvar i = 0; i < ${length}; i = i + 1) begin : s
          wire n = ~q[(i + 1) % ${length}];
          c #(i == 0) g (q[i], q[(i + ${length - 1}) % ${length}], n, rst);
        end
      endmodule`;
    expect(checkNetlist(await fromText(text(3))).verdict).toBe('proved');
    expect(kindsOf(checkNetlist(await fromText(text(2))))).toEqual(['deadlock']);
  });
});

describe('larger circuits', () => {
  const withCell = (netlist, gate, name) => ({
    ...netlist,
    cells: [...netlist.cells, findCell(name)],
    cellOf: netlist.cellOf.with(gate, netlist.cells.length),
  });

  test('one weak gate in a multiplier is found and named', () => {
    const netlist = buildCircuit('multiplier', { width: 8 });
    const trees = [...netlist.cellOf.keys()].filter(
      (net) => cellAt(netlist, net)?.name === 'TH44' && netName(netlist, net).includes('completion'),
    );
    const gate = trees[trees.length >> 1];
    const report = checkNetlist(withCell(netlist, gate, 'TH34'), { effort: 'quick' });
    expect(report.findings.flatMap(({ nets }) => nets).some((net) => inputsOf(netlist, gate).includes(net))).toBe(true);
  });

  test('a token stuck at the end of a pipeline longer than the run is a deadlock', () => {
    const netlist = nclPipeline({ stages: 150, width: 1, cellAt: (stage) => (stage === 149 ? 'TIE0' : undefined) });
    expect(kindsOf(checkNetlist(netlist, { effort: 'quick' }))).toEqual(['deadlock']);
  });

  test('a register that gives tokens without taking any is found in good time', () => {
    const cellAt = (stage, rail) => (stage === 1 && rail === 0 ? 'TH12N' : undefined);
    expect(kindsOf(checkNetlist(nclPipeline({ stages: 2, width: 1, cellAt }), { effort: 'quick' }))).toContain(
      'orphan',
    );
  });

  test('filters, joins at other rates and arbiters raise no alarm', () => {
    const designs = [
      (d) => d.output(d.input({ x: 8 }).filter(({ x }) => x.eq(77))),
      (d) =>
        d.output(
          d.input({ x: 2 }).receive(
            d.input({ y: 2 }, 'more'),
            ({ x }) => x.bit(0),
            ({ x }, { y }) => ({ z: x.xor(y) }),
          ),
        ),
      (d) => d.output(d.arbitrate(['a', 'b'].map((name) => d.input({ x: 1 }, name)))),
    ];
    const reports = designs.map((build) => checkNetlist(toNcl(design('t', build)), { effort: 'quick' }));
    expect(reports.flatMap(({ findings }) => findings)).toEqual([]);
    expect(checkNetlist(toNcl(design('t', designs[2]))).verdict).toBe('proved');
  });

  test('coverage counts the gates that never switched, by stage', () => {
    const tokens = [{ x: 0 }, { x: 1 }];
    const { verdict, coverage } = checkNetlist(nclPipeline({ stages: 2, width: 4 }), { tokens });
    expect(verdict).toBe('passed');
    expect(coverage).toMatchObject({ tokens: 2, gates: 28, switched: 22 });
    expect(coverage.stages).toEqual(['c0', 's1'].map((name) => ({ name, gates: 14, switched: 11 })));
  });

  test('only the first few findings of a kind are kept', () => {
    const b = new NetlistBuilder('loose');
    const x = b.bus('x', b.nets(1), b.nets(1));
    const z = b.bus('z', b.nets(5), b.nets(5));
    b.ports = { style: 'ncl', inputs: [b.channel('in', [x])], outputs: [b.channel('out', [z])] };
    const { findings, moreFindings } = checkNetlist(b.build());
    expect(findings.filter(({ kind }) => kind === 'undriven')).toHaveLength(MAX_FINDINGS_PER_KIND);
    expect(moreFindings).toBe(10 - MAX_FINDINGS_PER_KIND);
  });
});

describe('clocked circuits', () => {
  const counter = (flipFlop) => `
    module m (input clk, rst, x, output y);
      XOR2 next (d, y, x);
      ${flipFlop}
    endmodule`;

  test('state with no reset is found, and data that flushes is not', async () => {
    expect(kindsOf(checkNetlist(await fromText(counter('DFF q (y, d, clk);'))))).toEqual(['not-reset']);
    expect(checkNetlist(await fromText(counter('DFFN q (y, d, clk, rst);'))).verdict).toBe('passed');
    expect(checkNetlist(await fromText(counter('DFF p (e, x, clk); DFF q (y, e, clk);'))).verdict).toBe('passed');
  });

  test('a loop with no register is found', async () => {
    expect(kindsOf(checkNetlist(await fromText(counter('AND2 q (y, d, x);'))))).toEqual(['combinational-loop']);
  });

  test('a period that is too short is found', () => {
    const netlist = toClocked(design('t', (d) => d.output(d.input({ x: 8 }).stage(({ x }) => ({ y: x.add(3) })))));
    expect(kindsOf(checkNetlist(netlist, { clockPeriodPs: 100 }))).toEqual(['setup']);
    expect(checkNetlist(netlist, { clockPeriodPs: 10_000 }).verdict).toBe('passed');
  });
});
