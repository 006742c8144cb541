import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';

/** Mirror images count as one point if they differ by this share of η times the tolerance: too little to show. */
const MIRROR_PRECISION = 0.1;
/** With a finer one, rounding alone would use up allowances, and some points would stay due for ever. */
const FINEST_TOLERANCE = 1e-14;

/**
 * The points z = x + iη, and which of them each node has to compute again.
 *
 * Points share no arithmetic and settle at very different rates, so each is judged alone. When a node computes a
 * point it gets an allowance: how far the messages into it may move, in all, before its densities move by the
 * tolerance. Senders draw their changes from the allowance, and the point is due when that is spent.
 * The tolerance is relative here, since next to a resonance a small Green's function turns into a large one.
 */
export class Points {
  x = new Float64Array(0);
  eta = 1;
  /** By node and point. It starts at 0, so everything is due. */
  readonly allowances: Column;
  /** What `listDue` found. */
  readonly due: Int32Array;
  /** The points that are their own proxies. */
  computed = new Int32Array(0);
  /** By point: the one that is computed in its place, which is the first at the same x or at its mirror image. */
  private proxies = new Int32Array(0);

  constructor(
    private readonly workspace: Workspace,
    readonly count: number,
  ) {
    this.allowances = workspace.nodeColumn(Float64Array, count);
    this.due = new Int32Array(count);
  }

  /**
   * The allowance where |g| is 1; divide by |g| for any other. A change δ in the denominator of g moves a density by up
   * to |g|²δ / π, which is to stay under |g| tolerances.
   */
  get unitAllowance(): number {
    return Math.PI * Math.max(FINEST_TOLERANCE, this.workspace.settings.tolerance);
  }

  /** Makes every point due everywhere. `isSymmetric` says that all densities are the same at x and at −x. */
  define(x: readonly number[], eta: number, isSymmetric: boolean): void {
    this.workspace.journal.keepAll();
    if (this.computed.length > 0) this.allowances.values.fill(0);
    this.x = Float64Array.from(x);
    this.proxies = new Int32Array(this.count);
    this.eta = eta;
    const step = MIRROR_PRECISION * eta * this.workspace.settings.tolerance;
    const firstAt = new Map<number, number>();
    x.forEach((value, point) => {
      const place = isSymmetric ? Math.round(Math.abs(value) / step) : value;
      if (!firstAt.has(place)) firstAt.set(place, point);
      this.proxies[point] = firstAt.get(place) ?? point;
    });
    this.computed = Int32Array.from(firstAt.values());
  }

  /** Completes densities that have been written at the computed points. */
  copyFromProxies(densities: Float64Array): void {
    const { proxies } = this;
    for (let point = 0; point < proxies.length; point++) densities[point] = densities[proxies[point]];
  }

  makeDue(node: number): void {
    this.allowances.fillRow(node, 0);
  }

  /** Writes the node's due points to `due`, and returns how many there are. */
  listDue(node: number): number {
    const { computed, due } = this;
    const allowances = this.allowances.values;
    const row = node * this.count;
    let dueCount = 0;
    for (let at = 0; at < computed.length; at++) {
      if (allowances[row + computed[at]] <= 0) due[dueCount++] = computed[at];
    }
    return dueCount;
  }

  renew(node: number, point: number, allowance: number): void {
    this.allowances.values[node * this.count + point] = allowance;
  }

  /** Has the engine visit a node whose allowances are overdrawn by this much in all, as a pure number. */
  noteOverdraft(node: number, overdraft: number): void {
    const { pending, settings, graph } = this.workspace;
    // What a leaf sends does not depend on what it receives.
    if (graph.links.degree[node] === 1) return this.workspace.remeasure(node);
    // Damping keeps points due without an allowance, so there an overdraft counts only by its size.
    const floor = settings.damping > 0 ? 0 : 2 * settings.tolerance;
    pending.values[node] += floor + Math.min(overdraft, 1);
  }
}
