export { designTarget } from './design.ts';
export { engineIn, exportsEngine } from './engine.ts';
export { loadModule } from './load.ts';
