import { type Design, type StyleOptions, toNetlist } from '../design/index.ts';
import type { ModuleSimulation } from '../levels/module/index.ts';
import type { Optimization } from '../netlist/optimization.ts';
import { type Area, type Simulation, type SimulationOptions, simulate } from '../sim/index.ts';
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
  /** What `optimize` did to the circuit. */
  optimization?: Optimization;
  /** At gate level, where there are nets to trace. */
  simulation?: Simulation;
  /** At module level, for its wavefronts and its characterisation. */
  modules?: ModuleSimulation;
}

/** `placed` stands in for the job's design, for a caller that has optimised it once for many rigs. */
export async function rigFor(job: LookupJob, options: LevelOptions = {}, placed?: Design): Promise<Rig> {
  switch (options.level ?? 'gate') {
    case 'model':
      return {};
    case 'gate': {
      const simulation = simulate(toNetlist(placed ?? job.design, options), options);
      return {
        simulator: simulation,
        area: simulation.area(),
        optimization: simulation.netlist.optimization,
        simulation,
      };
    }
    case 'module': {
      const { simulateModules } = await import('../levels/module/index.ts');
      const modules = simulateModules(placed ?? job.design, options);
      return { simulator: modules, area: modules.area(), optimization: modules.netlist.optimization, modules };
    }
    case 'activity': {
      const { simulateActivity } = await import('../levels/activity.ts');
      const netlist = toNetlist(placed ?? job.design, options);
      const simulator = simulateActivity(netlist, options);
      return { simulator, area: simulator.area(), optimization: netlist.optimization };
    }
  }
}
