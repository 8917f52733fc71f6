import type { Point } from '../drawing/data.ts';

const [LEAST_SCALE, MOST_SCALE] = [0.03, 6];
/** A sheet opens no larger than this. */
const LARGEST_FIT = 2;
const LEAST_READABLE = 0.6;
const MARGIN = 20;
const LEGEND_HEIGHT = 26;
/** A press that moves less than this is a click. */
const DRAG_PIXELS = 4;

/** Pans and zooms the drawing, by pointer, wheel or call. */
export class Camera {
  private x = 0;
  private y = 0;
  private scale = 1;
  private size = { width: 1, height: 1 };

  constructor(
    private readonly frame: SVGSVGElement,
    private readonly drawing: SVGGElement,
  ) {
    frame.addEventListener(
      'wheel',
      (event) => {
        event.preventDefault();
        const { left, top } = frame.getBoundingClientRect();
        this.zoom(Math.exp(-event.deltaY / (event.ctrlKey ? 100 : 500)), {
          x: event.clientX - left,
          y: event.clientY - top,
        });
      },
      { passive: false },
    );
    let last: Point | undefined;
    frame.addEventListener('pointerdown', ({ clientX: x, clientY: y }) => {
      last = { x, y };
    });
    frame.addEventListener('pointermove', ({ clientX: x, clientY: y, buttons, pointerId }) => {
      if (!last || buttons === 0) return;
      if (!frame.hasPointerCapture(pointerId) && Math.hypot(x - last.x, y - last.y) < DRAG_PIXELS) return;
      frame.setPointerCapture(pointerId);
      this.pan(x - last.x, y - last.y);
      last = { x, y };
    });
  }

  /** Shows a new sheet. */
  start(size: { width: number; height: number }): void {
    this.size = size;
    this.fit();
  }

  fit(): void {
    const { width, height: whole } = this.frame.getBoundingClientRect();
    const height = whole - LEGEND_HEIGHT;
    this.scale = Math.min(LARGEST_FIT, (width - MARGIN) / this.size.width, (height - MARGIN) / this.size.height);
    this.moveTo((width - this.size.width * this.scale) / 2, (height - this.size.height * this.scale) / 2);
  }

  pan(byX: number, byY: number): void {
    this.moveTo(this.x + byX, this.y + byY);
  }

  zoom(factor: number, about = this.middle()): void {
    const scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, this.scale * factor));
    const change = scale / this.scale;
    this.scale = scale;
    this.moveTo(about.x - (about.x - this.x) * change, about.y - (about.y - this.y) * change);
  }

  /** Brings an element into the frame, at a size that can be read. */
  reveal(element: Element): void {
    const [box, frame] = [element.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const isInside =
      box.left >= frame.left && box.right <= frame.right && box.top >= frame.top && box.bottom <= frame.bottom;
    if (isInside && this.scale >= LEAST_READABLE) return;
    const { x, y } = this.middle();
    this.pan(x + frame.left - box.left - box.width / 2, y + frame.top - box.top - box.height / 2);
    this.zoom(Math.max(1, 1 / this.scale));
  }

  private middle(): Point {
    const { width, height } = this.frame.getBoundingClientRect();
    return { x: width / 2, y: height / 2 };
  }

  private moveTo(x: number, y: number): void {
    [this.x, this.y] = [x, y];
    this.drawing.setAttribute('transform', `translate(${x} ${y}) scale(${this.scale})`);
  }
}
