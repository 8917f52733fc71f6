import { type Bit, FALSE, nodeOf } from '../design/logic.ts';
import { CombinationalLoop, Nets } from './nets.ts';
import { type Rtl, readersOf, rootsOf, translated } from './rtl.ts';
import { modulesIn, runYosys, type YosysBit, type YosysCell, type YosysModule } from './yosys.ts';

/** Gates for ABC to aim at, with about the transistors that each costs on two rails. Inversion is free. */
const GATES: readonly [name: string, cost: number, formula: string][] = [
  ['BUF', 1, 'A'],
  ['NOT', 0.1, '!A'],
  ['AND', 27, 'A*B'],
  ['NAND', 27, '!(A*B)'],
  ['OR', 27, 'A+B'],
  ['NOR', 27, '!(A+B)'],
  ['ANDNOT', 27, 'A*!B'],
  ['ORNOT', 27, 'A+!B'],
  ['XOR', 36, 'A*!B+!A*B'],
  ['XNOR', 36, 'A*B+!A*!B'],
  ['MUX', 48, 'A*!S+B*S'],
  ['NMUX', 48, '!(A*!S+B*S)'],
];

const LIBRARY = [
  'GATE _const0_ 0 Y=CONST0;',
  'GATE _const1_ 0 Y=CONST1;',
  ...GATES.map(([name, cost, formula]) => `GATE $_${name}_ ${cost} Y=${formula}; PIN * UNKNOWN 1 999 1 0 1 0`),
].join('\n');

/** Neither is the better on all logic. The first rewrites freely, and the second keeps more of the structure. */
const SCRIPTS = ['strash; ifraig; dc2; resub -K 8; dc2; dch; amap -m', 'strash; dch; map -a; mfs2'];

/** Numbers 0 and 1 are taken by Yosys. */
const netOf = (bit: Bit): YosysBit => (bit > 1 ? bit + 2 : bit === FALSE ? '0' : '1');

/** The logic as a module with one input and one output vector. Adders are cells that ABC leaves alone. */
function asModule({ logic }: Rtl, roots: readonly Bit[], inputs: readonly number[]) {
  const cells: Pick<YosysCell, 'type' | 'connections'>[] = [];
  const add = (type: string, pins: string, bits: readonly Bit[], more = {}) =>
    cells.push({ type, connections: Object.fromEntries([...pins].map((pin, i) => [pin, [netOf(bits[i])]])), ...more });
  let spare = 2 * logic.nodes.length;
  for (const index of logic.cone(roots)) {
    const { operation, operands } = logic.nodes[index];
    const [bit, [a, b, c]] = [2 * index, operands];
    if (operation === 'and' || operation === 'xor') add(`$_${operation.toUpperCase()}_`, 'ABY', [a, b, bit]);
    else if (operation === 'mux') add('$_MUX_', 'SBAY', [a, b, c, bit]);
    else if (operation !== 'input') {
      add('$fa', operation === 'sum' ? 'ABCYX' : 'ABCXY', [a, b, c, bit, spare++], { parameters: { WIDTH: 1 } });
    }
    add('$_NOT_', 'AY', [bit, bit + 1]);
  }
  const ports = {
    i: { direction: 'input', bits: inputs.map((node) => netOf(2 * node)) },
    o: { direction: 'output', bits: roots.map(netOf) },
  };
  return { ports, cells: Object.fromEntries(cells.map((cell, i) => [`$${i}`, cell])) };
}

function readBack(rtl: Rtl, { ports, cells }: YosysModule, roots: readonly Bit[], inputs: readonly number[]): Rtl {
  const nets = new Nets();
  const netAt = new Map<Bit, YosysBit>(roots.map((bit, i) => [bit, ports.o.bits[i]]));
  for (const [i, node] of inputs.entries()) netAt.set(2 * node, ports.i.bits[i]);
  const find = (bit: Bit) => netAt.get(bit) ?? 'x';
  const readers = readersOf(rtl);
  for (const node of inputs) if (!readers.has(node)) nets.source(find(2 * node));
  for (const { address, data } of rtl.memories.flatMap(({ reads }) => reads)) {
    let made: Bit[] | undefined;
    const dataOf = () => {
      made ??= data.map(() => nets.logic.input());
      return made;
    };
    for (const [i, bit] of data.entries())
      nets.drive(find(bit), { inputs: address.map(find), make: () => dataOf()[i] });
  }
  for (const cell of Object.values(cells)) {
    const level = /_const([01])_$/.exec(cell.type)?.[1];
    if (level) nets.drive(cell.connections.Y?.[0], { inputs: [], make: () => Number(level) });
    else if (!nets.addLogic(cell)) throw new Error(`ABC made a cell of type ${cell.type}`);
  }
  return translated(rtl, nets.logic, (bit) => nets.bit(find(bit)));
}

/** Other logic for the same RTL, by ABC. Whether any is cheaper shows only once it is mapped. */
export async function restructure(rtl: Rtl): Promise<Rtl[]> {
  const roots = [...new Set(rootsOf(rtl))];
  const inputs = rtl.logic.nodes.flatMap(({ operation }, index) => (operation === 'input' ? [index] : []));
  if (!roots.some((bit) => rtl.logic.nodes[nodeOf(bit)].operands.length > 0)) return [];
  const files = {
    'logic.json': JSON.stringify({ modules: { logic: asModule(rtl, roots, inputs) } }),
    'ncl.genlib': LIBRARY,
    ...Object.fromEntries(SCRIPTS.map((script, i) => [`${i}.abc`, script.replaceAll('; ', '\n')])),
  };
  const tries = SCRIPTS.flatMap((_, i) => [
    'design -load logic',
    `abc -genlib /ncl.genlib -script /${i}.abc`,
    'lut2mux',
    'opt_clean -purge',
    'write_json',
  ]);
  const run = await runYosys(['read_json logic.json', 'opt_clean -purge', 'design -save logic', ...tries], files);
  return run.written.flatMap((json) => {
    try {
      return [readBack(rtl, modulesIn(json).logic, roots, inputs)];
    } catch (error) {
      // ABC sees no way through an adder or a RAM, so it may close a false loop round one.
      if (error instanceof CombinationalLoop) return [];
      throw error;
    }
  });
}
