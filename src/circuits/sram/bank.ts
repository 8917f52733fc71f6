import { agreement, type CompletionStyle, completion } from '../../design/ncl/completion.ts';
import { busOf, newRails, type Rails } from '../../design/ncl/rails.ts';
import { evenGroups, fanOutTree, resetTree } from '../../design/placing.ts';
import { NetlistBuilder } from '../../netlist/builder.ts';
import type { Net, Netlist } from '../../netlist/netlist.ts';
import { sum } from '../../support/lists.ts';
import { type Answer, placeUnit, type Request, UNIT_WORDS } from './unit.ts';

export type SramShape = { words: number; width: number; nullColumn: boolean; guarded?: boolean };

const ROW_BITS = Math.log2(UNIT_WORDS);
const UNITS_PER_GROUP = 4;
const BITS_PER_REQUEST_BUFFER = 6;

/** The fields of a request, by their widths. */
export function requestShape({ words, width, nullColumn }: SramShape): Record<string, number> {
  return { address: Math.log2(words), write: 1, data: width, ...(nullColumn && { isNull: 1 }) };
}

/**
 * The bank: input register, decoders, units, a register for each group of four units, and the output register.
 * Answers travel as the rails of the word and then one more, for an access that gives no word.
 */
class Bank {
  private readonly builder = new NetlistBuilder('sram');
  private readonly nextReset: () => Net;

  constructor(
    private readonly shape: SramShape,
    private readonly style?: CompletionStyle,
  ) {
    const inputBits = sum(Object.values(requestShape(shape)));
    const groups = Math.ceil(shape.words / UNIT_WORDS / UNITS_PER_GROUP);
    this.nextReset = resetTree(this.builder, 2 * inputBits + (groups + 1) * (2 * shape.width + 1) + groups);
  }

  build(): Netlist {
    const { builder } = this;
    const [inputRequest, groupRequest] = [builder.net(), builder.net()];
    const { port, fields, done } = this.input(inputRequest);
    const { selects, request } = builder.within('decoder', () => this.decode(fields));
    const { guarded = true } = this.shape;
    const answers = selects.map((select, i) =>
      builder.within(`unit${i}`, () => placeUnit(builder, select, request, guarded)),
    );
    const groups = evenGroups([...selects.keys()], UNITS_PER_GROUP).map((units, i) =>
      builder.within(`group${i}`, () =>
        this.group(
          units.map((unit) => selects[unit]),
          units.map((unit) => answers[unit]),
          groupRequest,
        ),
      ),
    );
    const merged = builder.within('merge', () => {
      const rails = groups[0].map((_, rail) => this.any(groups.map((group) => group[rail])));
      const taken = builder.gate('TH12', this.outcome(rails), { name: 'done' });
      agreement(builder, [done, taken], { inverted: true, output: inputRequest });
      return rails;
    });
    builder.ports = { style: 'ncl', inputs: [port], outputs: [this.output(merged, groupRequest)] };
    return builder.build();
  }

  private input(ki: Net) {
    const { builder } = this;
    const given = Object.entries(requestShape(this.shape)).map(([name, width]) => ({
      name,
      bits: Array.from({ length: width }, () => newRails(builder)),
    }));
    const { fields, done } = builder.within('request', () => {
      const requests = fanOutTree(builder, ki, given.flatMap(({ bits }) => bits).length, BITS_PER_REQUEST_BUFFER);
      const held = given.map(({ name, bits }) => {
        const taps = requests.splice(0, bits.length);
        return [
          name,
          bits.map(([zero, one], i): Rails => [this.hold(zero, taps[i]), this.hold(one, taps[i])]),
        ] as const;
      });
      builder.signal('ki', [ki]);
      builder.channel(
        'request',
        held.map(([name, bits]) => busOf(builder, name, bits)),
        ki,
      );
      return {
        fields: Object.fromEntries(held),
        done: completion(
          builder,
          held.flatMap(([, bits]) => bits),
          this.style,
        ),
      };
    });
    const port = builder.within('in', () => {
      const buses = given.map(({ name, bits }) => busOf(builder, name, bits));
      return builder.channel('in', buses, builder.gate('INV', [done], { name: 'ko' }));
    });
    return { port, fields, done };
  }

