import FastPriorityQueue from 'fastpriorityqueue';
import { STEP, type Job } from '../../../engine/job.js';
import { Progress } from '../../../engine/progress.js';
import type { Workspace } from '../../../engine/workspace.js';
import { ABSENT } from '../../../graph/ids.js';
import { addTo } from '../../../graph/lists.js';
import { Cavities } from './cavities.js';
import type { ClusterGraph } from './cluster-graph.js';
import type { Cluster, Component, Port } from './clusters.js';
import { BeliefGauge, differsInRatio, logOverlap, Weights, writeBelief } from './weights.js';

/** In a tree, a change is passed on unless it is this far below the tolerance. So a long chain stays exact. */
const TREE_PRECISION = 1e-6;
/** Rounding moves a message by less. */
const ROUNDING = 1e-14;
/** With cycles, a change is passed on once it exceeds this share of the tolerance. */
const CYCLE_PRECISION = 0.1;
/**
 * Round a cycle of hard constraints a message comes back as strong as it left. It is then counted again and again, and
 * creeps towards a false certainty. So where a join graph with zeros has not settled after so many sweeps, each
 * message across a split is weakened by this power.
 */
const SWEEPS_TO_CREEP = 20;
const SPLIT_POWER = 0.96;
const VISIT_COST = 40;

/**
 * Passes the messages that a change has made stale: up the ranks, and then down. That settles a tree. A component
 * with cycles repeats the two passes until its messages rest.
 */
export class Propagation {
  /** A trial has nothing to put back, since the queues are empty between rounds. */
  readonly undoesItself = true;
  /** The most damping that the round has needed. */
  damping = 0;

