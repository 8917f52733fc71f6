import { z } from 'zod';

export const amount = z.number().min(0).max(1e9);
export const positive = z.number().min(1e-6).max(1e9);
export const spread = z.number().min(0).max(0.3);
/** A hold time may be below zero. */
export const holdPs = z.number().min(-1e9).max(1e9).optional();

const access = z
  .strictObject({ cyclePs: positive, latencyPs: positive, energyPj: positive })
  .refine(({ cyclePs, latencyPs }) => cyclePs > latencyPs, 'its cyclePs must be longer than its latencyPs');
const accesses = z.strictObject({ read: access, writeNoBits: access, writeRandom: access, writeAllBits: access });

const axis = z
  .array(positive.int())
  .min(2)
  .refine((sizes) => sizes.every((size, i) => i === 0 || size > sizes[i - 1]), 'each must be larger than the last');
const grid = z.array(z.array(z.array(positive)));

const scaling = z
  .strictObject({ ports: axis, widths: axis, depths: axis, latencyPs: grid, energyPj: grid, areaUm2: grid })
  .superRefine((table, context) => {
    const expect = (list: readonly unknown[], name: 'ports' | 'widths' | 'depths', path: (string | number)[]) => {
      if (list.length === table[name].length) return;
      context.addIssue({ code: 'custom', path, message: `give ${table[name].length} entries, as ${name} has` });
    };
    for (const figure of ['latencyPs', 'energyPj', 'areaUm2'] as const) {
      expect(table[figure], 'ports', [figure]);
      for (const [i, rows] of table[figure].entries()) {
        expect(rows, 'widths', [figure, i]);
        for (const [j, row] of rows.entries()) expect(row, 'depths', [figure, i, j]);
      }
    }
  });

export const sram = z.strictObject({
  bankWords: positive.int(),
  bankBits: positive.int().min(2),
  bankAreaUm2: amount,
  oneBitBankAreaUm2: amount,
  nullColumnAreaUm2: amount,
  acknowledgePs: positive,
  setupPs: amount,
  holdPs,
  selectPs: amount.optional(),
  selectPj: amount.optional(),
  spread,
  plain: accesses,
  withNullColumn: accesses.extend({ readNull: access, writeOverNull: access, writeNull: access }),
  scaling: scaling.optional(),
});

export const tcam = z.strictObject({
  searchPs: positive,
  encodePs: amount,
  searchFjPerBit: positive,
  areaUm2PerBit: amount,
  transistorsPerBit: amount.int(),
});

const chip = z.strictObject({
  latencyPs: positive,
  intervalPs: positive,
  burstBits: positive.int(),
  readPj: positive,
  writePj: positive,
});
export const offChip = z.strictObject({ sram: chip, dram: chip });

export type AccessCost = z.infer<typeof access>;
export type SramFigures = z.infer<typeof sram>;
export type ScalingTable = z.infer<typeof scaling>;
export type TcamFigures = z.infer<typeof tcam>;
export type ChipFigures = z.infer<typeof chip>;
