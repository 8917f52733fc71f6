// One SRAM unit of 32 words, cell by cell. The vectors write, rewrite, store Null and read. A module may export a
// netlist in place of a design.
//   nclsim run netlists/sram.mjs --vectors netlists/sram.csv --vcd waves/sram.vcd
import { buildCircuit } from 'nclsim';

export default buildCircuit('sram', { words: 32, width: 16 });
