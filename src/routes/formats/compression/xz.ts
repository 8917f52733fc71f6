import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../../../support/diagnostic.ts';
import { damaged, OVER_LIMIT, type Unpacked } from './unpacked.ts';

interface XzExports {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

/** The words of a decoder's context. */
const [BUFFER_SIZE, INPUT, INPUT_USED, INPUT_SIZE, OUTPUT, OUTPUT_USED] = [0, 1, 2, 3, 4, 5];
/** The results of XZ Embedded. */
const [OK, STREAM_END] = [0, 1];
const UNSUPPORTED = [2, 3, 4, 6];

/**
 * The WebAssembly decoder inside xz-decompress. It is called directly, since the package's wrapper is asynchronous and
 * stops in silence after the first of several streams.
 */
function loadDecoder(): XzExports {
  const source = readFileSync(createRequire(import.meta.url).resolve('xz-decompress'), 'latin1');
  const code = Buffer.from(/application\/wasm;base64,([\w+/=]{100,})/.exec(source)?.[1] ?? '', 'base64');
  return new WebAssembly.Instance(new WebAssembly.Module(code)).exports as unknown as XzExports;
}

/** Unpacks one xz stream, or several in a row. */
export function unxz(packed: Buffer, file: string, maxBytes: number): Unpacked {
  const decoder = loadDecoder();
  const pieces: Uint8Array[] = [];
  let [offset, size] = [0, 0];
  let context = decoder.create_context();
  // Memory may grow in any call, which detaches the views of it.
  const words = () => new Uint32Array(decoder.memory.buffer, context, 6);
  while (size <= maxBytes) {
    if (words()[INPUT_USED] === words()[INPUT_SIZE]) {
      const slice = packed.subarray(offset, offset + words()[BUFFER_SIZE]);
      new Uint8Array(decoder.memory.buffer).set(slice, words()[INPUT]);
      decoder.supply_input(context, slice.length);
      offset += slice.length;
    }
    const result = decoder.get_next_output(context);
    if (UNSUPPORTED.includes(result)) {
      throw new InputError(`cannot read ${file} because its xz data needs an unusual filter, check or dictionary`, {
        remedy: 'unpack it with unxz',
      });
    }
    if (result !== OK && result !== STREAM_END) throw damaged(file, 'xz');
    const state = words();
    const [made, unused] = [state[OUTPUT_USED], state[INPUT_SIZE] - state[INPUT_USED]];
    pieces.push(new Uint8Array(decoder.memory.buffer, state[OUTPUT], made).slice());
    size += made;
    state[OUTPUT_USED] = 0;
    if (result === STREAM_END) {
      offset -= unused;
      while (packed[offset] === 0) offset++;
      decoder.destroy_context(context);
      context = decoder.create_context();
    }
    const isOver = offset === packed.length && (result === STREAM_END || (unused === 0 && made === 0));
    if (isOver && size <= maxBytes) return { bytes: Buffer.concat(pieces), truncated: result !== STREAM_END };
  }
  return OVER_LIMIT;
}
