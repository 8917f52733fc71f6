import { captureFormat, readCapture } from './formats/capture.ts';
import { readPaths } from './formats/detect.ts';
import { Input } from './formats/input.ts';
import type { Path } from './formats/path.ts';
import { type PeerCount, PeerSelection } from './peers.ts';
import { prefixOf, type WrittenPrefix } from './prefix.ts';
import { PrefixList } from './prefix-list.ts';
import { checkOptions, HoldsUpdates, type ReadTableOptions, type TableFile, tablesIn } from './read.ts';
import type { Prefix } from './table.ts';

/** `ipv4` and `ipv6` count the distinct prefixes that are announced or withdrawn. */
export interface UpdateSurvey {
  kind: 'updates';
  file: string;
  format: string;
  announcements: number;
  withdrawals: number;
  ipv4: number;
  ipv6: number;
  peers: PeerCount[];
}

/** `ipv4` and `ipv6` count the distinct destinations of the IP packets. */
export interface CaptureSurvey {
  kind: 'capture';
  file: string;
  format: string;
  packets: number;
  ipv4: number;
  ipv6: number;
}

export type Survey = ({ kind: 'table' } & TableFile) | UpdateSurvey | CaptureSurvey;

function distinctCounter() {
  const [ipv4, ipv6] = [new PrefixList<Prefix>(), new PrefixList<Prefix>()];
  return {
    add({ address, length, width }: WrittenPrefix): void {
      if (width === 32 || width === 128) (width === 32 ? ipv4 : ipv6).add(prefixOf(address, length, width));
    },
    counts: () => ({ ipv4: ipv4.items.length, ipv6: ipv6.items.length }),
  };
}

function isWanted(width: number, { family }: ReadTableOptions): boolean {
  return family === undefined || width === (family === 4 ? 32 : 128);
}

function surveyCapture(input: Input, format: string, options: ReadTableOptions): CaptureSurvey {
  const distinct = distinctCounter();
  let packets = 0;
  readCapture(input, ({ address, width }) => {
    if (!isWanted(width, options)) return;
    packets++;
    distinct.add({ address, length: width, width });
  });
  input.sendNotes();
  return { kind: 'capture', file: input.file, format, packets, ...distinct.counts() };
}

function surveyUpdates(input: Input, options: ReadTableOptions): UpdateSurvey {
  const distinct = distinctCounter();
  const selection = new PeerSelection(input, options);
  let [announcements, withdrawals] = [0, 0];
  function add(path: Path): void {
    if (!path.update) throw input.refuse('it mixes a table with updates', 'put them in two files');
    if (!selection.accepts(path) || !isWanted(path.prefix.width, options)) return;
    if (path.update === 'announce') announcements++;
    else withdrawals++;
    distinct.add(path.prefix);
  }
  const format = readPaths(input, add, options);
  input.sendNotes();
  const peers = selection.finish();
  return { kind: 'updates', file: input.file, format, announcements, withdrawals, ...distinct.counts(), peers };
}

/** What a file holds, be it a table, a stream of updates or a packet capture. */
export async function surveyFile(path: string, options: ReadTableOptions = {}): Promise<Survey> {
  checkOptions(options);
  const input = new Input(path, options);
  const capture = captureFormat(input.bytes);
  if (capture) return surveyCapture(input, capture, options);
  try {
    return { kind: 'table', ...tablesIn(input, options) };
  } catch (error) {
    if (!(error instanceof HoldsUpdates)) throw error;
    input.forgetNotes();
    return surveyUpdates(input, options);
  }
}
