import type { Kernel } from '../../kernel/kernel.ts';
import type { Macro, Memory } from '../../netlist/macros.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { InputError } from '../../support/diagnostic.ts';
import { Random } from '../../support/random.ts';
import { unknownName } from '../../support/suggest.ts';
import type { Conditions } from '../../technology/delays.ts';
import type { AccessCost } from '../../technology/ram-cost.ts';
import type { Problem } from '../findings.ts';
import { summablePj } from './macro-context.ts';
import { MutexModel } from './mutex.ts';
import { PortServer } from './ram-server.ts';
import { RamStore } from './ram-store.ts';

/** The RAMs and mutexes of one run, attached to its kernel. */
export class Macros {
  readonly stores = new Map<Memory, RamStore>();
  readonly servers = new Map<Macro, PortServer>();
  /** Each is told of every access that the event kernel makes. */
  readonly listeners = new Set<(cost: AccessCost) => void>();
  ramPj = 0;
  ramAccesses = 0;

  constructor({ macros, tickFs }: Netlist, kernel: Kernel, conditions: Conditions, report: (problem: Problem) => void) {
    const onAccess = (cost: AccessCost) => {
      this.ramAccesses++;
      this.ramPj += summablePj(cost);
      if (this.listeners.size > 0) for (const listener of this.listeners) listener(cost);
    };
    for (const [index, macro] of macros.entries()) {
      const random = new Random(conditions.seed, `macro ${index}`);
      const context = { kernel, conditions, random, tickFs, report, onAccess };
      if (macro.kind === 'mutex') {
        new MutexModel(macro, context);
        continue;
      }
      const store = this.stores.get(macro.memory) ?? new RamStore(macro.memory, conditions, macros);
      const server = new PortServer(macro, store, context);
      this.stores.set(macro.memory, store);
      this.servers.set(macro, server);
      kernel.attachRam(macro, server);
    }
  }

  storeOf(memory: Memory | string): RamStore {
    const stores = [...this.stores.values()];
    const found = stores.filter((store) => store.memory === memory || store.memory.name === memory);
    if (found.length === 1) return found[0];
    const name = typeof memory === 'string' ? memory : memory.name;
    if (found.length > 1) throw new InputError(`cannot pick memory ${name} because ${found.length} have that name`);
    const names = stores.map((store) => store.memory.name);
    throw unknownName('memory', name, names);
  }
}
