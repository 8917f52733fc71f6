import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net } from '../../netlist/netlist.ts';
import {
  type Design,
  type Link,
  nameOf,
  offeredBits,
  type RamAccess,
  regionOf,
  type Stage,
  stageRoots,
} from '../graph.ts';
import { type Bit, nodeOf, type Region } from '../logic.ts';
import { inBlock } from '../placing.ts';
import { agreement } from './completion.ts';
import { placeWire, railsAt } from './gates.ts';
import type { PlacedLink } from './link.ts';
import { type Mapping, mapWires } from './map.ts';
import type { Matcher } from './matches.ts';
import { busOf, type Rails } from './rails.ts';
import { type Tap, type Wire, Wires } from './wires.ts';

export interface Site {
  readonly design: Design;
  readonly builder: NetlistBuilder;
  readonly mapping?: Mapping;
  readonly matchesOf: Matcher;
  /** The input nodes that some stage reads. */
  readonly used: ReadonlySet<number>;
  /** The nodes that have a name in the waves. */
  readonly labelled: ReadonlySet<number>;
  /** Where the rails of computed bits are noted, by node, for naming. */
  readonly computed: Map<number, Rails>;
  placed(link: Link): PlacedLink;
  nextReset(): Net;
}

/** Places a stage's logic, the registers and RAMs after it, and the acknowledgements to its inputs. */
export function placeStage(site: Site, stage: Stage): void {
  new StagePlacer(site, stage).place();
}

class StagePlacer {
  private readonly builder: NetlistBuilder;
  private readonly wires: Wires;
  private readonly home: string;
  private readonly conditions = new Map<Region, Tap>();
  /** For each region, single nets that rise once for each token that opens it. The acknowledgement waits for all. */
  private readonly evidence = new Map<Region, Net[]>();

  constructor(
    private readonly site: Site,
    private readonly stage: Stage,
  ) {
    const { logic } = site.design;
    this.builder = site.builder;
    this.home = nameOf(stage);
    // Every consumer waits for every bit that any consumer reads, since all share one request.
    const offered = stage.inputs.flatMap(({ link }) => offeredBits(link).filter((bit) => site.used.has(nodeOf(bit))));
    const roots = [...stageRoots(stage, logic), ...offered];
    this.wires = new Wires(logic, roots, stage.inputs[0].link.carried[0].bit);
  }

  place(): void {
    const { builder, site, stage, wires } = this;
    const finishOutputs = stage.outputs.map((link) => this.tapOutput(link));
    for (const { region } of stage.inputs) this.tapConditions(region);
    for (const wire of [...wires.all]) this.tapConditions(wire.region);
    const named = this.map();
    for (const input of stage.inputs) this.connectInput(input.link, input.region);
    for (const wire of wires.all)
      wire.rails ??= inBlock(builder, wire.block || this.home, () => placeWire(builder, wire));
    for (const [node, { rails }] of named) if (rails) site.computed.set(node, rails);
    for (const finish of finishOutputs) finish();
    inBlock(builder, `${this.home}.completion`, () => this.acknowledge());
  }

  /** Returns the named wires, by node. */
  private map(): Map<number, Wire> {
    const { site, stage, wires } = this;
    const named = new Map<number, Wire>();
    wires.byNode.forEach((wire, node) => {
      wire.isNamed = site.labelled.has(node);
      if (wire.isNamed) named.set(node, wire);
    });
    for (const { link } of stage.inputs.filter(({ link }) => site.placed(link).done !== undefined)) {
      for (const { bit } of link.carried) {
        const wire = wires.find(bit);
        if (wire) wire.isRegistered = true;
      }
    }
    mapWires(wires, { mapping: site.mapping, matchesOf: site.matchesOf });
    return named;
  }

  /** Notes what a link takes from the stage. Returns what is left to do once that has rails. */
  private tapOutput(link: Link): () => void {
    const region = regionOf(link, this.site.design.logic);
    this.tapConditions(region);
    const taps = link.carried.map(({ next }) => this.wires.tap(next, region, true));
    const finishRams = link.accesses.map((access) => this.tapRam(access, this.site.placed(link)));
    return () => {
      this.addEvidence(region, this.site.placed(link).fill(taps.map(railsAt), this.site.nextReset));
      for (const finish of finishRams) finish();
    };
  }

