import { LiveGraph } from '../../../src/index.js';
import { range, seededRandom, shuffled } from '../../support/random.js';

/** A matrix with `inside` on its diagonal and `outside` elsewhere. */
export function twoValued(groups, inside, outside) {
  return range(groups).map((r) => range(groups).map((s) => (r === s ? inside : outside)));
}

/** Draws a block model in which `c[r][s] / n` is the probability of an edge. Ids run through the groups in turn. */
export function planted(sizes, c, seed = 1, activity = () => 1) {
  const random = seededRandom(seed);
  const labels = sizes.flatMap((size, group) => Array(size).fill(group));
  const n = labels.length;
  const tickets = sizes.map((_, group) =>
    range(n).flatMap((id) => (labels[id] === group ? Array(activity(id)).fill(id) : [])),
  );
  const draw = (group) => tickets[group][Math.floor(random() * tickets[group].length)];
  const edges = [];
  sizes.forEach((size, r) => {
    for (let s = 0; s <= r; s++) {
      const count = (size * sizes[s] * c[r][s]) / n / (r === s ? 2 : 1);
      for (let edge = 0; edge < count; edge++) edges.push([draw(r), draw(s)]);
    }
  });
  const inRandomOrder = shuffled(edges, random);
  return {
    truth: new Map(labels.map((label, id) => [String(id), label])),
    edges: inRandomOrder,
    omega: c.map((row) => row.map((value) => value / n)),
    graph: () => new LiveGraph([...range(n).map((id) => [id, id]), ...inRandomOrder]),
  };
}

export function plantedPair(n, inside, outside, seed = 1) {
  return planted([n / 2, n / 2], twoValued(2, inside, outside), seed);
}

export function labelOf(marginal) {
  return marginal.indexOf(Math.max(...marginal));
}

export function labelsOf(live) {
  return new Map([...live.marginals()].map(([id, marginal]) => [id, labelOf(marginal)]));
}

/** The share of nodes that have their true label, under these very names. */
export function agreement(labels, truth) {
  return [...labels].filter(([id, label]) => truth.get(id) === label).length / labels.size;
}

/** The share placed rightly when groups are matched one to one, largest overlap first. */
export function accuracy(live, truth) {
  const overlaps = new Map();
  const labels = labelsOf(live);
  for (const [id, label] of labels) {
    const pair = `found ${label},true ${truth.get(id)}`;
    overlaps.set(pair, (overlaps.get(pair) ?? 0) + 1);
  }
  const matched = new Set();
  let right = 0;
  for (const [pair, count] of [...overlaps].sort((one, other) => other[1] - one[1])) {
    const names = pair.split(',');
    if (names.some((name) => matched.has(name))) continue;
    for (const name of names) matched.add(name);
    right += count;
  }
  return right / labels.size;
}
