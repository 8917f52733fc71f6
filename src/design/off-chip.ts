import type { Memory, OffChip } from '../netlist/macros.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { Channel } from './channel.ts';
import { type AccessOptions, Ram, type RamOptions, type Reply } from './ram.ts';
import type { Shape } from './record.ts';
import type { Word } from './word.ts';

/** With these, a stage's share of the shipped chips' latency fits in the time between two accesses. */
const DEFAULT_STAGES = { sram: 3, dram: 1 };

export interface OffChipOptions<S extends Shape> extends Omit<RamOptions<S>, 'nullColumn'> {
  kind: OffChip['kind'];
  /** The pipeline stages that share the latency, and so the accesses that can be under way. 3 for SRAM, 1 for DRAM. */
  stages?: number;
}

export interface OffChipRequest<S extends Shape> extends AccessOptions<S> {
  address: Word;
}

/** SRAM or DRAM on another chip. Its latency may be many cycles, so an access is a run of stages. */
export class OffChipRam<S extends Shape> {
  readonly memory: Memory;
  readonly stages: number;
  readonly #ram: Ram<S>;

  constructor(
    private readonly name: string,
    { kind, stages = DEFAULT_STAGES[kind], ...options }: OffChipOptions<S>,
  ) {
    const kinds = Object.keys(DEFAULT_STAGES);
    if (!kinds.includes(kind)) throw unknownName('kind of off-chip memory', String(kind), kinds);
    if (!Number.isInteger(stages) || stages < 1) throw new InputError(`cannot reach ${name} in ${stages} stages`);
    this.stages = stages;
    this.#ram = new Ram(name, { ...options, nullColumn: false }, { offChip: { kind, stages } });
    this.memory = this.#ram.memory;
  }

  /**
   * Makes one access for each token, and gives the token with its reply, `stages` registers later. Each call is a
   * port, and the ports share the chip's bandwidth. `name` names the last stage.
   *
   * @example nodes.access(tokens, ({ pointer, done }) => ({ address: pointer, when: done.not() }))
   */
  access<T>(
    tokens: Channel<T>,
    requestOf: (token: T) => OffChipRequest<S>,
    name?: string,
  ): Channel<{ token: T; reply: Reply<S> }> {
    type Waiting = { token: T; request: OffChipRequest<S> };
    let waiting: Channel<Waiting> = tokens.map((token) => {
      const given = Object.entries(requestOf(token)).filter(([, word]) => word !== undefined);
      return { token, request: Object.fromEntries(given) as unknown as OffChipRequest<S> };
    });
    for (let stage = 1; stage < this.stages; stage++) {
      const wait = this.#wait(stage);
      const waited = waiting.stage((held) => ({ ...held, answer: wait.read(0, { when: held.request.when }) }));
      // A reply travels beside its token, so the request is made to depend on it. The word is always 0.
      waiting = (waited as Channel<unknown> as Channel<Waiting & { answer: Reply<1> }>).map(
        ({ token, request, answer }) => ({ token, request: { ...request, when: answer.found.and(answer.word.not()) } }),
      );
    }
    const last = waiting.stage(
      ({ token, request: { address, ...options } }) => ({ token, reply: this.#ram.access(address, options) }),
      name,
    );
    return last as Channel<unknown> as Channel<{ token: T; reply: Reply<S> }>;
  }

  /** A memory of one bit that only takes a stage's share of the latency. */
  #wait(stage: number): Ram<1> {
    const { offChip, width, group } = this.memory;
    const variety = { offChip: { ...(offChip as OffChip), waitsForBits: width } };
    return new Ram(`${this.name}_wait${stage}`, { shape: 1, depth: 1, group: `${group}Wait` }, variety);
  }
}
