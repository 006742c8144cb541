import type { Job } from '../../../engine/job.js';
import { Totals } from '../../../engine/totals.js';
import { JournaledMap, type Journal } from '../../../graph/journal.js';
import { keepFields } from '../../../graph/keep-objects.js';
import { Cluster, Component, Port, sizeOf, spreadFrom, type Piece, type Unit } from './clusters.js';
import { Layouts } from './layouts.js';
import type { Group, Plan } from './planner.js';
import type { Weights } from './weights.js';

const PORT_COST = 100;
const RANKING_COST = 10;

/** All the clusters: the few ways to change them, and the totals over them. */
export class ClusterGraph {
  /** The clusters whose tables have changed since their messages were last passed. */
  disturbed: Cluster[] = [];
  /** The entries of the junction trees that count against the budget. */
  entries = 0;
  inexactCount = 0;
  /** By whatever is at fault. */
  readonly errors: Map<object | string, string>;
  /** The components whose messages would not settle. */
  readonly failures: Map<Component, { cause: 'oscillation' | 'budget'; residual: number }>;
  readonly layouts = new Layouts();

  /** How many clusters have the share −∞, and the sum of the other shares. */
  private contradictions = 0;
  private readonly shareTotal = new Totals(1);

  constructor(readonly journal: Journal) {
    this.errors = new JournaledMap(journal);
    this.failures = new JournaledMap(journal);
  }

  get logPartition(): number {
    return this.contradictions > 0 ? -Infinity : this.shareTotal.read()[0];
  }

  /** Gives the object back, ready to be written to: a trial can then put it back. */
  edit<Edited extends object>(object: Edited): Edited {
    if (this.journal.isFirstChangeOf(object)) keepFields(this.journal, object);
    return object;
  }

  /** Keeps only one field for a trial. In mid-propagation `edit` would also put back flags such as `isStale`. */
  write<Edited extends object, Key extends keyof Edited>(object: Edited, key: Key, value: Edited[Key]): void {
    const old = object[key];
    if (this.journal.isInTrial) this.journal.onUndo(() => (object[key] = old));
    object[key] = value;
  }

  setShare(cluster: Cluster, share: number): void {
    if (share === cluster.share) return;
    this.countShare(cluster.share, -1);
    this.countShare(share, 1);
    this.write(cluster, 'share', share);
  }

  /** Has the cluster compute all its messages again. */
  disturb(cluster: Cluster): void {
    this.disturbed.push(cluster);
  }

  setWeights(port: Port, weights: Weights): void {
    this.edit(port).weights = weights;
    this.disturb(port.cluster);
  }

  addCluster(units: readonly Unit[], component: Component): Cluster {
    const cluster = new Cluster(units, component);
    this.edit(component).clusters.push(cluster);
    for (const unit of units) this.edit(unit).clusters.push(cluster);
    this.disturb(cluster);
    return cluster;
  }

  addPiece(cluster: Cluster, piece: Piece): void {
    this.edit(piece).port = this.addPort(cluster, piece.units, piece.weights);
    this.noteZeros(piece);
    this.disturb(cluster);
  }

  noteZeros({ port, weights }: Piece): void {
    const component = port?.cluster.component;
    if (component?.hasZeros === false && weights.hasZero) this.edit(component).hasZeros = true;
  }

  /** Makes a cluster of the variable alone, for its evidence and its marginal. */
  addLoner(unit: Unit, component: Component): Cluster {
    const cluster = this.addCluster([unit], component);
    this.addHome(cluster, unit);
    return cluster;
  }

  link(one: Cluster, other: Cluster, units: readonly Unit[], isSplit = false): void {
    const flat = this.layouts.flat(sizeOf(units));
    const [here, there] = [this.addPort(one, units, flat), this.addPort(other, units, flat)];
    here.twin = there;
    there.twin = here;
    here.isSplit = there.isSplit = isSplit;
  }

