// No model of a mutex in gates decides a tie cleanly once its delays vary, so there the built-in one stands in.
import type { Position, Sources } from '../../../sources.ts';
import type { Module } from '../../syntax.ts';

const ACTIVE_LOW = /^[n_]|[a-z\d]_?n$|_b$|bar/i;

/** Whether these are the names of a mutex with two requests and two grants, all active high. */
export function namesMutex(name: string, inputs: readonly string[], outputs: readonly string[]): boolean {
  if (!/mutex/i.test(name) || [...inputs, ...outputs].some((port) => ACTIVE_LOW.test(port))) return false;
  const areTwo = (ports: readonly string[], pattern: RegExp) =>
    ports.length === 2 && ports.every((port) => pattern.test(port));
  return areTwo(inputs, /r/i) && areTwo(outputs, /g|a/i);
}

export function looksLikeMutex({ name, ports, items }: Module): boolean {
  const bits = (direction: string) =>
    items.flatMap((item) =>
      item.kind === 'declaration' && item.head.direction === direction && item.head.type.ranges.length === 0
        ? item.name
        : [],
    );
  return ports.length === 4 && namesMutex(name, bits('input'), bits('output'));
}

export function warnOfStandIn(sources: Sources, { at, name }: { at: Position; name: string }): void {
  sources.warn(at, `the built-in mutex stands in for ${name}`, `--cell ${name}=none keeps it as written`);
}
