import type { Kernel } from '../../../kernel/kernel.ts';
import type { Net } from '../../../netlist/netlist.ts';
import { type NetValue, X } from '../../../netlist/values.ts';
import { driveChange } from '../../../sim/tokens/words.ts';
import type { Evaluate } from '../expressions/evaluate.ts';
import { bitsText, highBits, isSame, ONE_BIT, type Value, valueOfBits } from '../expressions/unknowns.ts';

/** Told when something that it reads may have changed. */
export interface Listener {
  update(): void;
}

/** Nets that carry a value of the interpreter's into the gates. Only its last value in a round reaches them. */
export class Outlet {
  value: Value;
  private isQueued = false;

  constructor(
    readonly nets: readonly Net[],
    /** What the nets carry. */
    private shown: Value,
    private readonly queue: Outlet[],
  ) {
    this.value = shown;
  }

  set(value: Value): void {
    this.value = value;
    if (!this.isQueued) this.queue.push(this);
    this.isQueued = true;
  }

  flush(kernel: Kernel): void {
    const { nets, value, shown } = this;
    this.isQueued = false;
    this.shown = value;
    if (typeof value !== 'bigint' || typeof shown !== 'bigint') {
      const [before, after] = [shown, value].map((each) => bitsText(each, nets.length));
      for (const [bit, net] of nets.toReversed().entries()) {
        if (after[bit] !== before[bit]) kernel.driveValue(net, '01xz'.indexOf(after[bit]));
      }
    } else if (nets.length > 32) driveChange(kernel, nets, shown, value, 0);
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

/** What has taken some bits of a word over, so that writes leave them alone. */
export interface Cover {
  over(value: Value): Value;
}

/** A variable, a memory or a named event. */
export class Variable {
  /** A word that is absent has never been written, and reads as `blank`. Its first write tells the listeners. */
  words: (Value | undefined)[] = [];
  readonly outlets: (Outlet | undefined)[] = [];
  readonly listeners: Listener[] = [];
  covers: (Cover | undefined)[] | undefined;

  constructor(
    readonly id: number,
    /** All x, or 0 in a variable that has two states or is told to start so. */
    readonly blank: Value,
    private readonly twoState: boolean,
    private readonly notifier: Notifier,
  ) {}

  read(word: number): Value {
    return this.words[word] ?? this.blank;
  }

  write(word: number, written: Value): void {
    const covered = this.covers?.[word]?.over(written) ?? written;
    const value = this.twoState ? highBits(covered) : covered;
    if (isSame(this.words[word], value)) return;
    this.words[word] = value;
    this.outlets[word]?.set(value);
    this.notifier.tell(this.listeners);
  }
}

const SMALL_VALUES = Array.from({ length: 256 }, (_, value) => BigInt(value));
/** Nets that are read into one small integer. */
const CHUNK = 30;

/** Reads nets, least significant first, from the kernel or from what stands in for it. */
export function netReader(source: { value(net: Net): NetValue }, nets: readonly Net[]): Evaluate {
  const [first] = nets;
  if (nets.length === 1) return () => ONE_BIT[source.value(first)];
  const withUnknowns = () => valueOfBits(nets.reduce((text, net) => '01xz'[source.value(net)] + text, ''));
  return () => {
    let word = 0n;
    for (let from = 0; from < nets.length; from += CHUNK) {
      let chunk = 0;
      for (let bit = Math.min(nets.length, from + CHUNK) - 1; bit >= from; bit--) {
        const value = source.value(nets[bit]);
        if (value >= X) return withUnknowns();
        chunk = 2 * chunk + value;
      }
      word = from === 0 ? (SMALL_VALUES[chunk] ?? BigInt(chunk)) : word | (BigInt(chunk) << BigInt(from));
    }
    return word;
  };
}
