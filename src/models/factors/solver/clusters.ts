// What messages run on: clusters of variables, linked so that those which hold any one variable form a tree. Without
// cycles that is a junction tree, and exact. With one cluster for each factor it is plain message passing.
import { ABSENT } from '../../../graph/ids.js';
import type { Weights } from './weights.js';

/** A variable of the user's, or one that carries a long rule from piece to piece. */
export class Unit {
  /** The likelihood of each state. */
  evidence: Weights | undefined = undefined;
  /** The one state that the evidence allows, if so. */
  observed = ABSENT;
  /** True if the clusters were planned for that state alone, and leave the variable out. */
  isPinned = false;
  /** A variable that is gone stays in its clusters, held in one state, until they are planned again. */
  isRetired = false;
  /** Absent before it is computed, and where no state is possible. */
  marginal: readonly number[] | undefined = undefined;
  readonly pieces = new Set<Piece>();
  clusters: Cluster[] = [];
  /** Where its evidence enters and its marginal is read. Absent while it waits for a plan. */
  home: Port | undefined = undefined;

  constructor(
    readonly states: number,
    readonly serial: number,
    /** Its node in the graph, if it has one. */
    public node = ABSENT,
  ) {}
}

/** A factor's table, or a small part of its rule. */
export interface Piece {
  readonly units: readonly Unit[];
  readonly serial: number;
  weights: Weights;
  port: Port | undefined;
}

/** For each entry of a block, and for each of the cluster's other variables: the step in a port's table. */
export interface Layout {
  readonly inner: Int32Array;
  readonly outer: readonly number[];
}

/** One of the tables that a cluster multiplies: a piece, a variable's evidence, or the message from a link. */
export class Port {
  /** For a link: its other end. */
  twin: Port | undefined = undefined;
  /** For a link: whether the message that leaves here must be computed again. */
  isStale = false;
  /** For a link between two halves of a cluster that was too large. These are what make a join graph inexact. */
  isSplit = false;
  /** For a variable's home. */
  owner: Unit | undefined = undefined;

  constructor(
    readonly cluster: Cluster,
    readonly units: readonly Unit[],
    readonly layout: Layout,
    /** Where in the table the states of pinned variables lead. */
    readonly base: number,
    public weights: Weights,
  ) {}
}

/** A cluster's entries are never stored. They are gone through in blocks, which its last variables span. */
const LARGEST_BLOCK = 256;

export class Cluster {
  readonly size: number;
  readonly blockSize: number;
  /** How many of its first variables stand still during a block. */
  readonly outerCount: number;
  readonly ports: Port[] = [];
  /** Messages go towards higher ranks first, and then back. Linked clusters never have the same. */
  rank = 0;
  /** Its part of log Z. */
  share = 0;
  /** Whether it waits in the queue for the pass up the ranks, and for the pass down. */
  isRising = false;
  isFalling = false;

  constructor(
    readonly units: readonly Unit[],
    public component: Component,
  ) {
    let outerCount = units.length - 1;
    let blockSize = units[outerCount].states;
    while (outerCount > 0 && blockSize * units[outerCount - 1].states <= LARGEST_BLOCK) {
      blockSize *= units[--outerCount].states;
    }
    this.size = sizeOf(units);
    this.blockSize = blockSize;
    this.outerCount = outerCount;
  }
}

/** Variables that factors tie together, or did when it was planned. */
export class Component {
  readonly units: Unit[] = [];
  readonly clusters: Cluster[] = [];
  isExact = true;
  isDemolished = false;
  /** Whether some table has had a zero since it was planned. */
  hasZeros = false;
  hasPins = false;
  /** How much of the budget it takes. */
  entries = 0;
  /** The log of how many times too large its junction tree was, less what has been observed since. */
  excess = 0;
  /** True if no few edits could make it exact. */
  isHopeless = false;
  /** How many pieces and variables have left since it was planned. */
  waste = 0;
}

export function sizeOf(units: readonly Unit[]): number {
  return units.reduce((size, { states }) => size * states, 1);
}

/** Gives each cluster that the links lead to, nearest first, with its port that leads back. */
export function* spreadFrom(
  starts: readonly Cluster[],
  mayCross: (port: Port) => boolean = () => true,
): Generator<Port> {
  const reached = new Set(starts);
  for (const cluster of reached) {
    for (const port of cluster.ports) {
      if (port.twin === undefined || reached.has(port.twin.cluster) || !mayCross(port)) continue;
      reached.add(port.twin.cluster);
      yield port.twin;
    }
  }
}
