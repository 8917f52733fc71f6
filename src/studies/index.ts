import type { Report } from '../report/model.ts';
import { InputError } from '../support/diagnostic.ts';
import { unknownName } from '../support/suggest.ts';
import type { Study, StudyOptions } from './study.ts';

export type { NamedTable, Study, StudyOptions } from './study.ts';

export const studies: readonly Study[] = [];

export function findStudy(name: string): Study {
  const study = studies.find((known) => known.name === name);
  if (study) return study;
  const names = studies.map((known) => known.name);
  throw unknownName('study', name, names);
}

export async function runStudy(name: string, options: StudyOptions = {}): Promise<Report> {
  const study = findStudy(name);
  if (options.tables?.length && !study.takesTables) {
    throw new InputError(`cannot give a table to study ${name} because it uses none`);
  }
  return (await study.load())(options);
}
