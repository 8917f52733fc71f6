import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

/** The part of vcd-stream's Emscripten module that is used here. */
interface VcdModule {
  HEAPU8: Uint8Array;
  addFunction(callback: (...values: never[]) => unknown, signature: string): number;
  ccall(name: string, result: 'number', types: string[], values: (number | string | Uint8Array)[]): number;
}

export const [LOW, HIGH, UNKNOWN, FLOATING] = [0, 1, 2, 3];

/** An identifier as a key. One of up to four ASCII characters is a number, which is far quicker to look up. */
export type IdKey = number | string;

export function keyOf(bytes: Uint8Array, start = 0, length = bytes.length): IdKey {
  let key = 0;
  for (let i = start; i < start + length; i++) {
    if (length > 4 || bytes[i] > 127) return String.fromCharCode(...bytes.subarray(start, start + length));
    key = (key << 7) | bytes[i];
  }
  return key;
}

/** `levelOf` gives the level of each bit of the new value, counted from the least significant. */
export type OnChange = (id: IdKey, time: number, levelOf: (bit: number) => number) => void;

/** vcd-stream's numbers for a scalar change to 0, 1, x and z, and for a vector change. */
const SCALAR_LEVELS: Record<number, number> = { 14: LOW, 15: HIGH, 16: UNKNOWN, 18: FLOATING };
const VECTOR_COMMAND = 30;
/** The text is handed over on the module's stack, which is small. */
const SLICE_BYTES = 2 ** 14;

/**
 * vcd-stream's WebAssembly parser, for the body of one trace. It is called directly, since the package's stream
 * wrapper prints errors and carries on, and makes big integers of every value.
 */
export async function createDecoder(onChange: OnChange): Promise<(text: string) => void> {
  const folder = new URL('../../../wasm/vcd-stream/', import.meta.url);
  const create = createRequire(import.meta.url)(fileURLToPath(new URL('vcd.cjs', folder)));
  const module: VcdModule = await create({ wasmBinary: readFileSync(new URL('vcd.wasm', folder)) });
  const heap = module.HEAPU8;
  const current = { command: 0, values: 0, valueWords: 0, masks: 0, maskWords: 0 };
  const bitAt = (start: number, words: number, bit: number) =>
    bit < 64 * words ? (heap[start + (bit >> 3)] >> (bit & 7)) & 1 : 0;
  const vectorLevel = (bit: number) =>
    bitAt(current.values, current.valueWords, bit) + 2 * bitAt(current.masks, current.maskWords, bit);
  const scalarLevel = (bit: number) => {
    const level = SCALAR_LEVELS[current.command];
    return bit > 0 && level === HIGH ? LOW : level;
  };
  const changed = (
    name: number,
    length: number,
    time: bigint,
    command: number,
    valueWords: number,
    values: number,
    maskWords: number,
    masks: number,
  ) => {
    current.command = command;
    current.values = values;
    current.valueWords = valueWords;
    current.masks = masks;
    current.maskWords = maskWords;
    onChange(keyOf(heap, name, length), Number(time), command === VECTOR_COMMAND ? vectorLevel : scalarLevel);
  };
  const ignored = (signature: string) => module.addFunction(() => 0, signature);
  const callbacks = [ignored('vii'), module.addFunction(changed, 'viijiiiii'), ignored('viiiii'), ignored('iii')];
  const call = (name: string, ...values: (number | string | Uint8Array)[]) =>
    module.ccall(
      name,
      'number',
      values.map((value) => (typeof value === 'object' ? 'array' : typeof value)),
      values,
    );
  const parser = call('init', ...callbacks);
  call('setTrigger', parser, '');
  const decode = (text: string) => {
    const bytes = Buffer.from(text, 'latin1');
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      const slice = bytes.subarray(start, start + SLICE_BYTES);
      const status = call('execute', parser, ...callbacks, slice, slice.length);
      if (status !== 0) throw new Error(`vcd-stream refused checked text with status ${status}`);
    }
  };
  decode('$enddefinitions $end\n');
  return decode;
}
