import { create } from '../dom.js';
import type { Spot } from './drawing.js';

/** In pixels: from the node to its ring, from there to the caption, and from the caption to the edge of the stage. */
const GAP = 6;

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

/** Rings a node, and puts its caption where it fits on the stage: to its right, to its left, or else above or below. */
export function showTag(tag: HTMLElement, { x, y, radius }: Spot, name: string, value: string): void {
  const { clientWidth: right, clientHeight: bottom } = tag.parentElement as HTMLElement;
  tag.hidden = x < 0 || x > right || y < 0 || y > bottom;
  if (tag.hidden) return;
  const caption = create('p', {}, create('span', {}, name), create('b', {}, value));
  tag.style.translate = `${x}px ${y}px`;
  tag.style.setProperty('--reach', `${radius + GAP}px`);
  tag.replaceChildren(caption);

  const { offsetWidth: width, offsetHeight: height } = caption;
  const away = radius + 2 * GAP;
  const beside = [x + away, x - away - width].find((left) => left >= GAP && left + width <= right - GAP);
  const aboveOrBelow = y > bottom / 2 ? y - away - height : y + away;
  const top = beside === undefined ? aboveOrBelow : y - height / 2;
  caption.style.left = `${clamp(beside ?? x - width / 2, GAP, right - GAP - width) - x}px`;
  caption.style.top = `${clamp(top, GAP, bottom - GAP - height) - y}px`;
}
