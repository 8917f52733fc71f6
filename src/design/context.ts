import { InputError } from '../support/diagnostic.ts';
import type { Field } from './graph.ts';
import type { Logic } from './logic.ts';

/** The design under construction. Words find it here, so that `constant` and `when` need no argument for it. */
export interface Context {
  readonly logic: Logic;
  readonly labels: (Field & { block: string })[];
}

let current: Context | undefined;

export function context(): Context {
  if (current) return current;
  throw new InputError('cannot build logic outside a design', {
    remedy: 'do it inside the function that you pass to `design`',
  });
}

export function withContext<T>(entered: Context, build: () => T): T {
  const outer = current;
  current = entered;
  try {
    return build();
  } finally {
    current = outer;
  }
}

/** `name` inside the current block. */
export function pathTo(name: string): string {
  const { block } = context().logic;
  return block ? `${block}.${name}` : name;
}

/** Puts all that `build` makes in a scope of that name, as waves and energy reports show it. */
export function block<T>(name: string, build: () => T): T {
  const { logic } = context();
  const outer = logic.block;
  logic.block = pathTo(name);
  try {
    return build();
  } finally {
    logic.block = outer;
  }
}

/** Gives what `build` makes gates of its own, even where equal logic stands elsewhere. Constants still fold. */
export function unshared<T>(build: () => T): T {
  const { logic } = context();
  const outer = logic.instance;
  // No instance that has made a node began at this count.
  logic.instance = logic.nodes.length;
  try {
    return build();
  } finally {
    logic.instance = outer;
  }
}
