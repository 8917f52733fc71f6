export type { Channel, Loop, LoopOptions, Registered } from './channel.ts';
export { type ClockedOptions, toClocked } from './clocked/to-clocked.ts';
export { block, unshared } from './context.ts';
export { type DesignBuilder, design } from './design.ts';
export type { Design } from './graph.ts';
export type { CompletionStyle } from './ncl/completion.ts';
export { type NclOptions, toNcl } from './ncl/to-ncl.ts';
export type { OffChipOptions, OffChipRam, OffChipRequest } from './off-chip.ts';
export {
  cat,
  countOnes,
  decode,
  firstValid,
  fullAdd,
  leadingZeros,
  mux,
  select,
  selectOneHot,
  when,
  zeroed,
} from './operators.ts';
export type { Access, AccessOptions, Ram, RamOptions, Reply } from './ram.ts';
export { pack, packerOf, type Shape, unpack, type Values, type Words, widthOf } from './record.ts';
export { type Style, type StyleOptions, toNetlist } from './style.ts';
export type { Tcam, TcamOptions, TcamRow, TcamWrite } from './tcam.ts';
export { bitsFor, constant, type Operand, reduceTree, type Word } from './word.ts';
