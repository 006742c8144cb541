import { create, element, patch } from '../dom.js';
import type { Scale } from '../scales.js';

export function showLegend(meaning: string, { legend }: Scale): void {
  const key =
    'ramp' in legend
      ? [
          patch('ramp', `linear-gradient(to right, ${legend.ramp.join()})`),
          create('div', { className: 'ticks' }, ...legend.ticks.map((tick) => create('span', {}, tick))),
        ]
      : legend.swatches.map(([label, color]) => create('span', { className: 'entry' }, patch('swatch', color), label));
  element('legend').replaceChildren(create('p', {}, meaning[0].toUpperCase() + meaning.slice(1)), ...key);
}
