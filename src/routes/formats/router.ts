import { InputError, type Place } from '../../support/diagnostic.ts';
import { parseIpAddress, parseWrittenPrefix, type WrittenPrefix } from '../prefix.ts';
import { hopName, looksLikeAddress, skipChatter } from './fields.ts';
import type { Input } from './input.ts';

/** Comments, prompts and headings, which may hold an address and are known to be no route. */
const PREAMBLE =
  /^\s*(?:;|BGP (?:table|routing table|router)|Router identifier|Gateway of last resort|Default gateway|Trying |Connected to |\S{1,80}[#>]\s*(?:$|sh|exit|quit|term))/;

/** Visits the lines of a captured terminal session, without what its pager and colours leave behind. */
export function eachRouterLine(input: Input, visit: (line: string) => void): void {
  input.eachLine((raw) => {
    const line = /--\(?more|\p{Cc}/iu.test(raw.replaceAll('\t', ' '))
      ? raw
          .replace(/\p{Cc}\[[\d;?]*[A-Za-z]/gu, '')
          .replace(/ ?-{2,3}\(?more(?: \d+%)?\)?-{2,3} ?(?:[\b]+ +[\b]+)?/gi, '')
          .replace(/[^\P{Cc}\t]/gu, '')
      : raw;
    if (line.trim() !== '' && !(PREAMBLE.test(line) && !/^\s*[A-Za-z]?[*rs]?>\s*$/.test(line))) visit(line);
  });
}

/** A line that the reader did not recognise: an error if it starts like a route, and otherwise chatter. */
export function otherLine(input: Input, line: string, format: string): void {
  const [first, second = ''] = line.trim().split(/\s+/, 2);
  if (
    looksLikeAddress(first) ||
    (first.length <= 4 && looksLikeAddress(second)) ||
    /^\s*[A-Za-z]?\*?>|^\s*\*\s+\d/.test(line)
  ) {
    throw new InputError(`cannot read this line as a route of ${format}`, {
      remedy: 'correct it, or leave it out with --skip-bad-lines',
    });
  }
  skipChatter(input, line);
}

/** Routers leave out the length of a network that has its class's own. */
export function classfulLength(address: bigint): number {
  if (address === 0n) return 0;
  if (address < 0x8000_0000n) return 8;
  return address < 0xc000_0000n ? 16 : 24;
}

export function parseNetwork(word: string): WrittenPrefix {
  if (word.includes('/')) return parseWrittenPrefix(word);
  const { address, width } = parseIpAddress(word);
  const length = width === 32 ? classfulLength(address) : 0;
  // Bits beyond the class mean that the length was lost, and any guess would be a different route.
  return BigInt.asUintN(width - length, address) === 0n ? { address, length, width } : parseWrittenPrefix(word);
}

/** An address, checked, or the name of an interface or host. FRR may add a host name in brackets. */
export function parseNextHop(word: string): string {
  const hop = word.replace(/\(.*|[,%].*/, '');
  if (/^\d|^[\da-f]*:/i.test(hop) || hop === '') parseIpAddress(hop);
  return hopName(hop);
}

/** The network that the following lines give paths for. One that gets no path is an error at its own line. */
export class CurrentNetwork {
  prefix: WrittenPrefix | undefined;
  private waitingAt: Place | undefined;

  constructor(private readonly input: Input) {}

  get waiting(): boolean {
    return this.waitingAt !== undefined;
  }

  /** `parse` runs once the last network is closed, so that paths under a bad line are not credited to that one. */
  open(parse: () => WrittenPrefix): void {
    this.close();
    this.prefix = parse();
    this.waitingAt = this.input.place;
  }

  /** The prefix that a path on this line leads to. */
  take(): WrittenPrefix {
    this.waitingAt = undefined;
    if (this.prefix) return this.prefix;
    throw new InputError('cannot use this path because no network stands before it', {
      remedy: 'include the row above it that names the network',
    });
  }

  close(): void {
    const place = this.waitingAt;
    this.prefix = this.waitingAt = undefined;
    const remedy = 'complete it, or leave it out with --skip-bad-lines';
    if (place) this.input.fault(new InputError('cannot use this route because it has no next hop', { remedy }), place);
  }

  /** At the end of the file, where a missing next hop means that the capture stopped short. */
  finish(): void {
    if (this.waitingAt) this.input.cutShort(`the route on line ${this.waitingAt.line} has no next hop`);
  }
}
