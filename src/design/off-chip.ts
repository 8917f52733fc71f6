import type { Memory, OffChip } from '../netlist/macros.ts';
import { InputError } from '../support/diagnostic.ts';
import { range } from '../support/lists.ts';
import { unknownName } from '../support/suggest.ts';
import type { Channel } from './channel.ts';
import { block } from './context.ts';
import { type AccessOptions, Ram, type RamOptions, type Reply } from './ram.ts';
import type { Shape } from './record.ts';
import type { Word } from './word.ts';

/** With these, a stage's share of the shipped chips' latency fits in the time between two accesses. */
export const OFF_CHIP_STAGES = { sram: 3, dram: 1 };

export interface OffChipOptions<S extends Shape> extends Omit<RamOptions<S>, 'nullColumn'> {
  kind: OffChip['kind'];
  /** The pipeline stages that share the latency, and so the accesses that can be under way. 3 for SRAM, 1 for DRAM. */
  stages?: number;
}

export interface OffChipRequest<S extends Shape> extends AccessOptions<S> {
  address: Word;
}

/** The RAM that a memory's last stage reads, and for each earlier stage one of one bit that only takes its time. */
interface Parts<S extends Shape> {
  ram: Ram<S>;
  waits: readonly Ram<1>[];
}

const parts = new WeakMap<object, unknown>();

/** SRAM or DRAM on another chip. Its latency may be many cycles, so an access is a run of stages. */
export class OffChipRam<S extends Shape> {
  readonly memory: Memory;
  readonly stages: number;
  readonly addressWidth: number;

  constructor(name: string, { kind, stages = OFF_CHIP_STAGES[kind], ...options }: OffChipOptions<S>) {
    const kinds = Object.keys(OFF_CHIP_STAGES);
    if (!kinds.includes(kind)) throw unknownName('kind of off-chip memory', String(kind), kinds);
    if (!Number.isInteger(stages) || stages < 1) throw new InputError(`cannot reach ${name} in ${stages} stages`);
    this.stages = stages;
    const ram = new Ram(name, { ...options, nullColumn: false }, { offChip: { kind, stages } });
    this.memory = ram.memory;
    this.addressWidth = ram.addressWidth;
    const { width, group } = ram.memory;
    const waiting = { offChip: { kind, stages, waitsForBits: width } };
    const waits = range(stages - 1).map(
      (stage) => new Ram(`${name}_wait${stage + 1}`, { shape: 1, depth: 1, group: `${group}Wait` }, waiting),
    );
    parts.set(this, { ram, waits });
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
    const ask = (token: T) => ({ token, requests: [{ ...requestOf(token), memory: this }] });
    return accessTogether(tokens, ask, name).map(({ token, replies: [reply] }) => ({ token, reply }));
  }
}

export type AnyRam<S extends Shape> = Ram<S> | OffChipRam<S>;

export interface MemoryRequest<S extends Shape> extends OffChipRequest<S> {
  memory: AnyRam<S>;
}

const partsOf = <S extends Shape>(memory: AnyRam<S>): Parts<S> =>
  memory instanceof Ram ? { ram: memory, waits: [] } : (parts.get(memory) as Parts<S>);

const withoutUndefined = <R extends object>(fields: R) =>
  Object.fromEntries(Object.entries(fields).filter(([, field]) => field !== undefined)) as R;

/**
 * Several accesses for each token, on the chip or off it, in as many stages as the slowest takes. All are made in the
 * last stage, so the ports of one memory see the tokens in the same order. `ask` gives the requests and what goes on
 * beside them; the replies come in the order of the requests. `name` names the last stage.
 */
export function accessTogether<T, U, S extends Shape>(
  tokens: Channel<T>,
  ask: (token: T) => { token: U; requests: readonly MemoryRequest<S>[] },
  name?: string,
): Channel<{ token: U; replies: Reply<S>[] }> {
  type Waiting = { token: U; requests: OffChipRequest<S>[] };
  let ports: Parts<S>[] = [];
  let waiting = tokens.map((arrived): Waiting => {
    const { token, requests } = block(name ?? 'request', () => ask(arrived));
    ports = requests.map(({ memory }) => partsOf(memory));
    return { token, requests: requests.map(({ memory: _, ...request }) => withoutUndefined(request)) };
  });
  for (let left = Math.max(0, ...ports.map(({ waits }) => waits.length)); left > 0; left--) {
    const waitOf = (port: number) => ports[port].waits.at(-left);
    const waited = waiting.stage((held) => ({
      ...held,
      answers: held.requests.map(({ when }, port) => waitOf(port)?.read(0, { when }) ?? {}),
    })) as Channel<unknown> as Channel<Waiting & { answers: Reply<1>[] }>;
    // A reply travels beside its token, so the request is made to depend on it. The word is always 0.
    waiting = waited.map(({ token, requests, answers }) => ({
      token,
      requests: requests.map((request, port) =>
        waitOf(port) ? { ...request, when: answers[port].found.and(answers[port].word.not()) } : request,
      ),
    }));
  }
  const last = waiting.stage(
    ({ token, requests }) => ({
      token,
      replies: requests.map(({ address, ...options }, port) => ports[port].ram.access(address, options)),
    }),
    name,
  );
  return last as Channel<unknown> as Channel<{ token: U; replies: Reply<S>[] }>;
}
