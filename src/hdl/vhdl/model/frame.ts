import { type Step, Thread } from '../../processes/machine/scheduler.ts';
import type { Files } from '../../processes/system/files.ts';
import type { Position } from '../../sources.ts';
import type { Value } from './values.ts';

export const SEVERITIES = ['note', 'warning', 'error', 'failure'];
export const [NOTE, WARNING, ERROR, FAILURE] = SEVERITIES.keys();

/** A shared variable or a file outside any process. Each instance has its own, and each run one of a package's. */
export interface SharedObject {
  isGlobal: boolean;
  create(frame: Frame): Value;
}

/**
 * What code sees of the world. The same code runs in a simulation, while a constant is worked out, and while a process
 * is turned into tables, each time with another of these. Signals are scalars, by their index in the instance.
 */
export interface Context {
  /** In femtoseconds, as are all times here. */
  now(): number;
  read(signal: number, at: Position): number;
  hasEvent(signal: number): boolean;
  lastValue(signal: number): number;
  /** When it last changed, or -Infinity. */
  lastEventTime(signal: number): number;
  /** `reject` is the limit of an inertial delay, and 0 for transport and for the later parts of a waveform. */
  drive(signal: number, value: number, delay: number, reject: number, at: Position): void;
  /** Resumes the process after so long, or never. */
  setTimeout(delay: number | undefined, at: Position): void;
  hasTimedOut(): boolean;
  /** Resumes the process when one of these changes. Give the same array each time where it can be. */
  waitOn(signals: readonly number[], isFixed: boolean): void;
  report(at: Position, kind: 'report' | 'assertion', severity: number, message: string): void;
  finish(how: 'finished' | 'stopped', status?: number): void;
  countTurn(at: Position, turns?: number): void;
  /** The one-element array that holds the object. */
  shared(object: SharedObject): Value[];
  files(): Files;
}

/** A thread with variables: a process, or one call of a subprogram. */
export class Frame extends Thread {
  readonly slots: Value[] = [];
  /** The procedure that this frame has called and that is waiting. */
  callee: Frame | undefined;
  hasReturned = false;
  result: Value = 0;

  constructor(
    steps: readonly Step[],
    readonly context: Context,
    /** How many processes and subprograms stand around its text, and the frame of the innermost. */
    readonly depth = 0,
    readonly outer?: Frame,
    /** How many calls lead to it. */
    readonly calls = 0,
  ) {
    super(steps);
  }

  at(depth: number): Frame {
    let frame: Frame = this;
    while (frame.depth > depth && frame.outer) frame = frame.outer;
    return frame;
  }
}

export type Evaluate<T = Value> = (frame: Frame) => T;