  private readonly rising = new FastPriorityQueue<Cluster>((one, other) => one.rank < other.rank);
  private readonly falling = new FastPriorityQueue<Cluster>((one, other) => one.rank > other.rank);
  /** The links whose messages damping has held back. */
  private heldBack: Port[] = [];
  private readonly cavities: Cavities;
  private readonly gauge = new BeliefGauge();
  private readonly treeLimit: number;
  private currentDamping = 0;
  private isCreeping = false;
  private residual = 0;
  private largestChange = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly graph: ClusterGraph,
    private readonly isMax: boolean,
  ) {
    this.cavities = new Cavities(isMax);
    this.treeLimit = isMax ? ROUNDING : Math.max(ROUNDING, workspace.settings.tolerance * TREE_PRECISION);
  }

  /** `isOvertaken` says that newer edits wait. What is not settled by then is left disturbed. */
  *run(isOvertaken: () => boolean): Job {
    const byComponent = new Map<Component, Cluster[]>();
    for (const cluster of this.graph.disturbed.splice(0)) addTo(byComponent, cluster.component, cluster);
    for (const [component, disturbed] of byComponent) {
      if (component.isDemolished) continue;
      // Round a cycle, a zero or a near certainty would outlive its cause.
      const startsOver = !component.isExact && (component.hasZeros || this.graph.failures.delete(component));
      for (const cluster of startsOver ? component.clusters : disturbed) {
        if (startsOver) this.forgetMessages(cluster);
        this.notify(cluster);
        yield VISIT_COST / 4;
      }
      if (component.isExact) yield* this.passUpAndDown();
      else yield* this.iterate(component, isOvertaken);
    }
  }

  private forgetMessages({ ports }: Cluster): void {
    const { graph } = this;
    for (const port of ports) {
      if (port.twin !== undefined && !port.weights.isFlat) {
        graph.write(port, 'weights', graph.layouts.flat(port.weights.size));
      }
    }
  }

  private *iterate(component: Component, isOvertaken: () => boolean): Job {
    const { graph, rising, falling } = this;
    const progress = new Progress(this.workspace.settings);
    graph.failures.delete(component);
    let sweeps = 0;
    do {
      this.isCreeping = component.hasZeros && sweeps >= SWEEPS_TO_CREEP;
      if (this.isCreeping && sweeps === SWEEPS_TO_CREEP) for (const cluster of component.clusters) this.notify(cluster);
      sweeps++;
      this.residual = this.largestChange = 0;
      this.currentDamping = progress.damping;
      this.damping = Math.max(this.damping, progress.damping);
      yield* this.passUpAndDown();
      for (const port of this.heldBack.splice(0)) this.makeStale(port);
      progress.endEpoch(this.residual);
    } while (rising.size + falling.size > 0 && progress.failure === undefined && !isOvertaken());
    if (rising.size + falling.size === 0) return;

    const cause = progress.failure as 'oscillation' | 'budget' | undefined;
    if (cause !== undefined) graph.failures.set(component, { cause, residual: this.largestChange });
    while (rising.size + falling.size > 0) {
      const cluster = (rising.poll() ?? falling.poll()) as Cluster;
      cluster.isRising = cluster.isFalling = false;
      for (const port of cluster.ports) port.isStale = false;
      if (cause === undefined) graph.disturb(cluster);
    }
  }

  private *passUpAndDown(): Job {
    const { cavities } = this;
    let spent = 0;
    for (const queue of [this.rising, this.falling]) {
      const isUp = queue === this.rising;
      for (let cluster = queue.poll(); cluster !== undefined; cluster = queue.poll()) {
        const wanted = isUp ? this.startRising(cluster) : this.startFalling(cluster);
        cavities.start(cluster, wanted);
        spent += VISIT_COST + cavities.advance();
        for (; !cavities.isDone; spent = cavities.advance()) yield spent;
        // Taken before the messages leave, since damping changes them.
        const logTotal = isUp ? 0 : this.logTotalOf(cluster, wanted[0], cavities.results[0]);
        for (let at = 0; at < wanted.length; at++) this.deliver(wanted[at], cavities.results[at], isUp);
        if (!isUp) this.graph.setShare(cluster, this.shareOf(cluster, logTotal));
        if (spent < STEP) continue;
        yield spent;
        spent = 0;
      }
    }
    yield spent + 1;
  }

  private startRising(cluster: Cluster): Port[] {
    cluster.isRising = false;
    this.queueFalling(cluster);
    return cluster.ports.filter((port) => port.isStale && leadsUp(port));
  }

  /** Any one port gives the cluster's total, so one is wanted even if nothing is due. */
  private startFalling(cluster: Cluster): Port[] {
    cluster.isFalling = false;
    const due = cluster.ports.filter((port) => port.owner !== undefined || (port.isStale && !leadsUp(port)));
    return due.length > 0 ? due : [cluster.ports.find((port) => port.twin !== undefined) as Port];
  }

  private deliver(port: Port, cavity: Weights, isUp: boolean): void {
    const { owner, twin } = port;
    if (twin !== undefined) {
      if (port.isStale && leadsUp(port) === isUp) this.send(port, twin, cavity);
    } else if (owner !== undefined && owner.node !== ABSENT) {
      const marginal = new Array<number>(owner.states);
      this.graph.write(owner, 'marginal', writeBelief(cavity, port.weights, marginal) ? marginal : undefined);
      this.workspace.remeasure(owner.node);
    }
  }

  private send(port: Port, twin: Port, message: Weights): void {
    const { graph, workspace } = this;
    const { isExact } = port.cluster.component;
    port.isStale = false;
    workspace.messageUpdates++;
    if (isExact) {
      if (!differsInRatio(message, twin.weights, this.treeLimit)) return;
    } else {
      if (port.isSplit && this.isCreeping) message.raise(SPLIT_POWER);
      const change = this.gauge.change(message, twin.weights, port.weights);
      if (change <= CYCLE_PRECISION * workspace.settings.tolerance) return;
      this.residual += change;
      this.largestChange = Math.max(this.largestChange, change);
      message.temper(twin.weights, this.currentDamping);
      if (this.currentDamping > 0) this.heldBack.push(port);
    }
    // A trial leaves the old message whole, to be put back.
    if (graph.journal.isFirstChangeOf(twin.weights) || twin.weights.isFlat) {
      graph.write(twin, 'weights', new Weights(message.size));
      // Asking marks the new table as changed, so that the next message is written over it.
      graph.journal.isFirstChangeOf(twin.weights);
    }
    twin.weights.take(message);
    // On a cycle the reply was judged against the old message, so it is due again too.
    this.notify(twin.cluster, isExact ? twin : undefined);
  }

  /** Something that the cluster multiplies has changed. */
  private notify(cluster: Cluster, source?: Port): void {
    for (const port of cluster.ports) if (port.twin !== undefined && port !== source) this.makeStale(port);
    this.queueFalling(cluster);
  }

  private makeStale(port: Port): void {
    const { cluster } = port;
    port.isStale = true;
    if (!leadsUp(port)) return this.queueFalling(cluster);
    if (!cluster.isRising) this.rising.add(cluster);
    cluster.isRising = true;
  }

  private queueFalling(cluster: Cluster): void {
    if (!cluster.isFalling) this.falling.add(cluster);
    cluster.isFalling = true;
  }

  private logTotalOf({ ports }: Cluster, port: Port, cavity: Weights): number {
    let logTotal = cavity.logScale + logOverlap(cavity, port.weights, this.isMax);
    for (const { weights } of ports) logTotal += weights.logScale;
    return logTotal;
  }

  /** log Z = Σ log(a cluster's total) − Σ log(the overlap of a link's two messages). Each end takes half a link. */
  private shareOf({ ports }: Cluster, logTotal: number): number {
    let share = logTotal;
    for (const { twin, weights } of ports) {
      if (twin !== undefined) share -= logOverlap(weights, twin.weights, this.isMax) / 2;
    }
    return Number.isFinite(share) ? share : -Infinity;
  }
}

function leadsUp({ cluster, twin }: Port): boolean {
  return (twin as Port).cluster.rank > cluster.rank;
}
