import { fail, type Position } from '../../sources.ts';
import type { Frame } from '../model/frame.ts';
import type { Box } from '../model/values.ts';

/** The descriptor that `Files` has for standard output. That of a closed file is 0. */
export const STANDARD_OUTPUT = 1;

/** `kind` is a position in `file_open_kind`. Returns whether the file could be opened. */
export function openFile(
  file: Box,
  name: string,
  kind: number,
  { context }: Frame,
  at: Position,
  mustOpen: boolean,
): boolean {
  if (file.content !== 0) fail(at, `cannot open ${name} because this file is open already`);
  file.content = name === 'STD_OUTPUT' ? STANDARD_OUTPUT : context.files().openFile(name, 'rwa'[kind], at, true);
  if (file.content === 0 && mustOpen)
    fail(at, `cannot open ${name}`, 'a relative name starts from the working directory');
  return file.content !== 0;
}
