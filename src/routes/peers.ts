import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import { hopName } from './formats/fields.ts';
import type { Input } from './formats/input.ts';
import type { Path, Peer } from './formats/path.ts';

export const LABEL_KINDS = ['next-hop', 'origin-as', 'peer'] as const;

/** Choices among the paths of an MRT or `bgpdump -m` file. A peer is named by its address, or like `AS64500`. */
export interface PeerOptions {
  /** Use only these peers. */
  peers?: readonly string[];
  /** Use all but these. */
  skipPeers?: readonly string[];
  /** What becomes a route's label: its next hop by default. */
  label?: (typeof LABEL_KINDS)[number];
}

export interface PeerCount extends Peer {
  paths: number;
  chosen: boolean;
}

const LISTED_PEERS = 8;

function isNamed({ address, as }: Peer, name: string): boolean {
  return hopName(name) === address || name.replace(/^AS/i, '') === as;
}

/** Applies `PeerOptions` to paths, and counts the paths of each peer. */
export class PeerSelection {
  private readonly counts = new Map<string, PeerCount>();
  /** Most dumps reuse one object for a peer, which spares building a key for each path. */
  private last?: { peer: Peer; count: PeerCount };
  private readonly wanted: readonly string[];
  private readonly unwanted: readonly string[];
  private readonly label: PeerOptions['label'];

  constructor(
    private readonly input: Input,
    { peers = [], skipPeers = [], label = 'next-hop' }: PeerOptions,
  ) {
    if (!LABEL_KINDS.includes(label)) throw unknownName('label', label, LABEL_KINDS);
    [this.wanted, this.unwanted, this.label] = [peers, skipPeers, label];
  }

  accepts({ peer, update }: Path): boolean {
    if (!peer) {
      if (this.wanted.length + this.unwanted.length === 0 && (update || this.label === 'next-hop')) return true;
      throw this.input.refuse(
        'it does not record peers or AS paths',
        'choose peers and labels only with MRT or bgpdump files',
      );
    }
    if (this.last?.peer !== peer) this.last = { peer, count: this.countOf(peer) };
    this.last.count.paths++;
    return this.last.count.chosen;
  }

  labelOf({ label, peer, originAs }: Path): string | undefined {
    // A path that has crossed no AS starts in the peer's own.
    const chosen =
      !peer || this.label === 'next-hop' ? label : this.label === 'peer' ? peer.address : (originAs ?? peer.as);
    if (chosen === undefined || !/\p{Cc}/u.test(chosen)) return chosen;
    throw new InputError('cannot use this next hop because it has a control character in it', { remedy: 'remove it' });
  }

  /** The peers, those with most paths first. Refuses a name that matched none. */
  finish(): PeerCount[] {
    const peers = [...this.counts.values()].sort((a, b) => b.paths - a.paths);
    const missing = [...this.wanted, ...this.unwanted].find((name) => !peers.some((peer) => isNamed(peer, name)));
    if (missing === undefined) return peers;
    const listed = peers.slice(0, LISTED_PEERS).map(({ address, as }) => `${address} (AS${as})`);
    throw new InputError(`cannot find peer ${missing}`, {
      place: { file: this.input.file },
      remedy: `choose from ${listed.join(', ')}${peers.length > LISTED_PEERS ? '; nclsim table lists them all' : ''}`,
    });
  }

  private countOf(peer: Peer): PeerCount {
    const key = `${peer.address} ${peer.as}`;
    let count = this.counts.get(key);
    if (!count) {
      const among = (names: readonly string[]) => names.some((name) => isNamed(peer, name));
      count = { ...peer, paths: 0, chosen: (this.wanted.length === 0 || among(this.wanted)) && !among(this.unwanted) };
      this.counts.set(key, count);
    }
    return count;
  }
}
