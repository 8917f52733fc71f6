import type { NetlistBuilder } from '../../../../netlist/builder.ts';
import type { Memory } from '../../../../netlist/macros.ts';
import type { Net } from '../../../../netlist/netlist.ts';
import type { Data } from '../../../processes/expressions/data.ts';
import { fail, type Position, type Sources } from '../../../sources.ts';
import { parseFiles } from '../../parse/index.ts';
import type { Module, SourceText } from '../../syntax.ts';
import type { Body } from '../model/body.ts';

/** The parameters that only the models in gates/ram.v can honour. */
const MODEL_ONLY =
  'IMAGE KEY_BITS ACKNOWLEDGE READ READ_RETURN READ_CYCLE NULL_READ NULL_READ_RETURN NULL_READ_CYCLE WRITE WRITE_CYCLE'.split(
    ' ',
  );

const PARAMETERS = `parameter PORTS = 1, WIDTH = 8, DEPTH = 2, ADDRESS_BITS = 1, NULL_COLUMN = 0, CONTENTS = 0,
  WRITABLE = 0, ${MODEL_ONLY.map((name) => `${name} = 0`).join(', ')}`;

/** The ports of the RAMs in gates/ram.v. */
const PORTS = {
  NCL_RAM: `output [PORTS*WIDTH-1:0] dataOut_0, dataOut_1, output [PORTS-1:0] isNull_0, isNull_1, ko,
    input [PORTS*ADDRESS_BITS-1:0] address_0, address_1, input [PORTS-1:0] write_0, write_1,
    input [PORTS*WIDTH-1:0] dataIn_0, dataIn_1, input [PORTS-1:0] ki, input rst`,
  SYNC_RAM: `output [PORTS*WIDTH-1:0] dataOut, output [PORTS-1:0] isNull, input [PORTS-1:0] clock, enable,
    input [PORTS*ADDRESS_BITS-1:0] address, input [PORTS-1:0] write, input [PORTS*WIDTH-1:0] dataIn, input rst`,
};

const shells = new WeakSet<Module>();
export const isBuiltInRam = (module: Module): boolean => shells.has(module);

/** Gives each RAM that is used and not defined an empty module, which the simulator's own model fills. */
export function declareBuiltInRams({ definitions, instantiated }: SourceText, sources: Sources): void {
  for (const [name, ports] of Object.entries(PORTS)) {
    if (!instantiated.has(name) || definitions.has(name)) continue;
    const text = `\`timescale 1ps / 1ps\nmodule ${name} #(${PARAMETERS}) (${ports}); endmodule`;
    const shell = parseFiles([{ name: `the built-in ${name}`, text }], sources, {}).definitions.get(name) as Module;
    shells.add(shell);
    definitions.set(name, shell);
  }
}

function parameterOf({ root }: Body, name: string): bigint {
  const entry = root.entries.get(name);
  return entry?.kind === 'parameter' ? BigInt(entry.value().constant.value) : 0n;
}

function memoryOf(body: Body, name: string, at: Position): Memory {
  const given = MODEL_ONLY.find((parameter) => parameterOf(body, parameter) !== 0n);
  if (given)
    fail(at, `cannot give the built-in ${body.module.name} the parameter ${given}`, 'add its model, gates/ram.v');
  const [width, depth, nullColumn] = ['WIDTH', 'DEPTH', 'NULL_COLUMN'].map((each) => Number(parameterOf(body, each)));
  if (width < 1 || depth < 1) fail(at, `cannot make a RAM of ${depth} words of ${width} bits`);
  const digits = parameterOf(body, 'CONTENTS').toString(2);
  const contents = Array.from({ length: Math.min(depth, Math.ceil(digits.length / width)) }, (_, word) => {
    const end = digits.length - word * width;
    return BigInt(`0b${digits.slice(Math.max(0, end - width), end)}`);
  });
  return { name, width, depth, contents, nullColumn: nullColumn !== 0, group: name };
}

/** Adds a macro for each port of a built-in RAM, in the builder's scope. `netsOf` gives the nets of a pin. */
export function placeRam(
  builder: NetlistBuilder,
  body: Body,
  { name, at }: { name: string; at: Position },
  netsOf: (pin: Data) => Net[],
): void {
  const memory = memoryOf(body, name, at);
  const pins = new Map(body.ports.map(({ data }) => [data.name, netsOf(data)]));
  const count = Number(parameterOf(body, 'PORTS'));
  for (let port = 0; port < count; port++) {
    const nets = (pin: string) => {
      const all = pins.get(pin) ?? [];
      return all.slice((port * all.length) / count, ((port + 1) * all.length) / count);
    };
    const shared = { scope: builder.scope, memory };
    if (body.module.name === 'SYNC_RAM') {
      const [[clock], [enable], [write], [flag]] = ['clock', 'enable', 'write', 'isNull'].map(nets);
      const [address, dataIn, dataOut] = ['address', 'dataIn', 'dataOut'].map(nets);
      const isNull = memory.nullColumn ? flag : undefined;
      builder.macro({ kind: 'clocked-ram', ...shared, clock, enable, address, write, dataIn, dataOut, isNull });
      continue;
    }
    const bus = (pin: string, conditional = true) =>
      builder.bus(count > 1 ? `${pin}${port}` : pin, nets(`${pin}_0`), nets(`${pin}_1`), {
        conditional,
        nameRails: false,
      });
    const isWritable = (parameterOf(body, 'WRITABLE') >> BigInt(port)) & 1n;
    builder.macro({
      kind: 'ncl-ram',
      ...shared,
      address: bus('address', false),
      ...(isWritable ? { write: bus('write', false), dataIn: bus('dataIn') } : {}),
      ko: nets('ko')[0],
      dataOut: bus('dataOut'),
      isNull: memory.nullColumn ? bus('isNull') : undefined,
      ki: nets('ki')[0],
    });
  }
}
