import { startDenseSweeps, type DenseRule } from '../../engine/dense-sweeps.js';
import type { Shortcut } from '../../engine/equations/equations.js';
import type { Outbox } from '../../engine/equations/outbox.js';
import type { Updater } from '../../engine/kernel.js';
import type { AboveTrivial } from '../../engine/policies/above-trivial.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { valueAt } from '../common/edge-values.js';
import { either } from './either.js';
import type { PercolationEquations } from './equations.js';

/** Keeps what a node may ignore small enough for a linear estimate of its effect. */
const LARGEST_IGNORED = 0.02;
const LEAST_SENSITIVITY = 1e-3;
/** Below this level, one minus a product keeps too few digits. */
const LEAST_DIVIDED_LEVEL = 1e-6;

/** The percolation equations with no log or exp: a chain of `either` steps, which cannot underflow. */
export class PercolationShortcut implements Shortcut, DenseRule {
  readonly sweeper = this;
  readonly startSweeps = startDenseSweeps;
  private readonly links: Adjacency;
  private readonly leastSensitivity: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly equations: PercolationEquations,
    private readonly policy: AboveTrivial,
  ) {
    this.links = workspace.graph.links;
    this.leastSensitivity = Math.max(LEAST_SENSITIVITY, workspace.settings.tolerance / LARGEST_IGNORED);
  }

  get influence(): number {
    return this.equations.p.largest;
  }

  /** A pass forwards and a pass backwards leave out each neighbour in turn without dividing, so p = 1 is safe. */
  send(node: number, outbox: Outbox): boolean {
    const { reverse } = this.links;
    const { first, count, rows, shifts } = outbox;
    const messages = this.equations.u.values;
    const { uniform, followsArcs } = this.equations.p;
    const occupations = this.equations.p.column?.values;

    let level = 0;
    for (let edge = 0; edge < count; edge++) {
      rows[edge] = level;
      level = either(valueAt(occupations, uniform, first + edge) * messages[first + edge], level);
    }
    let later = this.policy.ghostAt(node);
    for (let edge = count - 1; edge >= 0; edge--) {
      const slot = first + edge;
      const p = valueAt(occupations, uniform, slot);
      const message = (rows[edge] = either(later, rows[edge]));
      const onward = followsArcs ? valueAt(occupations, uniform, reverse[slot]) : p;
      shifts[edge] = onward * (message - messages[reverse[slot]]);
      later = either(p * messages[slot], later);
    }
    outbox.level = level;
    outbox.sensitivity = this.sensitivityAt(level);
    return true;
  }

  measure(node: number, row: Float64Array): boolean {
    row[0] = this.equations.marginalOf(node, this.levelOf(node));
    return true;
  }

  levelOf(node: number): number {
    const messages = this.equations.u.values;
    const { uniform } = this.equations.p;
    const occupations = this.equations.p.column?.values;
    let level = 0;
    for (let slot = this.links.start[node], end = slot + this.links.degree[node]; slot < end; slot++) {
      level = either(valueAt(occupations, uniform, slot) * messages[slot], level);
    }
    return level;
  }

  /**
   * Dividing one factor out of the product is quicker than two passes, and is safe unless a factor or the level is near
   * zero. The loops take two neighbours to a step, as each step first checks its arrays over again.
   */
  sendAll(firstNode: number, endNode: number, isBlind: boolean, updater: Updater): number {
    const { start, degree, reverse } = this.links;
    const messages = this.equations.u.values;
    const { uniform } = this.equations.p;
    const occupations = this.equations.p.column?.values;
    const { ghost, dormantLevel } = this.policy;
    const leastLevel = isBlind ? LEAST_DIVIDED_LEVEL : dormantLevel;
    let sent = 0;
    for (let node = firstNode; node < endNode; node++) {
      const first = start[node];
      const last = first + degree[node] - 1;
      if (last < first) continue;
      sent += degree[node];
      let outside = 1;
      for (let slot = first; slot <= last; slot += 2) {
        const step = Number(slot < last);
        const through = valueAt(occupations, uniform, slot) * messages[slot];
        const throughNext = valueAt(occupations, uniform, slot + step) * messages[slot + step] * step;
        outside *= (1 - through) * (1 - throughNext);
      }
      if (outside === 0 || outside > 1 - leastLevel) {
        updater.update(node);
        continue;
      }
      const withGhost = outside * (1 - ghost);
      for (let slot = first; slot <= last; slot += 2) {
        const next = slot + Number(slot < last);
        const factor = 1 - valueAt(occupations, uniform, slot) * messages[slot];
        const nextFactor = 1 - valueAt(occupations, uniform, next) * messages[next];
        messages[reverse[slot]] = 1 - withGhost / factor;
        messages[reverse[next]] = 1 - withGhost / nextFactor;
      }
      if (!isBlind) this.workspace.setSensitivity(node, this.sensitivityAt(1 - outside));
    }
    return sent;
  }

  /** A node deep in the giant cluster barely feels its neighbours. This bounds the effect on a marginal or a message. */
  private sensitivityAt(level: number): number {
    const p = this.equations.p.largest;
    const sensitivity = ((1 - level) * Math.max(1, p / (1 - p))) / (1 - p);
    return sensitivity < this.leastSensitivity ? this.leastSensitivity : sensitivity;
  }
}
