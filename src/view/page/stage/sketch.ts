import { element, wipe } from '../dom.js';
import type { Spot } from './drawing.js';

const VEIL = '#0b101ecc';
/** Below this radius in pixels, a square passes for a disc and is much quicker to draw. */
const LEAST_ROUND = 2;
/** Sigma fades a disc out over about this many pixels, so its discs look that much smaller. */
const FEATHER = 0.5;

/**
 * Draws the nodes alone, on a plain canvas over a veiled network. Without a graphics card, one WebGL frame of a large
 * network can stop the page for a second, so this stands in for it while a slider moves.
 */
export function showSketch(spots: ReadonlyMap<string, Spot>, colorOf: (id: string) => string): void {
  const canvas = element<HTMLCanvasElement>('sketch');
  canvas.hidden = false;
  const pen = wipe(canvas);
  pen.fillStyle = VEIL;
  pen.fillRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  // A change of colour costs more than a dot, so each colour is taken up once.
  const byColor = new Map<string, Spot[]>();
  for (const [id, spot] of spots) {
    const color = colorOf(id);
    if (!byColor.has(color)) byColor.set(color, []);
    byColor.get(color)?.push(spot);
  }
  for (const [color, alike] of byColor) {
    pen.fillStyle = color;
    for (const spot of alike) drawDot(pen, spot);
  }
}

function drawDot(pen: CanvasRenderingContext2D, { x, y, radius: outer }: Spot): void {
  const radius = Math.max(outer - FEATHER, FEATHER);
  if (radius < LEAST_ROUND) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

export function hideSketch(): void {
  element('sketch').hidden = true;
}