  private decode({ address, write: [[read, write]], data, isNull }: Record<string, Rails[]>) {
    const { builder } = this;
    const buffered = (net: Net) => builder.gate('BUF', [net]);
    const onlyIf = (condition: Net, bits: readonly Rails[]) =>
      bits.map(
        ([zero, one]): Rails =>
          [zero, one].map((rail) => buffered(builder.gate('TH22', [rail, condition]))) as [Net, Net],
      );
    const storesData = isNull ? builder.gate('TH22', [write, isNull[0][0]]) : write;
    const request: Request = {
      rows: this.oneHot(address.slice(0, ROW_BITS)).map(buffered),
      read: buffered(read),
      write: buffered(write),
      data: onlyIf(buffered(storesData), data),
      isNull: isNull && onlyIf(write, isNull)[0],
    };
    const selects =
      address.length > ROW_BITS ? this.oneHot(address.slice(ROW_BITS)) : [builder.gate('TH12', [read, write])];
    builder.signal('AD', request.rows);
    builder.signal('UNIT_SEL', selects);
    return { selects, request };
  }

  private oneHot(bits: readonly Rails[]): readonly Net[] {
    if (bits.length <= 3) {
      return Array.from({ length: 2 ** bits.length }, (_, value) =>
        agreement(
          this.builder,
          bits.map((rails, i) => rails[(value >> i) & 1]),
        ),
      );
    }
    const [low, high] = [this.oneHot(bits.slice(0, 3)), this.oneHot(bits.slice(3))];
    return high.flatMap((upper) => low.map((lower) => this.builder.gate('TH22', [lower, upper])));
  }

  /** Only the selected group sees the request, since an idle register would not show that its buffer had switched. */
  private group(selects: readonly Net[], answers: readonly Answer[], request: Net): Net[] {
    const { builder } = this;
    const ki = builder.gate('BUF', [this.hold(this.any(selects), request)], { name: 'ki' });
    const units = answers.map(({ dataN, emptyN }) => [...dataN.flat(), emptyN]);
    const cell = units.length > 1 ? `NAND${units.length}` : 'INV';
    return units[0].map((_, rail) =>
      this.hold(
        builder.gate(
          cell,
          units.map((unit) => unit[rail]),
        ),
        ki,
      ),
    );
  }

  private output(merged: readonly Net[], groupRequest: Net) {
    const { builder } = this;
    return builder.within('out', () => {
      const ki = builder.net('ki');
      const request = builder.gate('BUF', [ki]);
      const rails = merged.map((rail) => this.hold(rail, request));
      const found = this.outcome(rails);
      builder.gate('TH12B', found, { output: groupRequest });
      return builder.channel(
        'out',
        [busOf(builder, 'found', [found]), busOf(builder, 'word', wordOf(rails), true)],
        ki,
      );
    });
  }

  /** Whether an answer has a word, as a dual-rail bit that waits for all of it. */
  private outcome(rails: readonly Net[]): Rails {
    return [rails[rails.length - 1], completion(this.builder, wordOf(rails), this.style)];
  }

  private hold(rail: Net, request: Net): Net {
    return this.builder.gate('TH22N', [rail, request, this.nextReset()]);
  }

  private any(nets: readonly Net[]): Net {
    if (nets.length > 4) return this.any(evenGroups(nets, 4).map((group) => this.any(group)));
    return nets.length > 1 ? this.builder.gate(`TH1${nets.length}`, nets) : nets[0];
  }
}

function wordOf(rails: readonly Net[]): Rails[] {
  return Array.from({ length: rails.length >> 1 }, (_, bit) => [rails[2 * bit], rails[2 * bit + 1]]);
}

/** The thesis's SRAM, cell by cell. Every request is answered: with `found` 1 and `word`, or with `found` 0 alone. */
export function sramBank(shape: SramShape, style?: CompletionStyle): Netlist {
  return new Bank(shape, style).build();
}
