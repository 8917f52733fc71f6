export { ActivitySimulation, simulateActivity } from './simulation.ts';
