export { DebugConsole } from './console.ts';
export { type Debugger, type DebugOptions, debug } from './debugger.ts';
