import type { Command } from 'commander';

export interface CommandEntry {
  name: string;
  summary: string;
  load: () => Promise<{ define: (command: Command) => void }>;
}

export const commands: readonly CommandEntry[] = [
  { name: 'run', summary: 'Simulate Verilog files or a built-in circuit', load: () => import('./run.ts') },
  {
    name: 'lookup',
    summary: 'Compile a routing table into an engine and look addresses up',
    load: () => import('./lookup.ts'),
  },
  { name: 'table', summary: 'Describe, convert, sample or generate a routing table', load: () => import('./table.ts') },
  { name: 'check', summary: 'Look for faults that depend on delays', load: () => import('./check.ts') },
  { name: 'timing', summary: 'Show the longest paths, and write delays as SDF', load: () => import('./timing.ts') },
  { name: 'debug', summary: 'Step, watch, break, and ask why', load: () => import('./debug.ts') },
  {
    name: 'compare',
    summary: 'Compare two traces, token by token or edge by edge',
    load: () => import('./compare.ts'),
  },
  { name: 'view', summary: 'Draw a circuit, and watch its wavefronts move', load: () => import('./view.ts') },
  { name: 'synth', summary: 'Turn Verilog RTL into an NCL netlist', load: () => import('./synth.ts') },
  {
    name: 'export',
    summary: 'Write a circuit as Verilog or transistors, with a test bench',
    load: () => import('./export.ts'),
  },
  {
    name: 'characterize',
    summary: 'Measure cells in ngspice, and write a Liberty library',
    load: () => import('./characterize.ts'),
  },
  { name: 'study', summary: 'Run an experiment and write its report', load: () => import('./study.ts') },
  {
    name: 'sweep',
    summary: 'Run over seeds, corners and parameters, on all cores or Slurm',
    load: () => import('./sweep.ts'),
  },
  { name: 'list', summary: 'Show the built-in circuits, engines, studies and cells', load: () => import('./list.ts') },
];
