import { inSteps, type Job } from '../../engine/job.js';
import type { SpectrumParams } from '../../models/spectrum/params.js';
import { densityAt } from './fraction.js';
import { Lanczos, LANES, stepCost } from './lanczos.js';
import type { ScaledMatrix } from './matrix.js';

/** The steps of Lanczos's method before the bounds are first looked at. */
const FIRST_LOOK = 8;
/** The bounds are looked at whenever the steps have grown by this factor. */
const GROWTH = 1.2;
/** One level of one continued fraction. */
const LEVEL_COST = 0.4;

/** What one start vector sees at each point. */
export interface Reading {
  readonly densities: Float64Array;
  /** How far each may be off, for want of more steps. */
  readonly bounds: Float64Array;
}

/** Takes readings, and counts what they cost. */
export class Probes {
  spent = 0;
  private readonly lanczos: Lanczos;
  private readonly stepCost: number;
  /** Most vectors need about as many steps as the last did. */
  private firstLook = FIRST_LOOK;

  constructor(
    private readonly matrix: ScaledMatrix,
    private readonly params: SpectrumParams,
  ) {
    this.lanczos = new Lanczos(matrix);
    this.stepCost = stepCost(matrix.diagonal.length, matrix.columns.length / 2);
  }

  /** A reading for each lane, with bounds under this share of a difference that matters, unless that costs over `limit`. */
  *take(entryAt: (node: number, lane: number) => number, precision: number, limit: number): Job<Reading[]> {
    const levelCost = LANES * LEVEL_COST * this.params.x.length;
    const end = this.spent + limit;
    yield* this.lanczos.begin(entryAt);
    this.spent += LANES * this.matrix.diagonal.length;
    for (let steps = 0, look = this.firstLook; ; look = Math.ceil(GROWTH * look)) {
      const hasRoom = (): boolean => steps === 0 || this.spent + this.stepCost + steps * levelCost < end;
      for (; steps < look && hasRoom(); steps++, this.spent += this.stepCost) yield* this.lanczos.step();
      const readings = yield* this.readAll(steps * levelCost);
      if (hasRoom() && !readings.every((reading) => this.isPrecise(reading, precision))) continue;
      this.firstLook = Math.max(FIRST_LOOK, Math.floor(steps / GROWTH));
      return readings;
    }
  }

  private *readAll(cost: number): Job<Reading[]> {
    const { x, eta } = this.params;
    const readings: Reading[] = [];
    for (const tridiagonal of this.lanczos.tridiagonals) {
      const [densities, bounds] = [new Float64Array(x.length), new Float64Array(x.length)];
      const read = (from: number, to: number): void => {
        for (let at = from; at < to; at++) [densities[at], bounds[at]] = densityAt(tridiagonal, x[at], eta);
      };
      yield* inSteps(x.length, read, cost / LANES);
      readings.push({ densities, bounds });
    }
    this.spent += cost;
    return readings;
  }

  private isPrecise({ densities, bounds }: Reading, precision: number): boolean {
    return bounds.every((bound, at) => {
      const { matters, most } = this.matrix.stakesAt(densities[at] - bound);
      return bound <= precision * Math.min(matters, most / 2);
    });
  }
}
