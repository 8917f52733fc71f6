// Measures gates/freepdk45 anew: npx tsx scripts/freepdk45.ts MODELS [libraries|accuracy]
// MODELS is a folder with FreePDK45's nom/, ff/ and ss/. An interrupted run goes on where it stopped.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { thresholdForm } from '../src/netlist/library.ts';
import { type CellSummary, characterize } from '../src/spice/characterize.ts';
import { FREEPDK45_CORNERS, type Freepdk45Corner, freepdk45File, freepdk45Process } from '../src/spice/freepdk45.ts';
import { mean } from '../src/spice/measure/grid.ts';
import { Ngspice } from '../src/spice/ngspice.ts';
import { buildSpecimens } from '../src/studies/accuracy/circuits.ts';
import { measureReference, type References } from '../src/studies/accuracy/reference.ts';
import { writeOutput } from '../src/support/files.ts';
import { defaultTechnology, loadTechnology } from '../src/technology/technology.ts';

const CREDIT =
  "Measured in ngspice by nclsim characterize, from the BSIM4 models of North Carolina State University's FreePDK45 " +
  '(Apache License 2.0), as they come with OpenRAM.';
/** Chips for each cell's spread, which they give to about a fifth of itself. */
const MONTE_CARLO = 16;
const NOTES = {
  about:
    'A predictive 45 nm bulk process. The cells are in the Liberty files beside this one. docs/reference/spice.md has the method.',
  measured: `${CREDIT} The cells are static CMOS built from their functions, with no layout and no wires.`,
  estimated: `Cell areas follow the transistor count. Spreads come from ${MONTE_CARLO} draws of threshold mismatch, whose size is assumed.`,
  memories:
    'No memory or mutex was simulated. Their figures are those of fdsoi28, a 28 nm process at 1 V. A corner scales ' +
    "their times as its gates' mean delay is to the typical corner's, and their energies by the square of its supply. " +
    'They do not leak. An ordinary SRAM would not work at the supply of the low corner.',
};

const [models, part] = process.argv.slice(2);
if (!models) throw new Error('Usage: npx tsx scripts/freepdk45.ts MODELS [libraries|accuracy]');
const workFolder = process.env.NCLSIM_WORK ?? join(tmpdir(), 'nclsim-freepdk45');
const jobs = process.env.NCLSIM_JOBS ? Number(process.env.NCLSIM_JOBS) : undefined;
const write = (name: string, content: string | Uint8Array) => writeOutput(freepdk45File(name), content);
const writeJson = (name: string, value: object) => write(name, `${JSON.stringify(value, undefined, 2)}\n`);
const rounded = (value: number) => Number(value.toPrecision(3));

const COMMON_FORMS = /^TH(?:1[234]B|(?:33|44)[NDB]|[12]2[ND]?B?)$/;

/**
 * The cells of the SRAM structure, and the forms of threshold gates that registers and completion do not use,
 * which say little about how fast a corner is.
 */
function isRare(name: string): boolean {
  const form = thresholdForm(name);
  return form ? form.base !== name && !COMMON_FORMS.test(name) : /^(?:SRAM|WR)/.test(name);
}

/** The geometric mean of the cells' delays. */
const meanDelayPs = (cells: readonly CellSummary[]) =>
  Math.exp(mean(cells.flatMap(({ risePs, fallPs }) => (risePs && fallPs ? Math.log((risePs + fallPs) / 2) : []))));

async function writeLibraries(): Promise<void> {
  const corners: Record<string, object> = {};
  let typicalPs: number | undefined;
  for (const corner of Object.keys(FREEPDK45_CORNERS) as Freepdk45Corner[]) {
    const conditions = freepdk45Process(models, corner);
    const { liberty, cells } = await characterize({
      ...conditions,
      monteCarlo: MONTE_CARLO,
      name: `freepdk45_${corner}`,
      comment: CREDIT,
      workFolder,
      jobs,
      onProgress: (done, total) => process.stderr.write(`\r${corner}: ${done} of ${total} cells`),
    });
    process.stderr.write('\n');
    write(`${corner}.lib.gz`, gzipSync(liberty, { level: 9 }));
    const common = cells.filter(({ name }) => !isRare(name));
    typicalPs ??= meanDelayPs(common);
    const energy = rounded((conditions.supplyV / defaultTechnology().supplyV) ** 2);
    corners[corner] = {
      temperatureC: conditions.temperatureC,
      delay: rounded(meanDelayPs(common) / typicalPs),
      energy,
    };
  }
  writeJson('technology.json', {
    name: 'freepdk45',
    notes: NOTES,
    supplyV: FREEPDK45_CORNERS.typical.supplyV,
    corners,
  });
}

async function writeReferences(): Promise<void> {
  const lab = { ngspice: new Ngspice(workFolder, { jobs }), models, technology: await loadTechnology('freepdk45') };
  const circuits = await Promise.all(buildSpecimens().map((specimen) => measureReference(specimen, lab)));
  writeJson('accuracy.json', { version: 1, circuits } satisfies References);
}

if (part !== 'accuracy') await writeLibraries();
if (part !== 'libraries') await writeReferences();
