// The circuits that the two styles compete on.
import { koggeStoneAdder, rippleAdder } from '../../circuits/adders.ts';
import { hashCircuits, hashOf } from '../../circuits/hashes.ts';
import type { Circuit } from '../../circuits/index.ts';
import { multiplier } from '../../circuits/multiplier.ts';
import type { Design, Style } from '../../design/index.ts';
import { type CompiledTable, compileTable, type Engine, findEngine, LookupJob } from '../../lookup/index.ts';
import type { FeedOptions, FeedResult, Simulation } from '../../sim/index.ts';
import { type ParameterValues, resolveParameters } from '../../support/parameters.ts';
import { calculate } from '../blocks/arithmetic.ts';
import type { Rig } from '../blocks/rig.ts';
import { sound } from '../soundness.ts';
import { type Subject, VARIANTS } from '../trie/rig.ts';

/** A design with tokens to put through it. */
export interface Entrant {
  label: string;
  design: Design;
  /** For a design that only one style has a use for. */
  onlyIn?: Style;
  /** Sends the first `count` tokens, and checks the answers. */
  run(simulation: Simulation, count: number, options?: FeedOptions): Promise<FeedResult>;
}

/** One job, which each style may do with any of the entrants. */
export interface Contest {
  name: string;
  entrants(): Entrant[];
}

export const TRIE = 'E-Ctrie';
export const TORUS = 'SAFIL torus';
/** How many `contestsOn` gives. */
export const CONTESTS = 5;

function lookups(rig: Rig, subject: Subject, label: string, known: Engine, compiled: CompiledTable): Entrant {
  const design = compiled.design();
  const { table, addresses } = subject;
  const described: CompiledTable = Object.create(compiled, { design: { value: () => design } });
  const engine = { ...known, compile: () => described };
  const jobs = new Map<number, LookupJob>();
  const jobOf = (count: number) => {
    const job = jobs.get(count) ?? new LookupJob(table, addresses.slice(0, count), { engine });
    jobs.set(count, job);
    return job;
  };
  return {
    label,
    design: jobOf(addresses.length).design,
    async run(simulation, count, options) {
      const { feed, mismatches } = await jobOf(count).run(simulation, { ...options, signal: rig.signal });
      rig.signal?.throwIfAborted();
      return sound(design.name, feed, mismatches.length);
    },
  };
}

function tries(rig: Rig, subject: Subject): Entrant[] {
  const ectrie = findEngine('ectrie');
  const variants = [
    ...Object.values(VARIANTS),
    { label: 'targeted filters and column', parameters: { bloom: 'targeted', 'null-column': true } } as const,
  ];
  return [
    ...variants.map(({ label, parameters }) => lookups(rig, subject, label, ectrie, subject.compile(parameters))),
    { ...lookups(rig, subject, 'plain, RAMs apart', ectrie, subject.compile({ 'ram-stage': true })), onlyIn: 'ncl' },
  ];
}

function designOf<P extends ParameterValues>(circuit: Circuit<P>, parameters: Partial<P> = {}): Design {
  return circuit.design?.(resolveParameters(circuit.name, circuit.parameters, parameters)) as Design;
}

export function contestsOn(rig: Rig, subject: Subject): Contest[] {
  const [operands, keys] = [rig.words('a', 'b'), rig.words('key')];
  const engineNamed = (engine: string) => [
    lookups(rig, subject, 'as written', findEngine(engine), compileTable(subject.table, { engine })),
  ];
  const arithmetic = (label: string, design: Design): Entrant => ({
    label,
    design,
    run: (simulation, count, options) => calculate(rig, simulation, operands.slice(0, count), options),
  });
  const jenkins = (): Entrant => ({
    label: 'as written',
    design: designOf(hashCircuits.find(({ name }) => name === 'jenkins') as Circuit),
    async run(simulation, count, options) {
      const feed = await rig.feed(simulation, keys.slice(0, count), options);
      const wrong = feed.outputs.filter(({ hash }, i) => Number(hash) !== hashOf('jenkins', Number(keys[i].key)));
      return sound('jenkins', feed, wrong.length);
    },
  });
  return [
    { name: TRIE, entrants: () => tries(rig, subject) },
    { name: TORUS, entrants: () => engineNamed('safil-torus') },
    { name: 'Jenkins hash', entrants: () => [jenkins()] },
    {
      name: 'Multiplier',
      entrants: () =>
        (['none', 'fine'] as const).map((pipelining) =>
          arithmetic(`pipelining ${pipelining}`, designOf(multiplier, { pipelining })),
        ),
    },
    {
      name: 'Adder',
      entrants: () => [rippleAdder, koggeStoneAdder].map((adder) => arithmetic(adder.name, designOf(adder))),
    },
  ];
}
