import type { Blocks } from './blocks.js';

/** A live field is refreshed once it could have moved a node's log-odds by this much, which is too little to oscillate. */
const MOST_LAG = 0.02;
/** Degrees are whole numbers, so a total under this is what rounding has left of 0. */
const NO_MASS = 0.5;

/**
 * The pull of the edges that are absent: the product over all nodes in the paper's update, as exp(−mass × h[r]).
 *
 * A node's mass is 1, or its degree in the degree-corrected model, and h follows from the total mass in each group.
 * The field keeps the groups in balance, and it oscillates if it acts late. So it is either live, and follows the
 * nodes' updates, or frozen, which lets a small edit stay local. It thaws by itself once it has drifted.
 */
export class SharedField {
  /** By group: the sum over nodes of mass times probability. */
  readonly totals: Float64Array;
  /** The h that nodes use. */
  readonly applied: Float64Array;
  isLive = true;
  /** What a unit of mass in a group adds to h at full affinity. */
  strength = 0;
  /** The farthest that a live field has been from where it was when the nodes last heard of it. */
  excursion = 0;

  private readonly reference: Float64Array;
  private readonly current: Float64Array;
  private slack = 0;
  private pairMass = 0;
  private lag = 0;

  constructor(
    groups: number,
    private readonly isDegreeCorrected: boolean,
  ) {
    this.totals = new Float64Array(groups);
    this.applied = new Float64Array(groups);
    this.reference = new Float64Array(groups);
    this.current = new Float64Array(groups);
  }

  /** Call after a node has changed `totals`, and `refresh` after the last of many. */
  noteUpdate(mass: number, blocks: Blocks): void {
    if ((this.lag += mass * mass * this.strength) > MOST_LAG) this.refresh(blocks);
  }

  /** Brings the field up to date with `totals` and the parameters. */
  refresh(blocks: Blocks): void {
    const { groups, scale } = blocks;
    const { totals, current, reference, applied } = this;
    let mass = 0;
    let pairMass = 0;
    blocks.apply(totals, 0, current, 0);
    for (let r = 0; r < groups; r++) {
      mass += totals[r];
      pairMass += totals[r] * current[r];
    }
    // With degree correction the graph sets the scale: as many edges are expected as there are.
    const correctedScale = mass > NO_MASS && pairMass > 0 ? mass / pairMass : 0;
    const strength = this.isDegreeCorrected ? correctedScale : scale;
    this.strength = strength;
    this.pairMass = pairMass;
    this.lag = 0;

    // A shift of all groups alike moves no marginal.
    let least = Infinity;
    let most = -Infinity;
    for (let r = 0; r < groups; r++) {
      const shift = (current[r] *= strength) - reference[r];
      if (shift < least) least = shift;
      if (shift > most) most = shift;
    }
    if (!this.isLive && most - least <= this.slack) return;
    this.isLive = true;
    if (most - least > this.excursion) this.excursion = most - least;
    for (let r = 0; r < groups; r++) applied[r] = current[r];
  }

  /** About how far the field that any node has used since the last call lies from the present one. */
  takeExcursion(): number {
    const { excursion } = this;
    this.excursion = 0;
    this.reference.set(this.applied);
    return excursion;
  }

  /** Holds `applied` until the field has drifted from it by more than `slack`. */
  freeze(slack: number): void {
    this.slack = slack;
    this.takeExcursion();
    this.isLive = false;
  }

  /** The part of the log-likelihood that belongs to no node: the scale of each edge, less the edges expected. */
  logLikelihood(edgeCount: number): number {
    const ofEdges = edgeCount > 0 && this.strength > 0 ? edgeCount * Math.log(this.strength) : 0;
    return ofEdges - (this.strength * this.pairMass) / 2;
  }
}
