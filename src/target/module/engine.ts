import { basename, extname } from 'node:path';
import type { CompiledTable, Engine } from '../../engines/engine.ts';
import { InputError } from '../../support/diagnostic.ts';
import { hasField } from './design.ts';
import type { UserModule } from './load.ts';
import { declaredIn } from './parameters.ts';

const GUIDE = 'docs/guides/add-an-engine.md shows a whole engine';
const NEEDED = { nodes: 'number', stages: 'number', memoryBits: 'number', lookup: 'function', design: 'function' };

export const exportsEngine = ({ exports }: UserModule): boolean => hasField(exports.default, 'compile');

/** Checks what a user's `compile` gave, and has the errors of its methods point at the user's lines. */
function guarded(module: UserModule, compiled: CompiledTable, takesUpdates: boolean): CompiledTable {
  const refuse = (fault: string) =>
    new InputError(`cannot use the engine because ${fault}`, { place: { file: module.path }, remedy: GUIDE });
  for (const [field, type] of Object.entries({ ...NEEDED, ...(takesUpdates && { update: 'function' }) })) {
    if (typeof compiled?.[field as keyof CompiledTable] !== type) throw refuse(`compile returns no ${type} ${field}`);
  }
  const methods: Partial<CompiledTable> = {
    lookup(address) {
      const hop = module.guard('look an address up', () => compiled.lookup(address));
      if (Number.isInteger(hop)) return hop;
      throw refuse(`lookup returns the ${typeof hop} ${hop}, and not the number of a hop or NO_ROUTE`);
    },
    figures: () => module.guard("work out the engine's figures", () => compiled.figures?.() ?? {}),
    design() {
      const design = module.guard('build the design', () => compiled.design());
      if (!hasField(design, 'links')) throw refuse('its design method returns no design');
      for (const [ports, field] of [[design.inputs, 'address'] as const, [design.outputs, 'hop'] as const]) {
        const names = ports.flatMap(({ fields }) => fields.map(({ name }) => name.replace(/_\d+$/, '')));
        if (!names.includes(field)) throw refuse(`no port of its design has the field ${field}`);
      }
      return design;
    },
    update: compiled.update && ((update) => module.guard('apply an update', () => compiled.update?.(update) ?? [])),
  };
  return new Proxy({} as CompiledTable, { get: (_, key) => Reflect.get(key in methods ? methods : compiled, key) });
}

/** The engine that a module exports, with what it leaves unsaid filled in. */
export function engineIn(module: UserModule): Engine {
  const { path, files } = module;
  const written = module.exports.default as Partial<Engine> & Pick<Engine, 'compile'>;
  if (!exportsEngine(module) || typeof written.compile !== 'function') {
    throw new InputError(`cannot use ${path} as an engine because its default export has no method compile`, {
      remedy: GUIDE,
    });
  }
  const {
    name = basename(path, extname(path)),
    about = '',
    source = '',
    maxWidth = 32,
    takesUpdates = false,
  } = written;
  return {
    name,
    about,
    source,
    maxWidth,
    takesUpdates,
    files,
    parameters: declaredIn(path, written.parameters ?? module.exports.parameters ?? {}),
    compile(table, parameters, updates) {
      const compiled = module.guard('compile the table', () => written.compile(table, parameters, updates));
      return guarded(module, compiled, takesUpdates);
    },
  };
}
