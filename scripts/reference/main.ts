// Writes docs/reference/library.md from the doc comments of what src/index.ts exports.
import { writeFileSync } from 'node:fs';
import { libraryPage, pageFile } from './page.ts';

writeFileSync(pageFile, libraryPage());
