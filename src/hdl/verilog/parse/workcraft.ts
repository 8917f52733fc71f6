import type { Module } from '../syntax.ts';

const HEADING = 'signal values at the initial state:';
/** The heading is looked for this far from the end of a module. */
const SEARCHED_CHARACTERS = 2 ** 16;

/** The comment before an instance, and the net on its first pin, which is its output. */
const SHORT_DELAY = /should have a short delay[^\n]*\n[^(;]*\(\s*\.\w+\s*\(\s*([^)\s]+)/g;

/** What Workcraft says in the comments of a module that it wrote. It ends each with a line such as `// a !b q`. */
export function workcraftNotesOf(text: string): Module['workcraft'] {
  const end = text.slice(-SEARCHED_CHARACTERS);
  const start = end.lastIndexOf(HEADING);
  const words = start < 0 ? undefined : /^.*\s*\/\/(.*)/.exec(end.slice(start))?.[1].match(/\S+/g);
  if (!words) return undefined;
  return {
    startLevels: words.map((word) => [word.replace(/^!/, ''), Number(!word.startsWith('!'))]),
    bubbles: [...text.matchAll(SHORT_DELAY)].map(([, net]) => net),
  };
}
