/** A pass starts once the cheap nodes have spent this share of what it will cost. */
const CHEAP_SHARE = 0.5;

/**
 * The nodes that are too costly to update whenever their messages move.
 *
 * A few hubs can take most of the work of a sweep. So they wait while the other nodes converge around them, and
 * are then updated in one pass, which needs far fewer of their updates and can be cut into slices.
 */
export class Backlog {
  /** What each will cost, oldest first. */
  private readonly costs = new Map<number, number>();
  private total = 0;
  private cheapWork = 0;
  private isPassing = false;

  /** The node to work on, while a pass is under way. */
  get next(): number | undefined {
    return this.isPassing ? this.costs.keys().next().value : undefined;
  }

  add(node: number, cost: number): void {
    this.total += cost - (this.costs.get(node) ?? 0);
    this.costs.set(node, cost);
  }

  remove(node: number): void {
    this.total -= this.costs.get(node) ?? 0;
    this.costs.delete(node);
    if (this.costs.size === 0) this.pause();
  }

  noteCheapWork(cost: number): void {
    if (this.total > 0 && (this.cheapWork += cost) > CHEAP_SHARE * this.total) this.startPass();
  }

  startPass(): void {
    this.isPassing = this.costs.size > 0;
    this.cheapWork = 0;
  }

  /** The nodes that are left keep their turn. */
  pause(): void {
    this.isPassing = false;
  }
}
