// The page's own code, which runs in the browser. It draws what the library worked out, and simulates nothing.
import { NONE, type PageData } from '../drawing/data.ts';
import type { SheetNode } from '../drawing/sheet.ts';
import { byId, fill, formatEnergy, formatShare, link, listOf, make } from './dom.ts';
import { Inspector, waveOfNet, wavesOf } from './inspector.ts';
import { Player } from './player.ts';
import { type Heat, Schematic } from './schematic.ts';
import { startSearch } from './search.ts';
import { Waves } from './waves.ts';

const FIRST_WAVES = 8;
const PAN_PIXELS = 80;
const ZOOM_STEP = 1.3;

const { circuit, runs, findings, pace, firstLayout }: PageData = JSON.parse(byId('data').textContent);
const { blocks, blockOf } = circuit;
const colour = byId<HTMLSelectElement>('colour');
const paceList = byId<HTMLDetailsElement>('pace');

const blockNode = (ref: number): SheetNode => ({ kind: 'block', ref, label: '', width: 0, height: 0 });
let chosen = blockNode(0);
let marks = { chain: [] as readonly number[], hasCulprit: false };

const schematic = new Schematic(circuit, firstLayout, { choose, open });
const inspector = new Inspector(circuit, pace, { goToNet, open, watch });
const player = new Player(circuit, runs[0], paint);
const waves = new Waves(firstWaves(), (timePs) => player.seek(timePs));

function firstWaves() {
  const ofPorts = circuit.ports.flatMap((_, ref) => wavesOf(circuit, { kind: 'port', ref }));
  const others = circuit.words.map((word) => ({ ...word, role: 'data' }));
  const clock = circuit.clock === NONE ? [] : [waveOfNet(circuit, circuit.clock)];
  return [...clock, ...(ofPorts.length > 0 ? ofPorts : others)].slice(0, FIRST_WAVES);
}

function paint(): void {
  schematic.paint(player.timeline.values);
  inspector.paint(player.timeline);
  waves.paint(player.timeline);
}

function choose(node: SheetNode): void {
  chosen = node;
  inspector.show(node);
  inspector.paint(player.timeline);
}

function watch(): void {
  waves.add(wavesOf(circuit, chosen), player.timeline);
}

function heatOf({ kind, ref }: SheetNode, measure: string): number | undefined {
  const { energyFj, blockEnergyFj } = player.timeline.run;
  if (kind !== 'gate' && kind !== 'block') return undefined;
  if (measure === 'energy') return (kind === 'gate' ? energyFj : blockEnergyFj)[ref];
  const waits = pace?.waits.find(({ block, gates }) =>
    kind === 'gate' ? gates.includes(ref) : block === ref || blocks[block]?.parent === ref,
  );
  return measure === 'starved' || measure === 'stalled' ? waits?.[measure] : undefined;
}

function decorate(): void {
  const measure = colour.value;
  const most = measure === 'energy' ? Math.max(...schematic.sheet.nodes.map((node) => heatOf(node, measure) ?? 0)) : 1;
  const heat = (node: SheetNode): Heat => {
    const value = heatOf(node, measure);
    if (value === undefined) return undefined;
    return { share: value / (most || 1), text: measure === 'energy' ? formatEnergy(value) : formatShare(value) };
  };
  schematic.decorate(heat, marks.chain, marks.hasCulprit);
}

async function show(block: number): Promise<void> {
  const main = byId('canvas').parentElement as HTMLElement;
  main.ariaBusy = 'true';
  await schematic.open(block);
  const trail: number[] = [];
  for (let inner = block; inner !== NONE; inner = blocks[inner].parent) trail.unshift(inner);
  fill(
    byId('trail'),
    ...trail.map((each) =>
      each === block
        ? make('span', blocks[each].name)
        : make(
            'span',
            link(blocks[each].name, () => show(each)),
          ),
    ),
  );
  decorate();
  choose(blockNode(block));
  paint();
  main.ariaBusy = 'false';
}

async function open({ kind, ref }: SheetNode): Promise<void> {
  if (kind === 'block' && !blocks[ref].reads) await show(ref);
}

async function goToBlock(block: number): Promise<void> {
  await show(blocks[block].parent);
  schematic.focus(schematic.sheet.nodes.findIndex(({ kind, ref }) => kind === 'block' && ref === block));
}

