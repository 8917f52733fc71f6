import {
  block,
  type Channel,
  constant,
  type Design,
  type DesignBuilder,
  design,
  mux,
  unpack,
  type Word,
  when,
  widthOf,
} from '../../design/index.ts';
import { checkBuildable, withCells } from '../shared/cells.ts';
import { countDown } from '../shared/skipping.ts';
import { ramFor } from '../shared/stored.ts';
import { firstLine, matchLine } from '../shared/ternary.ts';
import { BubblePort, type LaneWrite, readOrWrite } from '../shared/write-bubbles.ts';
import type { Layout, RowShape } from './layout.ts';
import { inTurns, TURN_REGISTERS } from './turns.ts';

export const NAME = 'depth-bounded-multi-pipeline';

export interface CircuitOptions {
  width: number;
  stride: number;
  tcamCopies: number;
  /** Whether the TCAM's rows are registers. Otherwise they are a CAM array. */
  inRegisters: boolean;
  writable: boolean;
}

interface Parts extends CircuitOptions {
  d: DesignBuilder;
  layout: Layout;
  port: BubblePort;
  /** Registers from the input to the TCAM's answer. */
  matchedAt: number;
}

interface Search {
  bubble: Word;
  /** The address bits not yet used, the next one on top. */
  rest: Word;
  pointer: { distance: Word; address: Word };
  hop: Word;
}

const isBubble = ({ bubble }: { bubble: Word }) => bubble;

type Keys = Channel<{ address: Word; bubble: Word; write: LaneWrite }>;
type Matches = Channel<{ address: Word; bubble: Word; hit: Word; index: Word }>;

const rowIn = ({ data }: LaneWrite, shape: RowShape) => unpack(shape, data.resize(widthOf(shape)));

function arrayTcam({ d, layout, writable }: Parts, tokens: Keys): Matches {
  const { shape, depth } = layout.tcam;
  const keyBits = BigInt(shape.value);
  const rows = layout.tcam.contents().map((row) => {
    const [value, mask] = [row, row >> keyBits].map((bits) => BigInt.asUintN(shape.value, bits));
    return row === 0n ? undefined : { value, mask };
  });
  const cam = d.tcam('roots', { keyWidth: shape.value, rows, depth, writable, group: 'tcam' });
  return tokens
    .stage(({ address, bubble, write }) => {
      const { value, care: mask, inUse } = rowIn(write, shape);
      const reply = cam.search(write.enable.choose(value, address.top(shape.value)), {
        when: bubble.not().or(write.enable),
        write: writable ? { when: write.enable, row: write.address, mask, inUse } : undefined,
      });
      return { address, bubble, reply };
    }, 'tcam')
    .map(({ address, bubble, reply }) => ({ address, bubble, hit: reply.found, index: reply.word.row }));
}

function registerTcam({ d, layout }: Parts, tokens: Keys): Matches {
  const { shape, depth } = layout.tcam;
  const stored = layout.tcam.contents();
  return withCells(d, tokens, {
    owner: NAME,
    shape,
    contents: Array.from({ length: depth }, (_, row) => stored[row] ?? 0n),
    write: ({ write }) => ({ enable: write.enable, row: write.address, data: rowIn(write, shape) }),
  }).stage(({ token: { address, bubble }, rows }) => {
    const lines = rows.map((row) => matchLine(address.top(shape.value), row));
    return { address, bubble, ...firstLine(lines) };
  }, 'tcam');
}

/** One copy of the TCAM and its priority coder. With no deep roots only its register is left. */
function tcam(parts: Parts, tokens: Keys): Matches {
  if (parts.layout.tcam.depth > 0) return (parts.inRegisters ? registerTcam : arrayTcam)(parts, tokens);
  return tokens.stage(({ address, bubble }) => ({ address, bubble, ...firstLine([]) }), 'tcam');
}

