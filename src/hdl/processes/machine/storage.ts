import type { Kernel } from '../../../kernel/kernel.ts';
import type { Net } from '../../../netlist/netlist.ts';
import { driveChange, readNumber, readWord } from '../../../sim/tokens/words.ts';
import type { Evaluate } from '../expressions/evaluate.ts';

/** Told when something that it reads may have changed. */
export interface Listener {
  update(): void;
}

/** Nets that carry a value of the interpreter's into the gates. Only its last value in a round reaches them. */
export class Outlet {
  value = 0n;
  private shown = 0n;
  private isQueued = false;

  constructor(
    readonly nets: readonly Net[],
    private readonly queue: Outlet[],
  ) {}

  set(value: bigint): void {
    this.value = value;
    if (!this.isQueued) this.queue.push(this);
    this.isQueued = true;
  }

  flush(kernel: Kernel): void {
    const { nets, value, shown } = this;
    this.isQueued = false;
    this.shown = value;
    if (nets.length > 32) driveChange(kernel, nets, shown, value, 0);
    else {
      const levels = Number(value);
      for (let changed = levels ^ Number(shown), bit = 0; changed !== 0; changed >>>= 1, bit++) {
        if (changed & 1) kernel.drive(nets[bit], (levels >>> bit) & 1);
      }
    }
  }
}

/** Tells listeners of writes: at once, or after the last of several that are one assignment. */
export class Notifier {
  private held: Listener[] | undefined;

  tell(listeners: readonly Listener[]): void {
    for (const listener of listeners) {
      if (this.held) this.held.push(listener);
      else listener.update();
    }
  }

  together(write: () => void): void {
    const outer = this.held;
    const held: Listener[] = [];
    this.held = held;
    write();
    this.held = outer;
    this.tell(held);
  }
}

/** A variable, a memory or a named event. */
export class Variable {
  /** A word that is absent has never been written. It reads as 0, but its first write counts as a change, as from x. */
  words: (bigint | undefined)[] = [];
  readonly outlets: (Outlet | undefined)[] = [];
  readonly listeners: Listener[] = [];

  constructor(
    readonly id: number,
    private readonly notifier: Notifier,
  ) {}

  write(word: number, value: bigint): void {
    if (this.words[word] === value) return;
    this.words[word] = value;
    this.outlets[word]?.set(value);
    this.notifier.tell(this.listeners);
  }
}

const SMALL_VALUES = Array.from({ length: 256 }, (_, value) => BigInt(value));

export function netReader(kernel: Kernel, nets: readonly Net[]): Evaluate {
  const [first] = nets;
  if (nets.length === 1) return () => (kernel.level(first) ? 1n : 0n);
  return nets.length <= 8 ? () => SMALL_VALUES[readNumber(kernel, nets)] : () => readWord(kernel, nets);
}
