import { join } from 'node:path';
import { isFile } from '../../../support/files.ts';
import { readText } from '../../../support/text.ts';
import type { SourceText } from '../syntax.ts';

export interface LibraryOptions {
  /** Folders in which a module that no file defines is looked for, in a file of its name. */
  libraryFolders?: readonly string[];
  /** The endings of those files, `.v` and `.sv` by default. */
  libraryExtensions?: readonly string[];
  /** Files whose modules may be used, but are never the top. */
  libraryFiles?: readonly string[];
}

/** The files that define what is missing. Parse each before asking for the next, since it may need more. */
export function* findInLibraries({ definitions, interfaces, instantiated }: SourceText, options: LibraryOptions) {
  const { libraryFolders = [], libraryExtensions = ['.v', '.sv'], libraryFiles = [] } = options;
  for (const name of libraryFiles) yield { name, text: readText(name) };
  for (const type of libraryFolders.length > 0 ? instantiated : []) {
    if (definitions.has(type) || interfaces.has(type) || /[/\\]/.test(type)) continue;
    const name = libraryFolders
      .flatMap((folder) => libraryExtensions.map((ending) => join(folder, type + ending)))
      .find(isFile);
    if (name !== undefined) yield { name, text: readText(name) };
  }
}
