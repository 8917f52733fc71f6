// The circuits of the accuracy study. They are small because ngspice is slow, and characterisation saw none of them.
import { koggeStoneAdder, rippleAdder } from '../../circuits/adders.ts';
import { cat, type Design, design, type Style, toNetlist } from '../../design/index.ts';
import { netlistToVerilog } from '../../export/index.ts';

/** A circuit as Verilog, so that it stays the one that ngspice ran when the back ends change. */
export interface Specimen {
  name: string;
  style: Style;
  verilog: readonly string[];
  /** How many tokens go through. */
  count: number;
}

const johnsonRing = () =>
  design('johnson', (d) => {
    const state = d.loop({ bits: 3 }, { initial: { bits: 0 }, name: 'state' });
    state.close(state.map(({ bits }) => ({ bits: cat(bits.slice(0, 2), bits.bit(2).not()) })));
    d.output(state);
  });

const counter = () =>
  design('counter', (d) => {
    // It starts just below the longest carry.
    const state = d.loop({ count: 4 }, { initial: { count: 5 }, name: 'state' });
    state.close(state.map(({ count }) => ({ count: count.add(1) })));
    d.output(state);
  });

const multiplier = () =>
  design('multiplier', (d) => {
    const product = d
      .input({ a: 3, b: 3 })
      .stage((token) => token, 'operands')
      .stage(({ a, b }) => {
        const rows = b.split().map((bit, i) => a.onlyIf(bit).resize(6).shl(i));
        return { product: rows.reduce((total, row) => total.add(row)) };
      }, 'multiply');
    d.output(product);
  });

const minimum = () =>
  design('minimum', (d) => {
    const operands = d.input({ a: 3, b: 3 }).stage((token) => token, 'operands');
    d.output(operands.stage(({ a, b }) => ({ least: a.lt(b).choose(a, b) }), 'choose'));
  });

const DESIGNS: Record<string, () => Design> = {
  'Johnson ring, 3 bits': johnsonRing,
  'Counter, 4 bits': counter,
  'Ripple adder, 4 bits': () => rippleAdder.design?.({ width: 4 }) as Design,
  'Kogge-Stone adder, 4 bits': () => koggeStoneAdder.design?.({ width: 4 }) as Design,
  'Minimum, 3 bits': minimum,
  'Multiplier, 3 by 3 bits': multiplier,
};

const TOKENS = 5;

export const buildSpecimens = (): Specimen[] =>
  Object.entries(DESIGNS).flatMap(([name, make]) =>
    (['ncl', 'sync'] as const).map((style) => {
      const verilog = [...netlistToVerilog(toNetlist(make(), { style }))].join('');
      return { name, style, verilog: verilog.trimEnd().split('\n'), count: TOKENS };
    }),
  );
