import { join } from 'node:path';
import { loadTechnology } from '../../src/sim/index.ts';
import { root } from '../outside.ts';

/** The shipped technology as the release with version 1 had it. */
export const VERSION_1_FILE = join(root, 'test/technology/fdsoi28-v1.json');
export const versionOne = await loadTechnology(VERSION_1_FILE);
