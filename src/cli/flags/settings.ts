import { type Provenance, type Settings, settingsOf } from '../../report/settings.ts';
import { DEFAULT_CLOCK_CORNER } from '../../sim/options.ts';
import { shellWord } from '../print/terminal.ts';
import type { SharedFlags } from './shared.ts';

/** Flags that say where results go, and those that `settingsOf` records in a form of its own. */
const UNRECORDED = /^(json|out|report|results|vcd.*|param|tech)$/;

export const commandLine = (): string => ['nclsim', ...process.argv.slice(2).map(shellWord)].join(' ');

/** The value of each flag, whether it was given or not, under what the command worked out itself. */
export function commandSettings(given: object, { settings, ...rest }: Provenance): Settings {
  const flags = Object.entries(given)
    .filter(([name]) => !UNRECORDED.test(name))
    .map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : value]);
  const known = Object.entries(settings ?? {}).filter(([, value]) => value !== undefined);
  return settingsOf({ ...rest, command: commandLine(), settings: Object.fromEntries([...flags, ...known]) });
}

/** How a design became gates, with the defaults that its flags leave unsaid. */
export function styleSettings(flags: Partial<SharedFlags>): Settings {
  const { completion = 'cocd', optimize = 'none', clockGating = false, clockCorner = DEFAULT_CLOCK_CORNER } = flags;
  return flags.style === 'sync' ? { optimize, clockGating, clockCorner } : { optimize, completion };
}
