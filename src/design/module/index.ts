export { type ModuleOptions, ModuleSimulation, type Passage, simulateModules } from './simulation.ts';
export type { Characterization } from './styles.ts';
