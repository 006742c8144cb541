import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { valueAt } from '../common/edge-values.js';
import type { SpinSystem } from './spin-system.js';
import { influenceOf, STRONG, type IsingStorage } from './storage.js';

/** Longer products could leave the range of a double. */
const LARGEST_DEGREE = 100;
/** Below this level the equations are linear to double precision, and a sum keeps the digits that a ratio loses. */
const LINEAR_LEVEL = 1e-6;
/** Log Z and the energy feel a change even where the marginal does not. */
const LEAST_SENSITIVITY = 0.25;

/**
 * The Ising equations as products, with one division for each message: the fast path.
 *
 * A neighbour with cavity magnetisation m pulls with t = m tanh(beta J), and weighs spin s by 1 + t s. `update` and
 * `measure` return false, having done nothing, for a node that is pinned, has anything strong about it, or is a hub.
 */
export class ProductRule {
  private readonly links: Adjacency;

  constructor(
    private readonly workspace: Workspace,
    private readonly system: SpinSystem,
    private readonly storage: IsingStorage,
  ) {
    this.links = workspace.graph.links;
  }

  update(node: number): boolean {
    const { neighbor, reverse } = this.links;
    const first = this.links.start[node];
    const end = first + this.links.degree[node];
    const messages = this.storage.messages.values;
    const pending = this.workspace.pending.values;
    const { uniform } = this.storage.couplings;
    const couplings = this.storage.couplings.column?.values;
    const { ignition } = this.system;

    const bias = this.storage.biases.values[node];
    let up = 1 + bias;
    let down = 1 - bias;
    let sum = bias;
    let level = Math.abs(bias);
    for (let slot = first; slot < end; slot++) {
      const pull = valueAt(couplings, uniform, slot) * messages[slot];
      up *= 1 + pull;
      down *= 1 - pull;
      sum += pull;
      level += Math.abs(pull);
    }
    if (!(level < STRONG) || end - first > LARGEST_DEGREE) return false;
    const magnetization = level < LINEAR_LEVEL ? sum : (up - down) / (up + down);

    const isDormant = level < ignition.dormantLevel;
    const gain = isDormant ? ignition.gainAt(level) : 0;
    let largestRise = 0;
    for (let slot = first; slot < end; slot++) {
      const coupling = valueAt(couplings, uniform, slot);
      const pull = coupling * messages[slot];
      const message = (magnetization - pull) / (1 - magnetization * pull);
      const outgoing = reverse[slot];
      const old = messages[outgoing];
      let change = influenceOf(coupling) * Math.abs(message - old);
      if (isDormant && Math.abs(message) > Math.abs(old)) {
        change *= gain;
        if (change > largestRise) largestRise = change;
      }
      messages[outgoing] = message;
      pending[neighbor[slot]] += change;
    }
    if (isDormant) ignition.noteRise(node, largestRise);
    else this.relax(node, magnetization);
    return true;
  }

  /**
   * `update` without its reports, for many nodes. Those that need more care go to `fallback`. The loops take two
   * neighbours to a step, as each step first checks its arrays over again; an odd one out is its own partner.
   */
  sendAll(firstNode: number, endNode: number, isBlind: boolean, fallback: { update(node: number): void }): number {
    const { start, degree, reverse } = this.links;
    const messages = this.storage.messages.values;
    const biases = this.storage.biases.values;
    const { uniform } = this.storage.couplings;
    const couplings = this.storage.couplings.column?.values;
    const leastLevel = isBlind ? LINEAR_LEVEL : Math.max(this.system.ignition.dormantLevel, LINEAR_LEVEL);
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
        fallback.update(node);
        continue;
      }
      for (let slot = first; slot <= last; slot += 2) {
        const next = slot + Number(slot < last);
        const pull = valueAt(couplings, uniform, slot) * messages[slot];
        const nextPull = valueAt(couplings, uniform, next) * messages[next];
        messages[reverse[slot]] = (magnetization - pull) / (1 - magnetization * pull);
        messages[reverse[next]] = (magnetization - nextPull) / (1 - magnetization * nextPull);
      }
      if (!isBlind) this.relax(node, magnetization);
    }
    return sent;
  }

  /** Fills the same row as `LogRule.measure`, with one logarithm for the whole node. */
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

  /** A spin that is nearly decided barely feels its neighbours. */
  private relax(node: number, magnetization: number): void {
    const sensitivity = Math.max((1 - magnetization * magnetization) * this.storage.steepness, LEAST_SENSITIVITY);
    if (sensitivity < 1) this.workspace.setSensitivity(node, sensitivity);
  }
}
