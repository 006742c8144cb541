import { counted } from '../../../io/wording.js';
import { create, element, patch } from '../dom.js';
import { likeliestOf } from '../models.js';
import { inNextFrame } from '../pacing.js';
import { colorOfClass, UNKNOWN } from '../scales.js';
import type { Session } from '../session.js';

/** A node whose probabilities all lie this close together belongs to no class more than to another. */
const TIE = 0.001;

/** How many nodes are likeliest in each class, and how many in none. */
function tally(distributions: Iterable<readonly number[]>): { sizes: number[]; undecided: number } {
  const sizes: number[] = [];
  let undecided = 0;
  for (const distribution of distributions) {
    while (sizes.length < distribution.length) sizes.push(0);
    const best = likeliestOf(distribution);
    if (distribution.length > 1 && distribution.every((share) => distribution[best] - share < TIE)) undecided++;
    else sizes[best]++;
  }
  return { sizes, undecided };
}

/** For a model that sorts nodes into groups or states: each with its colour and its size. */
export function connectClasses(session: Session): void {
  const list = element('classes');

  function show(): void {
    const { descriptor, marginals } = session.run;
    const { kind } = descriptor.marginal;
    list.hidden = typeof kind !== 'object';
    if (typeof kind !== 'object') return;
    const { sizes, undecided } = tally(marginals.values() as Iterable<readonly number[]>);
    const rows = sizes.map((size, at) => ({ name: `${kind.classes} ${at}`, color: colorOfClass(at), size }));
    if (undecided > 0) rows.push({ name: 'undecided', color: UNKNOWN, size: undecided });
    list.replaceChildren(
      ...rows.map(({ name, color, size }) =>
        create('li', {}, patch('swatch', color), create('span', {}, name), create('b', {}, counted(size, 'node'))),
      ),
    );
  }

  session.state$.subscribe(inNextFrame(show));
}
