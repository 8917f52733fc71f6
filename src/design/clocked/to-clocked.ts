import type { NetlistBuilder } from '../../netlist/builder.ts';
import type { ClockedChannel, Net, Netlist } from '../../netlist/netlist.ts';
import { builderFor } from '../../technology/substitutes.ts';
import type { Technology } from '../../technology/types.ts';
import type { Design } from '../graph.ts';
import { type Bit, nodeOf, TRUE } from '../logic.ts';
import { inBlock, namedRuns, resetTree } from '../placing.ts';
import { CellMapper } from './cells.ts';
import { gatedGroups, placeClockGate, placeClockTree } from './clock-tree.ts';
import { Control } from './control.ts';
import type { FlipFlop, Machine, Port, RamPort } from './machine.ts';

export interface ClockedOptions {
  /** Give outputs a `ready` input, so that a sink can stall the circuit. It costs an enable on every register. */
  backPressure?: boolean;
  /** Stop the clock of each register that takes no token, with clock gates in place of its multiplexers. */
  clockGating?: boolean;
  /** If it has Liberty cells, the gates are found among those by their function, or built from them. */
  technology?: Technology;
}

const requestBits = ({ enable, address, write }: RamPort) => [
  enable,
  ...address,
  ...(write ? [write.enable, ...write.data] : []),
];
const portBits = ({ fields, valid }: Port) => [...fields.flatMap(({ bits }) => bits), valid];

function readBy(flipFlop: FlipFlop | undefined): Bit[] {
  if (!flipFlop) return [];
  return flipFlop.gated ? [flipFlop.d, flipFlop.gated.enable, flipFlop.gated.next] : [flipFlop.d];
}

/** The flip-flops that the outputs and RAMs depend on. */
function flipFlopsInUse({ logic, flipFlops }: Machine, roots: readonly Bit[]): FlipFlop[] {
  const byNode = new Map(flipFlops.map((flipFlop) => [nodeOf(flipFlop.q), flipFlop]));
  const used = new Set<number>();
  for (let wanted = roots; wanted.length > 0; ) {
    wanted = logic.reach(wanted, used).flatMap((node) => readBy(byNode.get(node)));
  }
  return flipFlops.filter(({ q }) => used.has(nodeOf(q)));
}

/** Makes the nets that a RAM drives. Returns a function that adds the RAM once the logic before it is placed. */
function declareRam(builder: NetlistBuilder, mapper: CellMapper, ram: RamPort): (clock: Net) => void {
  const { block, memory, enable, address, write, data } = ram;
  const named = (name: string, nets: Net[]) => builder.signal(name, nets).nets;
  const [dataOut, isNull] = inBlock(builder, block, () => [
    named('dataOut', builder.nets(memory.width)),
    memory.nullColumn ? named('isNull', builder.nets(1)) : [],
  ]);
  for (const [i, bit] of data.entries()) mapper.bind(bit, dataOut[i]);
  if (ram.isNull !== undefined) mapper.bind(ram.isNull, isNull[0]);
  const pins = (name: string, bits: readonly Bit[]) =>
    named(
      name,
      bits.map((bit) => mapper.take(bit)),
    );
  return (clock) =>
    inBlock(builder, block, () =>
      builder.macro({
        kind: 'clocked-ram',
        scope: builder.scope,
        memory,
        clock,
        enable: pins('enable', [enable])[0],
        address: pins('address', address),
        write: write && pins('write', [write.enable])[0],
        dataIn: write && pins('dataIn', write.data),
        dataOut,
        isNull: isNull.at(0),
      }),
    );
}

/** The forward wires of a port, with nets from `netOf`. */
function forwardWires(
  builder: NetlistBuilder,
  { name, fields, valid }: Port,
  netOf: (bit: Bit) => Net,
): ClockedChannel {
  return inBlock(builder, name, () => ({
    name,
    signals: fields.map((field) => builder.signal(field.name, field.bits.map(netOf))),
    valid: builder.signal('valid', [netOf(valid)]).nets[0],
  }));
}

function readyWire(builder: NetlistBuilder, { name, ready }: Port, netOf: (bit: Bit) => Net): Net | undefined {
  return ready === TRUE ? undefined : inBlock(builder, name, () => builder.signal('ready', [netOf(ready)]).nets[0]);
}

/** Boolean gates and flip-flops for a design, one cycle a register, with a balanced clock tree. */
export function toClocked(
  design: Design,
  { backPressure = false, clockGating, technology }: ClockedOptions = {},
): Netlist {
  const { machine } = new Control(design, backPressure, clockGating);
  const { rams, inputs, outputs, labels } = machine;
  const builder = builderFor(design.name, 'sync', technology);
  const roots = [...outputs.flatMap(portBits), ...inputs.map(({ ready }) => ready), ...rams.flatMap(requestBits)];
  const flipFlops = flipFlopsInUse(machine, roots);
  const groups = gatedGroups(flipFlops);
  const gated = new Set(groups.flatMap((group) => group.flipFlops));
  const free = flipFlops.filter((flipFlop) => !gated.has(flipFlop));
  const inputOf = (flipFlop: FlipFlop) => (flipFlop.gated && gated.has(flipFlop) ? flipFlop.gated.next : flipFlop.d);
  const sampled = [...flipFlops.map(inputOf), ...groups.map(({ enable }) => enable)];
  const mapper = new CellMapper(builder, machine.logic, [...roots, ...sampled]);
  const take = (bit: Bit) => mapper.take(bit);
  const source = (bit: Bit) => {
    const net = builder.net();
    mapper.bind(bit, net);
    return net;
  };

  const clock = builder.net('clk');
  const taps = placeClockTree(builder, clock, free.length + rams.length, groups.length);
  const nextReset = resetTree(builder, flipFlops.filter(({ reset }) => reset !== undefined).length);
  const inputWires = inputs.map((port) => forwardWires(builder, port, source));
  const outputReadies = outputs.map((port) => readyWire(builder, port, source));
  const states = flipFlops.map(({ q }) => source(q));
  const addRams = rams.map((ram) => declareRam(builder, mapper, ram));

  mapper.place();
  const clocks = new Map(free.map((flipFlop, i) => [flipFlop, taps.free[i]]));
  for (const [i, group] of groups.entries()) {
    const { block } = group.flipFlops[0];
    const pulses = inBlock(builder, block, () => placeClockGate(builder, take(group.enable), taps.forGates[i]));
    for (const flipFlop of group.flipFlops) clocks.set(flipFlop, pulses);
  }
  for (const [i, flipFlop] of flipFlops.entries()) {
    const { reset, block } = flipFlop;
    inBlock(builder, block, () => {
      const pins = [take(inputOf(flipFlop)), clocks.get(flipFlop) as Net];
      if (reset === undefined) builder.gate('DFF', pins, { output: states[i] });
      else builder.gate(reset ? 'DFFD' : 'DFFN', [...pins, nextReset()], { output: states[i] });
    });
  }
  for (const [i, addRam] of addRams.entries()) addRam(taps.free[free.length + i]);
  builder.ports = {
    style: 'sync',
    clock,
    inputs: inputs.map((port, i) => ({ ...inputWires[i], ready: readyWire(builder, port, take) })),
    outputs: outputs.map((port, i) => ({ ...forwardWires(builder, port, take), ready: outputReadies[i] })),
  };
  for (const label of labels) {
    for (const { name, bits } of namedRuns(label, (bit) => mapper.find(bit) !== undefined)) {
      const nets = bits.map((bit) => mapper.find(bit) as Net);
      inBlock(builder, label.block, () => builder.signal(name, nets));
    }
  }
  return builder.build();
}
