import { LIMITS } from '../../limits.ts';
import { type Label, Program } from '../../processes/machine/program.ts';
import type { Step } from '../../processes/machine/scheduler.ts';
import { fail, type Position } from '../../sources.ts';
import { enter } from '../analyse/calls.ts';
import type { Evaluate, Frame } from '../model/frame.ts';
import type { Routine } from '../model/scope.ts';
import type { Value } from '../model/values.ts';

/** A program of the process machine whose threads are frames. */
export class Steps extends Program {
  get mayWait(): boolean {
    return this.suspensions > 0;
  }

  /** The action may set `frame.next`. */
  perform(at: Position, action: Evaluate<unknown>): void {
    this.act(at, action as Step);
  }

  /** The step returns false to leave the frame. */
  step(at: Position, step: Evaluate<boolean>): void {
    this.emit(at, step as Step);
  }

  jumpUnless(at: Position, target: Label, test: Evaluate): void {
    this.step(at, (frame) => {
      if (!test(frame)) frame.next = target.step;
      return true;
    });
  }

  turn(at: Position, top: Label, turns = 1): void {
    this.step(at, (frame) => {
      frame.context.countTurn(at, turns);
      frame.next = top.step;
      return true;
    });
  }

  /** `signals` gives one array every time if it is `isFixed`. The timeout runs on while `until` does not hold. */
  wait(
    at: Position,
    signals: Evaluate<readonly number[]>,
    isFixed: boolean,
    until?: Evaluate,
    timeout?: Evaluate,
  ): void {
    if (this.isFunction) fail(at, 'cannot wait in a function', 'make it a procedure');
    this.suspensions++;
    this.step(at, (frame) => {
      frame.context.setTimeout(timeout?.(frame) as number | undefined, at);
      frame.context.waitOn(signals(frame), isFixed);
      return false;
    });
    if (!until) return;
    this.step(at, (frame) => {
      if (frame.context.hasTimedOut() || until(frame)) return true;
      frame.context.waitOn(signals(frame), isFixed);
      frame.next--;
      return false;
    });
  }

  /** Calls a procedure. While that waits, the caller stays at this step. */
  call(
    at: Position,
    routine: Routine,
    args: Evaluate<Value[]>,
    copyBack: (frame: Frame, results: Value[]) => void,
  ): void {
    const { native } = routine;
    if (native) {
      this.perform(at, (frame) => {
        const values = args(frame);
        native(values, frame, at);
        copyBack(frame, values);
      });
      return;
    }
    this.suspensions++;
    this.step(at, (frame) => {
      const callee = frame.callee ?? enter(routine, args(frame), frame, at);
      callee.run();
      frame.callee = callee.hasReturned ? undefined : callee;
      if (callee.hasReturned) copyBack(frame, callee.slots);
      else frame.next--;
      return callee.hasReturned;
    });
  }
}

export function checkDepth(caller: Frame, name: string, at: Position): void {
  caller.context.countTurn(at);
  if (caller.calls >= LIMITS.nesting)
    fail(
      at,
      `cannot call ${name} because calls are nested more than ${LIMITS.nesting} deep`,
      'see whether its recursion ends',
    );
}
