import { formatTime } from '../../support/time.ts';
import type { CircuitData, RunData, TokenData } from '../drawing/data.ts';
import { Timeline } from '../drawing/timeline.ts';
import { byId } from './dom.ts';
import { describeEvent, wavefrontsOf } from './moments.ts';

export type StepUnit = 'event' | 'wavefront' | 'token';

/** At normal speed, a token's time passes in this many seconds. */
const SECONDS_A_TOKEN = 3;
const SECONDS_WITHOUT_TOKENS = 30;

/** The cursor of time, with its controls. */
export class Player {
  timeline: Timeline;
  private wavefronts: TokenData[] | undefined;
  private frame: number | undefined;
  private readonly scrub = byId<HTMLInputElement>('scrub');

  constructor(
    private readonly circuit: CircuitData,
    run: RunData,
    private readonly onMove: () => void,
  ) {
    this.timeline = new Timeline(run);
    this.scrub.oninput = () => this.seek(Number(this.scrub.value));
    byId('play').onclick = () => this.toggle();
    for (const button of document.querySelectorAll<HTMLElement>('[data-step]')) {
      button.onclick = () => this.step(button.dataset.step as StepUnit, Number(button.dataset.by));
    }
  }

  load(run: RunData): void {
    this.pause();
    this.timeline = new Timeline(run);
    this.wavefronts = undefined;
  }

  /** `remark` says what happens there. */
  seek(timePs: number, remark?: string): void {
    const { timeline, scrub } = this;
    const { run, startPs, endPs } = timeline;
    timeline.seek(Math.min(endPs, Math.max(startPs, timePs)));
    [scrub.min, scrub.max, scrub.value] = [startPs, endPs, timeline.timePs].map(String);
    byId('now').textContent = scrub.ariaValueText = formatTime(timeline.timePs, this.frame === undefined ? 7 : 4);
    const cut = run.isCut && timeline.timePs === endPs ? 'The run went on, but the page keeps no more of it' : '';
    const said = [run.title, remark ?? describeEvent(this.circuit, run, timeline.timePs), cut];
    byId('event').textContent = said.filter(Boolean).join('. ') || '\u00a0';
    this.onMove();
  }

  /** Goes to the next moment of a kind, or with a negative `by` to the one before. */
  step(unit: StepUnit, by: number): void {
    this.pause();
    const { run, timePs } = this.timeline;
    if (unit === 'wavefront') this.wavefronts ??= wavefrontsOf(this.circuit, run);
    const moments = unit === 'token' ? run.tokens : unit === 'wavefront' ? this.wavefronts : undefined;
    const times = moments?.map((moment) => moment.timePs) ?? run.timesPs;
    const toPs = by > 0 ? times.find((time) => time > timePs) : times.findLast((time) => time < timePs);
    const remarks = moments?.filter((moment) => moment.timePs === toPs).map(({ text }) => text);
    this.seek(toPs ?? by * Infinity, remarks?.join('; '));
  }

  toggle(): void {
    if (this.frame !== undefined) {
      this.pause();
      return;
    }
    const { run, startPs, endPs, timePs } = this.timeline;
    // Half of the run's token events are arrivals, and half departures.
    const seconds = Math.max(SECONDS_WITHOUT_TOKENS / 5, (run.tokens.length / 2) * SECONDS_A_TOKEN);
    const psASecond = (endPs - startPs) / (run.tokens.length > 0 ? seconds : SECONDS_WITHOUT_TOKENS);
    if (timePs >= endPs) this.seek(startPs);
    let lastMs = performance.now();
    const advance = () => {
      const nowMs = performance.now();
      const speed = Number(byId<HTMLSelectElement>('speed').value);
      this.frame = requestAnimationFrame(advance);
      this.seek(this.timeline.timePs + (psASecond * speed * (nowMs - lastMs)) / 1000, '');
      lastMs = nowMs;
      if (this.timeline.timePs >= endPs) this.pause();
    };
    byId('play').textContent = 'Pause';
    advance();
  }

  private pause(): void {
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
    this.frame = undefined;
    byId('play').textContent = 'Play';
  }
}