  private tapRam({ name, memory, region, address, write, data, isNull }: RamAccess, link: PlacedLink): () => void {
    const { builder } = this;
    this.tapConditions(region);
    const request = (pin: string, bits: readonly Bit[], home: Region, conditional: boolean) => {
      const taps = bits.map((bit) => this.wires.tap(bit, home, true));
      return () => busOf(builder, pin, taps.map(railsAt), conditional);
    };
    const addressBus = request('address', address, region, false);
    const writeBus = write && request('write', [write.enable], region, false);
    const dataBus = write && request('dataIn', write.data, write.region, write.region !== region);
    const reply = (pin: string, bits: readonly Bit[], width: number) => {
      const rails = Array.from({ length: width }, (_, i): Rails => {
        return i < bits.length ? link.railsOf(bits[i]) : [builder.net(), builder.net()];
      });
      return busOf(builder, pin, rails, true);
    };
    return () =>
      inBlock(builder, name, () => {
        const ko = builder.net('ko');
        builder.macro({
          kind: 'ncl-ram',
          scope: builder.scope,
          memory,
          address: addressBus(),
          write: writeBus?.(),
          dataIn: dataBus?.(),
          ko,
          dataOut: reply('dataOut', data, memory.width),
          isNull: memory.nullColumn ? reply('isNull', isNull === undefined ? [] : [isNull], 1) : undefined,
          // Unbuffered, so that the RAM has seen the request fall before the register beside it can take a new token.
          ki: link.request,
        });
        this.addEvidence(region, builder.gate('INV', [ko]));
      });
  }

  private tapConditions(region: Region): void {
    if (!region.parent || this.conditions.has(region)) return;
    this.conditions.set(region, this.wires.condition(region));
    this.tapConditions(region.parent);
  }

  private conditionRails(region: Region): Rails {
    return railsAt(this.conditions.get(region) as Tap);
  }

  private connectInput(link: Link, region: Region): void {
    const placed = this.site.placed(link);
    for (const bit of offeredBits(link)) {
      const wire = this.wires.find(bit);
      if (wire) wire.rails = placed.railsOf(bit);
    }
    const carried = link.carried.map(({ bit }) => this.wires.find(bit));
    if (placed.done === undefined || (!region.parent && carried.every((wire) => wire?.observed))) return;
    // The register's own completion tree observes all its bits at no cost.
    for (const wire of carried) if (wire) wire.observed = true;
    if (!region.parent) this.addEvidence(region, placed.done);
  }

  private addEvidence(region: Region, net: Net): void {
    for (let outer: Region | undefined = region; outer; outer = outer.parent) {
      if (!this.evidence.has(outer)) this.evidence.set(outer, []);
    }
    this.evidence.get(region)?.push(net);
  }

  /** Rises when the region is done with a token, or shut for it. */
  private orShut(net: Net, region: Region): Net {
    return this.builder.gate('TH12', [net, this.conditionRails(region)[0]]);
  }

  private acknowledge(): void {
    const { builder, site, stage } = this;
    const conditional = stage.inputs.filter(({ region }) => region.parent);
    for (const { link, region } of conditional) {
      this.addEvidence(region, builder.gate('TH22', [site.placed(link).done as Net, this.conditionRails(region)[1]]));
    }
    for (const { observed, rails, region } of this.wires.all) {
      if (!observed && rails) this.addEvidence(region, builder.gate('TH12', rails));
    }
    for (const region of [...this.evidence.keys()].sort((a, b) => b.id - a.id)) {
      const nets = this.evidence.get(region) ?? [];
      if (region.parent) this.addEvidence(region.parent, this.orShut(agreement(builder, nets), region));
    }
    const done = agreement(builder, this.evidence.get(site.design.logic.root) ?? []);

    // The conditions must stand until the inputs that they select have been acknowledged.
    const selected = conditional.map(({ link, region }) => {
      let net = builder.gate('TH22', [done, this.conditionRails(region)[1]]);
      site.placed(link).acknowledgements.push(net);
      for (let outer = region; outer.parent; outer = outer.parent) net = this.orShut(net, outer);
      return net;
    });
    const acknowledgement = agreement(builder, [done, ...selected]);
    for (const { link, region } of stage.inputs) {
      if (!region.parent) site.placed(link).acknowledgements.push(acknowledgement);
    }
  }
}