async function goToNet(net: number): Promise<void> {
  const home = blockOf[net];
  await show(home === NONE ? 0 : blocks[home].reads ? blocks[home].parent : home);
  schematic.focus(schematic.nodeOf(net));
}

async function goToFinding(index: number): Promise<void> {
  const { nets, run = 0, timePs, kind } = findings[index];
  marks = { chain: nets, hasCulprit: true };
  paceList.open = false;
  listFindings(index);
  player.load(runs[run]);
  waves.add(
    nets.slice(0, 1).map((net) => waveOfNet(circuit, net)),
    player.timeline,
  );
  player.seek(timePs ?? 0, timePs === undefined ? 'This was found without simulating' : `The moment of the ${kind}`);
  await (nets.length > 0 ? goToNet(nets[0]) : show(0));
}

function listFindings(current?: number): void {
  const items = findings.map(({ kind, message, details }, index) => {
    const button = link(`${kind}: ${message}`, () => goToFinding(index));
    button.ariaCurrent = String(index === current);
    return make(
      'div',
      button,
      index === current &&
        details.length > 0 &&
        make('details', make('summary', 'Step by step'), listOf('ul', details)),
    );
  });
  const back = link('Back to the plain run', () => {
    marks = { chain: [], hasCulprit: false };
    listFindings();
    player.load(runs[0]);
    waves.draw(player.timeline);
    player.seek(0);
    decorate();
  });
  byId('findings').hidden = findings.length === 0;
  fill(
    byId('findings'),
    make('h2', findings.length === 1 ? 'One finding' : `${findings.length} findings`),
    listOf('ul', items),
    current !== undefined && back,
  );
}

function listPace(): void {
  if (!pace) return;
  paceList.hidden = false;
  const steps = pace.steps.map(({ net, text }) => link(text, () => goToNet(net)));
  fill(paceList, make('summary', pace.title), make('p', pace.summary), listOf('ol', steps));
  paceList.ontoggle = () => {
    if (paceList.open) marks = { chain: pace.steps.map(({ net }) => net), hasCulprit: false };
    else if (!marks.hasCulprit) marks = { chain: [], hasCulprit: false };
    decorate();
  };
}

const { camera } = schematic;
const KEYS: Record<string, (isShifted: boolean) => unknown> = {
  ArrowLeft: (isShifted) => player.step(isShifted ? 'wavefront' : 'event', -1),
  ArrowRight: (isShifted) => player.step(isShifted ? 'wavefront' : 'event', 1),
  '[': () => player.step('token', -1),
  ']': () => player.step('token', 1),
  ' ': () => player.toggle(),
  Home: () => player.seek(0),
  End: () => player.seek(Infinity),
  Escape: () => schematic.sheet.block > 0 && goToBlock(schematic.sheet.block),
  '+': () => camera.zoom(ZOOM_STEP),
  '=': () => camera.zoom(ZOOM_STEP),
  '-': () => camera.zoom(1 / ZOOM_STEP),
  '0': () => camera.fit(),
  w: () => camera.pan(0, PAN_PIXELS),
  a: () => camera.pan(PAN_PIXELS, 0),
  s: () => camera.pan(0, -PAN_PIXELS),
  d: () => camera.pan(-PAN_PIXELS, 0),
  v: watch,
  '/': () => byId('search').focus(),
};

document.addEventListener('keydown', (event) => {
  const { key, target, ctrlKey, metaKey, altKey, shiftKey } = event;
  const ownsKey = key === ' ' ? 'input[type=search], select, button, summary' : 'input[type=search], select';
  if (ctrlKey || metaKey || altKey || !Object.hasOwn(KEYS, key) || (target as Element).matches(ownsKey)) return;
  event.preventDefault();
  KEYS[key](shiftKey);
});
byId('zoom-in').onclick = () => camera.zoom(ZOOM_STEP);
byId('zoom-out').onclick = () => camera.zoom(1 / ZOOM_STEP);
byId('fit').onclick = () => camera.fit();
colour.onchange = decorate;
addEventListener('resize', () => waves.draw(player.timeline));

startSearch(circuit, { block: goToBlock, net: goToNet });
listFindings();
listPace();
waves.draw(player.timeline);
player.seek(0);
show(0);
