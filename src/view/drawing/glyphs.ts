// The symbols of gates. A threshold gate is Fant's: round where its inputs enter, and pointed at its output.
import { type Markup, markup } from '../../report/markup.ts';
import type { CellData, Point } from './data.ts';

const PITCH = 10;
/** Room for the wires before and after the body, and for the name above it. */
const LEAD = 14;
const TAIL = 12;
const TITLE = 13;
const BUBBLE = 3.5;
const SMALL_LETTER = 5.6;

interface Body {
  width: number;
  height: number;
  /** For each pin, the heights at which it enters. */
  entries: number[][];
}

function bodyOf({ symbol: { shape, text, weights } }: CellData): Body {
  const count = weights.reduce((sum, weight) => sum + weight, 0);
  const height = Math.max(shape === 'buffer' ? 22 : 32, (count + 1) * PITCH);
  let y = TITLE + (height - (count - 1) * PITCH) / 2 - PITCH;
  const entries = weights.map((weight) => Array.from({ length: weight }, () => (y += PITCH)));
  const textWidth = text.length * 7.5 + (shape === 'box' ? 36 : 22);
  const width =
    shape === 'buffer' ? 20 : Math.round(Math.max(shape === 'threshold' ? 46 : 36, textWidth, 0.9 * height));
  return { width, height, entries };
}

const middle = (heights: readonly number[]) =>
  heights.length > 0 ? (heights[0] + heights[heights.length - 1]) / 2 : TITLE;

/** A gate's size, with an anchor for each pin and a last one for its output. */
export function gateOutline(cell: CellData, label: string): { width: number; height: number; anchors: Point[] } {
  const body = bodyOf(cell);
  const width = Math.round(Math.max(LEAD + body.width + TAIL, label.length * SMALL_LETTER + LEAD));
  const inputs = body.entries.map((heights) => ({ x: 0, y: middle(heights) }));
  return { width, height: TITLE + body.height, anchors: [...inputs, { x: width, y: TITLE + body.height / 2 }] };
}

function outlinePath({ symbol }: CellData, { width: w, height: h }: Body): string {
  const or = `M0 0Q${w * 0.65} 0 ${w} ${h / 2}Q${w * 0.65} ${h} 0 ${h}Q${w * 0.3} ${h / 2} 0 0Z`;
  switch (symbol.shape) {
    case 'threshold':
      return `M${w} ${h / 2}Q${w * 0.62} 0 ${w * 0.3} 0A${w * 0.3} ${h / 2} 0 0 0 ${w * 0.3} ${h}Q${w * 0.62} ${h} ${w} ${h / 2}Z`;
    case 'and':
      return `M0 0H${w / 2}A${w / 2} ${h / 2} 0 0 1 ${w / 2} ${h}H0Z`;
    case 'or':
      return or;
    case 'xor':
      return `${or}M-5 0Q${w * 0.3 - 5} ${h / 2} -5 ${h}Q${w * 0.3 - 5} ${h / 2} -5 0`;
    case 'buffer':
      return `M0 0L${w} ${h / 2}L0 ${h}Z`;
    case 'box':
      return `M0 0H${w}V${h}H0Z`;
  }
}

/** A gate with its name. A pin of weight n forks, and enters n times. `nets` are those on its pins, then its own. */
export function drawGate(
  cell: CellData,
  label: string,
  width: number,
  nets: readonly { net: number; role: string }[],
): Markup {
  const body = bodyOf(cell);
  const { shape, text, isInverting } = cell.symbol;
  const [inside, tip, centre] = [LEAD + body.width * 0.3, LEAD + body.width, TITLE + body.height / 2];
  const stub = (pin: number, path: string) =>
    markup`<path class="wire ${nets[pin].role}" data-net="${nets[pin].net}" d="${path}"/>`;
  const pins = body.entries.map((heights, pin) => {
    if (heights.length === 0) return false;
    const [first, last] = [heights[0], heights[heights.length - 1]];
    const branches = heights.map((y) => `M6 ${y}H${inside}`).join('');
    return stub(pin, `M0 ${middle(heights)}H6M6 ${first}V${last}${branches}`);
  });
  const pinNames = body.entries.map(([y], pin) => {
    if (shape !== 'box' || y === undefined) return false;
    if (pin === cell.clockPin) return markup`<path class="detail" d="M${LEAD} ${y - 4}l6 4l-6 4"/>`;
    return markup`<text class="pin" x="${LEAD + 2}" y="${y + 2.5}">${cell.pins[pin].slice(0, 4)}</text>`;
  });
  const textX = shape === 'box' ? LEAD + 11 + body.width / 2 : LEAD + body.width * 0.42;
  return markup`${pins}${stub(cell.pins.length, `M${tip} ${centre}H${width}`)}
<path class="body" transform="translate(${LEAD} ${TITLE})" d="${outlinePath(cell, body)}"/>
${isInverting && markup`<circle class="body" cx="${tip + BUBBLE}" cy="${centre}" r="${BUBBLE}"/>`}${pinNames}
<text class="inside" x="${textX}" y="${centre + 4.5}">${text}</text><text class="small" x="${LEAD}" y="9">${label}</text>`;
}
