import { Control } from '../design/clocked/control.ts';
import type { Design } from '../design/index.ts';
import { type Bit, nodeOf, type Operation } from '../design/logic.ts';
import { modulesIn, runYosys } from './yosys.ts';

/** The rows of operands for which each operation of clocked logic gives 1. */
const COVERS: Partial<Record<Operation, readonly string[]>> = {
  and: ['11'],
  xor: ['10', '01'],
  mux: ['11-', '0-1'],
  majority: ['11-', '1-1', '-11'],
  sum: ['100-', '010-', '001-', '111-'],
};

/** A row of a cover over nodes, from one over bits that may be inverted. */
const rowOver = (row: string, bits: readonly Bit[]) =>
  `${[...row].map((level, i) => (level === '-' ? level : Number(level) ^ (bits[i] & 1))).join('')} 1`;

/** The logic between a clocked design's flip-flops, RAMs and ports, as BLIF. */
function logicAsBlif(design: Design): string {
  const { logic, flipFlops, rams } = new Control(design, false).machine;
  const requests = rams.flatMap(({ enable, address, write }) => [
    enable,
    address,
    write?.enable ?? [],
    write?.data ?? [],
  ]);
  const roots = [...flipFlops.map(({ d }) => d), ...requests.flat()];
  const lines = ['.model logic', '.names n0'];
  for (const node of logic.cone(roots)) {
    const { operation, operands } = logic.nodes[node];
    const rows = COVERS[operation]?.map((row) => rowOver(row, operands));
    if (rows) lines.push(`.names ${operands.map((bit) => `n${nodeOf(bit)}`).join(' ')} n${node}`, ...rows);
    else lines.push(`.inputs n${node}`);
  }
  for (const node of new Set(roots.map(nodeOf))) {
    if (COVERS[logic.nodes[node].operation]) lines.push(`.outputs n${node}`);
  }
  return [...lines, '.end', ''].join('\n');
}

/** The 6-input LUTs that Yosys maps a design's clocked logic to. It moves no register, and uses no carry chain. */
export async function countLuts(design: Design): Promise<number> {
  const script = ['read_blif logic.blif', 'lut2mux', 'opt_expr -mux_bool', 'abc -lut 6', 'opt_clean', 'write_json'];
  const { written, messages, failed } = await runYosys(script, { 'logic.blif': logicAsBlif(design) });
  if (failed) throw new Error(`Cannot count the LUTs of ${design.name} because Yosys failed: ${messages}`);
  return Object.values(modulesIn(written[0]).logic.cells).filter(({ type }) => type === '$lut').length;
}
