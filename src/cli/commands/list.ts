import { Argument, type Command } from 'commander';
import { circuits } from '../../circuits/index.ts';
import { engines } from '../../lookup/index.ts';
import { cellNames, findCell } from '../../netlist/library.ts';
import { cellFigures, type Technology } from '../../sim/index.ts';
import { studies } from '../../studies/index.ts';
import type { Parameter, Parameters } from '../../support/parameters.ts';
import { addSharedFlags, printJson, type SharedFlags, simulationOptions } from '../flags/shared.ts';
import { formatTable, type TableCell } from '../print/terminal.ts';

const TOPICS = ['circuits', 'engines', 'studies', 'cells'] as const;
type Topic = (typeof TOPICS)[number];

function describeCells(technology: Technology) {
  return cellNames(technology).flatMap((name) => {
    const cell = findCell(name, technology);
    if (!cell) return [];
    const { risePs, fallPs, areaUm2, transistors } = cellFigures(technology, name);
    const { base = name, set } = cell.threshold ?? {};
    return [
      { name, base, pins: cell.pins, set: base === name ? set : undefined, risePs, fallPs, areaUm2, transistors },
    ];
  });
}

function catalogue(technology: Technology) {
  return {
    circuits: circuits.map(({ name, about, parameters }) => ({ name, about, parameters })),
    engines: engines.map(({ name, about, source, parameters, maxWidth, takesUpdates }) => {
      return { name, about, source, ipv6: maxWidth >= 128, updates: takesUpdates, parameters };
    }),
    studies: studies.map(({ name, about }) => ({ name, about })),
    cells: describeCells(technology),
  };
}

function parameterRow([name, { about, default: value, choices }]: [string, Parameter]): TableCell[] {
  const text = choices ? `${about}: ${choices.join(', ')}` : about;
  return [`  ${name}=${value}`, text].map((part) => ({ text: part, colour: 'dim' }));
}

function entryRows(name: string, about: string, parameters: Parameters | undefined): TableCell[][] {
  return [[{ text: name, colour: 'cyan' }, about], ...Object.entries(parameters ?? {}).map(parameterRow)];
}

const SET_CHARACTERS = 32;
const shortened = (set: string) =>
  set.length > SET_CHARACTERS ? `${set.slice(0, set.lastIndexOf('+', SET_CHARACTERS))}+…` : set;

function formatCells(cells: ReturnType<typeof describeCells>, inFull: boolean): string {
  const plain = cells.filter(({ name, base }) => base === name);
  const note = '  A threshold gate takes the suffix N (resets to 0) or D (resets to 1), and then B (inverts).';
  if (!inFull) return formatTable([[`${plain.length} kinds; \`nclsim list cells\` shows them.`]], { title: 'Cells' });
  const header = ['Cell', 'Inputs', 'Sets on', 'Rise ps', 'Fall ps', 'Area µm²', 'Transistors'];
  const rows = plain.map((cell) => [
    cell.name,
    cell.pins.join(' '),
    cell.set && shortened(cell.set),
    cell.risePs.toFixed(1),
    cell.fallPs.toFixed(1),
    cell.areaUm2.toFixed(2),
    cell.transistors,
  ]);
  return `${formatTable(rows, { title: 'Cells', header, align: 'lllrrrr' })}\n\n${note}`;
}

function formatTopic(all: ReturnType<typeof catalogue>, topic: Topic, isAlone: boolean): string {
  if (topic === 'cells') return formatCells(all.cells, isAlone);
  const rows = all[topic].flatMap((entry) => {
    const traits = 'ipv6' in entry ? [entry.ipv6 && 'IPv6', entry.updates && 'updates'].filter(Boolean) : [];
    const about = traits.length > 0 ? `${entry.about} (${traits.join(', ')})` : entry.about;
    return entryRows(entry.name, about, 'parameters' in entry ? entry.parameters : undefined);
  });
  const command = { circuits: 'run NAME', engines: 'lookup --engine NAME', studies: 'study NAME' }[topic];
  return formatTable(rows, { title: `${topic[0].toUpperCase()}${topic.slice(1)}, for nclsim ${command}`, align: 'll' });
}

export function define(command: Command): void {
  addSharedFlags(command, ['tech', 'json'])
    .addArgument(new Argument('[topic]', 'show only this').choices(TOPICS))
    .addHelpText('after', '\nExample:\n  nclsim list engines')
    .action(async (topic: Topic | undefined, flags: SharedFlags) => {
      const all = catalogue((await simulationOptions(flags)).technology);
      if (flags.json) return printJson(topic ? { [topic]: all[topic] } : all);
      const shown = topic ? [topic] : TOPICS;
      console.log(shown.map((each) => formatTopic(all, each, topic !== undefined)).join('\n\n'));
    });
}
