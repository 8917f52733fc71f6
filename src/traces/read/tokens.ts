import { readCode } from '../../sim/tokens/words.ts';
import type { TracePort, TracePorts } from '../write/port-note.ts';
import { HIGH, LOW, UNKNOWN } from './decoder.ts';
import type { TraceReader } from './reader.ts';

export interface Token {
  /** In hexadecimal; or "unknown" when a bit is x or z, or "illegal" when both rails of a bit are high. */
  value: string;
  timePs: number;
}

export const isValid = ({ value }: Token): boolean => value.startsWith('0x');

/** Takes tokens off a trace's ports as the trace is stepped through. */
export class TokenSampler {
  /** For each bit, the self-timed ports whose tokens it marks. */
  private readonly portsOf: number[][] = [];
  /** For each dual-rail port: waiting for DATA, waiting for NULL, or waiting for NULL after an illegal code. */
  private readonly phases: ('null' | 'data' | 'illegal')[];
  private readonly hasStarted: boolean[] = [];

  constructor(
    private readonly reader: TraceReader,
    private readonly pins: TracePorts<number>,
    private readonly onToken: (port: number, token: Token) => void,
  ) {
    this.phases = pins.ports.map(() => 'null');
    pins.ports.forEach(({ bits, rail0, moreRails = [], request }, port) => {
      const rails = rail0 ? [rail0, bits, ...moreRails].flat() : [];
      for (const bit of request === undefined ? rails : [request])
        this.portsOf[bit] = [...(this.portsOf[bit] ?? []), port];
    });
  }

  step(): void {
    const { reader } = this;
    const { clock, reset, ports } = this.pins;
    reader.step();
    if (clock === undefined) {
      const released = reset !== undefined && reader.before[reset.bit] !== reader.levels[reset.bit];
      if (reset && reader.levels[reset.bit] === reset.activeLevel) return;
      let touched = released ? new Set(ports.keys()) : undefined;
      for (const bit of reader.changed)
        for (const port of this.portsOf[bit] ?? []) touched = (touched ?? new Set<number>()).add(port);
      for (const port of touched ?? []) {
        if (ports[port].request === undefined) this.sampleRails(port, ports[port]);
        else this.sampleBundle(port, ports[port]);
      }
    } else if (reader.before[clock] === LOW && reader.levels[clock] === HIGH) {
      if (reset && reader.before[reset.bit] === reset.activeLevel) return;
      for (const [port, pins] of ports.entries()) this.sampleWord(port, pins);
    }
  }

  private emit(port: number, value: string): void {
    this.onToken(port, { value, timePs: (this.reader.time * this.reader.unitFs) / 1000 });
  }

  private sampleRails(port: number, { bits, rail0 = [], moreRails }: TracePort<number>): void {
    const { levels } = this.reader;
    let [dataBits, nullBits, illegal] = [0, 0, false];
    for (let i = 0; i < bits.length; i++) {
      let sum = levels[rail0[i]] + levels[bits[i]];
      let highs = Number(levels[rail0[i]] === HIGH) + Number(levels[bits[i]] === HIGH);
      for (const rail of moreRails ?? []) {
        sum += levels[rail[i]];
        highs += Number(levels[rail[i]] === HIGH);
      }
      if (sum === 0) nullBits++;
      else if (sum === 1) dataBits++;
      else if (highs > 1) illegal = true;
    }
    if (nullBits === bits.length) {
      this.phases[port] = 'null';
    } else if (illegal && this.phases[port] !== 'illegal') {
      this.phases[port] = 'illegal';
      this.emit(port, 'illegal');
    } else if (dataBits === bits.length && this.phases[port] === 'null') {
      this.phases[port] = 'data';
      const value = moreRails && readCode({ level: (bit) => levels[bit] }, { rails: [rail0, bits, ...moreRails] });
      this.emit(port, value === undefined ? wordOf(bits, levels) : `0x${value.toString(16)}`);
    }
  }

  private sampleBundle(port: number, { bits, request = 0, phases }: TracePort<number>): void {
    const { levels } = this.reader;
    const phase = levels[request] === HIGH ? 'data' : levels[request] === LOW ? 'null' : this.phases[port];
    if (phase !== this.phases[port] && (phase === 'data' || phases === 2)) this.emit(port, wordOf(bits, levels));
    this.phases[port] = phase;
  }

  /** Flip-flops take what stood just before the edge. */
  private sampleWord(port: number, { bits, enables = [] }: TracePort<number>): void {
    const { before } = this.reader;
    if (!enables.every((bit) => before[bit] === HIGH)) return;
    const value = wordOf(bits, before);
    // With no valid signal, a pipeline that has not filled yet shows as x.
    if (value === 'unknown' && enables.length === 0 && !this.hasStarted[port]) return;
    this.hasStarted[port] = true;
    this.emit(port, value);
  }
}

function wordOf(bits: readonly number[], levels: Uint8Array): string {
  let digits = '';
  for (let i = bits.length - 1; i >= 0; i--) {
    if (levels[bits[i]] >= UNKNOWN) return 'unknown';
    digits += levels[bits[i]];
  }
  return `0x${BigInt(`0b${digits}`).toString(16)}`;
}
