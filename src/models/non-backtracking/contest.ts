import type { Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { Prover } from './ceiling.js';
import type { Centralities } from './centralities.js';
import { forEachMember } from './members.js';
import { Repair } from './repair.js';
import type { Solution } from './solve.js';
import { Standings, type Standing } from './standings.js';

/** Eigenvalues tie if they are within this share of each other, or the square of the tolerance if that is more. */
const CLOSEST_TIE = 1e-10;
/** A smaller component is solved again as quickly as it is repaired, or its ceiling is mended. */
const SMALLEST_LOCAL = 64;
/** Where a ceiling goes, between a component's eigenvalue (0) and the leading one (1). */
const CEILING_HEIGHT = 0.75;
/** A ceiling that is not this many times the eigenvalue is too slow to prove. */
const LOWEST_CEILING = 1.1;
/** What it costs to set up the solve of a component. */
const SOLVE_COST = 1000;
/** A repair needs the gap, which costs as much as a solve. It has paid for that once it has lasted this many rounds. */
const ROUNDS_THAT_PAY = 4;
/** Until one has, the gap is measured at the 2nd, 4th, 8th solve of a leader and so on, but at least this often. */
const MOST_SOLVES_WITHOUT_GAP = 32;

type Labels = ReadonlySet<number>;

/** Finds the components with the largest eigenvalue. It solves only those that are edited and may be among them. */
export class Contest {
  eigenvalue = 0;
  /** How many components lead: none in a forest. */
  leaderCount = 0;
  /** By node: 1 in a leading component. */
  readonly leads: Column<Uint8Array>;
  /** The solution with the largest residual among those that the result rests on; an unconverged one if there is any. */
  weakest: Solution | undefined;
  /** The leaders' labels, which a result from a snapshot lacks. */
  private leaders: Labels | undefined;
  /** No other component has a larger eigenvalue, unless it is edited. */
  private runnerUp = Infinity;
  private isElecting = false;
  private solvesInVain = 0;
  private readonly standings: Standings;
  private readonly prover: Prover;

  constructor(
    private readonly workspace: Workspace,
    private readonly centralities: Centralities,
  ) {
    const { components, links } = workspace.graph;
    components.refresh();
    this.leads = workspace.nodeColumn(Uint8Array);
    this.prover = new Prover(workspace);
    this.standings = new Standings(workspace.graph);
    workspace.forEachNode((node) => {
      const label = components.labelOf(node);
      if (links.degree[node] > 1 && !this.standings.byLabel.has(label)) this.standings.enter(label, Infinity);
    });
    workspace.onComponentMove((node, from, to) => {
      // A solve under way may yet write over the value of a node that has come from its component.
      if (this.isElecting) this.standings.outdate(to);
      this.standings.moved(node, from, to);
      const leads = Number(this.leaders?.has(to) ?? 0);
      if (leads + this.leads.values[node] > 0) workspace.remeasure(node);
      this.leads.values[node] = leads;
    });
  }

  get hasWork(): boolean {
    return this.standings.edited.size > 0 || this.leaders === undefined;
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.prover.edgeAdded(slot);
    this.standings.edgeAdded(node, other);
  }

  edgeRemoved(node: number, other: number): void {
    this.standings.edgeRemoved(node, other);
  }

  /** Edits may come at any pause. It then finishes on what it had read, and `hasWork` is true again. */
  *run(): Job {
    const { edited } = this.standings;
    let isContested = false;
    for (const label of [...edited]) {
      edited.delete(label);
      if (!this.leaders?.has(label)) yield* this.limit(label);
      else if (!(yield* this.repair(label))) isContested = true;
    }
    if (isContested || this.isClose(this.runnerUp, this.eigenvalue)) yield* this.elect();
  }

  /** Whether a repaired eigenvalue is too rough to tell that it is ahead of the other. */
  private isClose(other: number, eigenvalue: number): boolean {
    return other >= (1 - Math.max(CLOSEST_TIE, this.workspace.settings.tolerance)) * eigenvalue;
  }

  /** Returns whether the leader needs no solve. */
  private *repair(label: number): Job<boolean> {
    const standing = this.standings.byLabel.get(label);
    const repair = standing?.repair;
    if (standing === undefined || repair === undefined) return false;
    const isRepaired = (yield* repair.run(this.prover)) && (repair.rounds === 0 || this.leaderCount === 1);
    if (!isRepaired) this.standings.outdate(label);
    else if (repair.rounds > 0) this.eigenvalue = standing.bound = repair.eigenvalue;
    if (repair.rounds >= ROUNDS_THAT_PAY) this.solvesInVain = 1;
    return isRepaired;
  }

  /** Brings the bound of a component that is behind down to its ceiling, if it can. */
  private *limit(label: number): Job {
    const standing = this.standings.byLabel.get(label);
    if (standing === undefined) return;
    const { ceiling } = standing;
    if (ceiling !== undefined && standing.bound > ceiling.height) {
      if (!(yield* this.prover.prove(ceiling))) standing.ceiling = undefined;
      else if (ceiling.suspects?.size === 0) standing.bound = ceiling.height;
      else return;
    }
    this.runnerUp = Math.max(this.runnerUp, standing.bound);
  }

  private *elect(): Job {
    const { byLabel, edited } = this.standings;
    const tie = 1 - Math.max(CLOSEST_TIE, this.workspace.settings.tolerance ** 2);
    const candidates: [number, Standing][] = [];
    let best = 0;
    for (const [label, standing] of byLabel) {
      if (standing.isCurrent) best = Math.max(best, standing.bound);
      else candidates.push([label, standing]);
    }
    candidates.sort(([, one], [, other]) => other.bound - one.bound || 0);

    const solved = new Set<number>();
    this.isElecting = true;
    for (const [label, standing] of candidates) {
      standing.solution = undefined;
      if (standing.bound < tie * best || byLabel.get(label) !== standing) continue;
      edited.delete(label);
      best = Math.max(best, yield* this.solve(label, standing));
      solved.add(label);
      yield SOLVE_COST;
    }
    this.isElecting = false;
    this.eigenvalue = best;
    for (const label of this.announce(tie * best, solved)) yield* this.setCeiling(label);
  }

  private *solve(label: number, standing: Standing): Job<number> {
    const count = this.leaders?.has(label) ? ++this.solvesInVain : 0;
    const wantsGap = count > 1 && (Number.isInteger(Math.log2(count)) || count % MOST_SOLVES_WITHOUT_GAP === 0);
    standing.isCurrent = true;
    standing.ceiling = undefined;
    const solution = yield* this.centralities.solve(label, wantsGap);
    standing.solution = solution;
    if (standing.isCurrent) standing.bound = solution.eigenvalue;
    if (standing.isCurrent && solution.eigenvalue === 0) this.standings.byLabel.delete(label);
    return solution.eigenvalue;
  }

  /** Makes leaders of the components that reach the threshold. Returns those that are newly found to be behind. */
  private announce(threshold: number, solved: Labels): number[] {
    const { workspace, standings } = this;
    const former = this.leaders;
    const leaders = new Set<number>();
    const behind: number[] = [];
    this.weakest = undefined;
    this.runnerUp = 0;
    for (const [label, standing] of standings.byLabel) {
      const { solution, isCurrent, bound } = standing;
      const leads = threshold > 0 && solution !== undefined && (isCurrent ? bound : solution.eigenvalue) >= threshold;
      if (leads) leaders.add(label);
      else this.runnerUp = Math.max(this.runnerUp, bound);
      if (solution && (leads || (isCurrent && !solution.isConverged))) this.weakest = weaker(this.weakest, solution);
      if (!isCurrent || !solution?.isConverged || workspace.graph.components.sizeOf(label) < SMALLEST_LOCAL) continue;
      if (leads) {
        standing.repair ??= new Repair(workspace, this.centralities, label, solution);
        standing.ceiling = undefined;
      } else if (solved.has(label) || former?.has(label)) {
        behind.push(label);
      }
    }
    this.leaders = leaders;
    this.leaderCount = leaders.size;
    this.markLeaders(former, leaders, solved);
    return behind;
  }

  /** Brings `leads` up to date, and gives up each repair that no longer has a clear leader to follow. */
  private markLeaders(former: Labels | undefined, leaders: Labels, solved: Labels): void {
    const { workspace, standings } = this;
    if (former === undefined) {
      this.leads.values.fill(0);
      workspace.remeasureAll();
    }
    const isClear = leaders.size === 1 && !this.isClose(this.runnerUp, this.eigenvalue);
    for (const label of new Set([...(former ?? []), ...leaders])) {
      const leads = leaders.has(label);
      if (!leads || (!isClear && standings.byLabel.get(label)?.repair?.rounds)) standings.outdate(label);
      const isUnchanged = leads && former?.size === leaders.size && former.has(label) && !solved.has(label);
      if (isUnchanged) continue;
      forEachMember(workspace, label, (node) => {
        this.leads.values[node] = Number(leads);
        workspace.remeasure(node);
      });
    }
  }

  /** Puts a ceiling over a component that is well behind, so that its first new cycle is as local as the later ones. */
  private *setCeiling(label: number): Job {
    const standing = this.standings.byLabel.get(label);
    if (!standing?.isCurrent) return;
    const height = standing.bound + CEILING_HEIGHT * (this.eigenvalue - standing.bound);
    if (height < LOWEST_CEILING * standing.bound) return;
    standing.ceiling = { label, height };
    if (!(yield* this.prover.prove(standing.ceiling))) standing.ceiling = undefined;
  }
}

function weaker(one: Solution | undefined, other: Solution): Solution {
  if (one === undefined) return other;
  if (one.isConverged !== other.isConverged) return one.isConverged ? other : one;
  return one.residual > other.residual ? one : other;
}
