import {
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  mux,
  type Shape,
  type Word,
  zeroed,
} from '../../design/index.ts';
import { Agent, type CommandWords, hasFailed, isOver, OPCODES } from './agent.ts';
import { type Group, inBatches, inGroups } from './arbiter.ts';
import { entryValues, freeLists, type Layout } from './layout.ts';
import { type Lane, type Row, visitStage } from './stage.ts';
import type { BankedTrie } from './trie.ts';

type Pipeline = (rows: Channel<Row>) => Channel<Row>;

function lanesOf({ address, enable }: Pick<Group<unknown>, 'address' | 'enable'>, { portBits }: Layout): Lane[] {
  const start = { bank: constant(0, 0), hop: constant(0, portBits) };
  return address.map((word, lane) => ({ ...start, searching: enable[lane], address: word }));
}

/** The heads of the free lists, by the parent's stage and then by group. */
function headRam(d: DesignBuilder, agent: Agent, trie: BankedTrie, layout: Layout) {
  const heads = layout.stages.slice(1).flatMap((own, above) => freeLists(trie.stages[above + 1], own).heads);
  return d.ram('free', {
    shape: agent.shapes.entry,
    contents: heads.map((head) => entryValues(head, layout.portBits)),
    depth: layout.stages.length * 2 ** layout.groupBits,
    group: 'freeListRam',
  });
}

/**
 * Closes a ring from the pipeline's end, through the update agent, to its start. While an update goes round it, no
 * group is taken. The lookups that entered before it are ahead of its first access at every stage.
 */
function withAgent(d: DesignBuilder, groups: Channel<Group<CommandWords>>, { trie, layout, pipeline }: AgentPlan) {
  const agent = new Agent(layout);
  const busy = d.loop({ isBusy: 1 }, { initial: {}, name: 'busy' });
  const again = d.loop(agent.shapes.state, { name: 'agent' });
  const turns = busy
    .receive(
      groups,
      ({ isBusy }) => isBusy.not(),
      ({ isBusy }, group) => ({ isBusy, group }),
    )
    .receive(
      again,
      ({ isBusy }) => isBusy,
      ({ isBusy, group }, resumed) =>
        block('agent', () => {
          const state = mux(isBusy, resumed, agent.start(group.address[0], group.command));
          const isUpdate = isBusy.or(group.command.opcode.ne(OPCODES.lookup));
          return { group, state, isUpdate, goesOn: isUpdate.and(isOver(state).not()) };
        }),
    );
  busy.close(turns.map(({ goesOn }) => ({ isBusy: goesOn })));

  const rows = turns.stage(({ group, state, isUpdate, goesOn }) => {
    const operation = { ...agent.operation(state), active: goesOn };
    const [writesEntry, writesRegister] = [operation.writesEntry.and(goesOn), operation.writesRegister.and(goesOn)];
    return {
      lanes: lanesOf(group, layout),
      last: isUpdate.choose(goesOn.not(), group.last),
      update: {
        operation: { ...operation, writesEntry, writesRegister },
        register: zeroed(operation.data),
        failed: isUpdate.and(hasFailed(state)),
      },
    };
  }, 'issue');
  const ended = pipeline(rows);

  const waiting = turns
    .filter(({ goesOn }) => goesOn)
    .stage(({ state }) => {
      const { address, ...options } = agent.headAccess(state);
      return { state, head: headRam(d, agent, trie, layout).access(address, options) };
    }, 'allocator');
  const updates = ended.map(({ update }) => update as NonNullable<Row['update']>);
  const replies = updates.filter(({ operation }) => operation.active);
  again.close(
    waiting.join(replies, ({ state, head }, { operation, register }) =>
      block('agent', () => agent.next(state, { entry: operation.data, register, head: head.word })),
    ),
  );
  return ended;
}

interface AgentPlan {
  trie: BankedTrie;
  layout: Layout;
  pipeline: Pipeline;
}

/** The arbiter, a stage for each stride, and the result logic. An update's prefix comes in the address of lane 0. */
export function bankedCircuit(trie: BankedTrie, layout: Layout): Design {
  const { lanes, width, stages, keyBits } = layout;
  return design('banked_multibit_trie', (d) => {
    const pipeline: Pipeline = (rows) =>
      stages.reduce((before, _, number) => visitStage(d, before, layout, trie.stages[number], number), rows);
    const grouped = <C>(command: Record<string, Shape>) => {
      const each = (bits: number) => new Array<number>(lanes).fill(bits);
      const batches = d
        .input({ address: each(width), enable: each(1), ...command })
        .map(({ address, enable, ...rest }) => ({ address, enable, command: rest as C }));
      const keyOf = (address: Word) => address.top(stages[0].stride).slice(0, keyBits);
      return block('arbiter', () => inGroups(d, batches, { lanes, width, keyOf }));
    };
    const ended = layout.hasWritePath
      ? withAgent(d, grouped<CommandWords>(new Agent(layout).shapes.command), { trie, layout, pipeline })
      : pipeline(grouped({}).map((group) => ({ lanes: lanesOf(group, layout), last: group.last })));
    const results = ended.stage(
      (row) => ({ hop: row.lanes.map(({ hop }) => hop), last: row.last, error: row.update?.failed }),
      'result',
    );
    d.output(inBatches(d, results, layout).map(({ hop, error }) => ({ hop, error })));
  });
}
