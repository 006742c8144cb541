import { visible } from '../../io/wording.js';
import { widthOf } from '../output/text.js';
import { fitScale, type Axis, type Scale } from './axis.js';

export type Point = readonly [x: number, y: number];

export interface Series {
  readonly label: string;
  /** A point that is not finite is left out. */
  readonly points: readonly Point[];
  /** Default: a line, with dots while there are few enough to tell apart. */
  readonly style?: 'line' | 'dashed' | 'dots';
}

export interface Chart {
  readonly title: string;
  readonly subtitle?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Upright dashed lines, such as a threshold. One outside the x axis appears in the legend alone. */
  readonly marks?: readonly { readonly label: string; readonly x: number }[];
}

const WIDTH = 720;
const FRAME = { left: 76, right: WIDTH - 36, top: 64, bottom: 384 };
const LEGEND = { top: FRAME.bottom + 72, lineHeight: 20, sampleWidth: 26, letterWidth: 7.2, gap: 22 };
/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const INK = '#222222';
const GREY = '#666666';
const MOST_DOTS_ON_A_LINE = 45;
const DASHES = 'stroke-dasharray="6 4"';

/** A whole SVG document, with no script, link or outside font. */
export function drawChart(chart: Chart): string {
  const points = chart.series.flatMap((series) => series.points);
  const x = fitScale(
    chart.x,
    points.map((point) => point[0]),
    false,
  );
  const y = fitScale(
    chart.y,
    points.map((point) => point[1]),
    true,
  );
  const legend = drawLegend(chart);
  const middle = { x: (FRAME.left + FRAME.right) / 2, y: (FRAME.top + FRAME.bottom) / 2 };
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${legend.bottom}" viewBox="0 0 ${WIDTH} ${legend.bottom}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${escaped(chart.title)}</title>`,
    '<rect width="100%" height="100%" fill="#ffffff"/>',
    text(FRAME.left, 28, shortened(chart.title, 64), 'font-size="17" font-weight="bold"'),
    text(FRAME.left, 48, shortened(chart.subtitle ?? '', 96), `fill="${GREY}"`),
    ...drawAxes(x, y),
    text(middle.x, FRAME.bottom + 42, chart.x.label, 'text-anchor="middle"'),
    text(-middle.y, 18, chart.y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...(chart.marks ?? []).flatMap((mark) => {
      const at = across(x, mark.x);
      const isInside = at >= FRAME.left && at <= FRAME.right;
      return isInside ? [line(at, FRAME.top, at, FRAME.bottom, `class="mark" stroke="${GREY}" ${DASHES}`)] : [];
    }),
    ...chart.series.map((series, index) => drawSeries(series, colorOf(index), x, y)),
    ...legend.elements,
    '</svg>\n',
  ].join('\n');
}

function across(scale: Scale, value: number): number {
  return Math.round(10 * (FRAME.left + scale.shareOf(value) * (FRAME.right - FRAME.left))) / 10;
}

function down(scale: Scale, value: number): number {
  return Math.round(10 * (FRAME.bottom - scale.shareOf(value) * (FRAME.bottom - FRAME.top))) / 10;
}

function colorOf(index: number): string {
  // Past the palette, the golden angle keeps neighbouring hues apart.
  return COLORS[index] ?? `hsl(${Math.round((index * 137.5) % 360)}, 55%, 42%)`;
}

function drawAxes(x: Scale, y: Scale): string[] {
  const { left, right, top, bottom } = FRAME;
  return [
    ...y.ticks.flatMap((tick) => {
      const at = down(y, tick.value);
      return [line(left, at, right, at, 'stroke="#e6e6e6"'), text(left - 8, at + 4, tick.text, 'text-anchor="end"')];
    }),
    ...x.ticks.flatMap((tick) => {
      const at = across(x, tick.value);
      return [
        line(at, bottom, at, bottom + 5, `stroke="${INK}"`),
        text(at, bottom + 20, tick.text, 'text-anchor="middle"'),
      ];
    }),
    `<path d="M${left} ${top}V${bottom}H${right}" fill="none" stroke="${INK}"/>`,
  ];
}

function drawSeries({ points, style }: Series, color: string, x: Scale, y: Scale): string {
  const placed = points
    .map((point): Point => [across(x, point[0]), down(y, point[1])])
    .filter((point) => point.every(Number.isFinite));
  const elements: string[] = [];
  if (style !== 'dots') {
    const path = outline(placed).join(' ');
    elements.push(`<polyline points="${path}" fill="none" stroke-linejoin="round" ${strokeOf(color, style)}/>`);
  }
  if (style === 'dots' || placed.length <= (style === undefined ? MOST_DOTS_ON_A_LINE : 1)) {
    elements.push(...new Set(placed.map((point) => dot(point, color, style))));
  }
  return `<g class="series">${elements.join('')}</g>`;
}

/** Keeps the first, lowest, highest and last point of each pixel column: the same picture, from far fewer points. */
function outline(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (let first = 0, end = 0; first < points.length; first = end) {
    let [lowest, highest] = [first, first];
    for (; end < points.length && Math.round(points[end][0]) === Math.round(points[first][0]); end++) {
      if (points[end][1] < points[lowest][1]) lowest = end;
      if (points[end][1] > points[highest][1]) highest = end;
    }
    for (const index of new Set([first, lowest, highest, end - 1].sort((a, b) => a - b))) kept.push(points[index]);
  }
  return kept;
}

/** Under the axes, where it can hide no curve. */
function drawLegend({ series, marks = [] }: Chart): { elements: string[]; bottom: number } {
  const entries = [
    ...series.map(({ label, style }, index) => ({ label, style, color: colorOf(index) })),
    ...marks.map(({ label }) => ({ label, style: 'mark' as const, color: GREY })),
  ];
  const elements: string[] = [];
  let [x, y] = [FRAME.left, LEGEND.top];
  for (const { label, style, color } of entries) {
    const name = shortened(label, 72);
    const width = LEGEND.sampleWidth + 6 + widthOf(name) * LEGEND.letterWidth;
    if (x > FRAME.left && x + width > FRAME.right) [x, y] = [FRAME.left, y + LEGEND.lineHeight];
    const stroke = style === 'mark' ? `stroke="${color}" ${DASHES}` : strokeOf(color, style);
    elements.push(
      style === 'dots'
        ? dot([x + LEGEND.sampleWidth / 2, y - 4], color, style)
        : line(x, y - 4, x + LEGEND.sampleWidth, y - 4, stroke),
      text(x + LEGEND.sampleWidth + 6, y, name),
    );
    x = Math.round(x + width + LEGEND.gap);
  }
  return { elements: ['<g class="legend">', ...elements, '</g>'], bottom: y + 16 };
}

function strokeOf(color: string, style: Series['style']): string {
  return `stroke="${color}" stroke-width="2"${style === 'dashed' ? ` ${DASHES}` : ''}`;
}

function dot([x, y]: Point, color: string, style: Series['style']): string {
  return `<circle cx="${x}" cy="${y}" r="${style === 'dots' ? 3.5 : 2.5}" fill="${color}"/>`;
}

function line(x1: number, y1: number, x2: number, y2: number, attributes: string): string {
  return `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" ${attributes}/>`;
}

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escaped(content)}</text>`;
}

function shortened(content: string, length: number): string {
  const letters = [...content];
  return letters.length > length ? `${letters.slice(0, length - 1).join('')}…` : content;
}

function escaped(content: string): string {
  return visible(content)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
