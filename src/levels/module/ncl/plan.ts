import type { Bit } from '../../../design/logic.ts';
import type { Net } from '../../../netlist/netlist.ts';
import type { LinkValues } from '../values.ts';
import type { NclChannel } from './channel.ts';
import type { NclRamTimes } from './ram.ts';

interface End {
  readonly channel: NclChannel;
  /** The bits that must all be 1 for a token to move on it. */
  readonly conditions: readonly Bit[];
  /** The RAM ports beside the channel. */
  readonly rams: readonly NclRamTimes[];
}

export type InputPlan = End & { readonly acknowledgement: Net };
export type OutputPlan = End & { readonly values?: LinkValues };

/** The channels between which a stage stands. */
export interface StagePlan {
  readonly name: string;
  readonly inputs: readonly InputPlan[];
  readonly outputs: readonly OutputPlan[];
  /** The nodes that tell a token's kind. */
  readonly conditionNodes: readonly number[];
}
