import type { Boundary } from './calculation/loads.ts';
import type { CellLibrary } from './cell-library.ts';
import type { Corner as WrittenCorner, Technology as WrittenTechnology } from './technology-file.ts';

/** With a `library`, the gates are that library's, and the factors scale only memories and the mutex. */
export type Corner = WrittenCorner & { readonly library?: CellLibrary };

/** Delays, energies and areas. docs/reference/technology.md explains each field. */
export type Technology = Omit<WrittenTechnology, 'corners'> & {
  corners: Record<string, Corner>;
  /** For Liberty cells: the slew of inputs and the load on outputs. */
  boundary?: Boundary;
  /** What `loadTechnology` takes to read its Liberty again, in another thread or process, and a digest of that. */
  liberty?: { sources: string[]; digest: string };
};
