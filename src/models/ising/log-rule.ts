import type { Workspace } from '../../engine/workspace.js';
import { withRoom } from '../../graph/column.js';
import { logCosh, transmit } from './hyperbolic.js';
import type { SpinSystem } from './spin-system.js';
import { influenceOf, STRONG, type IsingStorage } from './storage.js';

/** The cavity field of a pinned spin: larger than any other, yet finite, so that differences are not NaN. */
const PINNED = 1e250;

/** The Ising equations as sums of fields. Slower than products, but right for pins, hubs and any strength. */
export class LogRule {
  /** For each neighbour of the node at hand: the field that it exerts, and the node's field without it. */
  private exerted = new Float64Array(16);
  private cavity = new Float64Array(16);

  constructor(
    private readonly workspace: Workspace,
    private readonly system: SpinSystem,
    private readonly storage: IsingStorage,
  ) {}

  update(node: number): void {
    const { storage } = this;
    const { start, degree, neighbor, reverse } = this.workspace.graph.links;
    const { ignition } = this.system;
    const messages = storage.messages.values;
    this.gather(node);
    const level = this.levelOf(node);
    const gain = level < ignition.dormantLevel ? ignition.gainAt(level) : 0;
    let largestRise = 0;
    for (let edge = 0; edge < degree[node]; edge++) {
      const outgoing = reverse[start[node] + edge];
      const before = this.influenceAt(outgoing);
      messages[outgoing] = storage.encode(outgoing, this.cavity[edge]);
      const after = this.influenceAt(outgoing);
      const rise = gain * (Math.abs(after) - Math.abs(before));
      largestRise = Math.max(largestRise, rise);
      this.workspace.pending.values[neighbor[start[node] + edge]] += Math.max(Math.abs(after - before), rise);
    }
    ignition.noteRise(node, largestRise);
  }

  /** The row holds the marginal, and the node's shares of log Z and of the energy. An edge gives half to each end. */
  measure(node: number, row: Float64Array): void {
    const { storage, system } = this;
    const { start, degree } = this.workspace.graph.links;
    const pin = system.pinOf(node);
    const total = this.gather(node);
    const magnetization = pin === 0 ? Math.tanh(total) : pin;
    const logCoshTotal = logCosh(total);
    let logPartition = pin === 0 ? logCoshTotal + Math.LN2 : pin * total;
    row[0] = system.measure(node, magnetization);
    let energy = -system.fieldOf(node) * (2 * row[0] - 1);
    for (let edge = 0; edge < degree[node]; edge++) {
      const slot = start[node] + edge;
      const strength = storage.strengthAt(slot);
      const exerted = this.exerted[edge];
      const pull = pin === 0 ? logCoshTotal - logCosh(this.cavity[edge]) : pin * exerted;
      logPartition += (logCosh(strength) - logCosh(exerted) - pull) / 2;
      const correlation = Math.tanh(strength + transmit(this.cavity[edge], storage.cavityFieldAt(slot)));
      energy -= (storage.couplings.weightAt(slot) * correlation) / 2;
    }
    row[1] = logPartition;
    row[2] = energy;
  }

  /** The sizes of all that pulls on the node, summed, so that pulls which cancel do not pass for none. */
  levelOf(node: number): number {
    const { storage } = this;
    const { start, degree } = this.workspace.graph.links;
    let level = Math.abs(storage.biases.values[node]);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      level += Math.min(1, Math.abs(storage.couplings.at(slot))) * Math.abs(storage.magnetizationAt(slot));
    }
    return level;
  }

  /**
   * What a message does to its receiver's marginal. A change between two huge fields matters only if something pulls
   * the other way; counting it otherwise would keep a cold ring creeping for ever.
   */
  private influenceAt(slot: number): number {
    const { storage } = this;
    const coupling = storage.couplings.at(slot);
    const message = storage.messages.values[slot];
    if (coupling !== STRONG) return influenceOf(coupling) * message;
    return (this.system.branches.hasOpposition ? message : Math.tanh(message)) / 2;
  }

  /** Fills `exerted` and `cavity`, and returns the whole field on the node. */
  private gather(node: number): number {
    const { storage, system } = this;
    const first = this.workspace.graph.links.start[node];
    const degree = this.workspace.graph.links.degree[node];
    const exerted = (this.exerted = withRoom(this.exerted, degree));
    const cavity = (this.cavity = withRoom(this.cavity, degree));
    const pin = system.pinOf(node);

    let total = system.params.beta * system.fieldOf(node) + (pin === 0 ? system.ghostOf(node) : 0);
    for (let edge = 0; edge < degree; edge++) {
      const coupling = storage.couplings.at(first + edge);
      const message = storage.messages.values[first + edge];
      cavity[edge] = total;
      exerted[edge] =
        coupling === STRONG ? transmit(message, storage.strengthAt(first + edge)) : Math.atanh(coupling * message);
      total += exerted[edge];
    }
    // Adding the later neighbours, where one could subtract from the total, keeps a weak field beside a huge one.
    for (let edge = degree - 1, later = 0; edge >= 0; later += exerted[edge--]) {
      cavity[edge] = pin === 0 ? cavity[edge] + later : pin * PINNED;
    }
    return total;
  }
}
