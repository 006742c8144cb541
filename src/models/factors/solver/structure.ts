import type { Job } from '../../../engine/job.js';
import { ABSENT } from '../../../graph/ids.js';
import { JournaledMap, type Journal } from '../../../graph/journal.js';
import type { FactorParams, KeptTable } from '../types.js';
import { ClusterGraph } from './cluster-graph.js';
import { Unit, type Component, type Piece } from './clusters.js';
import { graft } from './grafting.js';
import { isTooLongForMax, scopesOf, tablesOf, tooLongForMax } from './pieces.js';
import { groupsOf, planFor } from './planner.js';
import { Weights } from './weights.js';

/** Up to this many clusters, even a plain or hopeless component is planned again after a removal, in case it is a tree. */
const FEW_CLUSTERS = 1000;

interface Placed {
  readonly hidden: readonly Unit[];
  readonly pieces: readonly Piece[];
}

/** Keeps the clusters in step with the model: in place where it can, and else by planning one component again. */
export class Structure {
  readonly graph: ClusterGraph;
  /** The variables that wait for a plan. */
  private loose: Unit[] = [];
  private readonly factors: Map<string, Placed>;
  private serial = 0;
  private hasPlanned = false;

  constructor(
    journal: Journal,
    private readonly params: FactorParams,
  ) {
    this.graph = new ClusterGraph(journal);
    this.factors = new JournaledMap(journal);
  }

  piecesOf(id: string): readonly Piece[] {
    return this.factors.get(id)?.pieces ?? [];
  }

  /** It is part of nothing until `addUnit`. */
  createUnit(states: number, node?: number): Unit {
    return new Unit(states, this.serial++, node);
  }

  addUnit(unit: Unit): void {
    this.loose.push(unit);
  }

  /** For a variable that is gone, and has no pieces left. It is held in one state, so that it adds nothing to log Z. */
  retire(unit: Unit): void {
    this.graph.edit(unit).isRetired = true;
    if (unit.home === undefined) return;
    const held = Math.max(0, unit.observed);
    this.graph.setWeights(unit.home, Weights.of(Array.from({ length: unit.states }, (_, at) => Number(at === held))));
    this.noteWaste(unit.home.cluster.component);
  }

  observe(unit: Unit, evidence: Weights | undefined, observed: number): void {
    const { graph } = this;
    const before = unit.observed;
    Object.assign(graph.edit(unit), { evidence, observed });
    if (unit.home === undefined) return;
    const { component } = unit.home.cluster;
    if (unit.isPinned && unit.states > 1 && observed !== before) return this.demolish(component);
    graph.setWeights(unit.home, evidence ?? graph.layouts.flat(unit.states));
    if (component.isExact || this.params.exact === false || before !== ABSENT || observed === ABSENT) return;
    // Pinning one variable shrinks a junction tree by its number of states at most.
    graph.edit(component).excess -= Math.log(unit.states);
    if (component.excess <= 0) this.demolish(component);
  }

  /** Returns the cost. */
  setFactor(id: string, units: readonly Unit[], table: KeptTable): number {
    const { graph } = this;
    const isMax = this.params.mode === 'max';
    const tables = tablesOf(table, units.length, isMax).map((entries) => Weights.of(entries));
    const old = this.factors.get(id);
    if (old?.pieces.length === tables.length) {
      old.pieces.forEach((piece, at) => this.replaceWeights(piece, tables[at]));
    } else {
      this.removeFactor(id);
      this.place(id, units, tables);
    }
    if (isMax && isTooLongForMax(table)) graph.errors.set(id, tooLongForMax(id));
    else graph.errors.delete(id);
    return tables.reduce((cost, { size }) => cost + size, 0);
  }

  removeFactor(id: string): void {
    const { graph } = this;
    const placed = this.factors.get(id);
    if (placed === undefined) return;
    this.factors.delete(id);
    graph.errors.delete(id);
    for (const piece of placed.pieces) {
      for (const unit of piece.units) graph.edit(unit).pieces.delete(piece);
      if (piece.port === undefined) continue;
      const { cluster } = piece.port;
      graph.edit(cluster).ports.splice(cluster.ports.indexOf(piece.port), 1);
      graph.disturb(cluster);
      this.noteWaste(cluster.component);
    }
    for (const unit of placed.hidden) this.retire(unit);
  }

  /** Gives clusters to all variables that have none. With `onlyPlans`, it stops short of taking memory for them. */
  *complete(onlyPlans = false): Job<string | undefined> {
    const { graph, loose } = this;
    this.loose = [];
    this.hasPlanned = true;
    for (const group of groupsOf(loose.filter(({ home }) => home === undefined))) {
      const plan = yield* planFor(group, this.params.exact, graph.entries);
      if (!onlyPlans) yield* graph.build(group, plan);
      else if (plan.refusal !== undefined) return plan.refusal;
      else graph.entries += plan.entries;
    }
    return undefined;
  }

  private replaceWeights(piece: Piece, weights: Weights): void {
    const { graph } = this;
    graph.edit(piece).weights = weights;
    if (piece.port !== undefined) graph.setWeights(piece.port, weights);
    graph.noteZeros(piece);
  }

  private place(id: string, units: readonly Unit[], tables: readonly Weights[]): void {
    const hidden: Unit[] = [];
    const scopes = scopesOf(units, tables.length, (states) => hidden[hidden.push(this.createUnit(states)) - 1]);
    const pieces = scopes.map((scope, at) => ({
      units: scope,
      serial: this.serial++,
      weights: tables[at],
      port: undefined,
    }));
    this.factors.set(id, { hidden, pieces });
    for (const unit of hidden) this.addUnit(unit);
    for (const piece of pieces) {
      for (const unit of piece.units) this.graph.edit(unit).pieces.add(piece);
      if (!this.hasPlanned || graft(this.graph, piece, this.params.exact === false)) continue;
      for (const { home } of piece.units) if (home !== undefined) this.demolish(home.cluster.component);
    }
  }

  /** Clusters stay valid when a piece or a variable leaves, though larger than they need be. */
  private noteWaste(component: Component): void {
    const waste = ++this.graph.edit(component).waste;
    const isPlain = this.params.exact === false;
    const isSmall = component.clusters.length <= FEW_CLUSTERS;
    const mayImprove = isPlain || component.isHopeless ? isSmall : !component.isExact;
    if (mayImprove || 2 * waste > component.units.length) this.demolish(component);
  }

  private demolish(component: Component): void {
    this.graph.demolish(component);
    this.graph.layouts.dropFlats();
    for (const unit of component.units) this.loose.push(unit);
  }
}
