// The syntax of a flat netlist's instances takes several times the memory of its text, and collecting it takes longer
// than parsing it. So in a long module each instance is passed over at first, and parsed just before it is placed.
import { type Position, Unsupported } from '../../sources.ts';
import type { InstanceReader, Instantiation, Item, SourceText, UnreadInstances } from '../syntax.ts';
import type { Cursor } from './cursor.ts';
import { parseInstances } from './instance.ts';

/** A module is long from this many items on. */
export const LONG_MODULE = 1000;

/** The rest of a statement that has no macro, string or comment, and so means the same whenever it is parsed. */
const PLAIN_REST = /[^;`"/\\]*(?:\\\S+\s[^;`"/\\]*)*;/y;

class Rereader implements InstanceReader {
  constructor(readonly cursor: Cursor) {}

  instancesAt(at: Position): Instantiation[] {
    this.cursor.goTo(at);
    return parseInstances(this.cursor);
  }
}

/** Passes over the statement of instances that starts here, if it can be parsed later. */
export function passOverInstances(cursor: Cursor, into: Item[]): boolean {
  const { at, text: type, parsed } = cursor;
  const end =
    into.length < LONG_MODULE || (parsed.interfaces.size > 0 && parsed.interfaces.has(type))
      ? undefined
      : cursor.endInFile(PLAIN_REST);
  if (end === undefined) return false;
  const second = cursor.rereader();
  const last = into[into.length - 1];
  if (last.kind === 'unread' && last.reader instanceof Rereader && last.reader.cursor === second) last.starts.push(at);
  else {
    const item: UnreadInstances = { kind: 'unread', at, starts: [at], reader: new Rereader(second), wasRead: false };
    into.push(item);
    parsed.unread.push(item);
  }
  parsed.instantiated.add(type);
  cursor.skipTo(end);
  return true;
}

export function readInstances(item: UnreadInstances, visit: (instance: Instantiation) => void): void {
  const { starts, reader } = item;
  for (let i = 0; i < starts.length; i++) {
    // The whole statement first, since placing an instance may take the same reader into another module.
    for (const instance of reader.instancesAt(starts[i])) visit(instance);
  }
  item.wasRead = true;
}

/**
 * Reports a mistake in the syntax of what has not been read. Call it before reporting any other error too: a missing
 * semicolon makes the first pass take too much, and what follows from that would mislead.
 */
export function checkUnread({ unread }: SourceText): void {
  for (const item of unread.splice(0)) {
    try {
      if (!item.wasRead) readInstances(item, () => {});
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
    }
  }
}
