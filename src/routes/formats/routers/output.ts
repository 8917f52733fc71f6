import { InputError, type Place } from '../../../support/diagnostic.ts';
import type { WrittenPrefix } from '../../prefix.ts';
import { looksLikeAddress, skipChatter } from '../fields.ts';
import type { Input } from '../input.ts';
import type { PathSink } from '../path.ts';
import { headingOf } from './headings.ts';

/** Comments, prompts, titles and legends, which may hold an address or a status mark and are known to be no route. */
const PREAMBLE = [
  /^\s*(?:;(?!;;)|BGP (?:table|router)|Router identifier|Gateway of last resort|Default gateway|Trying |Connected to )/,
  /^\s*(?:Peer \S+ (?:routes|received|advertised)|BGP VRF |Local router ID|Default local pref)/,
  /^\s*[\w(][\w@.:()/-]{1,80}[#>$]\s*(?:$|sh|exit|quit|term|ip |route|netstat)/,
  /^\s*(?:<[\w.-]+>\s*dis|\[[\w.-]+@[^\]]*\])/,
  /^\s*(?:(?:\w+ )?[Cc]odes ?: +)?[^\s\d]\S{0,3} +- [A-Za-z]{2}/,
];

/** A line without what a pager and colours leave behind. */
export function withoutPager(line: string): string {
  if (!/-- ?\(?more|[^\P{Cc}\t]/iu.test(line)) return line;
  return line
    .replace(/ *---- More ----(?:\p{Cc}\[\d+D +\p{Cc}\[\d+D)?/gu, '')
    .replace(/\p{Cc}\[[\d;?]*[A-Za-z]/gu, '')
    .replace(/<--- More --->| ?-{2,3}\(?more(?: \d+%)?\)?-{2,3} ?(?:[\b]+ +[\b]+)?/gi, '')
    .replace(/[^\P{Cc}\t]/gu, '');
}

const WIDEST_GAP = ' '.repeat(40);

/** A captured terminal session, in which each network is followed by its paths. */
export class RouterOutput {
  /** The network that the following lines give paths for. */
  prefix: WrittenPrefix | undefined;
  /** Where that network stands, until it has a path. */
  private waitingAt: Place | undefined;
  private hasPaths = false;
  private firstInstance: string | undefined;

  /** `command` is what printed the output, for errors. */
  constructor(
    readonly input: Input,
    private readonly sink: PathSink,
    private readonly command: string,
  ) {}

  get waiting(): boolean {
    return this.waitingAt !== undefined;
  }

  /**
   * Visits the lines that may hold routes. Tables that are not for unicast forwarding are left out, unless the capture
   * has no other: then they are what was asked for. `finish` runs after the last line.
   */
  read(visit: (line: string) => void, finish?: () => void): void {
    const skipped = this.readTables(visit, false);
    finish?.();
    if (skipped && !this.hasPaths) {
      this.input.forgetNotes();
      this.readTables(visit, true);
    }
    // At the end of the file, a missing next hop means that the capture stopped short.
    if (this.waitingAt) this.input.cutShort(`the route on line ${this.waitingAt.line} has no next hop`);
    if (!skipped || this.hasPaths) return;
    throw this.input.refuse(`its table, ${skipped}, has no IP routes`, 'capture the IPv4 or IPv6 unicast table');
  }

  /** Returns the name of the first table that it left out. */
  private readTables(visit: (line: string) => void, takesSideTables: boolean): string | undefined {
    const { input } = this;
    let table: ReturnType<typeof headingOf>;
    let skipped: string | undefined;
    input.eachLine((raw) => {
      // The readers' patterns backtrack over blanks, so an endless run of them must not reach those.
      const line = withoutPager(raw).replace(/\s{41,}/g, WIDEST_GAP);
      const heading = headingOf(line);
      if (heading?.holds) table = heading;
      if (heading?.instance !== undefined) this.enter(heading.instance);
      if (heading || line.trim() === '' || PREAMBLE.some((pattern) => pattern.test(line))) return;
      if (!table || table.holds === 'unicast') return visit(line);
      const { name, holds } = table;
      if (holds === 'other IP' && takesSideTables) {
        input.noteOnce('side table', `using ${name}, which is not a table for unicast forwarding`);
        return visit(line);
      }
      if (!/\d\/\d|\[/.test(line)) return;
      skipped ??= name;
      input.noteOnce(`table ${name}`, `left out ${name}, which is not a table for unicast forwarding`);
    });
    return skipped;
  }

  /** Says that the routes that follow belong to this VRF. */
  enter(instance: string): void {
    this.firstInstance ??= instance;
    if (instance === this.firstInstance) return;
    this.input.note('instance', () => 'merged the routes of another VRF into the table', 'capture one VRF alone');
  }

  /** `parse` runs once the last network is closed, so that paths under a bad line are not credited to that one. */
  open(parse: () => WrittenPrefix): void {
    this.close();
    this.prefix = parse();
    this.waitingAt = this.input.place;
  }

  /** Adds a path to the open network. The lowest rank wins. */
  add(label: string, rank = 0): void {
    this.waitingAt = undefined;
    if (!this.prefix) {
      throw new InputError('cannot use this path because no network stands before it', {
        remedy: 'include the row above it that names the network',
      });
    }
    this.hasPaths = true;
    this.sink({ prefix: this.prefix, label, rank });
  }

  /** A network that got no path is an error at its own line. */
  close(): void {
    const place = this.waitingAt;
    this.prefix = this.waitingAt = undefined;
    const remedy = 'complete it, or leave it out with --skip-bad-lines';
    if (place) this.input.fault(new InputError('cannot use this route because it has no next hop', { remedy }), place);
  }

  /** Passes over an entry that is no IP prefix, such as one of EVPN. */
  skipOtherFamily(): void {
    this.close();
    this.input.note('other family', () => 'skipped a route of another address family');
  }

  /** A line that the reader did not recognise: an error if it starts like a route, and otherwise chatter. */
  otherLine(line: string): void {
    const words = line.trim().split(/\s+/);
    const at = words.findIndex(looksLikeAddress);
    const afterStatus = (at === 1 && words[0].length <= 4) || (at > 0 && /^[A-Z]?\*(?!\*)/.test(words[0]));
    const hasDistance = words.some((word) => /^\[\d+\/\d+\]$/.test(word));
    if (at === 0 || afterStatus || hasDistance || /^\s*(?:[A-Za-z]?\*?>|\*\s+\d)/.test(line)) throw this.unreadable();
    skipChatter(this.input, line);
  }

  unreadable(): InputError {
    return new InputError(`cannot read this line as a route of ${this.command}`, {
      remedy: 'correct it, or leave it out with --skip-bad-lines',
    });
  }
}
