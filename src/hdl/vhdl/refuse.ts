import { type Position, unsupported } from '../sources.ts';

/** Refuses valid VHDL that is outside the subset. */
export function refuse(at: Position, what: string): never {
  return unsupported(at, what, 'docs/reference/vhdl.md lists what is supported');
}
