import { expect, test } from 'vitest';
import { compileTable } from '../../src/lookup/index.ts';
import { conformance, realTable } from './conformance.ts';

conformance('binary-trie');

test('the real table has the known shape', async (context) => {
  expect(compileTable(await realTable(context), { engine: 'binary-trie' })).toMatchObject({ nodes: 9406, stages: 25 });
});
