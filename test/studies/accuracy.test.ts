import { expect, test } from 'vitest';
import { verdictOf } from '../../src/report/model.ts';
import { readReferences } from '../../src/studies/accuracy/accuracy.ts';
import { circuitDigest, netlistOf } from '../../src/studies/accuracy/reference.ts';
import { runStudy } from '../../src/studies/index.ts';

test("ngspice's figures are of the transistors that the export writes today", async () => {
  const { circuits } = readReferences();
  expect(circuits).toHaveLength(12);
  for (const circuit of circuits) expect(circuitDigest(await netlistOf(circuit)), circuit.name).toBe(circuit.digest);
});

test('every cycle time and latency is within 10% of ngspice, and every energy within 15%', async () => {
  const [{ blocks }] = (await runStudy('accuracy')).sections;
  expect(blocks[0].claims.map(verdictOf)).toEqual(Array(5).fill('holds'));
});

test('settings that ngspice did not run are refused', async () => {
  await expect(runStudy('accuracy', { delays: 'normal' })).rejects.toThrow(/export --spice/);
});
