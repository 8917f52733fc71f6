/** `nextValue` of netlist/values.ts, for the cell with that index. */
export declare function nextValue(cell: u32, inputs: u32, before: u32, output: u32): u32;
