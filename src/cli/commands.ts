import type { Command } from 'commander';

export interface CommandEntry {
  name: string;
  summary: string;
  load: () => Promise<{ define: (command: Command) => void }>;
}

export const commands: readonly CommandEntry[] = [];
