import { type Markup, markup } from '../../report/markup.ts';
import { formatTime } from '../../support/time.ts';
import type { RunData, Word } from '../drawing/data.ts';
import { LETTER_WIDTH } from '../drawing/sheet.ts';
import { readWord, type State } from '../drawing/states.ts';
import { historyOf, type Timeline } from '../drawing/timeline.ts';
import { byId, fill, link, make } from './dom.ts';

const [TOP, MIDDLE, BOTTOM] = [4, 10.5, 17];

/** A word, or one net as a word of one bit. */
export interface Wave extends Word {
  role: string;
}

const isWire = ({ rails }: Wave) => rails[0].length === 0 && rails[1].length === 1;

function drawSpan(wave: Wave, { state, text }: { state: State; text: string }, from: number, to: number): Markup {
  const isFlat = state === 'null' && wave.rails[0].length > 0;
  const isLevel = isWire(wave) && state !== 'unknown';
  const top = state === 'partial' ? MIDDLE - 3 : TOP;
  const shape = isLevel
    ? markup`<path d="M${from} ${from > 0 ? TOP : BOTTOM}V${BOTTOM}M${from} ${state === 'data' ? TOP : BOTTOM}H${to}"/>`
    : isFlat
      ? markup`<path d="M${from} ${MIDDLE}H${to}"/>`
      : markup`<rect x="${from}" y="${top}" width="${to - from}" height="${2 * (MIDDLE - top)}"/>`;
  const fits = !isLevel && !isFlat && state !== 'partial' && to - from > text.length * LETTER_WIDTH;
  return markup`<g class="wire ${wave.role}" data-state="${isLevel ? 'data' : state}" style="stroke-width: 1.2">${shape}${fits && markup`<text x="${(from + to) / 2}" y="${MIDDLE + 3.5}">${text}</text>`}</g>`;
}

/** The strip of chosen signals, which shares the page's cursor. */
export class Waves {
  private readonly strip = byId('waves');
  private rows: { wave: Wave; value: HTMLElement; cursor: Element | null }[] = [];
  private xOf = (_timePs: number) => 0;

  constructor(
    private waves: Wave[],
    private readonly seek: (timePs: number) => void,
  ) {}

  add(added: readonly Wave[], timeline: Timeline): void {
    this.waves = [...this.waves.filter(({ name }) => !added.some((wave) => wave.name === name)), ...added];
    this.draw(timeline);
    this.strip.scrollTop = this.strip.scrollHeight;
  }

  draw(timeline: Timeline): void {
    const elements = this.waves.map((wave) => {
      const remove = link('×', () => {
        this.waves = this.waves.filter((other) => other !== wave);
        this.draw(timeline);
      });
      remove.ariaLabel = `Remove ${wave.name}`;
      const row = make('div', remove, Object.assign(make('span', wave.name), { title: wave.name }), make('span'));
      row.className = 'wave';
      row.insertAdjacentHTML('beforeend', '<svg></svg>');
      return row;
    });
    fill(this.strip, ...elements);
    const width = this.strip.querySelector('svg')?.getBoundingClientRect().width ?? 0;
    const { startPs, endPs } = timeline;
    this.xOf = (timePs) => Math.max(0, Math.round((10 * width * (timePs - startPs)) / (endPs - startPs || 1)) / 10);
    const histories = this.histories(timeline.run);
    this.rows = elements.map((row, index) => {
      const [wave, picture] = [this.waves[index], row.children[3] as SVGSVGElement];
      const spans = histories[index].map((span, i, all) => {
        const [from, to] = [this.xOf(span.timePs), all[i + 1] ? this.xOf(all[i + 1].timePs) : width];
        return to > from && drawSpan(wave, span, from, to);
      });
      picture.innerHTML =
        markup`<title>From ${formatTime(startPs)} to ${formatTime(endPs)}</title>${spans}<path class="cursor"/>`.text;
      const follow = ({ clientX, buttons }: PointerEvent) =>
        buttons && this.seek(startPs + ((clientX - picture.getBoundingClientRect().left) / width) * (endPs - startPs));
      picture.onpointerdown = picture.onpointermove = follow;
      return { wave, value: row.children[2] as HTMLElement, cursor: picture.querySelector('.cursor') };
    });
    this.paint(timeline);
  }

  paint({ values, timePs }: Timeline): void {
    for (const { wave, value, cursor } of this.rows) {
      value.textContent = readWord(wave, values).text;
      cursor?.setAttribute('d', `M${this.xOf(timePs)} 0V21`);
    }
  }

  private histories(run: RunData) {
    const groups = this.waves.map((wave) => ({
      nets: wave.rails.flat(),
      read: (values: Uint8Array) => readWord(wave, values),
    }));
    return historyOf(run, groups);
  }
}
