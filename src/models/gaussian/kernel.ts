import { Propagator } from '../../engine/equations/propagator.js';
import { runningTotals } from '../../engine/equations/running-total.js';
import { VECTORS, type Sums } from '../../engine/equations/sums.js';
import type { Kernel } from '../../engine/kernel.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { show } from '../../graph/checks.js';
import type { Column } from '../../graph/column.js';
import { GaussianEquations, UNANCHORED, UNKNOWN, type Belief } from './equations.js';
import { LinearSolve } from './linear-solve.js';
import type { GaussianParams, GaussianTypes, Normal } from './params.js';
import { GaussianSystem, type Information } from './system.js';

/** The rounding of a precision, for each unit of its size. */
const PRECISION_ROUNDING = 4e-15;

const INFORMATION: Sums<Information> = {
  ...VECTORS,
  identity: [0, 0],
  /** How far the mean and the variance of the total move. */
  distance(one, other, [precision, weighted]) {
    const change = one[0] - other[0];
    return (Math.abs(one[1] - other[1] - (change * weighted) / precision) + Math.abs(change) / precision) / precision;
  },
};

function decodeNormal(rows: Float64Array, offset: number): Normal {
  return Object.freeze({ mean: rows[offset], variance: rows[offset + 1] === UNANCHORED ? Infinity : rows[offset + 1] });
}

/** Keeps the inputs of the Gaussian equations in step with the graph, and says how much their changes count. */
export class GaussianKernel implements Kernel<GaussianTypes> {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly updater: Propagator<Information, Belief>;
  readonly policy: LinearSolve;
  readonly marginalWidth = 2;
  readonly rankedWidth = 1;
  readonly rowWidth = 3;
  readonly mayOscillate = false;
  readonly isMemoryless = true;
  readonly decodeMarginal = decodeNormal;

  private readonly system: GaussianSystem;
  private readonly equations: GaussianEquations;

  constructor(
    private readonly workspace: Workspace,
    params: GaussianParams,
  ) {
    this.links = workspace.graph.links;
    const messages = (this.messages = workspace.slotColumn(2));
    workspace.graph.forEachEdge((node, other, slot) => this.edgeAdded(node, other, slot));
    const system = (this.system = new GaussianSystem(workspace, params));
    this.equations = new GaussianEquations(system, messages);
    const totals = runningTotals(
      workspace,
      INFORMATION,
      (node, _total, _largest, precision) => precision * Math.min(1, system.anchorageOf(node) / system.params.coupling),
    );
    this.updater = new Propagator(workspace, {
      messages,
      equations: this.equations,
      algebra: INFORMATION,
      shift: (outgoing, fresh) => this.shift(outgoing, fresh),
      // Without a prior, any edit may be the one that cuts a hub off from the last reading. With weights, no
      // bound on the couplings is at hand.
      totals: (hub) => (system.params.prior === undefined || system.params.weighted ? undefined : totals(hub)),
    });
    const row = new Float64Array(this.rowWidth);
    this.policy = new LinearSolve(workspace, system, messages, (node) => {
      this.updater.measure(node, row);
      return row[0];
    });
  }

  summarize([means]: Float64Array): GaussianTypes['summary'] {
    return { mean: means / Math.max(1, this.workspace.graph.ids.size) };
  }

  report([, , unanchored]: Float64Array): Partial<Status> {
    const { graph } = this.workspace;
    for (let node = 0; unanchored > 0 && node < this.links.nodeLimit; node++) {
      if (!graph.hasNode(node) || this.system.anchorageOf(node) > 0) continue;
      const id = show(graph.ids.idOf(node));
      const error = `gaussian: no prior or reading anchors node ${id}; give a prior, or observe a node of its component.`;
      return { state: 'unconverged', cause: 'error', error };
    }
    return {};
  }

  decodeMessage(slot: number): Normal {
    return decodeNormal(this.messages.values, 2 * slot);
  }

  setParams(params: GaussianParams): boolean {
    this.system.setParams(params);
    return true;
  }

  observe(node: number, evidence: GaussianTypes['evidence'] | undefined): void {
    this.system.observe(node, evidence);
  }

  edgeAdded(_node: number, _other: number, slot: number): void {
    for (const end of [slot, this.links.reverse[slot]]) this.messages.values.set(UNKNOWN, 2 * end);
  }

  weightChanged(): boolean {
    return this.system.params.weighted;
  }

  startRound(): void {
    this.workspace.graph.components.refresh();
  }

  /** The change in the message's pull on its receiver, as far as that can move a mean or a variance in the end. */
  private shift(outgoing: number, [mean, variance]: Belief): number {
    const { equations, system } = this;
    const { values } = this.messages;
    const [oldMean, oldVariance] = [values[2 * outgoing], values[2 * outgoing + 1]];
    if (variance === Infinity || oldVariance === Infinity) return Number(variance !== oldVariance);
    const precision = equations.precisionAcross(outgoing, variance);
    const change = Math.abs(precision - equations.precisionAcross(outgoing, oldVariance));
    const stiffening = Math.max(0, change - PRECISION_ROUNDING * precision);
    const move = Math.max(0, Math.abs(mean - oldMean) - system.rounding);
    const back = this.links.reverse[outgoing];
    const anchorage = system.anchorageOf(this.links.neighbor[outgoing]);
    const pull = precision * move + stiffening * Math.abs(mean - values[2 * back]);
    const meanShift = pull / anchorage;
    const varianceShift = stiffening / (precision * Math.min(1, precision + anchorage));
    // An edge or a component that nothing holds gives 0 / 0, and has nothing to pass on.
    return Math.min(1, meanShift + varianceShift || 0);
  }
}
