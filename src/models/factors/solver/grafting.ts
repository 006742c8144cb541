// Fits a new piece into the clusters that there are, so that their messages stand.
import { addTo } from '../../../graph/lists.js';
import { MOST_INPUTS } from './blueprint.js';
import type { ClusterGraph } from './cluster-graph.js';
import { Component, spreadFrom, type Cluster, type Piece, type Unit } from './clusters.js';

/** A cluster that holds all of `units`, to be linked to by them. */
interface Anchor {
  readonly cluster: Cluster;
  readonly units: readonly Unit[];
}

/** Returns false, with nothing joined, if its variables need a new plan. */
export function graft(graph: ClusterGraph, piece: Piece, isPlain: boolean): boolean {
  // A variable that has other pieces and no home is waiting for a plan already.
  if (piece.units.some((unit) => unit.home === undefined && unit.pieces.size > 1)) return false;
  if (piece.units.some((unit) => unit.isPinned || unit.states === 1)) return false;
  const byComponent = new Map<Component, Unit[]>();
  for (const unit of piece.units) {
    const { component } = unit.home?.cluster ?? graph.addLoner(unit, new Component());
    addTo(byComponent, component, unit);
  }
  const anchors: Anchor[] = [];
  for (const [component, units] of byComponent) {
    const cluster = isPlain && units.length > 1 ? undefined : clusterWith(units);
    if (cluster !== undefined) anchors.push({ cluster, units });
    else if (component.hasPins || (!isPlain && !component.isHopeless)) return false;
    else for (const unit of units) anchors.push({ cluster: clusterWith([unit]) as Cluster, units: [unit] });
  }
  if (anchors.length === 1 && hasRoom(anchors[0].cluster)) graph.addPiece(anchors[0].cluster, piece);
  else graph.addPiece(join(graph, piece.units, anchors, [...byComponent.keys()]), piece);
  return true;
}

function hasRoom({ ports }: Cluster): boolean {
  return ports.length <= MOST_INPUTS;
}

/** A cluster that holds all these variables: one with room, if there is any. */
function clusterWith(units: readonly Unit[]): Cluster | undefined {
  const { clusters } = units.reduce((rarest, unit) => (unit.clusters.length < rarest.clusters.length ? unit : rarest));
  let full: Cluster | undefined;
  // Starting a quarter of the way along hangs a hub's leaves in a shallow tree, and passes over few full clusters.
  for (let tried = 0; tried < clusters.length; tried++) {
    const cluster = clusters[((clusters.length >> 2) + tried) % clusters.length];
    if (!units.every((unit) => cluster.units.includes(unit))) continue;
    if (hasRoom(cluster)) return cluster;
    full ??= cluster;
  }
  return full;
}

/** Makes a cluster that is linked to the anchors. The largest component takes in the others. */
function join(graph: ClusterGraph, units: readonly Unit[], anchors: Anchor[], components: Component[]): Cluster {
  const [kept, ...others] = components.sort((one, other) => other.clusters.length - one.clusters.length);
  const joint = graph.addCluster(units, kept);
  const ranks = anchors.filter(({ cluster }) => cluster.component === kept).map(({ cluster }) => cluster.rank);
  let rank = (joint.rank = Math.min(...ranks) - 1);
  for (const anchor of anchors) {
    graph.link(joint, anchor.cluster, anchor.units);
    graph.disturb(anchor.cluster);
  }
  for (const { cluster } of spreadFrom([joint], ({ twin }) => twin?.cluster.component !== kept)) {
    graph.edit(cluster).rank = --rank;
  }
  if (anchors.length > components.length) graph.makeInexact(kept);
  for (const other of others) absorb(graph, kept, other);
  return joint;
}

function absorb(graph: ClusterGraph, kept: Component, other: Component): void {
  const [error, failure] = [graph.errors.get(other), graph.failures.get(other)];
  if (error !== undefined) graph.errors.set(kept, error);
  if (failure !== undefined) graph.failures.set(kept, failure);
  graph.forget(other);
  graph.entries += other.entries;
  if (!other.isExact) graph.makeInexact(kept);
  kept.entries += other.entries;
  kept.waste += other.waste;
  kept.excess = Math.max(kept.excess, other.excess);
  kept.hasZeros ||= other.hasZeros;
  kept.hasPins ||= other.hasPins;
  kept.isHopeless ||= other.isHopeless;
  for (const unit of other.units) kept.units.push(unit);
  for (const cluster of other.clusters) {
    graph.edit(cluster).component = kept;
    kept.clusters.push(cluster);
  }
}
