import type { LiveGraph } from '../../graph/live-graph.js';

/** How many edges of a bundle have each weight. Many parallel edges share a few weights, so this stays short. */
type Tally = Map<number, number>;

function total(tally: Tally, value: (weight: number) => number): number {
  let sum = 0;
  tally.forEach((count, weight) => (sum += count * value(weight)));
  return sum;
}

export const COMBINERS = {
  sum: (tally: Tally): number => total(tally, (weight) => weight),
  mean: (tally: Tally): number => total(tally, (weight) => weight) / total(tally, () => 1),
  max: (tally: Tally): number => [...tally.keys()].reduce((one, other) => Math.max(one, other)),
  min: (tally: Tally): number => [...tally.keys()].reduce((one, other) => Math.min(one, other)),
};

/** All edges between two nodes, in either direction. */
interface Bundle {
  readonly name: string;
  readonly source: string;
  readonly target: string;
  readonly tally: Tally;
}

/** Folds keyed edges, which may be directed or parallel, into the single edges of a `LiveGraph`. */
export class EdgeFolder {
  private readonly bundles = new Map<string, Bundle>();
  private readonly edges = new Map<string, { readonly bundle: Bundle; readonly weight: number }>();

  constructor(
    private readonly graph: LiveGraph,
    private readonly combine: (tally: Tally) => number,
  ) {}

  set(key: string, [source, target]: readonly [string, string], weight: number): void {
    const [first, second] = source < target ? [source, target] : [target, source];
    // The length tells where the first id ends, whatever characters it holds.
    const name = `${first.length} ${first}${second}`;
    if (this.edges.get(key)?.bundle.name !== name) this.delete(key);
    const bundle = this.bundles.get(name) ?? { name, source, target, tally: new Map() };
    const old = this.edges.get(key);
    if (old !== undefined) count(bundle.tally, old.weight, -1);
    count(bundle.tally, weight, 1);
    this.bundles.set(name, bundle);
    this.edges.set(key, { bundle, weight });
    this.write(bundle);
  }

  delete(key: string): void {
    const bundle = this.forget(key);
    if (bundle !== undefined) this.write(bundle);
  }

  /** Writes each bundle once, so that a model is never shown the weight of one that is half gone. */
  keepOnly(isKept: (key: string) => boolean): void {
    const gone = [...this.edges.keys()].filter((key) => !isKept(key));
    for (const bundle of new Set(gone.map((key) => this.forget(key) as Bundle))) this.write(bundle);
  }

  private forget(key: string): Bundle | undefined {
    const edge = this.edges.get(key);
    if (edge === undefined) return undefined;
    this.edges.delete(key);
    count(edge.bundle.tally, edge.weight, -1);
    return edge.bundle;
  }

  private write({ name, source, target, tally }: Bundle): void {
    if (tally.size > 0) return void this.graph.addEdge(source, target, this.combine(tally));
    this.bundles.delete(name);
    this.graph.removeEdge(source, target);
  }
}

function count(tally: Tally, weight: number, step: number): void {
  const edges = (tally.get(weight) ?? 0) + step;
  if (edges === 0) tally.delete(weight);
  else tally.set(weight, edges);
}
