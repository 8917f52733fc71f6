import type { Kernel, TraceBatch } from '../../kernel/kernel.ts';
import { InputError } from '../../support/diagnostic.ts';
import { toTicks } from '../../support/time.ts';
import { Encoder } from './encoder.ts';
import { GrowingFile } from './growing-file.ts';
import { declarations } from './header.ts';
import { type Layout, layOut } from './layout.ts';
import { SaveFile } from './save-file.ts';
import { select, type TraceFilter } from './selection.ts';
import type { Traced } from './traced.ts';

export type { Traced };

export interface TraceOptions extends TraceFilter {
  /** The window of time to keep, both ends included. It opens with the value of everything. */
  fromPs?: number;
  toPs?: number;
  /** Whether to put a GTKWave save file beside the trace. True by default. */
  saveFile?: boolean;
  /**
   * Declares each vector as one variable, as Icarus does, and not bit by bit. That is slower to write. It is the default
   * for a netlist with four states, which is what a test bench makes.
   */
  wholeVectors?: boolean;
}

export interface Trace {
  readonly path: string;
  readonly saveFilePath?: string;
  /** Written so far. */
  readonly bytes: number;
  /** Whether the run has reached `fromPs`. */
  readonly started: boolean;
  /** `$dumpoff`, `$dumpon` and `$dumpall`. As in Verilog, each takes effect at the end of the current tick. */
  pause(): void;
  resume(): void;
  checkpoint(): void;
  /** Writes what is left. Call it however the run ended; a second call does nothing. */
  close(): void;
}

type Action = 'start' | 'pause' | 'resume' | 'checkpoint' | 'end';

class VcdWriter implements Trace {
  started = false;
  private paused = false;
  private ended = false;
  private closed = false;
  private readonly file: GrowingFile;
  /** In order of time. Changes arrive late and in batches, so an action waits here until they have caught up. */
  private readonly actions: { tick: number; action: Action }[] = [];
  private readonly kernel: Kernel;
  private readonly encoder: Encoder;
  private readonly saveFile: SaveFile | undefined;
  private readonly unsubscribe: () => void;

  constructor(
    { netlist, kernel }: Traced,
    readonly path: string,
    layout: Layout,
    { fromPs = 0, toPs = Number.POSITIVE_INFINITY, saveFile = true }: TraceOptions,
  ) {
    const ticks = (ps: number) => Math.max(kernel.now, toTicks(ps, netlist.tickFs));
    const unitsPerTick = netlist.tickFs / layout.unitFs;
    this.kernel = kernel;
    this.schedule('start', ticks(fromPs));
    this.schedule('end', ticks(toPs));
    this.file = new GrowingFile(path, declarations(netlist, layout));
    this.encoder = new Encoder(
      layout,
      unitsPerTick,
      kernel.value.bind(kernel),
      (bytes) => this.file.append(bytes),
      netlist.zIsX,
    );
    if (saveFile && this.file.isRegular) {
      this.saveFile = new SaveFile({ netlist, kernel }, layout, path, ticks(fromPs), ticks(toPs));
    }
    const { nets } = this.encoder;
    this.unsubscribe = kernel.trace(
      (batch) => this.take(batch),
      nets.length < netlist.netCount ? nets : undefined,
      true,
    );
  }

  get bytes(): number {
    return this.file.bytes;
  }

  get saveFilePath(): string | undefined {
    return this.saveFile?.path;
  }

  pause(): void {
    this.schedule('pause', this.kernel.now);
  }

  resume(): void {
    this.schedule('resume', this.kernel.now);
  }

  checkpoint(): void {
    this.schedule('checkpoint', this.kernel.now);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.unsubscribe();
    this.schedule('end', this.kernel.now);
    while (!this.ended) this.act();
    this.file.close();
    this.saveFile?.close();
  }

  private schedule(action: Action, tick: number): void {
    const later = this.actions.findIndex((other) => other.tick > tick);
    this.actions.splice(later < 0 ? this.actions.length : later, 0, { tick, action });
  }

  private get writing(): boolean {
    return this.started && !this.paused;
  }

  private take(batch: TraceBatch): void {
    for (let start = 0; start < batch.count && !this.ended; ) {
      const { tick } = this.actions[0];
      let end = batch.count;
      if (batch.times[end - 1] > tick) for (end = start; batch.times[end] <= tick; ) end++;
      if (this.writing) this.encoder.write(batch, start, end);
      else this.encoder.skip(batch, start, end);
      if (end < batch.count) this.act();
      start = end;
    }
  }

  private act(): void {
    const [{ tick, action }] = this.actions.splice(0, 1);
    const { encoder, writing, paused } = this;
    if (writing) encoder.endTick();
    if (action === 'start') {
      this.started = true;
      encoder.dump('$dumpvars', tick);
      if (paused) encoder.dump('$dumpoff', tick);
      encoder.flush();
    } else if (action === 'end') {
      this.ended = true;
      if (this.started) encoder.stamp(tick);
      encoder.flush();
    } else if (action === 'checkpoint') {
      if (writing) encoder.dump('$dumpall', tick);
    } else {
      this.paused = action === 'pause';
      if (this.started && paused !== this.paused) encoder.dump(paused ? '$dumpon' : '$dumpoff', tick);
    }
  }
}

/** Streams a simulation's changes from now on into a VCD file. A bad filter throws before the file is touched. */
export function writeVcd(simulation: Traced, path: string, options: TraceOptions = {}): Trace {
  const { fromPs = 0, toPs = Number.POSITIVE_INFINITY } = options;
  if (!(fromPs >= 0 && fromPs <= toPs)) {
    throw new InputError(`cannot trace from ${fromPs} ps to ${toPs} ps`, { remedy: 'give a start before the end' });
  }
  const { netlist } = simulation;
  const { wholeVectors = netlist.powerUp !== undefined } = options;
  return new VcdWriter(simulation, path, layOut(netlist, select(netlist, options), wholeVectors), options);
}
