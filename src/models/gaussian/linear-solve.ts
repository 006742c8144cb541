import { inSteps, type Job } from '../../engine/job.js';
import type { Policy } from '../../engine/policies/policy.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import type { GaussianSystem } from './system.js';

const EPOCHS_BETWEEN_SOLVES = 50;
/** A solve goes on to this share of the tolerance, so that the messages have nothing to add. */
const SHARE_OF_TOLERANCE = 0.01;
const EDGE_COST = 4;

/**
 * Where few readings hold many nodes, messages need as many sweeps as there are nodes to a reading, or more. The means
 * solve a linear system, so a round that drags on solves that by conjugate gradients, and sets the messages to match.
 */
export class LinearSolve implements Policy {
  private epochs = 0;
  private job: Job | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly system: GaussianSystem,
    private readonly messages: Column,
    private readonly meanOf: (node: number) => number,
  ) {}

  startRound(): void {
    this.job = undefined;
    this.epochs = 0;
  }

  endEpoch(): void {
    if (++this.epochs % EPOCHS_BETWEEN_SOLVES === 0) this.job ??= this.run();
  }

  prepare(): number {
    const step = this.job?.next();
    if (step?.done) this.job = undefined;
    return step?.value ?? 0;
  }

  private *run(): Job {
    const { workspace, system } = this;
    const { components, links } = workspace.graph;
    workspace.journal.keepAll();
    const labels = new Set<number>();
    workspace.forEachNode((node) => {
      if (workspace.pending.values[node] > workspace.settings.tolerance) labels.add(components.labelOf(node));
    });
    const vectors = Array.from({ length: 5 }, () => new Float64Array(links.nodeLimit));
    for (const label of labels) {
      const members: number[] = [];
      components.forEachMember(label, (node) => members.push(node));
      if (system.anchorageOf(members[0]) > 0) yield* this.solve(members, vectors);
    }
  }

  private *solve(members: number[], [x, residual, direction, product, diagonal]: Float64Array[]): Job {
    const { workspace, system } = this;
    const { start, degree, neighbor, reverse } = workspace.graph.links;
    const free = members.filter((node) => system.pinOf(node) === undefined);
    const edges = members.reduce((sum, node) => sum + degree[node], 0);
    const each = (nodes: number[], visit: (node: number) => void): Job =>
      inSteps(nodes.length, (from, to) => nodes.slice(from, to).forEach(visit), EDGE_COST * edges + 1);
    /** The force with which its own belief and its edges hold a node back, if the nodes are at `at`. */
    const tension = (node: number, at: Float64Array): number => {
      let sum = system.ownInformation(node)[0] * at[node];
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        sum += system.couplingAt(slot) * (at[node] - at[neighbor[slot]]);
      }
      return sum;
    };

    yield* each(members, (node) => (x[node] = this.meanOf(node)));
    yield* each(free, (node) => {
      residual[node] = system.ownInformation(node)[1] - tension(node, x);
      direction[node] = 1;
      diagonal[node] = tension(node, direction);
      direction[node] = 0;
    });
    const goal = SHARE_OF_TOLERANCE * workspace.settings.tolerance * system.anchorageOf(members[0]);
    for (let steps = 0, oldSquare = Infinity; steps < workspace.settings.maxSweeps; steps++) {
      let [square, largest, curvature] = [0, 0, 0];
      yield* each(free, (node) => {
        square += residual[node] ** 2 / diagonal[node];
        largest = Math.max(largest, Math.abs(residual[node]));
      });
      if (largest <= goal) break;
      const momentum = square / oldSquare;
      yield* each(free, (node) => (direction[node] = residual[node] / diagonal[node] + momentum * direction[node]));
      yield* each(free, (node) => (curvature += direction[node] * (product[node] = tension(node, direction))));
      if (!(curvature > 0)) break;
      yield* each(free, (node) => {
        x[node] += (square / curvature) * direction[node];
        residual[node] -= (square / curvature) * product[node];
      });
      oldSquare = square;
      workspace.messageUpdates += edges;
    }

    // A node's mean lies between its message to a neighbour and that neighbour's mean.
    yield* each(members, (node) => {
      const { values } = this.messages;
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        const variance = values[2 * reverse[slot] + 1];
        const stretch = system.couplingAt(slot) * variance * (x[node] - x[neighbor[slot]]);
        if (variance < Infinity) values[2 * reverse[slot]] = x[node] + stretch;
        workspace.wake(neighbor[slot]);
      }
      workspace.wake(node);
    });
  }
}
