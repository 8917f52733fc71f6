import { formatDiagnostic } from '../../support/diagnostic.ts';
import { didYouMean } from '../../support/suggest.ts';

/** One of commander's errors in the form of all others, with a suggestion for a mistyped choice. */
export function explainUsage(text: string): string {
  const [, message = text, name] = /^error: (.*?)(?:\n\(Did you mean (.*)\?\))?\n$/s.exec(text) ?? [];
  const [, typed, choices] = /(?:argument|value) '(.*?)' is invalid.* Allowed choices are (.*)\.$/s.exec(message) ?? [];
  const suggestion = name ? `did you mean ${name}?` : choices && didYouMean(typed, choices.split(', '));
  return formatDiagnostic({ severity: 'error', message, remedy: suggestion });
}
