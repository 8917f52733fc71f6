/** `nextValue` of netlist/values.ts, for the cell with that index. */
export declare function nextValue(cell: u32, inputs: u32, before: u32, output: u32): u32;

/** Has a RAM port's server start an access. Returns whether that left TypeScript something to do. */
export declare function accessRam(port: u32, mailbox: usize, isWrite: bool, nowTicks: f64): bool;

export declare function finishRamWrite(port: u32): void;