  makeInexact(component: Component): void {
    if (component.isExact) this.inexactCount++;
    this.edit(component).isExact = false;
  }

  /** Takes the component out of the totals. Its clusters are then someone else's, or nobody's. */
  forget(component: Component): void {
    this.edit(component).isDemolished = true;
    this.entries -= component.entries;
    if (!component.isExact) this.inexactCount--;
    this.errors.delete(component);
    this.failures.delete(component);
  }

  /** Leaves the component's variables without clusters. */
  demolish(component: Component): void {
    this.forget(component);
    for (const cluster of component.clusters) this.countShare(cluster.share, -1);
    for (const unit of component.units) {
      Object.assign(this.edit(unit), { clusters: [], home: undefined, isPinned: false });
      for (const piece of unit.pieces) this.edit(piece).port = undefined;
    }
  }

  /** Makes the clusters of a plan, as one new component. */
  *build({ units, pieces }: Group, { view, blueprint, entries, excess, isHopeless, refusal }: Plan): Job {
    const component = Object.assign(new Component(), { entries, excess, isHopeless });
    component.hasPins = view.free.length < units.length;
    this.entries += entries;
    if (refusal !== undefined) this.errors.set(component, refusal);
    const unitsOf = (scope: readonly number[]): Unit[] => scope.map((number) => view.free[number]);
    const free = new Set(view.free);
    for (const unit of units) this.edit(unit).isPinned = !free.has(unit);

    const { clusters } = component;
    let links = 0;
    for (const { scope, inputs } of blueprint.clusters) {
      const cluster = this.addCluster(unitsOf(scope), component);
      for (const input of inputs) {
        if ('table' in input) this.addPiece(cluster, view.pieces[input.table]);
        else this.link(cluster, clusters[input.cluster], unitsOf(input.scope), input.isSplit);
        if ('cluster' in input) links++;
      }
      yield PORT_COST * (1 + inputs.length);
    }
    // A forest has one link fewer than clusters in each tree.
    const trees = yield* rank(clusters);
    if (links > clusters.length - trees) this.makeInexact(component);

    for (const unit of units) {
      if (unit.isPinned) this.addLoner(unit, component);
      else this.addHome(smallestOf(unit.clusters), unit);
      yield PORT_COST;
    }
    // The plan leaves out the pieces whose variables are all pinned.
    for (const piece of pieces) if (piece.port === undefined) this.addPiece(piece.units[0].clusters[0], piece);
  }

  private addHome(cluster: Cluster, unit: Unit): void {
    const home = this.addPort(cluster, [unit], unit.evidence ?? this.layouts.flat(unit.states));
    home.owner = unit;
    this.edit(unit).home = home;
    this.edit(cluster.component).units.push(unit);
  }

  private addPort(cluster: Cluster, units: readonly Unit[], weights: Weights): Port {
    const { layout, base } = this.layouts.of(cluster, units);
    const port = new Port(cluster, units, layout, base, weights);
    this.edit(cluster).ports.push(port);
    return port;
  }

  private countShare(share: number, sign: 1 | -1): void {
    if (share === -Infinity) this.contradictions += sign;
    else this.shareTotal.add(0, sign * share);
  }
}

/** Ranks the clusters downwards from the last, the root of a junction tree. Returns how many connected sets they form. */
function* rank(clusters: readonly Cluster[]): Job<number> {
  const ranked = new Set<Cluster>();
  let roots = 0;
  for (const root of [...clusters].reverse()) {
    if (ranked.has(root)) continue;
    roots++;
    ranked.add(root);
    for (const { cluster } of spreadFrom([root])) {
      cluster.rank = -ranked.add(cluster).size;
      yield RANKING_COST;
    }
  }
  return roots;
}

function smallestOf(clusters: readonly Cluster[]): Cluster {
  return clusters.reduce((smallest, each) => (each.size <= smallest.size ? each : smallest));
}
