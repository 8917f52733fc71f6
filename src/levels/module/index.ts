export { type ModuleOptions, ModuleSimulation, simulateModules } from './simulation.ts';
