import type { Column } from '../../../graph/column.js';
import {
  loneNeighborhood,
  loopEdgeCount,
  loopNodeCount,
  type Neighborhood,
} from '../../../graph/neighborhoods/neighborhood.js';
import { withRoom } from '../../../graph/typed-arrays.js';
import { SMALLEST_REMAINDER } from '../rounding.js';
import { eliminate } from './elimination.js';
import type { Plan } from './plan.js';

const NO_BRANCH = -1;

/**
 * The sum vᵀ(D − A′)⁻¹v over one neighbourhood at one point, whole or in a cavity.
 *
 * Branches share no member, so each adds a term of its own, and a cavity changes only the terms of those it cuts.
 */
export class SelfEnergy {
  /** The result of the last `sumWhole` or `sumCavity`. */
  real = 0;
  imaginary = 0;

  private neighborhood = loneNeighborhood(0);
  private plan: Plan | undefined;
  private eta = 1;
  private wholeReal = 0;
  private wholeImaginary = 0;
  /** Complex numbers: by member its entry of D, and by branch its term. */
  private diagonal = new Float64Array(32);
  private terms = new Float64Array(32);
  /** By system of the plan. */
  private solutions = new Float64Array(32);

  /** `plan` is undefined where there are no cycles. */
  startNode(neighborhood: Neighborhood, plan: Plan | undefined, eta: number): void {
    this.neighborhood = neighborhood;
    this.plan = plan;
    this.eta = eta;
    this.diagonal = withRoom(this.diagonal, 2 * neighborhood.nodes.length);
    this.solutions = withRoom(this.solutions, 2 * (plan?.systemCount ?? 0));
    this.terms = withRoom(this.terms, 2 * neighborhood.nodes.length);
  }

  /** The message from member k is in `slots[k]`. */
  sumWhole({ values, width }: Column, slots: Int32Array, point: number, withCavities: boolean): void {
    const { neighborhood, plan, diagonal, terms, solutions } = this;
    const { nodes, weights, loopBranches } = neighborhood;
    const firstPlain = loopNodeCount(neighborhood);
    for (let member = 1; member < firstPlain; member++) {
      const real = values[slots[member] * width + 2 * point];
      const imaginary = values[slots[member] * width + 2 * point + 1];
      const scale = 1 / (real * real + imaginary * imaginary);
      diagonal[2 * member] = real * scale;
      diagonal[2 * member + 1] = -imaginary * scale;
    }
    if (plan !== undefined) {
      eliminate(plan, withCavities ? plan.systemCount : loopBranches, diagonal, this.eta, solutions);
    }
    for (let at = 0; at < 2 * loopBranches; at++) terms[at] = solutions[at];
    let branch = loopBranches;
    let edge = loopEdgeCount(neighborhood);
    for (let member = firstPlain; member < nodes.length; member++, edge++, branch++) {
      const coupling = weights === undefined ? 1 : weights[edge] * weights[edge];
      terms[2 * branch] = coupling * values[slots[member] * width + 2 * point];
      terms[2 * branch + 1] = coupling * values[slots[member] * width + 2 * point + 1];
    }
    this.sumUncut(NO_BRANCH, 0, 0);
    this.wholeReal = this.real;
    this.wholeImaginary = this.imaginary;
  }

  /** Call after `sumWhole` with cavities. */
  sumCavity(member: number): void {
    const { plan, terms, solutions, eta } = this;
    const first = plan === undefined ? 0 : plan.cutStarts[member];
    const end = plan === undefined ? 0 : plan.cutStarts[member + 1];
    const ownBranch = this.plainBranchOf(member);
    let real = this.wholeReal;
    let imaginary = this.wholeImaginary;
    if (ownBranch !== NO_BRANCH) {
      real -= terms[2 * ownBranch];
      imaginary -= terms[2 * ownBranch + 1];
    }
    for (let cut = first; plan !== undefined && cut < end; cut++) {
      real -= terms[2 * plan.cutBranches[cut]];
      imaginary -= terms[2 * plan.cutBranches[cut] + 1];
    }
    if (eta - imaginary < SMALLEST_REMAINDER * (eta - this.wholeImaginary)) {
      this.sumUncut(ownBranch, first, end);
      ({ real, imaginary } = this);
    }
    for (let cut = first; plan !== undefined && cut < end; cut++) {
      real += solutions[2 * plan.cutSystems[cut]];
      imaginary += solutions[2 * plan.cutSystems[cut] + 1];
    }
    this.real = real;
    this.imaginary = imaginary;
  }

  /** The branch of a member that hangs by a single edge. */
  private plainBranchOf(member: number): number {
    const place = member - loopNodeCount(this.neighborhood);
    return place < 0 ? NO_BRANCH : this.neighborhood.loopBranches + place;
  }

  /** Sums all branches but `ownBranch` and those of the cuts from `first` up to `end`, which come in rising order. */
  private sumUncut(ownBranch: number, first: number, end: number): void {
    const { terms, plan } = this;
    const count = this.plainBranchOf(this.neighborhood.nodes.length);
    this.real = this.imaginary = 0;
    for (let branch = 0, cut = first; branch < count; branch++) {
      if (cut < end && plan?.cutBranches[cut] === branch) {
        cut++;
      } else if (branch !== ownBranch) {
        this.real += terms[2 * branch];
        this.imaginary += terms[2 * branch + 1];
      }
    }
  }
}
