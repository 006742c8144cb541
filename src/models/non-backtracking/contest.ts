import type { Workspace } from '../../engine/workspace.js';
import { Ceilings } from './ceilings.js';
import type { Centralities, Solution } from './centralities.js';
import type { Job } from './pieces.js';
import { limitOf, Standings, type Standing } from './standings.js';

/** Eigenvalues tie if they are within this share of each other, or the square of the tolerance if that is more. */
const CLOSEST_TIE = 1e-10;
/** A smaller component is solved again as quickly as a ceiling is mended. */
const SMALLEST_WITH_CEILING = 64;
/** Where a ceiling goes, between a component's eigenvalue (0) and the leading one (1). */
const CEILING_HEIGHT = 0.75;
/** A ceiling that is not this many times the eigenvalue is too slow to prove. */
const LOWEST_CEILING = 1.1;
/** What it costs to set up the solve of a component, in array entries. */
const SOLVE_COST = 1000;

/** Finds the components with the largest eigenvalue. It solves only those that are edited and may be among them. */
export class Contest {
  eigenvalue = 0;
  /** Their labels. There are none in a forest. */
  leaders = new Set<number>();
  /** The solution with the largest residual among those that the result rests on; an unconverged one if there is any. */
  weakest: Solution | undefined;
  private readonly standings: Standings;
  private readonly ceilings: Ceilings;

  constructor(
    private readonly workspace: Workspace,
    private readonly centralities: Centralities,
  ) {
    const { components, links } = workspace.graph;
    components.refresh();
    this.ceilings = new Ceilings(workspace);
    this.standings = new Standings(components);
    workspace.forEachNode((node) => {
      const label = components.labelOf(node);
      if (links.degree[node] > 1 && !this.standings.byLabel.has(label)) this.standings.enter(label);
    });
    workspace.onComponentMove((node, from, to) => {
      this.standings.moved(node, from, to, links.degree[node] === 0);
      if (this.leaders.has(from) || this.leaders.has(to)) workspace.remeasure(node);
    });
  }

  get hasWork(): boolean {
    return this.standings.isContested || this.standings.suspects.size > 0;
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.ceilings.edgeAdded(slot);
    this.standings.edgeAdded(node, other);
  }

  edgeRemoved(node: number): void {
    this.standings.edgeRemoved(node);
  }

  /** Edits may come at any pause. It then finishes on what it had read, and `hasWork` is true again. */
  *run(): Job {
    yield* this.mendCeilings();
    if (this.standings.isContested) yield* this.elect();
  }

  private *mendCeilings(): Job {
    const { standings } = this;
    const { components, ids } = this.workspace.graph;
    const groups = new Map<Standing, number[]>();
    while (standings.suspects.size > 0) {
      const node = standings.suspects.pop();
      const standing = ids.isAlive(node) ? standings.byLabel.get(components.labelOf(node)) : undefined;
      if (standing === undefined || standing.ceiling === Infinity) continue;
      if (groups.get(standing)?.push(node) === undefined) groups.set(standing, [node]);
    }
    for (const [{ ceiling }, suspects] of groups) {
      for (const node of yield* this.ceilings.prove(ceiling, suspects)) {
        if (ids.isAlive(node)) standings.dropCeiling(components.labelOf(node));
      }
    }
  }

  private *elect(): Job {
    const { standings } = this;
    standings.isContested = false;
    // Until the result is in, any edit may matter.
    standings.threshold = 0;
    const tie = 1 - Math.max(CLOSEST_TIE, this.workspace.settings.tolerance ** 2);
    const candidates: [number, Standing][] = [];
    let best = 0;
    for (const [label, standing] of standings.byLabel) {
      if (standing.isCurrent) best = Math.max(best, standing.bound);
      else candidates.push([label, standing]);
    }
    candidates.sort(([, one], [, other]) => limitOf(other) - limitOf(one) || 0);

    const solved = new Set<number>();
    for (const [label, standing] of candidates) {
      standing.solution = undefined;
      if (limitOf(standing) < tie * best || standings.byLabel.get(label) !== standing) continue;
      best = Math.max(best, yield* this.solve(label, standing));
      solved.add(label);
      yield SOLVE_COST;
    }
    this.eigenvalue = best;
    standings.threshold = tie * best;
    this.announce(solved);
  }

  private *solve(label: number, standing: Standing): Job<number> {
    standing.isCurrent = true;
    standing.ceiling = Infinity;
    const solution = yield* this.centralities.solve(label);
    standing.solution = solution;
    if (standing.isCurrent) standing.bound = solution.eigenvalue;
    if (standing.isCurrent && solution.eigenvalue === 0) this.standings.byLabel.delete(label);
    return solution.eigenvalue;
  }

  private announce(solved: ReadonlySet<number>): void {
    const { byLabel, threshold } = this.standings;
    const former = this.leaders;
    const leaders = (this.leaders = new Set());
    this.weakest = undefined;
    for (const [label, standing] of byLabel) {
      const { solution, isCurrent } = standing;
      if (solution === undefined) continue;
      const leads = threshold > 0 && solution.eigenvalue >= threshold;
      if (leads) leaders.add(label);
      else if (isCurrent && (solved.has(label) || former.has(label))) this.setCeiling(label, standing);
      if (leads || (isCurrent && !solution.isConverged)) this.weakest = weaker(this.weakest, solution);
    }

    for (const label of new Set([...former, ...leaders])) {
      if (former.size === leaders.size && former.has(label) && leaders.has(label) && !solved.has(label)) continue;
      this.remeasure(label);
    }
  }

  /** Index order is much faster than a component's own, so it serves for one that is most of the graph. */
  private remeasure(label: number): void {
    const { workspace } = this;
    const { components, links } = workspace.graph;
    if (2 * components.sizeOf(label) > links.nodeLimit) workspace.remeasureAll();
    else components.forEachMember(label, (node) => workspace.remeasure(node));
  }

  private setCeiling(label: number, standing: Standing): void {
    const { components } = this.workspace.graph;
    const ceiling = standing.bound + CEILING_HEIGHT * (this.eigenvalue - standing.bound);
    if (components.sizeOf(label) < SMALLEST_WITH_CEILING || ceiling < LOWEST_CEILING * standing.bound) return;
    standing.ceiling = ceiling;
    components.forEachMember(label, (node) => {
      this.ceilings.reset(node);
      this.standings.suspects.add(node);
    });
  }
}

function weaker(one: Solution | undefined, other: Solution): Solution {
  if (one === undefined) return other;
  if (one.isConverged !== other.isConverged) return one.isConverged ? other : one;
  return one.residual > other.residual ? one : other;
}
