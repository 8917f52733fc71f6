/** Where in a user's file something stands. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
  /** Characters to underline. */
  length?: number;
  /** The text of the line, to quote. */
  text?: string;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  /** The cause, in the form "cannot do X because Y" where that fits. */
  message: string;
  place?: Place;
  remedy?: string;
}

export type Warn = (warning: Diagnostic) => void;

/** Bad input or usage. The command prints it without a stack trace and exits with status 2. */
export class InputError extends Error {
  readonly diagnostic: Diagnostic;

  constructor(message: string, details: { place?: Place; remedy?: string } = {}) {
    const where = details.place ? `${formatPlace(details.place)}: ` : '';
    super(`${where}${message}${details.remedy ? `; ${details.remedy}` : ''}`);
    this.name = 'InputError';
    this.diagnostic = { severity: 'error', message, ...details };
  }
}

export function formatPlace({ file, line, column }: Place): string {
  return [file, line, column].filter((part) => part !== undefined).join(':');
}

/** Users' text with control characters replaced, so that it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

const QUOTED_CHARACTERS = 120;

/** An error or a warning as the command prints it, with its place and remedy. */
export function formatDiagnostic({ severity, message, place, remedy }: Diagnostic): string {
  const head = `${place ? formatPlace(place) : 'nclsim'}: ${severity}: ${message}`;
  if (place?.text === undefined) return printable(remedy ? `${head}\n  ${remedy}` : head);
  const column = (place.column ?? 1) - 1;
  const skipped = column > QUOTED_CHARACTERS - 20 ? column - QUOTED_CHARACTERS / 2 : 0;
  const quoted = place.text.slice(skipped, skipped + QUOTED_CHARACTERS).trimEnd();
  const indent = column - skipped;
  const wanted = place.length ?? (place.column === undefined ? quoted.length : 1);
  const carets = '^'.repeat(Math.max(1, Math.min(wanted, quoted.length - indent)));
  const gutter = String(place.line ?? '').padStart(5);
  const pointer = `${' '.repeat(gutter.length)} | ${' '.repeat(indent)}${carets} ${remedy ?? ''}`;
  return printable([head, `${gutter} | ${quoted}`, pointer.trimEnd()].join('\n'));
}
