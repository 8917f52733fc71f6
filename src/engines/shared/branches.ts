import { constant, type Word } from '../../design/index.ts';
import { NO_ROUTE } from '../../routes/table.ts';
import type { Parameters } from '../../support/parameters.ts';
import { type Figure, hopCode } from '../engine.ts';
import { bitsAt } from './expansion.ts';
import { type ExternalSettings, externalParameter, stagesAt } from './external.ts';
import type { HostRam } from './host-ram.ts';
import { type Stored, stored, storedBits } from './stored.ts';

/** What one search carries from stage to stage. `hop` is zero until `hit`. */
export interface Cursor {
  hit: Word;
  hop: Word;
}

export const noHit = (): Cursor => ({ hit: constant(0), hop: constant(0) });

/** Takes note of a hop's code, which is zero for none. A branch has at most one for any address. */
export const noting = ({ hit, hop }: Cursor, code: Word): Cursor => ({ hit: hit.or(code.any()), hop: hop.or(code) });

/** One stage of a branch: a request to each of its RAMs, a register, and the logic after it. */
export interface Step<C extends Cursor = Cursor> {
  readonly rams: readonly Stored[];
  request?(cursor: C, address: Word): { index: Word; wanted: Word }[];
  take(cursor: C, replies: readonly { found: Word; word: Word }[], address: Word): C;
}

/** The model's search of one branch to its very end. Steps count from 0. */
export interface Walk {
  hop: number;
  hitStep: number;
  readonly reads: { step: number; ram: Stored }[];
}

export const emptyWalk = (): Walk => ({ hop: NO_ROUTE, hitStep: Infinity, reads: [] });

/** One of several pipelines that search for the same address side by side. */
export interface Branch<C extends Cursor = Cursor> {
  readonly steps: readonly Step<C>[];
  /** `registers` are the packed rows of the design's register file, if it has one. */
  start(address: Word, registers: readonly Word[]): C;
  walk(address: bigint): Walk;
}

export type BranchSettings = ExternalSettings & {
  lanes: number;
  'turn-off': boolean;
  banked: boolean;
  'bank-bits': number;
  'external-stages': number;
  'bubble-ids': number;
};

export const BRANCH_PARAMETERS: Parameters<BranchSettings> = {
  lanes: { about: 'lookups a cycle, each through its own port of every RAM', default: 2, min: 1, max: 2 },
  'turn-off': { about: 'a hit stops the later reads of its tree and of those for shorter prefixes', default: true },
  banked: { about: 'enable only the addressed bank of a RAM', default: true },
  'bank-bits': { about: 'address bits of a bank', default: 10, min: 1, max: 24 },
  'external-stages': { about: 'last stages whose RAMs are counted as external', default: 0, max: 32 },
  ...externalParameter('the RAMs of the external stages'),
  'bubble-ids': { about: 'IDs in a write bubble table; with 0 a bubble carries its words', default: 2, max: 16 },
};

export const stepCount = (branches: readonly Branch[]) => Math.max(0, ...branches.map(({ steps }) => steps.length));

export const firstExternalStep = (branches: readonly Branch[], settings: BranchSettings): number =>
  Math.max(0, stepCount(branches) - settings['external-stages']);

/** The registers of all the steps. One that reads another chip has several. */
export function stageCount(branches: readonly Branch[], settings: BranchSettings): number {
  const internal = firstExternalStep(branches, settings);
  return internal + (stepCount(branches) - internal) * stagesAt(settings['external-memory']);
}

export const ramsOf = (branches: readonly Branch[], firstStep = 0): Stored[] =>
  branches.flatMap(({ steps }) => steps.slice(firstStep).flatMap(({ rams }) => rams));

/** A table of hops, indexed by the first `bits` of the address. With no bits it holds the default route. */
export function directBranch(
  hops: HostRam<number>,
  { name, bits, width, hopBits }: { name: string; bits: number; width: number; hopBits: number },
): Branch {
  const ram = stored({ name, shape: hopBits, depth: 2 ** bits }, hops, hopCode);
  const step: Step = {
    rams: [ram],
    request: (_, address) => [{ index: address.top(bits), wanted: constant(1) }],
    take: (cursor, [{ word }]) => noting(cursor, word),
  };
  return {
    steps: [step],
    start: noHit,
    walk(address) {
      const hop = hops.words[bitsAt(address, width, 0, bits)] ?? NO_ROUTE;
      return { hop, hitStep: hop === NO_ROUTE ? Infinity : 0, reads: [{ step: 0, ram }] };
    },
  };
}

/** The software model of branches, the first of which has the highest priority. It counts what the circuit reads. */
export class BranchModel {
  private lookups = 0;
  private reads = 0;
  private banks = 0;
  private mostBanks = 0;

  constructor(
    private readonly branches: readonly Branch[],
    private readonly settings: BranchSettings,
  ) {}

  lookup(address: bigint): number {
    const { 'turn-off': turnOff, banked, 'bank-bits': bankBits } = this.settings;
    let [answer, lastStep, banks] = [NO_ROUTE, Infinity, 0];
    for (const branch of this.branches) {
      const { hop, hitStep, reads } = branch.walk(address);
      if (answer === NO_ROUTE) answer = hop;
      if (turnOff) lastStep = Math.min(lastStep, hitStep);
      for (const { ram } of reads.filter(({ step }) => step <= lastStep)) {
        this.reads++;
        banks += banked ? 1 : Math.ceil(ram.depth / 2 ** bankBits);
      }
    }
    this.lookups++;
    this.banks += banks;
    this.mostBanks = Math.max(this.mostBanks, banks);
    return answer;
  }

  figures(): Record<string, Figure> {
    const { branches, lookups } = this;
    const external = storedBits(ramsOf(branches, firstExternalStep(branches, this.settings)));
    return {
      accesses: { label: 'RAM accesses a lookup', value: this.reads / lookups },
      activeBanks: { label: 'active banks a lookup', value: this.banks / lookups },
      mostActiveBanks: { label: 'active banks of the dearest lookup', value: this.mostBanks },
      ...(external > 0 && { externalBits: { label: 'external RAM', value: external, unit: 'bits' } }),
    };
  }
}
