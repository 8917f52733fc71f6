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
import { firstLine, matchLine, type TernaryRow } from '../shared/ternary.ts';
import { BubblePort, type LaneWrite, readOrWrite } from '../shared/write-bubbles.ts';
import type { Layout } from './layout.ts';
import { inTurns, TURN_REGISTERS } from './turns.ts';

export const NAME = 'depth-bounded-multi-pipeline';

export interface CircuitOptions {
  width: number;
  stride: number;
  tcamCopies: number;
  /** Whether the TCAM's rows are registers. Otherwise they are wired into its comparators. */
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

/** One copy of the TCAM and its priority coder. */
function tcam({ d, layout, inRegisters }: Parts, tokens: Channel<{ address: Word; bubble: Word; write: LaneWrite }>) {
  const { shape, depth } = layout.tcam;
  const contents = layout.tcam.contents();
  const match = (rows: TernaryRow[], { address, bubble }: { address: Word; bubble: Word }) => {
    const lines = rows.map((row) => matchLine(address.top(shape.value), row));
    return { address, bubble, ...firstLine(lines) };
  };
  if (!inRegisters || depth === 0) {
    const rows = contents.map((row) => unpack(shape, constant(row, widthOf(shape))));
    return tokens.stage((token) => match(rows, token), 'tcam');
  }
  const write = ({ write: { enable, address, data } }: { write: LaneWrite }) => ({
    enable,
    row: address,
    data: unpack(shape, data.resize(widthOf(shape))),
  });
  const all = Array.from({ length: depth }, (_, row) => contents[row] ?? 0n);
  return withCells(d, tokens, { owner: NAME, shape, contents: all, write }).stage(
    ({ token, rows }) => match(rows, token),
    'tcam',
  );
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
  const allRows = tcamCopies * rows.depth;
  if (options.inRegisters) checkBuildable(NAME, allRows * widthOf(rows.shape), 'bits in registers');
  else checkBuildable(NAME, allRows * rows.shape.value, 'wired inputs');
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
