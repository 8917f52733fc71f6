import type { Module } from '../../syntax.ts';

const ACTIVE_LOW = /^[n_]|[a-z\d]_?n$|_b$|bar/i;

/** Whether a module's name and ports are those of a mutex: two requests and two grants, all active high. */
export function looksLikeMutex({ name, ports, items }: Module): boolean {
  if (ports.length !== 4 || !/mutex/i.test(name) || ports.some((port) => ACTIVE_LOW.test(port.name))) return false;
  const count = (direction: string, pattern: RegExp) =>
    items.filter(
      (item) =>
        item.kind === 'declaration' &&
        item.head.direction === direction &&
        item.head.type.ranges.length === 0 &&
        pattern.test(item.name),
    ).length;
  return count('input', /r/i) === 2 && count('output', /g|a/i) === 2;
}
