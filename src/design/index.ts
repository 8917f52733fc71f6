export type { Channel, Loop, LoopOptions, Registered } from './channel.ts';
export { block, unshared } from './context.ts';
export { type DesignBuilder, design } from './design.ts';
export type { Design, Workload } from './graph.ts';
export type { CompletionStyle } from './ncl/completion.ts';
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
export type { OptimizeGoal } from './optimize/goal.ts';
export type { Optimized } from './optimize/optimize.ts';
export type { Access, AccessOptions, Ram, RamOptions, Reply } from './ram.ts';
export { pack, packerOf, type Shape, unpack, type Values, type Words, widthOf } from './record.ts';
export {
  type ClockedOptions,
  type NclOptions,
  placeRegisters,
  type Style,
  type StyleOptions,
  toClocked,
  toNcl,
  toNetlist,
} from './style.ts';
export type { Tcam, TcamOptions, TcamRow, TcamWrite } from './tcam.ts';
export { bitsFor, constant, type Operand, reduceTree, type Word } from './word.ts';
