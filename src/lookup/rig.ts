import { type StyleOptions, toNetlist } from '../design/index.ts';
import type { ModuleSimulation } from '../levels/module/index.ts';
import type { Area, Simulation, SimulationOptions } from '../sim/index.ts';
import type { LookupJob, TokenSimulator } from './job.ts';

export const LEVELS = ['gate', 'module', 'activity', 'model'] as const;
export type Level = (typeof LEVELS)[number];

export interface LevelOptions extends StyleOptions, SimulationOptions {
  /** 'gate' by default. */
  level?: Level;
}

/** A job's circuit, made ready at one level. The software model has no circuit, and so none of these. */
export interface Rig {
  simulator?: TokenSimulator;
  area?: Area;
  /** At gate level, where there are nets to trace. */
  simulation?: Simulation;
  /** At module level, for its wavefronts and its characterisation. */
  modules?: ModuleSimulation;
}

export async function rigFor(job: LookupJob, options: LevelOptions = {}): Promise<Rig> {
  switch (options.level ?? 'gate') {
    case 'model':
      return {};
    case 'gate': {
      const simulation = job.simulate(options);
      return { simulator: simulation, area: simulation.area(), simulation };
    }
    case 'module': {
      const { simulateModules } = await import('../levels/module/index.ts');
      const modules = simulateModules(job.design, options);
      return { simulator: modules, area: modules.area(), modules };
    }
    case 'activity': {
      const { simulateActivity } = await import('../levels/wavefront/index.ts');
      const simulator = simulateActivity(toNetlist(job.design, options), options);
      return { simulator, area: simulator.area() };
    }
  }
}
