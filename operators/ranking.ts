import FastPriorityQueue from 'fastpriorityqueue';

export interface Ranked<Marginal> {
  readonly id: string;
  readonly marginal: Marginal;
  readonly score: number;
}

/** Ties go by id, so that the order does not depend on history. */
function isAhead(one: Ranked<unknown>, other: Ranked<unknown>): boolean {
  return one.score > other.score || (one.score === other.score && one.id < other.id);
}

/** Keeps the best `size` of many nodes. A change costs O(log n), and finding the leaders again O(size × log n). */
export class Ranking<Marginal> {
  private readonly current = new Map<string, Ranked<Marginal>>();
  /** Also holds entries that have been replaced. They are dropped when they surface, or when they are the majority. */
  private readonly heap = new FastPriorityQueue<Ranked<Marginal>>(isAhead);
  private best: readonly Ranked<Marginal>[] = Object.freeze([]);
  private isBestStale = false;

  constructor(private readonly size: number) {}

  set(entry: Ranked<Marginal>): void {
    this.notice(this.current.get(entry.id));
    this.notice(entry);
    this.current.set(entry.id, entry);
    this.heap.add(entry);
  }

  delete(id: string): void {
    this.notice(this.current.get(id));
    this.current.delete(id);
  }

  /** Best first. It is the same array until a change reaches the leaders. */
  leaders(): readonly Ranked<Marginal>[] {
    const { heap, current } = this;
    if (heap.size > 2 * current.size) heap.heapify([...current.values()]);
    if (!this.isBestStale) return this.best;
    const best: Ranked<Marginal>[] = [];
    while (best.length < this.size && !heap.isEmpty()) {
      const entry = heap.poll() as Ranked<Marginal>;
      if (current.get(entry.id) === entry) best.push(Object.freeze(entry));
    }
    for (const entry of best) heap.add(entry);
    this.isBestStale = false;
    return (this.best = Object.freeze(best));
  }

  private notice(entry: Ranked<Marginal> | undefined): void {
    if (entry === undefined) return;
    this.isBestStale ||= this.best.length < this.size || !isAhead(this.best[this.size - 1], entry);
  }
}
