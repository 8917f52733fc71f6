import type { Files } from '../../processes/system/files.ts';
import type { Position } from '../../sources.ts';
import type { Context, SharedObject } from './frame.ts';
import type { Value } from './values.ts';

/** Thrown by code that needs more than its context has. It is no Error, since making one takes long. */
export const NEEDS_RUN = Symbol('needs a running simulation');

const needsRun = (): never => {
  throw NEEDS_RUN;
};

const MOST_TURNS = 100_000;

/** A context outside any simulation, in which code can only compute, and not for long. */
export class IdleContext implements Context {
  turns = 0;

  countTurn(_at: Position, turns = 1): void {
    this.turns += turns;
    if (this.turns > MOST_TURNS) needsRun();
  }

  now: Context['now'] = needsRun;
  read: Context['read'] = needsRun;
  hasEvent: Context['hasEvent'] = needsRun;
  lastValue: Context['lastValue'] = needsRun;
  lastEventTime: Context['lastEventTime'] = needsRun;
  drive: Context['drive'] = needsRun;
  setTimeout: Context['setTimeout'] = needsRun;
  hasTimedOut: Context['hasTimedOut'] = needsRun;
  waitOn: Context['waitOn'] = needsRun;
  report: Context['report'] = needsRun;
  finish: Context['finish'] = needsRun;
  shared: (object: SharedObject) => Value[] = needsRun;
  files: () => Files = needsRun;
}
