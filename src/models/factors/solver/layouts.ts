import type { Cluster, Layout, Unit } from './clusters.js';
import { Weights } from './weights.js';

/** So that a model which is planned again and again does not hold on to every shape that it has had. */
const MOST_KEPT = 20_000;

/** How tables line up with clusters. Most line up alike, and share what is made here. None of it is ever written to. */
export class Layouts {
  readonly undoesItself = true;
  private readonly layouts = new Map<string, Layout>();
  private readonly flats = new Map<number, Weights>();

  /** For a table over `units`. Any of them that the cluster lacks is pinned. */
  of(cluster: Cluster, units: readonly Unit[]): { layout: Layout; base: number } {
    const steps = cluster.units.map(() => 0);
    let base = 0;
    for (let at = units.length - 1, step = 1; at >= 0; step *= units[at--].states) {
      const place = cluster.units.indexOf(units[at]);
      if (place >= 0) steps[place] = step;
      else base += step * Math.max(0, units[at].observed);
    }
    let key = '';
    steps.forEach((step, at) => (key += `${cluster.units[at].states}*${step} `));
    if (this.layouts.size > MOST_KEPT) this.layouts.clear();
    const layout = this.layouts.get(key) ?? layoutOf(cluster, steps);
    this.layouts.set(key, layout);
    return { layout, base };
  }

  /** The table that says nothing. */
  flat(size: number): Weights {
    let flat = this.flats.get(size);
    if (flat === undefined) {
      flat = new Weights(size);
      flat.values.fill(1);
      flat.isFlat = true;
      this.flats.set(size, flat);
    }
    return flat;
  }

  /** Call when clusters are dropped, since a flat table is as large as a message. */
  dropFlats(): void {
    this.flats.clear();
  }
}

function layoutOf({ units, outerCount, blockSize }: Cluster, steps: readonly number[]): Layout {
  const inner = new Int32Array(blockSize);
  for (let at = units.length - 1, filled = 1; at >= outerCount; filled *= units[at--].states) {
    for (let entry = filled; entry < filled * units[at].states; entry++) {
      inner[entry] = inner[entry - filled] + steps[at];
    }
  }
  return { inner, outer: steps.slice(0, outerCount) };
}
