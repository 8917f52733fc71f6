import {
  type Channel,
  type DesignBuilder,
  mux,
  type Shape,
  type Values,
  type Word,
  type Words,
  widthOf,
} from '../../design/index.ts';
import { InputError } from '../../support/diagnostic.ts';

/** Beyond these a circuit has millions of NCL gates, and takes gigabytes to build. */
const MOST = {
  'bits in registers': 200_000,
  'wired inputs': 600_000,
  'wired terms': 70_000,
  'terms in buckets': 700_000,
};

/** Refuses a circuit that grows with its table, when it has grown too large. */
export function checkBuildable(engine: string, count: number, what: keyof typeof MOST): void {
  if (count <= MOST[what]) return;
  const [has, limit] = [count, MOST[what]].map((value) => value.toLocaleString('en-US'));
  throw new InputError(
    `cannot build the circuit of ${engine} because it has ${has} ${what}, and the limit is ${limit}`,
    {
      remedy: 'use --level model, which has no such limit, or a smaller table',
    },
  );
}

interface CellWrite<S extends Shape> {
  enable: Word;
  row: Word;
  data: Words<S>;
}

export interface CellOptions<T, S extends Shape> {
  /** The engine, for a refusal. */
  owner: string;
  shape: S;
  /** One for each row. */
  contents: readonly Values<S>[];
  /** One port or several. Absent for cells that never change. */
  write?: (token: T) => CellWrite<S> | CellWrite<S>[];
}

/** Rows held in registers. Each token sees them all, as the tokens before it left them. */
export function withCells<T, const S extends Shape>(
  d: DesignBuilder,
  tokens: Channel<T>,
  { owner, shape, contents, write }: CellOptions<T, S>,
): Channel<{ token: T; rows: Words<S>[] }> {
  checkBuildable(owner, contents.length * widthOf(shape), 'bits in registers');
  const shapes: readonly Shape[] = contents.map(() => shape);
  const state = d.loop(shapes, { initial: contents as never, name: 'cells' });
  return tokens.scan(state, (held, token) => {
    const rows = held as Words<S>[];
    const ports = [write?.(token) ?? []].flat();
    const next = rows.map((old, row) =>
      ports.reduce((value, port) => mux(port.row.eq(row).and(port.enable), port.data, value), old),
    );
    return { state: next as typeof held, output: { token, rows } };
  });
}
