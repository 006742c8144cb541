import { inSteps, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { code, type Exports } from '../../wasm/built/spectrum.js';
import { instantiate, type Instance } from '../../wasm/loader.js';
import type { Matrix } from './matrix.js';
import { treesThenCore } from './node-order.js';
import type { Points } from './points.js';

/** Up to here a block is two points, to fit a cache. Past it none would, and four points make the most of each miss. */
const MOST_EDGES_FOR_PAIRS = 2 ** 16;
/** Allowances are this share of the kernel's, so that its check seldom finds more to do. */
const MARGIN = 0.25;
/** What a message costs at each point, in turns of a plain loop. */
const POINT_COST = 2;

type Arrays = Record<'head' | 'start' | 'neighbor' | 'reverse', Int32Array> &
  Record<'x' | 'diagonals' | 'allowances' | 'couplings' | 'messages', Float64Array>;

/**
 * Solves the plain equations on the whole graph in WebAssembly, a block of points at a time.
 *
 * A sweep over all points waits for memory, since no cache holds their messages. Those of one block are far more likely
 * to fit, and stay there until they have settled. The results are only a start for the kernel, which computes every
 * message once more. So it does no harm to drop the job at any step, and an edit must drop it.
 */
export class BlockSolver {
  /** By node: its index in the module's copy of the graph. */
  private readonly places: Int32Array;

  private constructor(
    private readonly workspace: Workspace,
    private readonly points: Points,
    private readonly wasm: Instance<Exports, Arrays>,
  ) {
    this.places = new Int32Array(workspace.graph.links.nodeLimit);
  }

  /** Undefined where the module cannot start. */
  static of(workspace: Workspace, points: Points): BlockSolver | undefined {
    const { nodeLimit, edgeCount } = workspace.graph.links;
    const width = points.computed.length > 2 && edgeCount > MOST_EDGES_FOR_PAIRS ? 4 : 2;
    // The head is a `Block` of assembly/spectrum/plain.ts, and the others follow in the order of its fields.
    const wasm = instantiate(code, (allocate) => ({
      head: allocate(Int32Array, 9),
      x: allocate(Float64Array, width),
      start: allocate(Int32Array, nodeLimit + 1),
      diagonals: allocate(Float64Array, nodeLimit),
      allowances: allocate(Float64Array, nodeLimit * width),
      neighbor: allocate(Int32Array, 2 * edgeCount),
      reverse: allocate(Int32Array, 2 * edgeCount),
      couplings: allocate(Float64Array, 2 * edgeCount),
      messages: allocate(Float64Array, 4 * edgeCount * width),
    }));
    if (wasm === undefined) return undefined;
    const { head, ...others } = wasm.arrays;
    head.set([16 * width, ...Object.values(others).map(({ byteOffset }) => byteOffset)]);
    return new BlockSolver(workspace, points, wasm);
  }

  /** `isWarm` says that the messages are worth starting from. Otherwise each block starts from the one before. */
  *solve(matrix: Matrix, messages: Column, isWarm: boolean): Job {
    const { computed, x } = this.points;
    const { arrays } = this.wasm;
    const { order, treeCount } = yield* treesThenCore(this.workspace.graph.links);
    yield* this.copyMatrix(matrix, order);
    for (let first = 0; first < computed.length; first += arrays.x.length) {
      // The last point fills up the last block.
      const block = Array.from(arrays.x, (_, lane) => computed[Math.min(first + lane, computed.length - 1)]);
      arrays.x.set(block.map((point) => x[point]));
      arrays.allowances.fill(0);
      if (isWarm) yield* this.copyMessages(messages, block, true);
      // What a tree sends inwards does not depend on the core, so one pass in and one out settle it.
      yield* this.sweep(0, treeCount, 1);
      for (let left = this.workspace.settings.maxSweeps; left > 0; left--) {
        if ((yield* this.sweep(treeCount, order.length - treeCount, 1)) === 0) break;
      }
      yield* this.sweep(treeCount - 1, treeCount, -1);
      yield* this.copyMessages(messages, block, false);
    }
  }

  private *copyMatrix(matrix: Matrix, order: Int32Array): Job {
    const { places } = this;
    const { links } = this.workspace.graph;
    const { start, diagonals, neighbor, reverse, couplings } = this.wasm.arrays;
    yield* inSteps(order.length, (from, to) => {
      for (let place = from; place < to; place++) {
        places[order[place]] = place;
        start[place + 1] = start[place] + links.degree[order[place]];
      }
    });
    yield* this.inStepsOfNodes(order.length, (from, to) => {
      for (let node = from; node < to; node++) {
        const place = places[node];
        diagonals[place] = matrix.diagonalOf(node);
        for (let copy = start[place], slot = links.start[node]; copy < start[place + 1]; copy++, slot++) {
          const other = links.neighbor[slot];
          couplings[copy] = matrix.weightAt(slot) ** 2;
          neighbor[copy] = places[other];
          reverse[copy] = start[places[other]] + links.reverse[slot] - links.start[other];
        }
      }
    });
  }

  /** The block keeps the real parts of two points side by side, and then their imaginary parts. */
  private copyMessages(column: Column, block: readonly number[], isInward: boolean): Job {
    return this.inStepsOfNodes(this.places.length, (from, to) => {
      const { places } = this;
      const { start, messages } = this.wasm.arrays;
      const { links } = this.workspace.graph;
      const { values, width } = column;
      const stride = 2 * block.length;
      block.forEach((point, lane) => {
        for (let node = from; node < to; node++) {
          let inside = start[places[node]] * stride + 2 * lane - (lane & 1);
          let outside = links.start[node] * width + 2 * point;
          for (let left = links.degree[node]; left > 0; left--, inside += stride, outside += width) {
            if (isInward) {
              messages[inside] = values[outside];
              messages[inside + 2] = values[outside + 1];
            } else {
              values[outside] = messages[inside];
              values[outside + 1] = messages[inside + 2];
            }
          }
        }
      });
    });
  }

  /** Gives a turn to `count` nodes, from the place `first` on, up or down. Returns how many messages they sent. */
  private *sweep(first: number, count: number, direction: 1 | -1): Job<number> {
    const { workspace, points } = this;
    const { exports, arrays } = this.wasm;
    const share = MARGIN * points.unitAllowance;
    let sent = 0;
    yield* this.inStepsOfNodes(count, (from, to) => {
      sent += exports.sendBlock(
        arrays.head.byteOffset,
        first + direction * from,
        to - from,
        direction,
        points.eta,
        share,
      );
    });
    // A message counts once for all its points.
    workspace.messageUpdates += Math.round(sent / Math.ceil(points.computed.length / 2));
    return sent;
  }

  private inStepsOfNodes(count: number, work: (from: number, to: number) => void): Job {
    const { nodeLimit, edgeCount } = this.workspace.graph.links;
    return inSteps(count, work, count * (1 + (2 * edgeCount * this.wasm.arrays.x.length * POINT_COST) / nodeLimit));
  }
}
