import { element, wipe } from '../dom.js';
import type { Drawing } from './drawing.js';

const VEIL = '#0b101ecc';
/** Below this radius in pixels, a square passes for a disc and is much quicker to draw. */
const LEAST_ROUND = 2;
/** Sigma fades a disc out over about this many pixels, so its discs look that much smaller. */
const FEATHER = 0.5;

/**
 * Draws the nodes alone, on a plain canvas over a veiled network. Without a graphics card, one WebGL frame of a large
 * network can stop the page for a second, so this stands in for it while a slider moves.
 */
export function showSketch(drawing: Drawing, ids: Iterable<string>, colorOf: (id: string) => string): void {
  const canvas = element<HTMLCanvasElement>('sketch');
  canvas.hidden = false;
  const pen = wipe(canvas);
  pen.fillStyle = VEIL;
  pen.fillRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  for (const id of ids) {
    const place = drawing.locate(id);
    if (place === undefined) continue;
    const { x, y } = place;
    const radius = Math.max(place.radius - FEATHER, FEATHER);
    pen.fillStyle = colorOf(id);
    if (radius < LEAST_ROUND) {
      pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}

export function hideSketch(): void {
  element('sketch').hidden = true;
}