/** The pipeline and root for each address. A hit in the TCAM overrides SRAM_A. */
function findRoot(parts: Parts): Channel<{ pipeline: Word; search: Search }> {
  const { d, layout, port, stride, matchedAt } = parts;
  const [sramA, sramB] = [layout.sramA, layout.sramB].map((source) => ramFor(d, source, 'indexRam'));
  const entering = port.meet(port.entering, { lane: layout.tcam, lag: { registers: 1 }, isBubble });
  const matched = inTurns(d, entering, { name: 'copy', copies: parts.tcamCopies, latency: 1 }, (tokens) =>
    tcam(parts, tokens),
  ).join(port.entering.map(({ route }) => route).buffer(matchedAt - 1), (token, route) => ({ ...token, route }));
  const lag = { registers: matchedAt };
  const withA = port
    .meet(matched, { lane: layout.sramA, lag, isBubble })
    .map(({ write, ...token }) => ({ ...token, writeA: write }));
  const starts = port.meet(withA, { lane: layout.sramB, lag, isBubble }).stage(
    ({ address, bubble, route, hit, index, writeA, write }) => ({
      address,
      bubble,
      route,
      top: readOrWrite(sramA, address.top(stride), bubble.not(), writeA),
      deep: readOrWrite(sramB, index, hit.and(bubble.not()), write),
    }),
    'index',
  );
  return starts.map(({ address, bubble, route, top, deep }) =>
    block('index', () => {
      const { pipeline, distance, address: root } = mux(deep.found, deep.word, top.word);
      const rest = when(deep.found, () => address.shl(deep.word.depth), address.shl(stride));
      return {
        pipeline: pipeline.or(route),
        search: { bubble, rest, pointer: { distance, address: root }, hop: constant(0) },
      };
    }),
  );
}

/** One RAM a stage, read only when the token's distance runs out there. */
function pipelineOf({ d, layout, port, matchedAt }: Parts, route: number, entering: Channel<Search>): Channel<Word> {
  let search = entering.buffer();
  for (const [position, stage] of layout.pipelines[route].entries()) {
    const ram = ramFor(d, stage, 'prefixRam');
    const lag = { registers: matchedAt + 1 + position };
    const visit = port
      .meet(search, { lane: layout.stageLanes[position], lag, isBubble, route })
      .stage(({ pointer: { address, distance: before }, write, ...token }) => {
        const { isDue, distance } = countDown(before);
        return { ...token, pointer: { address, distance }, reply: readOrWrite(ram, address, isDue, write) };
      }, stage.name);
    search = visit.map(({ bubble, reply: { found, word }, ...passing }) => {
      const follow = () => ({
        rest: passing.rest.shl(1),
        pointer: mux(passing.rest.top(), word.children[1], word.children[0]),
        hop: word.hop.any().choose(word.hop, passing.hop),
      });
      return { bubble, ...block(stage.name, () => when(found, follow, passing)) };
    });
  }
  return search.stage(({ hop }) => hop, 'result');
}

/** The index, a steer to one of the pipelines, and a merge that takes their answers in the order of the lookups. */
export function multiPipelineCircuit(layout: Layout, options: CircuitOptions): Design {
  const { sramA, tcam: rows, sramB, stageLanes } = layout;
  const { width, tcamCopies, writable } = options;
  if (options.inRegisters) checkBuildable(NAME, tcamCopies * rows.depth * widthOf(rows.shape), 'bits in registers');
  return design('depth_bounded_multi_pipeline', (d) => {
    const lanes = writable ? [sramA, rows, sramB, ...stageLanes] : [];
    const port = new BubblePort(d, { address: width }, lanes, sramA.shape.pipeline);
    const parts = { ...options, d, layout, port, matchedAt: 2 + (tcamCopies > 1 ? TURN_REGISTERS : 0) };
    const rooted = findRoot(parts);
    const answers = layout.pipelines.map((_, route) => {
      const mine = rooted.filter(({ pipeline }) => pipeline.eq(route)).map(({ search }) => search);
      return block(`pipeline${route}`, () => pipelineOf(parts, route, mine));
    });
    const order = block('order', () => rooted.map(({ pipeline }) => pipeline).buffer(stageLanes.length + 2));
    d.output(
      order.merge(
        answers,
        (pipeline) => pipeline,
        (_, hop) => ({ hop }),
      ),
    );
  });
}
