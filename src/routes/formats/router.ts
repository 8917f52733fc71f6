import { InputError, type Place } from '../../support/diagnostic.ts';
import { parseIpAddress, parseWrittenPrefix, type WrittenPrefix } from '../prefix.ts';
import { hopName, looksLikeAddress, skipChatter } from './fields.ts';
import type { Input } from './input.ts';

/** Comments, prompts and headings, which may hold an address and are known to be no route. */
const PREAMBLE =
  /^\s*(?:;|BGP (?:table|routing table|router)|Router identifier|Gateway of last resort|Default gateway|Trying |Connected to |[\w(][\w@.:()/-]{1,80}[#>]\s*(?:$|sh|exit|quit|term))/;

function withoutPager(line: string): string {
  if (!/--\(?more|[^\P{Cc}\t]/iu.test(line)) return line;
  return line
    .replace(/\p{Cc}\[[\d;?]*[A-Za-z]/gu, '')
    .replace(/ ?-{2,3}\(?more(?: \d+%)?\)?-{2,3} ?(?:[\b]+ +[\b]+)?/gi, '')
    .replace(/[^\P{Cc}\t]/gu, '');
}

const VRF_HEADING =
  /^\s*(?:VRF(?: name)?:?|Routing Table:|Route Distinguisher:|[\w ]{1,40} for VRF) +"?([^\s",]+?)[":,]*(?:\s|$)/;
const JUNOS_HEADING = /^(\S{0,80}?)inet6?\.0: \d+ destinations/;

/** The routing instance that a heading starts. */
function instanceOf(line: string): string | undefined {
  return (VRF_HEADING.exec(line) ?? JUNOS_HEADING.exec(line))?.[1];
}

const WIDEST_GAP = ' '.repeat(40);

/** Visits the lines of a captured terminal session, without what its pager and colours leave behind. */
export function eachRouterLine(input: Input, visit: (line: string) => void): void {
  let firstInstance: string | undefined;
  input.eachLine((raw) => {
    // The readers' patterns backtrack over blanks, so an endless run of them must not reach those.
    const line = withoutPager(raw).replace(/\s{41,}/g, WIDEST_GAP);
    const instance = instanceOf(line);
    firstInstance ??= instance;
    if (instance !== undefined && instance !== firstInstance) {
      input.note('instance', () => 'merged the routes of another VRF into the table', 'capture one VRF alone');
    }
    if (instance === undefined && line.trim() !== '' && !PREAMBLE.test(line)) visit(line);
  });
}

/** A line that the reader did not recognise: an error if it starts like a route, and otherwise chatter. */
export function otherLine(input: Input, line: string, format: string): void {
  const words = line.trim().split(/\s+/);
  const at = words.findIndex(looksLikeAddress);
  const afterStatus = (at === 1 && words[0].length <= 4) || (at > 0 && /^[A-Z]?\*(?!\*)/.test(words[0]));
  const hasDistance = words.some((word) => /^\[\d+\/\d+\]$/.test(word));
  if (at === 0 || afterStatus || hasDistance || /^\s*(?:[A-Za-z]?\*?>|\*\s+\d)/.test(line)) {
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
