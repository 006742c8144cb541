import { startDenseSweeps, type DenseRule } from '../../engine/dense-sweeps.js';
import type { Shortcut } from '../../engine/equations/equations.js';
import { ROUNDING, type Outbox } from '../../engine/equations/outbox.js';
import type { Updater } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { valueAt } from '../common/edge-values.js';
import { LEAST_SENSITIVITY } from '../common/energy-floors.js';
import type { SpinSystem } from './spin-system.js';
import { growthOf, influenceOf, LINEAR_LEVEL, STRONG, type IsingStorage } from './storage.js';

/** Longer products could leave the range of a double, unless their factors are known to be close to 1. */
const LARGEST_DEGREE = 100;
const LARGEST_LOG = 600;

/**
 * The Ising equations as products, with one division for each message.
 *
 * A neighbour with cavity magnetisation m pulls with t = m tanh(beta J), and weighs spin s by 1 + t s. This serves
 * no node that is pinned, has anything strong about it, or has too long a product.
 */
export class IsingShortcut implements Shortcut, DenseRule {
  readonly startSweeps = startDenseSweeps;
  private readonly links: Adjacency;

  constructor(
    private readonly workspace: Workspace,
    private readonly system: SpinSystem,
    private readonly storage: IsingStorage,
  ) {
    this.links = workspace.graph.links;
  }

  get sweeper(): DenseRule | undefined {
    return this.storage.hasStrongEdges || this.system.branches.hasNegativeCouplings ? undefined : this;
  }

  get influence(): number {
    return influenceOf(this.storage.couplings.largest);
  }

  send(node: number, outbox: Outbox): boolean {
    const { reverse } = this.links;
    const { first, count, rows, shifts } = outbox;
    const messages = this.storage.messages.values;
    const { uniform, largest } = this.storage.couplings;
    const couplings = this.storage.couplings.column?.values;

    const bias = this.storage.biases.values[node] + this.system.ghostOf(node);
    let up = 1 + bias;
    let down = 1 - bias;
    let sum = bias;
    let level = Math.abs(bias);
    for (let slot = first; slot < first + count; slot++) {
      const pull = valueAt(couplings, uniform, slot) * messages[slot];
      up *= 1 + pull;
      down *= 1 - pull;
      sum += pull;
      level += Math.abs(pull);
    }
    if (!(level < STRONG) || (count > LARGEST_DEGREE && level >= LARGEST_LOG * (1 - largest))) return false;
    const magnetization = level < LINEAR_LEVEL ? sum : (up - down) / (up + down);

    for (let edge = 0; edge < count; edge++) {
      const coupling = valueAt(couplings, uniform, first + edge);
      const pull = coupling * messages[first + edge];
      const message = (rows[edge] = (magnetization - pull) / (1 - magnetization * pull));
      shifts[edge] = influenceOf(coupling) * growthOf(messages[reverse[first + edge]], message);
    }
    outbox.level = level;
    outbox.rounding = ROUNDING * (level < LINEAR_LEVEL ? level : 1);
    outbox.sensitivity = this.sensitivityAt(magnetization);
    return true;
  }

  /**
   * The loops take two neighbours to a step, as each step first checks its arrays over again; an odd one out is its
   * own partner.
   */
  sendAll(firstNode: number, endNode: number, isBlind: boolean, updater: Updater): number {
    const { start, degree, reverse } = this.links;
    const messages = this.storage.messages.values;
    const biases = this.storage.biases.values;
    const { uniform } = this.storage.couplings;
    const couplings = this.storage.couplings.column?.values;
    const leastLevel = isBlind ? LINEAR_LEVEL : Math.max(this.system.policy.dormantLevel, LINEAR_LEVEL);
    let sent = 0;
    for (let node = firstNode; node < endNode; node++) {
      const first = start[node];
      const last = first + degree[node] - 1;
      if (last < first) continue;
      sent += degree[node];
      let up = 1 + biases[node];
      let down = 1 - biases[node];
      for (let slot = first; slot <= last; slot += 2) {
        const step = Number(slot < last);
        const pull = valueAt(couplings, uniform, slot) * messages[slot];
        const nextPull = valueAt(couplings, uniform, slot + step) * messages[slot + step] * step;
        up *= (1 + pull) * (1 + nextPull);
        down *= (1 - pull) * (1 - nextPull);
      }
      const magnetization = (up - down) / (up + down);
      if (!(Math.abs(magnetization) >= leastLevel) || degree[node] > LARGEST_DEGREE) {
        updater.update(node);
        continue;
      }
      for (let slot = first; slot <= last; slot += 2) {
        const next = slot + Number(slot < last);
        const pull = valueAt(couplings, uniform, slot) * messages[slot];
        const nextPull = valueAt(couplings, uniform, next) * messages[next];
        messages[reverse[slot]] = (magnetization - pull) / (1 - magnetization * pull);
        messages[reverse[next]] = (magnetization - nextPull) / (1 - magnetization * nextPull);
      }
      if (!isBlind) this.workspace.setSensitivity(node, this.sensitivityAt(magnetization));
    }
    return sent;
  }

  /** With one logarithm for the whole node. */
  measure(node: number, row: Float64Array): boolean {
    const first = this.links.start[node];
    const end = first + this.links.degree[node];
    const messages = this.storage.messages.values;
    const { uniform } = this.storage.couplings;
    const couplings = this.storage.couplings.column?.values;

    const bias = this.storage.biases.values[node];
    let up = 1 + bias;
    let down = 1 - bias;
    for (let slot = first; slot < end; slot++) {
      const pull = valueAt(couplings, uniform, slot) * messages[slot];
      up *= 1 + pull;
      down *= 1 - pull;
    }
    if (!(Math.abs(up) < STRONG) || end - first > LARGEST_DEGREE) return false;
    const magnetization = (up - down) / (up + down);

    // With m the magnetisation, an edge has Z(ij) = cosh(beta J) (1 − t²) / (1 − m t), and cosh² = 1 / (1 − tanh²).
    let overEdges = 1;
    let overCoshSquares = 1;
    let bonds = 0;
    for (let slot = first; slot < end; slot++) {
      const coupling = valueAt(couplings, uniform, slot);
      const pull = coupling * messages[slot];
      const scale = 1 / (1 - pull * pull);
      const without = 1 - magnetization * pull;
      overEdges *= without * scale;
      overCoshSquares *= 1 - coupling * coupling;
      const weight = couplings === undefined ? 1 : this.storage.couplings.weightAt(slot);
      bonds += weight * (coupling * without + (magnetization - pull) * messages[slot]) * scale;
    }
    const squaredShare = ((up + down) * (up + down) * overEdges) / ((1 - bias * bias) * Math.sqrt(overCoshSquares));
    row[0] = this.system.measure(node, magnetization);
    row[1] = 0.5 * Math.log(squaredShare);
    row[2] = -this.system.fieldOf(node) * (2 * row[0] - 1) - 0.5 * bonds;
    return true;
  }

  /** A spin that is nearly decided barely feels its neighbours. This bounds the effect on a marginal or a message. */
  private sensitivityAt(magnetization: number): number {
    const { largest } = this.storage.couplings;
    if (largest === STRONG) return NaN;
    const steepness = Math.max(1 / (1 - largest * largest), largest / ((1 - largest) * (1 - largest)));
    return Math.max((1 - magnetization * magnetization) * steepness, LEAST_SENSITIVITY);
  }
}
