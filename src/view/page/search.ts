import { type CircuitData, NONE } from '../drawing/data.ts';
import { describeBlock } from '../drawing/sheet.ts';
import { byId, fill, link, listOf, make } from './dom.ts';

const MOST_RESULTS = 12;

/** Lists the boxes, gates and nets whose names hold what is typed. Enter goes to the first. */
export function startSearch(circuit: CircuitData, goTo: { block(block: number): void; net(net: number): void }): void {
  const [field, results] = [byId<HTMLInputElement>('search'), byId('results')];
  field.oninput = () => {
    const wanted = field.value.trim().toLowerCase();
    const found: { name: string; text: string; go(): void }[] = [];
    const offer = (name: string, text: () => string, go: () => void) =>
      wanted && name.toLowerCase().includes(wanted) && found.push({ name, text: text(), go });
    for (const [index, block] of circuit.blocks.entries()) {
      if (index > 0)
        offer(
          block.name,
          () => `${block.name}: ${describeBlock(block)}`,
          () => goTo.block(index),
        );
    }
    for (const [net, name] of circuit.netNames.entries()) {
      const instance = circuit.instanceNames[net];
      const cell = circuit.cellOf[net] === NONE ? '' : `, from ${circuit.cells[circuit.cellOf[net]].name} ${instance}`;
      offer(
        instance.toLowerCase().includes(wanted) ? instance : name,
        () => name + cell,
        () => goTo.net(net),
      );
    }
    const best = found.sort((a, b) => a.name.length - b.name.length).slice(0, MOST_RESULTS);
    results.hidden = wanted === '';
    fill(
      results,
      make('h2', `${found.length} found`),
      listOf(
        'ul',
        best.map(({ text, go }) => link(text, go)),
      ),
    );
  };
  field.onkeydown = ({ key }) => {
    if (key === 'Enter') results.querySelector('button')?.click();
    if (key === 'Escape') field.blur();
  };
}
