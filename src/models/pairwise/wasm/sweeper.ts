import type { Kernel, Sweeper, Sweeps } from '../../../engine/kernel.js';
import type { Workspace } from '../../../engine/workspace.js';
import type { TypedArray } from '../../../graph/typed-arrays.js';
import { code, type Exports } from '../../../wasm/built/pairwise.js';
import { instantiate, type Instance } from '../../../wasm/loader.js';
import { ActiveSweeps, isWorthSweeping, type ActiveRule } from '../../common/active-sweeps.js';
import type { Factors } from '../factors.js';
import { Loan } from './loan.js';
import { Mirror, planMirror, type MirrorArrays } from './mirror.js';

interface Arrays extends MirrorArrays {
  readonly messages: Float64Array;
  readonly pending: Float32Array;
}

/** One run of sweeps in one instance of the module. */
class Run implements ActiveRule {
  readonly mirror: Mirror;
  private readonly loans: readonly Loan<TypedArray>[];

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
    private readonly factors: Factors,
    private readonly wasm: Instance<Exports, Arrays>,
  ) {
    const { nodes, links, weights, messages, pending, scratch } = wasm.arrays;
    this.mirror = new Mirror(kernel.links, factors, wasm.arrays);
    this.loans = [new Loan(kernel.messages, messages), new Loan(workspace.pending, pending)];
    wasm.exports.locateGraph(nodes.byteOffset, links.byteOffset, weights.byteOffset, factors.width);
    wasm.exports.locateState(messages.byteOffset, pending.byteOffset, scratch.byteOffset, workspace.settings.tolerance);
  }

  get isUsable(): boolean {
    return this.loans.every((loan) => loan.stands);
  }

  sendActive(first: number, end: number): number {
    const { exports } = this.wasm;
    const { isUsable, kernel, workspace } = this;
    const pending = workspace.pending.values;
    if (isUsable) this.mirror.reflect(first, end);
    let sent = 0;
    for (let node = first; node < end; node++) {
      if (isUsable) node = exports.sweepUntilDeclined(node, end, Number(this.factors.isMax));
      if (node === end || pending[node] <= workspace.settings.tolerance) continue;
      pending[node] = 0;
      kernel.updater.update(node);
      sent += kernel.links.degree[node];
    }
    return sent + exports.takeSentCount();
  }

  release(): void {
    for (const loan of this.loans) loan.end();
  }
}

/** Sweeps in WebAssembly while much of the graph is active. Where no module can start, the scheduler sweeps as usual. */
export class PairwiseSweeper implements Sweeper, ActiveRule {
  private run: Run | undefined;

  constructor(private readonly factors: Factors) {}

  startSweeps(workspace: Workspace, kernel: Kernel): Sweeps | undefined {
    if (!isWorthSweeping(workspace)) return undefined;
    const allocateMirror = planMirror(kernel.links, this.factors);
    const wasm = instantiate(code, (allocate) => ({
      ...allocateMirror(allocate),
      messages: allocate(Float64Array, kernel.messages.values.length),
      pending: allocate(Float32Array, workspace.pending.values.length),
    }));
    if (wasm === undefined) return undefined;
    // This comes first, so that a trial keeps the columns before they move.
    const sweeps = new ActiveSweeps(workspace, this, this.factors.width);
    this.run = new Run(workspace, kernel, this.factors, wasm);
    return sweeps;
  }

  /** Call after each batch of edits. */
  invalidate(): void {
    this.run?.mirror.invalidate();
  }

  get isSpent(): boolean {
    return this.run?.isUsable !== true;
  }

  sendActive(first: number, end: number): number {
    return (this.run as Run).sendActive(first, end);
  }

  release(): void {
    this.run?.release();
    this.run = undefined;
  }
}
