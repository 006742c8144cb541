import { withRoom } from '../../graph/column.js';
import {
  loneNeighborhood,
  loopEdgeCount,
  loopNodeCount,
  type Neighborhood,
} from '../../graph/neighborhoods/neighborhood.js';
import { SMALLEST_REMAINDER } from './density.js';
import { eliminate } from './elimination.js';
import type { Plan } from './plan.js';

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
  private readonly cutTerm = new Float64Array(2);

  /** `plan` is undefined where there are no cycles. */
  startNode(neighborhood: Neighborhood, plan: Plan | undefined, eta: number): void {
    this.neighborhood = neighborhood;
    this.plan = plan;
    this.eta = eta;
    this.diagonal = withRoom(this.diagonal, 2 * neighborhood.nodes.length);
    this.terms = withRoom(this.terms, 2 * neighborhood.nodes.length);
  }

  /** The Green's function of member k is in `messages` at `slots[k]` × `width` + `offset`. */
  sumWhole(messages: Float64Array, slots: Int32Array, width: number, offset: number): void {
    const { neighborhood, plan, diagonal, terms } = this;
    const { nodes, weights, nodeStart, loopBranches } = neighborhood;
    const firstPlain = loopNodeCount(neighborhood);
    for (let member = 1; member < firstPlain; member++) {
      const real = messages[slots[member] * width + offset];
      const imaginary = messages[slots[member] * width + offset + 1];
      const scale = 1 / (real * real + imaginary * imaginary);
      diagonal[2 * member] = real * scale;
      diagonal[2 * member + 1] = -imaginary * scale;
    }
    for (let branch = 0; plan !== undefined && branch < loopBranches; branch++) {
      eliminate(plan, branch, diagonal, nodeStart[branch] - 1, this.eta, terms, 2 * branch);
    }
    let branch = loopBranches;
    for (
      let member = firstPlain, edge = loopEdgeCount(neighborhood);
      member < nodes.length;
      member++, edge++, branch++
    ) {
      const coupling = weights === undefined ? 1 : weights[edge] * weights[edge];
      terms[2 * branch] = coupling * messages[slots[member] * width + offset];
      terms[2 * branch + 1] = coupling * messages[slots[member] * width + offset + 1];
    }
    this.sumUncut(-1, 0, 0);
    this.wholeReal = this.real;
    this.wholeImaginary = this.imaginary;
  }

  /** Call after `sumWhole`. */
  sumCavity(member: number): void {
    const { neighborhood, plan, terms, cutTerm, eta } = this;
    const first = plan === undefined ? 0 : plan.cavityStarts[member];
    const end = plan === undefined ? 0 : plan.cavityStarts[member + 1];
    const ownBranch = this.plainBranchOf(member);
    let real = this.wholeReal;
    let imaginary = this.wholeImaginary;
    if (ownBranch >= 0) {
      real -= terms[2 * ownBranch];
      imaginary -= terms[2 * ownBranch + 1];
    }
    for (let system = first; plan !== undefined && system < end; system++) {
      real -= terms[2 * plan.branches[system]];
      imaginary -= terms[2 * plan.branches[system] + 1];
    }
    if (eta - imaginary < SMALLEST_REMAINDER * (eta - this.wholeImaginary)) {
      this.sumUncut(ownBranch, first, end);
      ({ real, imaginary } = this);
    }
    for (let system = first; plan !== undefined && system < end; system++) {
      eliminate(plan, system, this.diagonal, neighborhood.nodeStart[plan.branches[system]] - 1, eta, cutTerm, 0);
      real += cutTerm[0];
      imaginary += cutTerm[1];
    }
    this.real = real;
    this.imaginary = imaginary;
  }

  /** The branch of a member that hangs by a single edge, else −1. */
  private plainBranchOf(member: number): number {
    const place = member - loopNodeCount(this.neighborhood);
    return place < 0 ? -1 : this.neighborhood.loopBranches + place;
  }

  /** Sums all branches but `ownBranch` and those of the systems from `first` up to `end`, which come in rising order. */
  private sumUncut(ownBranch: number, first: number, end: number): void {
    const { terms, plan } = this;
    const count = this.plainBranchOf(this.neighborhood.nodes.length);
    this.real = this.imaginary = 0;
    for (let branch = 0, system = first; branch < count; branch++) {
      if (system < end && plan?.branches[system] === branch) {
        system++;
      } else if (branch !== ownBranch) {
        this.real += terms[2 * branch];
        this.imaginary += terms[2 * branch + 1];
      }
    }
  }
}
