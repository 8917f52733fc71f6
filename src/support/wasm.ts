import { readFileSync } from 'node:fs';

const compiled = new Map<string, WebAssembly.Module>();

/** The exports of a new instance of a module in wasm/, which is compiled at its first use. */
export function instantiateWasm<Calls>(
  name: 'kernel' | 'module' | 'wavefront',
  memory: WebAssembly.Memory,
  imports: WebAssembly.Imports = {},
): Calls {
  const module =
    compiled.get(name) ?? new WebAssembly.Module(readFileSync(new URL(`../../wasm/${name}.wasm`, import.meta.url)));
  compiled.set(name, module);
  return new WebAssembly.Instance(module, { ...imports, env: { memory } }).exports as Calls;
}
