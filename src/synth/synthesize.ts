import { type Design, toNcl } from '../design/index.ts';
import { checkAmount } from '../sim/feed/feed-options.ts';
import { measureArea } from '../sim/measure/measure.ts';
import type { Token } from '../sim/tokens/tokens.ts';
import { InputError } from '../support/diagnostic.ts';
import { defaultTechnology } from '../technology/technology.ts';
import { toDesign } from './build.ts';
import { runCycles } from './evaluate.ts';
import { importModule } from './import.ts';
import { afterReset, findReset, type Reset } from './reset.ts';
import { restructure } from './restructure.ts';
import { type RtlSource, SourceFiles } from './sources.ts';
import { DIFFERENCE_REMEDY, describeDifference, type Verification, verify } from './verify/index.ts';
import { type ElaborationOptions, elaborate } from './yosys.ts';

export const MAX_STAGES = 256;

export interface SynthesisOptions extends ElaborationOptions {
  /** Registers between input and output; 1 by default. */
  stages?: number;
  /** The reset port, with `~` in front if it is active low, or `none`. It is guessed by default. */
  reset?: string;
  includeFolders?: readonly string[];
  /** False keeps the logic's structure as Yosys read it. */
  restructure?: boolean;
  /**
   * Yosys's reading of the RTL is compared with that of nclsim's Verilog simulator. By default a difference throws an
   * InputError. `report` only records it in `rtl.verification`, and `skip` leaves the comparison out.
   */
  verify?: 'refuse' | 'report' | 'skip';
  /** Draws the tokens of that comparison. */
  seed?: number;
}

/** A design, with what is known of the RTL behind it. */
export interface SynthesizedDesign extends Design {
  readonly rtl: {
    readonly clock?: string;
    readonly reset?: Reset;
    /** Single-bit gates, flip-flops and memories, as Yosys read them. An adder is one cell. */
    readonly cells: number;
    readonly flipFlops: number;
    /** The files that were read, included ones too. */
    readonly files: readonly string[];
    readonly verification: Verification;
    /** The outputs of each cycle after reset, from the logic as it was before any restructuring or mapping. */
    run(tokens: readonly Token[]): Token[];
  };
}

/** Verilog RTL or Yosys JSON as a design. One token stands for one clock cycle. */
export async function synthesize(
  sources: RtlSource | readonly RtlSource[],
  options: SynthesisOptions = {},
): Promise<SynthesizedDesign> {
  const { stages = 1, warn } = options;
  checkAmount('stages', stages, { min: 1 });
  if (stages > MAX_STAGES)
    throw new InputError(`cannot make ${stages} stages`, { remedy: `give at most ${MAX_STAGES}` });
  const files = new SourceFiles(
    [sources].flat(),
    options.includeFolders,
    Object.values(options.parameters ?? {}).map(String),
  );
  const { name, module } = await elaborate(files, options);
  const imported = importModule(name, module, files);
  const reset = findReset(imported, options.reset);
  const rtl = afterReset(imported, reset, warn);
  const verification: Verification =
    options.verify === 'skip'
      ? { verdict: 'unchecked', reason: 'the comparison was turned off' }
      : await verify(imported, reset, files, options);
  if (verification.verdict === 'different' && options.verify !== 'report') {
    throw new InputError(`cannot synthesise ${name} because ${describeDifference(verification)}`, {
      remedy: DIFFERENCE_REMEDY,
    });
  }

  const designs = [rtl, ...(options.restructure === false ? [] : await restructure(rtl))].map((each) =>
    toDesign(each, stages),
  );
  const costs = designs.map((each) =>
    designs.length > 1 ? measureArea(toNcl(each), defaultTechnology()).transistors : 0,
  );
  return {
    ...designs[costs.indexOf(Math.min(...costs))],
    rtl: {
      clock: imported.clock,
      reset,
      cells: Object.keys(module.cells).length,
      flipFlops: rtl.registers.length,
      files: files.paths,
      verification,
      run: (tokens) => runCycles(rtl, tokens),
    },
  };
}
