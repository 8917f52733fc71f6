import { InputError } from '../../support/diagnostic.ts';

/** The host's copy of one RAM. It hands out blocks of words, and remembers which words the circuit has yet to get. */
export class HostRam<W> {
  /** A word that was never written is zero in the circuit. */
  readonly words: (W | undefined)[] = [];
  private blocks: number;
  private readonly released: number[] = [];
  /** What the circuit holds where that is out of date. Absent until the circuit's contents are fixed. */
  private stale: Map<number, W | undefined> | undefined;

  /** The first `reserved` blocks are never handed out. */
  constructor(
    readonly blockWords = 1,
    reserved = 0,
  ) {
    this.blocks = reserved;
  }

  /** The words that it has needed so far, those released included. */
  get depth(): number {
    return this.blocks * this.blockWords;
  }

  get blocksInUse(): number {
    return this.blocks - this.released.length;
  }

  /** The block released last, or else a new one. It holds whatever it held before. */
  allocate(): number {
    return this.released.pop() ?? this.blocks++;
  }

  release(block: number): void {
    this.released.push(block);
  }

  write(address: number, word: W): void {
    if (this.stale && !this.stale.has(address)) this.stale.set(address, this.words[address]);
    this.words[address] = word;
  }

  /** The addresses written since the last call, each with the word that it had then. The first call starts the record. */
  takeChanges(): [address: number, old: W | undefined][] {
    const changes = [...(this.stale ?? [])];
    this.stale = new Map();
    return changes;
  }
}

export function noRoom(what: string): InputError {
  return new InputError(`cannot apply the update because the circuit has no room for it in ${what}`, {
    remedy: 'give the update when the table is compiled, so that room is left',
  });
}
